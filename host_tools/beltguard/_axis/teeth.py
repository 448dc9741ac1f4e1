"""The tooth limit: what turns the belt's rating into a force on this drive, by either kind of rating."""

from collections.abc import Callable
from typing import TypeVar

from beltguard import formulas
from beltguard._axis.geometry import Geometry
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import BeltSection
from beltguard._errors import InputError
from beltguard.catalog import Belt

Figure = TypeVar("Figure", int, float)


def service_factor(belt: Belt, section: BeltSection) -> float:
    """What the tooth limit is divided by: the file's figure, or else the vendor's."""
    return section.service_factor or (belt.pulley_ratings.service_factor if belt.pulley_ratings else 1)


def rated_cm(
    belt: Belt, width_mm: float, geometry: Geometry, teeth_in_mesh: int | None, remarks: Remarks
) -> float | None:
    """What one belt's rating in N/cm is multiplied by. None where tooth force is not rated."""
    if not (belt.rates_teeth and teeth_in_mesh):
        return None
    ratings = belt.pulley_ratings
    if not ratings:
        return formulas.tooth_force_n(1, teeth_in_mesh, width_mm)

    def factor(key: str, look_up: Callable[[Figure], float], figure: Figure) -> float:
        try:
            return look_up(figure)
        except InputError as error:
            remarks.wrong(key, str(error))
            return 1

    mesh = factor(geometry.wrap_key, ratings.mesh_factor, teeth_in_mesh)
    if geometry.length_mm is None and ratings.length_bands:
        remarks.missing("belt.length_mm", f"The rating of {belt.id} depends on it. Give the whole length.")
        return None
    length = factor("belt.length_mm", ratings.length_factor, geometry.length_mm or 0)
    if not geometry.driven:  # a long loop rests each tooth, but an axis may work the same few all day
        length = min(length, 1)
    return ratings.base_width_mm / 10 * ratings.width_factor(width_mm) * length * mesh
