"""A log as a stream of samples at the motor shaft, with an account of everything that was left out."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from beltguard._axis import Axis
from beltguard._errors import InputError
from beltguard._logs.choice import choice_warnings, refuse_other_clocks
from beltguard._logs.columns import Column, choose_columns
from beltguard._logs.layout import find_layout
from beltguard._logs.options import LogOptions
from beltguard._logs.rows import Floats, Ints, RowReader, Rows
from beltguard._logs.skipped import SkippedRows
from beltguard._logs.text import read_blocks
from beltguard._logs.timing import Differentiator, Steps, Stopwatch
from beltguard._logs.units import Signal
from beltguard._logs.values import ValueChecks
from beltguard._text.cells import DECIMAL_MARKS

# Greater values saturate any guard. Holding them here keeps every later sum and square finite.
_MAX_VALUE = 1e30
_MAX_SHARE_IN_GAPS = 0.15


@dataclass(frozen=True)
class Samples:
    """Consecutive usable rows."""

    lines: Ints
    time_s: Floats
    speed_rpm: Floats
    torque_nm: Floats
    accel_rpm_s: Floats
    progress: float

    def part(self, start: int, end: int) -> "Samples":
        rows = slice(start, end)
        return Samples(
            self.lines[rows],
            self.time_s[rows],
            self.speed_rpm[rows],
            self.torque_nm[rows],
            self.accel_rpm_s[rows],
            self.progress,
        )


class Log:
    """One reading of a log. The counts and warnings are complete once `samples` is exhausted."""

    def __init__(self, path: Path, axis: Axis, options: LogOptions) -> None:
        self.path = path
        self._options = options
        self._layout = find_layout(path)
        self.columns = choose_columns(self._layout, options, path)
        refuse_other_clocks(self._layout, self.columns, path)
        self._scales = {s: _scale(s, column, axis, options) for s, column in self.columns.items()}
        mark = DECIMAL_MARKS.get(options.decimal)
        self._reader = RowReader(path, self._layout, list(self.columns.values()), mark)
        day = self._layout.origin_days.get(self.columns["time"].heading.index) if not options.dt_s else None
        self._stopwatch = None if day is None else Stopwatch(dated=day > 0)
        self._differentiator = Differentiator(axis.guard.accel_window_ms / 1000)
        self._steps = Steps()
        self._checks = ValueChecks(self._layout, self.columns)
        self.skipped = SkippedRows(path, self._layout, [column.heading for column in self.columns.values()])
        self.rows = 0

    @property
    def interval_s(self) -> float | None:
        """The median sample interval so far."""
        return self._options.dt_s or self._steps.median_s()

    def samples(self) -> Generator[Samples, None, None]:
        with closing(read_blocks(self.path)) as blocks:
            for block in blocks:
                if samples := self._convert(self._reader.read(block), block.progress):
                    yield samples
        if not self.rows:
            reasons = "".join(f"\n  {line}" for line in self.skipped.describe())
            raise InputError(f"{self.path} has no usable row. {self._remedy_for_no_rows()}{reasons}")
        if self.rows > 1 and self.interval_s is None:
            raise InputError(
                f"{self.path}: the time in {self.columns['time'].heading.label} never advances."
                " Put the oldest row first, give another column with --time, or give the time between rows"
                " with --dt SECONDS."
            )

    def _remedy_for_no_rows(self) -> str:
        if self._checks.speed_and_torque_skipped:
            return "Speed and torque never share a row: export them on one time base."
        return "Check the choice of columns: each needs one decimal number in a cell."

    def _convert(self, rows: Rows, progress: float) -> Samples | None:
        rows_before = self.rows + self.skipped.count
        raw = dict(zip(self.columns, rows.values, strict=True))
        usable = np.logical_and.reduce([np.isfinite(raw[signal]) for signal in raw if signal != "accel"])
        lines = rows.line_numbers
        if not usable.all():
            skipped = np.flatnonzero(~usable)
            self.skipped.add(rows, skipped)
            self._checks.add_skipped(raw, lines, skipped)
            raw, lines = {signal: values[usable] for signal, values in raw.items()}, lines[usable]
        if not lines.size:
            return None
        self.rows += lines.size

        logged = {s: np.clip(v, -_MAX_VALUE, _MAX_VALUE) * self._scales[s] for s, v in raw.items()}
        time_s: Floats
        if self._options.dt_s:
            time_s = (rows_before + np.flatnonzero(usable)).astype(np.float64) * self._options.dt_s
        else:
            time_s = np.clip(logged["time"], -_MAX_VALUE, _MAX_VALUE)
            time_s = self._stopwatch.elapsed_s(time_s) if self._stopwatch else time_s
            self._steps.add(time_s, lines)
        accel_rpm_s = self._differentiator.accel_rpm_s(time_s, logged["speed"])
        if "accel" in logged:
            # A gap in this column must not hide the row's torque.
            known = np.isfinite(raw["accel"])
            rows_known = slice(None) if known.all() else known  # a slice copies nothing
            raw["accel"], logged_rpm_s = raw["accel"][rows_known], logged["accel"][rows_known]
            self._checks.add_accel(logged_rpm_s, accel_rpm_s[rows_known], gaps=lines.size - logged_rpm_s.size)
            accel_rpm_s[rows_known] = logged_rpm_s
        self._checks.add(raw)
        torque_nm = logged.get("torque", np.zeros(lines.size))
        return Samples(lines, time_s, logged["speed"], torque_nm, accel_rpm_s, progress)

    def warnings(self) -> list[str]:
        return [
            *self._row_warnings(),
            *choice_warnings(self._layout, self.columns, self._options),
            *self._checks.warnings(),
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
        if (share := steps.share_in_gaps()) > _MAX_SHARE_IN_GAPS:
            yield f"{100 * share:.0f} % of the log's time lies in gaps, where an overload goes unseen."
        if steps.coarse:
            yield (
                "most rows repeat the time of the row before, so times and derived acceleration are rough."
                " If the rows are evenly spaced, give --dt SECONDS in place of the time column."
            )


def _scale(signal: Signal, column: Column, axis: Axis, options: LogOptions) -> float:
    """What one of the column's units is in s, rpm, Nm or rpm/s."""
    size, basis, units = column.unit.size, column.unit.basis, axis.units
    if basis == "belt":
        return size / axis.m_s_per_rpm
    if basis == "counts":
        counts = {"speed": units.rpm_per_count, "torque": units.nm_per_count, "accel": units.rpm_s_per_count}
        return size * counts[signal]
    if basis == "electrical":
        if not options.pole_pairs:
            raise InputError(f"{column} is electrical. Add the motor's --pole-pairs N (half its magnets).")
        return size / options.pole_pairs
    if basis == "current":
        if not (constant := options.torque_constant_nm_a or units.torque_constant_nm_a):
            raise InputError(
                f"{column} is a current. Add --torque-constant NM_A, in Nm per ampere of that same current"
                " (RMS and peak differ by 41 %). It must be the motor's current, not the supply's."
            )
        return size * constant
    return size
