"""What speaks against the chosen columns once their values have been seen."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from beltguard._axis import Axis
from beltguard._logs.checks import (
    AccelCheck,
    OverflowCheck,
    PeakCheck,
    RailCheck,
    ScaledOverflowCheck,
    WrapCheck,
)
from beltguard._logs.columns import Column, option_for
from beltguard._logs.layout import Layout
from beltguard._logs.rows import Floats, Ints


@dataclass
class _Watched:
    """A column of speed, torque or acceleration, with its checks."""

    column: Column
    scale: float
    peak: PeakCheck = field(default_factory=PeakCheck)
    rail: RailCheck = field(default_factory=RailCheck)
    overflow: OverflowCheck = field(default_factory=OverflowCheck)
    scaled: ScaledOverflowCheck = field(default_factory=ScaledOverflowCheck)
    wrap: WrapCheck = field(default_factory=WrapCheck)


class ValueChecks:
    """A doubt forbids a pass, and a warning does not. `raw` has a row for each column, in the log's units."""

    def __init__(self, layout: Layout, columns: list[Column], scales: list[float], axis: Axis) -> None:
        self._layout = layout
        self._axis = axis
        self._accel = AccelCheck()
        self._accel_gaps = 0
        self._fastest_rpm = 0.0
        self._watched = {
            at: _Watched(column, abs(scales[at]))
            for at, column in enumerate(columns)
            if column.signal not in ("time", "position")
        }

    def add(self, raw: Floats, speed_rpm: Floats) -> None:
        self._fastest_rpm = float(np.fmax.reduce(np.abs(speed_rpm), initial=self._fastest_rpm))
        for at, watched in self._watched.items():
            values = raw[at][np.isfinite(raw[at])] if watched.column.signal == "accel" else raw[at]
            if values.size:
                for check in (watched.peak, watched.rail, watched.overflow, watched.scaled, watched.wrap):
                    check.add(values)

    def add_skipped(self, raw: Floats, lines: Ints) -> None:
        for at, watched in self._watched.items():
            if watched.column.signal != "accel":
                watched.peak.add_skipped(raw[at], lines)

    def add_accel(self, logged: Floats, derived: Floats) -> None:
        is_known = np.isfinite(logged)
        rows = slice(None) if is_known.all() else is_known  # a slice copies nothing
        self._accel.add(logged[rows], derived[rows])
        self._accel_gaps += logged.size - logged[rows].size

    @property
    def speed_and_torque_skipped(self) -> bool:
        return sum(watched.peak.unjudged_peak() is not None for watched in self._watched.values()) > 1

    def doubts(self) -> Iterator[str]:
        for watched in self._watched.values():
            label = watched.column.heading.label
            if overflow := watched.overflow.example() or watched.scaled.example():
                yield (
                    f"{label} leaps from {overflow[1]:.10g} to {overflow[2]:.10g}, as a signed"
                    f" {overflow[0]}-bit number does when it wraps, so its true peak is higher."
                    " Log it in a coarser unit."
                )
            elif example := watched.wrap.example():
                yield (
                    f"{label} looks like a wrapped unsigned number: {example[0]:.10g} for {example[1]:.10g}."
                    " It was used as logged. Log it as signed, or choose another column."
                )
            elif rail := watched.rail.rail():
                yield (
                    f"{label} reaches {rail:.0f}, the end of a converter's range, so its true peak may be"
                    " higher. Record it with a wider range."
                )
            if self._may_hide_an_overload(watched):
                yield _skipped_peak(watched)

    def warnings(self) -> Iterator[str]:
        for watched in self._watched.values():
            heading, signal = watched.column.heading, watched.column.signal
            if signal == "accel":
                yield from self._accel_warnings(watched.column)
                continue
            if watched.peak.unjudged_peak() and not self._may_hide_an_overload(watched):
                yield _skipped_peak(watched)
            others = [other for other in self._layout.headings if other.signal == signal and other != heading]
            others = [other for other in others if not (other.is_supply or other.is_aside)]
            if watched.peak.always_zero and others and (signal, self._axis.motor) != ("torque", "stepper"):
                yield (
                    f"{heading.label} is 0 on every row. If it was not measured, choose another column,"
                    f" such as {option_for(others[0], signal, self._layout)}."
                )

    def _may_hide_an_overload(self, watched: _Watched) -> bool:
        peak, axis = watched.peak.unjudged_peak(), self._axis
        limit = axis.top_speed_rpm
        if watched.column.signal == "torque":
            limit = axis.torque_limit_nm(min(self._fastest_rpm, limit))
        return peak is not None and peak[0] * watched.scale > limit

    def _accel_warnings(self, column: Column) -> Iterator[str]:
        heading, unit, gaps = column.heading, column.unit.text, self._accel_gaps
        if gaps:
            yield f"{heading.label} has no value on {gaps:,} rows, where it was derived from the speed."
        if self._accel.contradicts:
            opposite = unit[1:] if unit.startswith("-") else f"-{unit}"
            yield (
                f"the sign of {heading.label} contradicts the change in speed. It was used as logged."
                f" Reverse it with {option_for(heading, 'accel', self._layout, opposite)},"
                " or derive it with --accel none."
            )
        if self._accel.understates:
            yield (
                f"{heading.label} is far smaller than the change in speed. It was used as logged."
                " Check its unit, or derive it with --accel none."
            )


def _skipped_peak(watched: _Watched) -> str:
    size, line = watched.peak.unjudged_peak() or (0, 0)
    label = watched.column.heading.label
    if math.isinf(size):
        return f"{label} is beyond the instrument's range at line {line}. Record it with a wider range."
    return (
        f"the greatest value of {label}, {size:g} at line {line}, is in a skipped row, so the true peak may"
        " be higher. Record every signal in each row."
    )
