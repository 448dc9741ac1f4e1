"""A test's measurements, each kept beside its limits for the reports."""

import math
from dataclasses import dataclass, field

__all__ = ["Measure", "Measurement"]


@dataclass(frozen=True)
class Measurement:
    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    is_emulated: bool = False  # a time on the simulator, which says nothing about a board

    @property
    def is_within_limits(self) -> bool:
        low = -math.inf if self.at_least is None else self.at_least
        high = math.inf if self.at_most is None else self.at_most
        return low <= self.value <= high

    @property
    def has_failed(self) -> bool:
        return not self.is_within_limits and not self.is_emulated

    @property
    def reading(self) -> str:
        return self._with_unit(self.value)

    @property
    def limit(self) -> str:
        low, high = self.at_least, self.at_most
        if low is not None and high is not None:
            text = f"{_figure(low)} to " * (low != high) + self._with_unit(high)
        elif low is not None:
            text = f"at least {self._with_unit(low)}"
        elif high is not None:
            text = f"at most {self._with_unit(high)}"
        else:
            text = "none"
        return text + " (emulated, not judged)" * self.is_emulated

    def __str__(self) -> str:
        return f"{self.reading}; limit: {self.limit}"

    def _with_unit(self, value: float) -> str:
        return f"{_figure(value)} {self.unit}".strip()


@dataclass
class Measure:
    """Call it with each figure. One outside its limits fails the test at its end, so the others are kept."""

    is_simulator: bool
    measurements: list[Measurement] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __call__(
        self,
        name: str,
        value: float,
        unit: str = "",
        *,
        at_least: float | None = None,
        at_most: float | None = None,
        is_timing: bool = False,
    ) -> None:
        """With `is_timing`, the limits hold on a board only."""
        is_emulated = is_timing and self.is_simulator
        # What is no number must raise here, in the test, and not while the reports are written.
        low, high = (None if limit is None else float(limit) for limit in (at_least, at_most))
        self.measurements.append(Measurement(name, float(value), unit, low, high, is_emulated))

    def note(self, text: str) -> None:
        self.notes.append(text)

    def none_of(self, name: str, faults: list[str]) -> None:
        """A count that must be 0. The first few of `faults` become notes."""
        self(name, len(faults), at_most=0)
        self.notes += faults[:3]


def _figure(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
