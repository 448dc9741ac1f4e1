"""Signs that a column is not what it seems, gathered while the log streams past."""

import math

import numpy as np

from beltguard._logs.rows import Floats, Ints

_CONTRADICTION = -0.5  # a correlation that noise does not reach
_FAR_SMALLER = 0.2  # of the root mean square: a wrong unit is at least 6 times out
_MIN_ROWS = 10
_RAILS = {2**bits - 1 for bits in (10, 11, 12, 13, 14, 15, 16, 23, 24, 31, 32)}
_SIGNED_SPANS = (2**12, 2**16, 2**24, 2**32)
_SCALED_SPANS = ((8, 256.0), (16, 65.536), (16, 655.36), (16, 6553.6))  # with their bits


class AccelCheck:
    """Compares an acceleration column with the change in speed."""

    def __init__(self) -> None:
        self._rows = 0
        self._product = self._logged_square = self._derived_square = 0.0

    def add(self, logged: Floats, derived: Floats) -> None:
        self._rows += len(logged)
        # Not np.dot, whose library would start threads that spin beside the guard's process.
        self._product += float(np.einsum("i,i", logged, derived))
        self._logged_square += float(np.einsum("i,i", logged, logged))
        self._derived_square += float(np.einsum("i,i", derived, derived))

    @property
    def contradicts(self) -> bool:
        scale = math.sqrt(self._logged_square * self._derived_square)
        return self._rows >= _MIN_ROWS and self._product < _CONTRADICTION * scale

    @property
    def understates(self) -> bool:
        return self._rows >= _MIN_ROWS and self._logged_square < _FAR_SMALLER**2 * self._derived_square


class PeakCheck:
    """Finds a column that is dead, or whose greatest value is in a row that was skipped."""

    def __init__(self) -> None:
        self._rows = 0
        self.judged = self._skipped = 0.0
        self._skipped_line = 0

    def add(self, values: Floats) -> None:
        self._rows += len(values)
        self.judged = max(self.judged, float(values.max()), -float(values.min()))

    def add_skipped(self, values: Floats, lines: Ints) -> None:
        sizes = np.where(np.isnan(values), 0.0, np.abs(values))
        if sizes.size and sizes.max() > self._skipped:
            self._skipped, self._skipped_line = float(sizes.max()), int(lines[sizes.argmax()])

    @property
    def always_zero(self) -> bool:
        return self._rows >= _MIN_ROWS and not self.judged

    def unjudged_peak(self) -> tuple[float, int] | None:
        """Its size and its line."""
        return (self._skipped, self._skipped_line) if self._skipped > self.judged else None


class RailCheck:
    """Finds a whole number that stays at the end of its converter's range, such as 32767."""

    def __init__(self) -> None:
        self._size = 0.0
        self._rows = 0

    def add(self, values: Floats) -> None:
        size = max(float(values.max()), -float(values.min()) - 1)
        if size > self._size:
            self._size, self._rows = size, 0
        if size == self._size and size in _RAILS:
            self._rows += int(np.count_nonzero((values == size) | (values == -size - 1)))

    def rail(self) -> float | None:
        return self._size if self._rows > (self._size < 2**15 - 1) else None


class OverflowCheck:
    """Finds a signed whole number that ran over its top and came back at its bottom, or the reverse."""

    def __init__(self) -> None:
        self._tail: Floats = np.empty(0)
        self._size = 0.0
        self._is_whole = True
        self._leaps: dict[int, tuple[float, float]] = {}

    def add(self, values: Floats) -> None:
        self._is_whole = self._is_whole and bool((values == np.rint(values)).all())
        if not self._is_whole:
            return
        values = np.concatenate((self._tail, values))
        self._tail, self._size = values[-2:], max(self._size, float(np.abs(values).max()))
        steps = np.diff(values, prepend=values[0])
        for span in _SIGNED_SPANS:
            at = np.flatnonzero(np.abs(steps) > 0.6 * span) if self._size <= span / 2 else np.empty(0, int)
            true_steps = steps[at] - np.sign(steps[at]) * span
            # It ran on as before, or it leapt from near one end to near the other and is no plain reversal.
            runs_on = steps[at - 1] / true_steps > 0.5
            is_lopsided = np.abs(values[at] + values[at - 1]) > 0.01 * span
            is_near_ends = np.abs(true_steps) < np.where(is_lopsided, 0.32, 0.03) * span
            for first in np.flatnonzero(runs_on | (is_near_ends & (span > _SIGNED_SPANS[0])))[:1]:
                self._leaps.setdefault(span, (values[at[first] - 1], values[at[first]]))

    def example(self) -> tuple[int, float, float] | None:
        """The number's bits, and two values in a row."""
        spans = [span for span in self._leaps if self._is_whole and self._size <= span / 2]
        return (spans[0].bit_length() - 1, *self._leaps[spans[0]]) if spans else None


class ScaledOverflowCheck:
    """The same for a 16-bit number in tenths to thousandths, and for a byte.

    A true reversal can look alike at these sizes, so the values must run on through the leap as before it.
    """

    def __init__(self) -> None:
        self._tail: Floats = np.empty(0)
        self._size = 0.0
        self._leaps: dict[tuple[int, float], tuple[float, float]] = {}

    def add(self, values: Floats) -> None:
        self._size = max(self._size, float(values.max()), -float(values.min()))
        for bits, span in _SCALED_SPANS:
            if 0.4 * span < self._size <= span / 2:
                joined = np.concatenate((self._tail, values))
                steps = np.diff(joined, prepend=joined[0])
                at = np.flatnonzero(np.abs(steps) > 0.85 * span)
                before, through = steps[at - 1], steps[at] - np.sign(steps[at]) * span
                counts = joined[at] * 2**bits / span
                runs_on = np.abs(before - through) < 0.5 * np.abs(through)
                for first in at[runs_on & (np.abs(counts - np.rint(counts)) < 1e-6)][:1]:
                    self._leaps.setdefault((bits, span), (joined[first - 1], joined[first]))
        self._tail = np.concatenate((self._tail, values[-2:]))[-2:]

    def example(self) -> tuple[int, float, float] | None:
        fitting = ((bits, *pair) for (bits, span), pair in self._leaps.items() if self._size <= span / 2)
        return next(fitting, None)


class WrapCheck:
    """Finds a signed number that was logged as unsigned, such as 65527 for −9."""

    def __init__(self) -> None:
        self._least, self._greatest, self._greatest_jump = math.inf, -math.inf, 0.0
        self._last: float | None = None

    def add(self, values: Floats) -> None:
        if self._least < 0 or not values.size:
            return
        jumps = np.abs(np.diff(values, prepend=values[0] if self._last is None else self._last))
        self._last = values[-1]
        self._least = min(self._least, float(values.min()))
        self._greatest = max(self._greatest, float(values.max()))
        self._greatest_jump = max(self._greatest_jump, float(jumps.max()))

    def example(self) -> tuple[float, float] | None:
        """A logged value and what it probably stands for."""
        # Wrapped values leap between the two ends of the range, or stay at its top. Real ones ramp.
        leaps = self._greatest_jump > 0.75 * self._greatest or self._least > 0.75 * self._greatest
        if self._least < 0 or not leaps:
            return None
        for span in (2**16, 2**32):
            if 0.875 * span <= self._greatest < span and self._greatest.is_integer():
                return self._greatest, self._greatest - span
            for scale in (10, 100, 1000):  # 65.527 A: only values that could hardly be a round figure
                count = self._greatest * scale
                if span - 256 <= count < span and abs(count - round(count)) < 1e-4 and round(count) % 10:
                    return self._greatest, (round(count) - span) / scale
        return None
