"""What a vendor advises beside its ratings. Going against it earns a warning, and changes no limit."""

from collections.abc import Collection
from dataclasses import dataclass

from beltguard.catalog._curves import value_at


@dataclass(frozen=True)
class AdvisedPulley:
    """The smallest pulley for speeds up to `max_rpm`."""

    max_rpm: float
    teeth: int


@dataclass(frozen=True)
class ShorterLife:
    """The rows of one column of ratings at which the belt wears faster. Handbooks shade them."""

    teeth: int
    from_rpm: float
    to_rpm: float


@dataclass(frozen=True)
class AdvisedPretension:
    """The force in each span of an ordinary drive."""

    width_mm: float
    pretension_n: float


@dataclass(frozen=True)
class Advice:
    """None, or an empty table, is advice that the vendor does not give."""

    pulleys: tuple[AdvisedPulley, ...] = ()
    toothed_idler_teeth: int | None = None
    teeth_idler_mm: float | None = None
    back_idler_mm: float | None = None
    shorter_life: tuple[ShorterLife, ...] = ()
    pretensions: tuple[AdvisedPretension, ...] = ()
    positioning_factors: tuple[float, float] = (1, 1)

    def pulley_teeth(self, rpm: float) -> int | None:
        """The smallest pulley for a speed. Beyond the table, its last row holds."""
        if not self.pulleys:
            return None
        return next((row for row in self.pulleys if rpm <= row.max_rpm), self.pulleys[-1]).teeth

    def fastest_rpm(self, teeth: int) -> float | None:
        """The highest listed speed for which a pulley is large enough."""
        return max((row.max_rpm for row in self.pulleys if row.teeth <= teeth), default=None)

    def shorter_life_rpm(self, columns: Collection[int], top_rpm: float) -> list[tuple[float, float]]:
        """The spans of speed, up to `top_rpm`, that are shaded in any of the columns with these teeth."""
        spans: list[tuple[float, float]] = []
        for row in sorted(self.shorter_life, key=lambda row: row.from_rpm):
            if row.teeth in columns and row.from_rpm <= top_rpm:
                slow, fast = spans.pop() if spans and row.from_rpm <= spans[-1][1] else (row.from_rpm, 0)
                spans.append((slow, min(max(fast, row.to_rpm), top_rpm)))
        return spans

    def pretension_n(self, width_mm: float) -> float | None:
        """On the straight line between two listed widths, and None outside them."""
        curve = [(row.width_mm, row.pretension_n) for row in self.pretensions]
        return value_at(curve, width_mm) if curve and curve[0][0] <= width_mm <= curve[-1][0] else None
