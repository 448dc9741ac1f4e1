"""The rate of change of a signal, as the firmware's estimator and observer take it."""

import numpy as np

from beltguard._logs.rows import Floats, Ints

# Printed times are rounded, so a span that is this near the half window counts as the whole of it.
_TOLERANCE = 0.999
_MAX_HALF_ROWS = 50_000
_MAX_STEP_S = 1e4  # keeps one wild time from swamping the sums
_EVEN = 1e-3  # of a step


class Slope:
    """The mean of a window's newer half less that of its older half, over the time between the two.

    Each half has one row at least. Where the time runs backwards it starts afresh, as at the first row:
    with a signal that has been steady until then.
    """

    def __init__(self, half_window_s: float) -> None:
        self._half_s = half_window_s * _TOLERANCE
        self._time_s: Floats = np.empty(0)
        self._values: Floats = np.empty(0)

    def of(self, time_s: Floats, values: Floats, newest: Floats | None = None) -> Floats:
        """Per second, for each row. A row's `newest` takes the place of its value, for that row alone."""
        kept = len(self._time_s)
        times, values = np.concatenate((self._time_s, time_s)), np.concatenate((self._values, values))
        steps_s = np.diff(times, prepend=times[0])
        sums = np.concatenate(([0.0], np.cumsum(values - values[0])))
        excess = 0.0 if newest is None else newest - values[kept:]
        shortest_s, longest_s = (steps_s[1:].min(), steps_s[1:].max()) if kept else (0, 1)
        half = int(np.ceil(self._half_s / longest_s)) if shortest_s > (1 - _EVEN) * longest_s > 0 else 0
        if half and half * shortest_s >= self._half_s and 2 * half <= kept + 1:  # even rows need no search
            end, middle, start = (sums[kept + 1 - n * half : len(sums) - n * half] for n in range(3))
            slope = (end - 2 * middle + start + excess) / (half * (time_s - times[kept - half : -half]))
            oldest = len(times) - 2 * half
        else:
            slope, oldest = self._of_uneven_rows(steps_s, sums, kept, excess)
        self._time_s, self._values = times[oldest:], values[oldest:]
        return np.asarray(slope)

    def _of_uneven_rows(
        self, steps_s: Floats, sums: Floats, kept: int, excess: Floats | float
    ) -> tuple[Floats, int]:
        """The slopes, and the oldest row that later ones may need."""
        rows = np.arange(len(steps_s))
        clock_s = np.cumsum(np.clip(steps_s, 0, _MAX_STEP_S))
        first: Ints = np.zeros_like(rows)
        if steps_s.min() < 0:
            first = np.maximum.accumulate(np.where(steps_s < 0, rows, 0))
        before = np.searchsorted(clock_s, clock_s - self._half_s, side="right") - 1
        before = np.maximum(before, rows - _MAX_HALF_ROWS)
        # The newer half is the rows after `middle`, and the older half those after `start` up to it.
        end, first = rows[kept:], first[kept:]
        middle = np.maximum(before[kept:], first)
        start = np.maximum(before[middle], first - 1)
        newer_rows, older_rows = np.maximum(end - middle, 1.0), np.maximum(middle - start, 1.0)

        def change(totals: Floats, extra: Floats | float = 0.0) -> Floats:
            at_middle = totals[1:][middle]
            newer: Floats = (totals[kept + 1 :] - at_middle + extra) / newer_rows
            older: Floats = (at_middle - totals[start + 1]) / older_rows
            return newer - older

        least_s = np.where(before[kept:] < first, 2 * self._half_s, self._half_s)
        span_s = np.maximum(change(np.concatenate(([0.0], np.cumsum(clock_s)))), least_s)
        return np.where(clock_s[kept:] > clock_s[first], change(sums, excess) / span_s, 0.0), int(
            max(start[-1], first[-1])
        )
