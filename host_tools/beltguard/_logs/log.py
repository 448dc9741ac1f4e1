"""A log as a stream of samples at the motor shaft, with an account of everything that was left out."""

import math
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import reduce
from pathlib import Path

import numpy as np

from beltguard._axis import Axis
from beltguard._errors import InputError
from beltguard._logs.choice import choice_doubts, choice_warnings, refuse_other_clocks
from beltguard._logs.columns import Column
from beltguard._logs.layout import Layout, find_layout
from beltguard._logs.options import LogOptions
from beltguard._logs.picking import choose_columns
from beltguard._logs.position import Speedometer
from beltguard._logs.rows import Floats, Ints, RowReader, Rows
from beltguard._logs.samples import Samples
from beltguard._logs.scales import scale_of
from beltguard._logs.settling import Settler
from beltguard._logs.skipped import SkippedRows
from beltguard._logs.text import read_blocks
from beltguard._logs.timing import Steps, Stopwatch
from beltguard._logs.units import Signal, Unit
from beltguard._logs.values import ValueChecks
from beltguard._text.cells import DECIMAL_MARKS

# Greater values saturate any guard. Holding them here keeps every later sum and square finite.
_MAX_VALUE = 1e30
_WARN_OF_GAPS = 0.15  # of the time
_MOST = 0.5
_RECORD_COLUMNS = ("applied_nm", "limit_nm", "utilisation")
_SUMMARY = re.compile(r'[\s"]*(?!nan|inf|null|none|n/?a)[^\W\d]', re.IGNORECASE)  # "Total", "Max"


class Log:
    """One reading of a log. The counts, doubts and warnings are complete once `samples` is exhausted."""

    def __init__(self, path: Path, axis: Axis, options: LogOptions) -> None:
        self.path = path
        self._axis = axis
        self._options = options
        self._layout = layout = find_layout(path)
        self.columns = columns = choose_columns(layout, options, axis, path)
        refuse_other_clocks(layout, columns, path)
        self._scales = [scale_of(column, columns, layout, axis, options) for column in columns]
        recorded = _record_columns(layout, columns)
        self.is_record = bool(recorded)
        self._reader = RowReader(path, layout, columns + recorded, DECIMAL_MARKS.get(options.decimal))
        day = None if options.dt_s else layout.origin_days.get(columns[0].heading.index)
        self._stopwatch = None if day is None else Stopwatch(dated=day > 0)
        self._speedometer = next((Speedometer(self._scales[at]) for at in self._places("position")), None)
        self.has_motion = self.has("speed") or self.has("position")
        self.settler = Settler(axis, from_positions=self.has("position"))
        self._steps = Steps()
        self.checks = ValueChecks(layout, columns, self._scales, axis)
        self.skipped = SkippedRows(path, layout, [column.heading for column in columns])
        self.rows = 0
        self.progress = 0.0

    @property
    def interval_s(self) -> float | None:
        """The median sample interval so far."""
        return self._options.dt_s or self._steps.median_s()

    def has(self, signal: Signal) -> bool:
        return bool(self._places(signal))

    def describe_columns(self) -> dict[str, str]:
        return {
            column.signal: ", ".join(str(self.columns[at]) for at in self._places(column.signal))
            for column in self.columns
        }

    def samples(self) -> Generator[Samples, None, None]:
        with closing(read_blocks(self.path)) as blocks:
            for block in blocks:
                self.progress = block.progress
                if (samples := self._convert(self._reader.read(block))) and (
                    samples := self.settler.add(samples)
                ):
                    yield samples
        if not self.rows:
            reasons = "".join(f"\n  {line}" for line in self.skipped.describe())
            raise InputError(f"{self.path} has no usable row. {self._remedy_for_no_rows()}{reasons}")
        if self.rows > 1 and self.interval_s is None:
            raise InputError(
                f"{self.path}: the time in {self.columns[0].heading.label} never advances."
                " Put the oldest row first, give another column with --time, or give the time between rows"
                " with --dt SECONDS."
            )
        if samples := self.settler.add(None):
            yield samples

    def _places(self, signal: Signal) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.signal == signal]

    def _remedy_for_no_rows(self) -> str:
        if self.checks.speed_and_torque_skipped:
            return "Speed and torque never share a row: export them on one time base."
        return "Check the choice of columns: each needs one decimal number in a cell."

    def _convert(self, rows: Rows) -> Samples | None:
        rows_before = self.rows + self.skipped.count
        raw, lines = rows.values, rows.line_numbers
        # A gap in the acceleration must not hide the row's torque.
        needed = [np.isfinite(raw[at]) for at, column in enumerate(self.columns) if column.signal != "accel"]
        usable = np.logical_and.reduce(needed) if needed else np.ones(lines.size, bool)
        skipped = np.flatnonzero(~usable)
        self.skipped.add(rows, skipped)
        if skipped.size:
            moments = [row for row in skipped.tolist() if self._is_a_moment(rows, row)]
            self.checks.add_skipped(raw[:, moments], lines[moments])
            raw, lines = np.compress(usable, raw, axis=1), lines[usable]
        if not lines.size:
            return None
        self.rows += lines.size
        raw = np.clip(raw, -_MAX_VALUE, _MAX_VALUE)
        time_s: Floats
        if self._options.dt_s:
            time_s = (rows_before + np.flatnonzero(usable)).astype(np.float64) * self._options.dt_s
        else:
            time_s = np.clip(raw[0] * self._scales[0], -_MAX_VALUE, _MAX_VALUE)
            time_s = self._stopwatch.elapsed_s(time_s) if self._stopwatch else time_s
        self._steps.add(time_s, lines)
        samples = self._at_the_motor(raw, lines, time_s)
        self.checks.add(raw, samples.speed_rpm)
        return samples

    def _is_a_moment(self, rows: Rows, row: int) -> bool:
        """A row that has a word in place of its time is a sum or a setting."""
        has_time = self.has("time") and math.isfinite(rows.values[0, row])
        return has_time or not _SUMMARY.match(rows.lines[row])

    def _at_the_motor(self, raw: Floats, lines: Ints, time_s: Floats) -> Samples:
        def read(signal: Signal, otherwise: float) -> list[Floats]:
            return [raw[at] * self._scales[at] for at in self._places(signal)] or [
                np.full(lines.size, otherwise)
            ]

        (speed_rpm,), (accel_rpm_s,) = read("speed", self._axis.top_speed_rpm), read("accel", math.nan)
        if self._speedometer:
            speed_rpm = self._speedometer.speed_rpm(time_s, raw[self._places("position")[0]])
        torques_nm = read("torque", 0.0)
        torque_nm = applied_nm = reduce(lambda a, b: np.where(np.abs(a) >= np.abs(b), a, b), torques_nm)
        if len(torques_nm) > 1:  # a motor that is mounted the other way round logs the other sign
            applied_nm = np.copysign(np.abs(torques_nm).mean(axis=0), torques_nm[0])
        recorded_nm = np.zeros(lines.size)
        if self.is_record:
            applied_nm, limit_nm, utilisation = np.nan_to_num(raw[len(self.columns) :])
            recorded_nm = limit_nm * utilisation
        return Samples(lines, time_s, speed_rpm, speed_rpm, torque_nm, applied_nm, accel_rpm_s, recorded_nm)

    def doubts(self) -> list[str]:
        """Why these rows cannot show that the belt was within its limits."""
        doubts = [
            *choice_doubts(self._layout, self.columns, self._options, self._axis),
            *self.checks.doubts(),
        ]
        if self.skipped.samples > self.rows:
            doubts.append(
                f"only {self.rows:,} of {self.rows + self.skipped.samples:,} rows could be read."
                " Record every signal in each row."
            )
        elif (share := self._steps.share_in_gaps()) > _MOST:
            doubts.append(f"{_gaps(share)} Record without pauses, or replay each stretch on its own.")
        wrap_turns = self._speedometer.wrap_turns if self._speedometer else 0
        if 0 < wrap_turns < 2 * self._axis.top_speed_rpm / 60 * (self.interval_s or 0):
            doubts.append(
                "the position wraps, and at top speed could go over half way round between two rows, so the"
                " speed is not known. Log faster, or give --speed none in place of the position."
            )
        return doubts

    def warnings(self) -> list[str]:
        return [
            *self._row_warnings(),
            *choice_warnings(self._layout, self.columns, self._options, self._axis),
            *self.checks.warnings(),
        ]

    def _row_warnings(self) -> Iterator[str]:
        layout, steps, skipped = self._layout, self._steps, self.skipped.count
        if skipped:
            reasons = "; ".join(self.skipped.describe())
            yield f"skipped {skipped:,} of {skipped + self.rows:,} rows: {reasons}."
        if len(layout.headings) > layout.header_cells:
            yield (
                f"the header names {layout.header_cells} columns, but the rows have {len(layout.headings)}."
                " The names were matched from the left: check that they line up."
            )
        if line := self._reader.shapes.first_doubtful_line:
            yield (
                f"some rows have more or fewer cells than the rest, first at line {line}."
                " They were matched from the left: check that they line up."
            )
        if steps.backward:
            yield (
                f"the time runs backwards on {steps.backward:,} of the rows, first at line"
                f" {steps.first_backward_line}. Rows were replayed in the file's order."
            )
        if _WARN_OF_GAPS < (share := steps.share_in_gaps()) <= _MOST:
            yield _gaps(share)
        if steps.coarse:
            yield (
                "most rows repeat the time of the row before, so times and derived acceleration are rough."
                " If the rows are evenly spaced, give --dt SECONDS in place of the time column."
            )


def _gaps(share: float) -> str:
    return f"{100 * share:.0f} % of the log's time lies in gaps, where an overload goes unseen."


def _record_columns(layout: Layout, columns: list[Column]) -> list[Column]:
    """What `record` and `trips` write beside the signals, if the log is theirs and is read as they meant."""
    by_name = {heading.text: heading for heading in layout.headings}
    chosen = {str(column) for column in columns}
    if {"speed_rpm [rpm]", "torque_nm [Nm]"} <= chosen and by_name.keys() >= {*_RECORD_COLUMNS}:
        return [Column("torque", by_name[name], Unit("", 1, "motor")) for name in _RECORD_COLUMNS]
    return []
