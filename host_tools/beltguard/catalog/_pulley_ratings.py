"""The second kind of rating: a pull for the whole pulley, with factors for width, length and mesh.

Rubber belts are rated in this way. Every look-up between two listed figures takes the lower one.
"""

import math
from dataclasses import dataclass

from beltguard._errors import InputError
from beltguard.catalog._curves import Point, lowest


@dataclass(frozen=True)
class PulleyColumn:
    """One listed pulley. `ratings` holds (rpm, N per cm of the base width), from 0 rpm and never rising."""

    teeth: int
    ratings: tuple[Point, ...]


@dataclass(frozen=True)
class WidthFactor:
    """One listed width, with the pull that it allows if the sheet gives that width by width."""

    width_mm: float
    factor: float
    working_tension_n: float | None = None


@dataclass(frozen=True)
class LengthBand:
    """The factor for belts from one length to another. None is no upper end."""

    from_mm: float
    to_mm: float | None
    factor: float


@dataclass(frozen=True)
class MeshFactor:
    """The factor from so many teeth in mesh upwards."""

    teeth_in_mesh: int
    factor: float


@dataclass(frozen=True)
class PulleyRatings:
    """What a belt of `base_width_mm` may pull on the smaller pulley, and the factors for any other belt.

    A look-up outside the tables raises an InputError.
    """

    columns: tuple[PulleyColumn, ...]
    base_width_mm: float
    widths: tuple[WidthFactor, ...]
    length_bands: tuple[LengthBand, ...]
    mesh_factors: tuple[MeshFactor, ...]
    service_factor: float
    working_tension_n_mm: float | None

    @property
    def teeth(self) -> tuple[int, ...]:
        return tuple(column.teeth for column in self.columns)

    def curve(self, teeth: int) -> tuple[Point, ...]:
        """(rpm, N per cm of the base width). Between two columns: the lesser force, as far as both go."""
        return tuple(lowest([column.ratings for column in self.columns_beside(teeth)]))

    def columns_beside(self, teeth: int) -> tuple[PulleyColumn, PulleyColumn]:
        """The listed pulleys at or below this one, and at or above it."""
        fewest, most = self.teeth[0], self.teeth[-1]
        if not fewest <= teeth <= most:
            raise InputError(
                f"the belt is rated on pulleys of {fewest} to {most} teeth, not {teeth}. "
                "Choose a pulley in that range, or another belt."
            )
        smaller = next(column for column in reversed(self.columns) if column.teeth <= teeth)
        return smaller, next(column for column in self.columns if column.teeth >= teeth)

    def width_factor(self, width_mm: float) -> float:
        return self._narrower(width_mm).factor

    def working_tension_n(self, width_mm: float) -> float | None:
        """The pull that the cords allow, whatever the pretension. None where it is not rated."""
        by_size_n = self.working_tension_n_mm and self.working_tension_n_mm * width_mm
        return min(filter(None, (by_size_n, self._narrower(width_mm).working_tension_n)), default=None)

    def greatest_pull_n(self, width_mm: float) -> float:
        """The working tension. Where that is not rated, the most that the tables ever ask of the cords."""
        strongest_n = max(column.ratings[0][1] for column in self.columns) * self.base_width_mm / 10
        longest = self.length_factor(math.inf)
        return self.working_tension_n(width_mm) or strongest_n * self.width_factor(width_mm) * longest

    def length_factor(self, length_mm: float) -> float:
        """Factors never fall with length, so that of the last band holds beyond it too."""
        if not self.length_bands:
            return 1.0
        reached = [band.factor for band in self.length_bands if band.from_mm <= length_mm]
        if not reached:
            raise InputError(
                f"the belt is rated from a length of {self.length_bands[0].from_mm:g} mm, "
                f"not at {length_mm:.5g} mm. Use a longer one."
            )
        return reached[-1]

    def mesh_factor(self, teeth_in_mesh: int) -> float:
        reached = [row.factor for row in self.mesh_factors if row.teeth_in_mesh <= teeth_in_mesh]
        if not reached:
            raise InputError(
                f"the belt is rated from {self.mesh_factors[0].teeth_in_mesh} teeth in mesh, "
                f"not at {teeth_in_mesh}. Wrap it further round the pulley, or use a larger pulley."
            )
        return reached[-1]

    def not_rated(self) -> list[str]:
        """What these ratings do not cover, a sentence each."""
        gaps = [
            "The ratings are for the branded belt on a two-pulley drive. An unbranded belt has none.",
            "The vendor rates no linear axis: its limits are beltguard's own extension of the ratings.",
        ]
        if any(self.working_tension_n(width.width_mm) is None for width in self.widths):
            gaps.append("The working tension is not rated.")
        return gaps

    def _narrower(self, width_mm: float) -> WidthFactor:
        narrowest_mm, widest_mm = self.widths[0].width_mm, self.widths[-1].width_mm
        if not narrowest_mm <= width_mm <= widest_mm:
            listed = ", ".join(f"{width.width_mm:g}" for width in self.widths)
            raise InputError(
                f"the belt is rated from {narrowest_mm:g} to {widest_mm:g} mm, not at {width_mm:g}. "
                f"Choose a width in that range. The listed ones are {listed} mm."
            )
        return next(width for width in reversed(self.widths) if width.width_mm <= width_mm)
