"""Signs that a column is not what it seems, gathered while the log streams past."""

import math

import numpy as np

from beltguard._logs.rows import Floats, Ints

_CONTRADICTION = -0.5  # a correlation that noise does not reach
_FAR_SMALLER = 0.2  # of the root mean square: a wrong unit is at least 6 times out
_MIN_ROWS = 10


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
        self._judged = self._skipped = 0.0
        self._skipped_line = 0

    def add(self, values: Floats) -> None:
        self._rows += len(values)
        self._judged = max(self._judged, float(values.max()), -float(values.min()))

    def add_skipped(self, values: Floats, lines: Ints) -> None:
        sizes = np.where(np.isnan(values), 0.0, np.abs(values))
        if sizes.size and sizes.max() > self._skipped:
            self._skipped, self._skipped_line = float(sizes.max()), int(lines[sizes.argmax()])

    @property
    def always_zero(self) -> bool:
        return self._rows >= _MIN_ROWS and not self._judged

    def unjudged_peak(self) -> tuple[float, int] | None:
        """Its size and its line."""
        return (self._skipped, self._skipped_line) if self._skipped > self._judged else None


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
