"""A belt as the rest of beltguard sees it: the figures that hold, after corrections."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from beltguard._errors import InputError
from beltguard.catalog._advice import Advice
from beltguard.catalog._columns import MM_PER_INCH
from beltguard.catalog._curves import Point, value_at
from beltguard.catalog._pulley_ratings import PulleyRatings

if TYPE_CHECKING:
    from beltguard.catalog._schema import BeltFile

_INCH_WIDTH_MM = 0.06  # 3/4 inch is printed as 19.1 mm and typed as 19.05


@dataclass(frozen=True)
class Width:
    """One listed width. None means that no sheet gives the figure."""

    width_mm: float
    tensile_n: float
    stiffness_n: float | None = None
    weight_kg_m: float | None = None
    pulley_width_mm: float | None = None
    min_length_mm: float | None = None
    max_length_mm: float | None = None


@dataclass(frozen=True)
class Minima:
    """The smallest pulleys and idlers for one cord. None means not rated. Diameters are for flat belts."""

    pulley_teeth: int | None = None
    pulley_teeth_contraflexure: int | None = None
    pulley_diameter_mm: float | None = None
    pulley_diameter_contraflexure_mm: float | None = None
    teeth_idler_mm: float | None = None
    back_idler_mm: float | None = None
    teeth_idler_recommended: bool = True


@dataclass(frozen=True)
class Belt:
    """A belt's figures after corrections, and the lower ones where its sheets disagree.

    `pitch_mm` is None for a flat belt. `ratings` holds (rpm, N per cm of width and tooth in mesh): it starts
    at 0 rpm and never rises, and is empty where tooth force is not rated. `max_speed_m_s` holds in every
    layout, `max_linear_speed_m_s` in the linear ones. `minima` is keyed by cord, and always has "standard".

    A belt that is rated for the whole pulley has `pulley_ratings` in place of `ratings`. `widths` holds only
    those with an allowable tensile force, so it may be empty: `listed_widths_mm` serves both kinds.
    """

    id: str
    vendor: str
    product: str
    aliases: tuple[str, ...]
    pitch_mm: float | None
    endless: bool
    max_teeth_in_mesh: int
    max_speed_m_s: float | None
    max_linear_speed_m_s: float | None
    temperature_c: tuple[float, float] | None
    ratings: tuple[tuple[float, float], ...]
    widths: tuple[Width, ...]
    minima: Mapping[str, Minima] = field(hash=False)
    path: Path | None = field(default=None, compare=False, repr=False)
    _printed: "BeltFile | None" = field(default=None, compare=False, repr=False)
    pulley_ratings: PulleyRatings | None = None
    advice: Advice | None = None

    @property
    def rates_teeth(self) -> bool:
        """Whether the belt has a tooth limit, by either kind of rating."""
        return bool(self.ratings or self.pulley_ratings)

    @property
    def listed_widths_mm(self) -> tuple[float, ...]:
        return tuple(width.width_mm for width in (self.pulley_ratings or self).widths)

    @property
    def has_inch_pitch(self) -> bool:
        """Such a pitch is a multiple of 0.005 inch, perhaps rounded to 0.01 mm, and none of 0.5 mm."""
        if not self.pitch_mm or self.pitch_mm % 0.5 == 0:
            return False
        return abs(math.remainder(self.pitch_mm, 0.005 * MM_PER_INCH)) < 0.0051

    def nominal_width_mm(self, width_mm: float) -> float:
        """The width itself, or on an inch belt the listed one that it stands for."""
        near = (mm for mm in self.listed_widths_mm if round(abs(mm - width_mm), 9) <= _INCH_WIDTH_MM)
        return min(near, default=width_mm) if self.has_inch_pitch else width_mm

    def curve(self, pulley_teeth: int | None = None) -> tuple[Point, ...]:
        """(rpm, N/cm) on a pulley: for one tooth, or for the whole pulley where the belt is rated so."""
        return (
            self.pulley_ratings.curve(pulley_teeth) if self.pulley_ratings and pulley_teeth else self.ratings
        )

    def suggested_pretension_n(
        self, width_mm: float, *, positioning: bool = False
    ) -> tuple[float, float] | None:
        """The least and the most that the vendor suggests for one span. None where it suggests nothing.

        An axis that must stop on a position wants more than one that only transmits power.
        """
        if not self.advice or not (usual_n := self.advice.pretension_n(self.nominal_width_mm(width_mm))):
            return None
        least, most = self.advice.positioning_factors if positioning else (1, 1)
        return least * usual_n, most * usual_n

    def rating_n_cm(self, rpm: float) -> float:
        """The force that one tooth may carry, per cm of width, at a pulley speed in either direction."""
        if self.pulley_ratings:
            raise InputError(f"{self.id} is rated for a whole pulley, not for one tooth. Use curve(teeth).")
        if not self.ratings:
            raise InputError(f"{self.id} has no table of tooth force. Only its tensile limit is rated.")
        top_rpm = self.ratings[-1][0]
        # A top speed that was taken through a gear ratio and back may be a rounding error too high.
        if not abs(rpm) <= top_rpm * (1 + 1e-12):
            raise InputError(f"{self.id} is not rated at {rpm:g} rpm. Stay within {top_rpm:g} rpm.")
        return value_at(self.ratings, min(abs(rpm), top_rpm))

    def not_rated(self) -> tuple[str, ...]:
        """Short sentences on what the sheets leave out."""
        gaps = self.pulley_ratings.not_rated() if self.pulley_ratings else []
        if self.pitch_mm is None:
            gaps.append("Slip is not rated: only the tensile limit is.")
        elif not self.rates_teeth:
            gaps.append("Tooth force is not rated: only the tensile limit is.")
        if not self.widths:
            gaps.append("The force in a span is not rated, unless the axis file gives tensile_n.")
        gaps += self._gap_in_widths("Stiffness", "stiffness_n") + self._gap_in_widths("Weight", "weight_kg_m")
        gaps += self._gaps_in_minima()
        if self.temperature_c is None:
            gaps.append("The temperature range is not rated.")
        return tuple(gaps)

    def as_dict(self) -> dict[str, Any]:
        """The figures as plain data, fit for JSON."""
        figures = {name: value for name, value in vars(self).items() if name not in ("path", "_printed")}
        return figures | {
            "ratings": [{"rpm": rpm, "force_n_cm": force} for rpm, force in self.ratings],
            "widths": [dict(vars(width)) for width in self.widths],
            "minima": {cord: dict(vars(minima)) for cord, minima in self.minima.items()},
            "pulley_ratings": self.pulley_ratings and asdict(self.pulley_ratings),
            "advice": self.advice and asdict(self.advice),
            "not_rated": self.not_rated(),
        }

    def _gap_in_widths(self, label: str, figure: str) -> list[str]:
        lacking = [f"{width.width_mm:g}" for width in self.widths if getattr(width, figure) is None]
        if len(lacking) == len(self.widths):
            return [f"{label} is not rated."]
        return [f"{label} is not rated at {', '.join(lacking)} mm."] if lacking else []

    def _gaps_in_minima(self) -> list[str]:
        least = self.minima["standard"]
        if least == Minima():
            is_advised = self.advice and self.advice.pulleys
            return [] if is_advised else ["The smallest pulleys and idlers are not rated."]
        figures = {
            "pulley": least.pulley_teeth or least.pulley_diameter_mm,
            "pulley with contraflexure": (
                least.pulley_teeth_contraflexure or least.pulley_diameter_contraflexure_mm
            ),
            "idler on the back": least.back_idler_mm,
        }
        if self.pitch_mm is not None and least.teeth_idler_recommended:
            figures["idler on the teeth"] = least.teeth_idler_mm
        return [f"The smallest {part} is not rated." for part, figure in figures.items() if figure is None]
