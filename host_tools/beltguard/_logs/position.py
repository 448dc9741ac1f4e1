"""From positions to speeds, across the wraps of a counter or an angle."""

import math

import numpy as np

from beltguard._logs.rows import Floats

_COUNTER_SPANS = (*(2.0**bits for bits in range(8, 33)), *(10.0**digits for digits in range(3, 10)))
_SMOOTHER = 3  # times, that unwrapping must make the motion


class Speedometer:
    """Each row's speed is the mean since the time before its own. A row without one gets NaN."""

    def __init__(self, turns_per_unit: float) -> None:
        self._turns_per_unit = turns_per_unit
        self._least, self._greatest = math.inf, -math.inf
        self._time_s: Floats = np.empty(0)
        self._position: Floats = np.empty(0)
        self._span = 0.0

    @property
    def wrap_turns(self) -> float:
        """After how many turns the position wraps, or 0 where it was not seen to."""
        return abs(self._span * self._turns_per_unit)

    def speed_rpm(self, time_s: Floats, position: Floats) -> Floats:
        """`position` is in the log's own unit."""
        kept = len(self._time_s)
        times, positions = np.append(self._time_s, time_s), np.append(self._position, position)
        self._least, self._greatest = min(self._least, position.min()), max(self._greatest, position.max())
        # Where the clock is slower than the rows, the first row of each time stands for it.
        firsts = np.flatnonzero(np.diff(times, prepend=math.nan) != 0)
        steps, spans_s = np.diff(positions[firsts]), np.diff(times[firsts])
        self._time_s, self._position = times[firsts[-3:]], positions[firsts[-3:]]
        if not self._holds(self._span):
            self._span = self._find_span(steps, is_whole=bool((position == np.rint(position)).all()))
        speed_rpm = np.full(len(times), math.nan)
        turns = _unwrapped(steps, self._span) * self._turns_per_unit
        speed_rpm[firsts[1:]] = np.where(spans_s > 0, 60 * turns / np.maximum(spans_s, 1e-12), math.nan)
        return speed_rpm[kept:]

    def _holds(self, span: float) -> bool:
        """Whether the positions so far fit a signed or an unsigned counter of this span."""
        slack = span * 1e-3  # for rounding in print
        return span > 0 and any(
            low - slack <= self._least and self._greatest <= low + span + slack for low in (0, -span / 2)
        )

    def _find_span(self, steps: Floats, *, is_whole: bool) -> float:
        """The span that makes the motion smoothest around the leaps, if it is far smoother than without."""
        longest = np.abs(steps).max(initial=0)
        best_span, best = 0.0, 1 / _SMOOTHER
        for span in (abs(1 / self._turns_per_unit), *(_COUNTER_SPANS if is_whole else ())):
            if longest > span / 2 and len(steps) > 1 and self._holds(span):
                leaps = np.abs(steps) > span / 2
                beside = leaps[1:] | leaps[:-1]
                rough, smooth = (np.abs(np.diff(s)[beside]).sum() for s in (steps, _unwrapped(steps, span)))
                if smooth < best * rough:
                    best_span, best = span, smooth / rough
        return best_span


def _unwrapped(steps: Floats, span: float) -> Floats:
    return steps - span * np.rint(steps / span) if span else steps
