"""What speaks against the chosen columns once their values have been seen."""

from collections.abc import Iterator

import numpy as np

from beltguard._logs.checks import AccelCheck, PeakCheck, WrapCheck
from beltguard._logs.columns import Column, option_for
from beltguard._logs.layout import Layout
from beltguard._logs.rows import Floats, Ints
from beltguard._logs.units import Signal


class ValueChecks:
    """Runs each check on the columns that it concerns. `raw` values are in the log's own units."""

    def __init__(self, layout: Layout, columns: dict[Signal, Column]) -> None:
        self._layout = layout
        self._columns = columns
        self._accel = AccelCheck()
        self._accel_gaps = 0
        self._wraps: dict[Signal, WrapCheck] = {s: WrapCheck() for s in columns if s != "time"}
        self._peaks: dict[Signal, PeakCheck] = {s: PeakCheck() for s in columns if s in ("speed", "torque")}

    def add(self, raw: dict[Signal, Floats]) -> None:
        for signal, wrap in self._wraps.items():
            wrap.add(raw[signal])
        for signal, peak in self._peaks.items():
            peak.add(raw[signal])

    def add_skipped(self, raw: dict[Signal, Floats], lines: Ints, skipped: Ints) -> None:
        if "time" in raw:  # a row with no time may be no sample, but a sum or a setting
            skipped = skipped[np.isfinite(raw["time"][skipped])]
        for signal, peak in self._peaks.items():
            peak.add_skipped(raw[signal][skipped], lines[skipped])

    def add_accel(self, logged: Floats, derived: Floats, *, gaps: int) -> None:
        self._accel.add(logged, derived)
        self._accel_gaps += gaps

    @property
    def speed_and_torque_skipped(self) -> bool:
        return sum(peak.unjudged_peak() is not None for peak in self._peaks.values()) > 1

    def warnings(self) -> Iterator[str]:
        if "accel" in self._columns:
            yield from self._accel_warnings(self._columns["accel"])
        for signal, wrap in self._wraps.items():
            if example := wrap.example():
                yield (
                    f"{self._columns[signal].heading.label} looks like a wrapped unsigned number:"
                    f" {example[0]:.10g} for {example[1]:.10g}. It was used as logged. Log it as signed, or"
                    " choose another column."
                )
        for signal, peak in self._peaks.items():
            yield from self._peak_warnings(signal, peak)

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

    def _peak_warnings(self, signal: Signal, check: PeakCheck) -> Iterator[str]:
        heading = self._columns[signal].heading
        if peak := check.unjudged_peak():
            yield (
                f"the greatest value of {heading.label}, {peak[0]:g} at line {peak[1]}, is in a skipped row,"
                " so the true peak may be higher. Record every signal in each row, and within the"
                " instrument's range."
            )
        others = [other for other in self._layout.headings if other.signal == signal and other != heading]
        if check.always_zero and others:
            yield (
                f"{heading.label} is 0 on every row. If it was not measured, choose another column,"
                f" such as {option_for(others[0], signal, self._layout)}."
            )
