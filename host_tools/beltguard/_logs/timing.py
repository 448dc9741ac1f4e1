"""What follows from a log's times: its sample interval and its gaps, whatever the sizes of the chunks."""

from collections import Counter

import numpy as np

from beltguard._logs.cells import SECONDS_PER_DAY
from beltguard._logs.rows import Floats, Ints

# Steps are tallied by the top bits of their float32: to 0.006 %, in bounded memory.
_DROPPED_BITS = 10
GAP_STEPS = 2.5  # a longer step than this many usual ones is no jitter


class Steps:
    """A tally of the steps from each row's time to the next."""

    def __init__(self) -> None:
        self._forward: Counter[int] = Counter()
        self._last_s: float | None = None
        self.repeats = 0
        self.backward = 0
        self.first_backward_line = 0

    def add(self, time_s: Floats, lines: Ints) -> None:
        steps = np.diff(time_s) if self._last_s is None else np.diff(time_s, prepend=self._last_s)
        self._last_s = time_s[-1]
        back = np.flatnonzero(steps < 0)
        if back.size and not self.backward:
            self.first_backward_line = int(lines[back[0] + len(lines) - len(steps)])
        forward = steps[steps > 0].astype(np.float32).view(np.int32) >> _DROPPED_BITS
        self.backward += back.size
        self.repeats += steps.size - back.size - forward.size
        bins, counts = np.unique(forward, return_counts=True)
        self._forward.update(dict(zip(bins.tolist(), counts.tolist(), strict=True)))

    @property
    def coarse(self) -> bool:
        """Most rows repeat the time before them: the clock ticks more slowly than the rows come."""
        return self.repeats >= self._forward.total() > 0

    def share_in_gaps(self) -> float:
        """How much of the log's time has no rows, although its usual interval would have put some there."""
        usual_s = self.median_s()
        if usual_s is None or self.coarse:
            return 0.0
        steps = [(_step_s(bin_), count) for bin_, count in self._forward.items()]
        unseen_s = sum((step_s - usual_s) * count for step_s, count in steps if step_s > GAP_STEPS * usual_s)
        return unseen_s / sum(step_s * count for step_s, count in steps)

    def median_s(self) -> float | None:
        """The median sample interval, to four digits, or None where the time never advances."""
        if not self._forward:
            return None
        bins = sorted(self._forward)
        rows_up_to = np.cumsum([self._forward[bin_] for bin_ in bins])
        middle = bins[np.searchsorted(rows_up_to, rows_up_to[-1] / 2)]
        step_s = _step_s(middle)
        if self.coarse:
            step_s *= rows_up_to[-1] / (rows_up_to[-1] + self.repeats)
        return float(f"{step_s:.4g}")


def _step_s(bin_: int) -> float:
    return float(np.int32((2 * bin_ + 1) << _DROPPED_BITS - 1).view(np.float32))


class Stopwatch:
    """Turns timestamps into seconds since the first. A clock with no date passes midnight."""

    def __init__(self, *, dated: bool) -> None:
        self._dated = dated
        self._start_s: float | None = None
        self._last_s = 0.0
        self._days = 0

    def elapsed_s(self, stamps_s: Floats) -> Floats:
        if self._start_s is None:
            self._start_s = self._last_s = stamps_s[0]
        if not self._dated:
            days = self._days + np.cumsum(np.diff(stamps_s, prepend=self._last_s) < -SECONDS_PER_DAY / 2)
            self._last_s, self._days = stamps_s[-1], days[-1]
            stamps_s = stamps_s + days * SECONDS_PER_DAY
        return stamps_s - self._start_s
