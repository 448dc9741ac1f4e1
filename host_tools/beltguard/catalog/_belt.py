"""A belt as the rest of beltguard sees it: the figures that hold, after corrections."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from beltguard._errors import InputError
from beltguard.catalog._curves import value_at

if TYPE_CHECKING:
    from beltguard.catalog._schema import BeltFile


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

    def rating_n_cm(self, rpm: float) -> float:
        """The force that one tooth may carry, per cm of width, at a pulley speed in either direction."""
        if not self.ratings:
            raise InputError(f"{self.id} has no table of tooth force. Only its tensile limit is rated.")
        top_rpm = self.ratings[-1][0]
        # A top speed that was taken through a gear ratio and back may be a rounding error too high.
        if not abs(rpm) <= top_rpm * (1 + 1e-12):
            raise InputError(f"{self.id} is not rated at {rpm:g} rpm. Stay within {top_rpm:g} rpm.")
        return value_at(self.ratings, min(abs(rpm), top_rpm))

    def not_rated(self) -> tuple[str, ...]:
        """Short sentences on what the sheets leave out."""
        gaps = []
        if self.pitch_mm is None:
            gaps.append("Slip is not rated: only the tensile limit is.")
        elif not self.ratings:
            gaps.append("Tooth force is not rated: only the tensile limit is.")
        if not self.widths:
            gaps.append("The tensile limit is not rated at any width.")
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
            return ["The smallest pulleys and idlers are not rated."]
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
