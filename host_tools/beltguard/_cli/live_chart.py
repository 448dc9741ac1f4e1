"""The chart of `monitor`: an axis's utilisation over the last seconds, drawn in the terminal."""

import contextlib
from collections import deque

import plotille
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from beltguard._axis.wording import printable
from beltguard._device import AxisStatus, Device, Sample, Status
from beltguard._device.stream import SampleStream

_SHOWN_S = 10
_SAMPLE_S = 0.05  # the controller sends the worst tick of each such stretch
_ROWS = 12
_LABEL_COLUMNS = 7
_LIMIT_ROWS = (10, 8, 6, 4, 3, 2, 1)  # how many rows 100 % can take, so that it has a label
_BELOW_THE_EDGE = 1 - 1 / (4 * _ROWS)  # a character has four rows of dots


class LiveChart(contextlib.ExitStack):
    """A rich renderable. A controller streams one axis at a time, so it shows the named one, or the first."""

    def __init__(self, device: Device, name: str | None) -> None:
        super().__init__()
        self._device, self._name = device, name
        self._stream: SampleStream | None = None
        self._samples: deque[Sample] = deque()
        self._trips_s: list[float] = []
        self._trip_count = 0

    def update(self, status: Status) -> None:
        axis = next((axis for axis in status.axes if self._name in (None, axis.name)), None)
        if axis is None or axis.image.state != "valid":
            return
        if self._stream is None:
            every = min(max(1, round(_SAMPLE_S * axis.image.scales.tick_hz)), 0xFFFF)
            self._stream = self.enter_context(self._device.stream(axis.name, every=every))
            self._name, self._trip_count = axis.name, axis.trip_count
        self._samples += self._stream._arrived()
        while self._samples and self._samples[0].time_s <= self._samples[-1].time_s - _SHOWN_S:
            self._samples.popleft()
        self._mark_trip(axis)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        columns = options.max_width - _LABEL_COLUMNS - 1
        if not self._samples or options.ascii_only or columns < 20:
            return
        peak = max(sample.utilisation for sample in self._samples)
        limit_rows = next((rows for rows in _LIMIT_ROWS if peak * rows < _ROWS), 1)
        yield Text(f"\nUtilisation of axis {printable(self._name or '')}: peak {peak:.0%} in this chart")
        lines = self._draw(columns, _ROWS / limit_rows)
        for row, line in zip(range(_ROWS - 1, -1, -1), lines, strict=True):
            has_label = not row % limit_rows or 2 * row == limit_rows
            label = f"{row / limit_rows:.0%} ┤" if has_label else "│"
            yield Text.from_ansi(label.rjust(_LABEL_COLUMNS) + line, no_wrap=True)
        yield Text(" " * _LABEL_COLUMNS + f"−{_SHOWN_S} s".ljust(columns - 3) + "now")

    def _mark_trip(self, axis: AxisStatus) -> None:
        """At the latest overload, since the status comes a moment after the tick."""
        if axis.trip_count != self._trip_count and self._samples:
            latest = [sample for sample in list(self._samples)[-4:] if sample.flags.causes] or self._samples
            self._trips_s.append(latest[-1].time_s)
            self._trip_count = axis.trip_count

    def _draw(self, columns: int, top: float) -> list[str]:
        """Each sample is a bar, so that no peak is lost between two columns."""
        now_s = self._samples[-1].time_s
        canvas = plotille.Canvas(columns, _ROWS, xmin=-_SHOWN_S, xmax=_SAMPLE_S, ymin=0, ymax=top)
        top *= _BELOW_THE_EDGE
        canvas.line(-_SHOWN_S, 1, 0, 1)
        for sample in sorted(self._samples, key=lambda sample: sample.utilisation):
            colour = "red" if sample.flags.causes else "blue"
            for time_s in (sample.time_s - now_s, max(sample.time_s - now_s - _SAMPLE_S / 2, -_SHOWN_S)):
                canvas.line(time_s, 0, time_s, min(sample.utilisation, top), color=colour)
        for trip_s in self._trips_s:
            start_s = trip_s - now_s - len("trip") * (_SHOWN_S + _SAMPLE_S) / columns
            if start_s > -_SHOWN_S:
                canvas.text(start_s, top, "trip▼", color="red")
        return str(canvas.plot(linesep="\n")).split("\n")
