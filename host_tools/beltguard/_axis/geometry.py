"""The [drive] section as geometry: pulleys, belt length, teeth in mesh and top speed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from beltguard import formulas
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import DriveSection
from beltguard._errors import InputError
from beltguard.catalog import Belt

_ROTARY_KEYS = {"driven_teeth", "driven_diameter_mm", "centre_mm"}
_LINEAR_KEYS = {"wrap_deg", "stroke_mm"}
_LENGTH_TOLERANCE = 0.02  # what a tensioning slot takes up
_DEFAULT_STROKE_SHARE = 0.9
# Half of a slide's belt is the way back. A CoreXY's belt runs there and back along both X and Y.
_RUNS = {"slide": 2, "corexy": 4}


@dataclass(frozen=True)
class Pulley:
    key: str  # the key that sizes it
    teeth: int | None  # None: for a flat belt
    diameter_mm: float
    circumference_mm: float  # exact, so that 10 m/s on 240 mm is 2500 rpm and not a hair less


@dataclass(frozen=True)
class Geometry:
    driving: Pulley
    driven: Pulley | None  # rotary only, as is centre_mm
    centre_mm: float | None
    wrap_deg: float  # on the rated pulley
    length_mm: float | None
    stroke_mm: float | None

    @property
    def rated(self) -> Pulley:
        """The pulley whose teeth carry most: the smaller one."""
        return min(self.driving, self.driven or self.driving, key=lambda pulley: pulley.diameter_mm)

    @property
    def wrap_key(self) -> str:
        """The key that sets the wrap."""
        return "drive.centre_mm" if self.driven else "drive.wrap_deg"

    @property
    def rated_rpm_per_rpm(self) -> float:
        """Turns of the rated pulley per turn of the driving one."""
        return self.driving.circumference_mm / self.rated.circumference_mm

    @property
    def m_s_per_rpm(self) -> float:
        """Belt speed per rpm of the driving pulley."""
        return self.driving.circumference_mm / 60_000


class TopSpeed(NamedTuple):
    motor_rpm: float
    set_by: str


def check_drive_keys(drive: DriveSection, remarks: Remarks) -> None:
    rotary = drive.layout == "rotary"
    for key in sorted(drive.model_fields_set & (_LINEAR_KEYS if rotary else _ROTARY_KEYS)):
        remarks.wrong(f"drive.{key}", f'it has no meaning with layout = "{drive.layout}". Remove it.')


def travel_mm(layout: str, length_mm: float) -> float:
    """How far the belt would let the load move."""
    return length_mm / _RUNS.get(layout, 1)


def lay_out(belt: Belt, drive: DriveSection, length_mm: float | None, remarks: Remarks) -> Geometry | None:
    driving = _pulley(belt, drive, "pulley", remarks)
    if drive.layout != "rotary":
        stroke_mm = _stroke_mm(drive, length_mm, remarks) if length_mm else drive.stroke_mm
        if driving and length_mm and length_mm <= driving.circumference_mm:
            remarks.wrong("belt.length_mm", f"{length_mm:g} mm does not go round the pulley. Is it in mm?")
        return Geometry(driving, None, None, drive.wrap_deg, length_mm, stroke_mm) if driving else None

    if not belt.endless:
        remarks.wrong(
            "drive.layout",
            f'{belt.id} is an open length, which has no rating as a loop in "rotary". '
            "Choose an endless belt, or a welded one (breco-v, at half the ratings). "
            "If a belt of your own is rated as a loop, set endless = true in its file.",
        )
    driven = _pulley(belt, drive, "driven", remarks)
    return _loop(driving, driven, drive.centre_mm, length_mm, remarks) if driving and driven else None


def teeth_in_mesh(belt: Belt, geometry: Geometry, remarks: Remarks) -> int | None:
    if geometry.rated.teeth is None:
        return None
    teeth = formulas.teeth_in_mesh(geometry.rated.teeth, geometry.wrap_deg, belt.max_teeth_in_mesh)
    if teeth < 1:
        remarks.wrong(
            geometry.wrap_key, f"a wrap of {geometry.wrap_deg:g}° leaves no whole tooth in mesh. Increase it."
        )
    return teeth


def top_speed(belt: Belt, drive: DriveSection, geometry: Geometry, remarks: Remarks) -> TopSpeed | None:
    """The least of the axis's own limit, the belt's speed limits and the end of its table."""
    limits = [TopSpeed(drive.max_speed_rpm, "max_speed_rpm")] if drive.max_speed_rpm else []
    turn_mm = geometry.driving.circumference_mm
    for m_s in (belt.max_speed_m_s, None if geometry.driven else belt.max_linear_speed_m_s):
        if m_s:
            limits.append(TopSpeed(60_000 * m_s * drive.gear_ratio / turn_mm, "the belt's speed limit"))
    try:
        curve = belt.curve(geometry.rated.teeth)
    except InputError as error:
        remarks.wrong(geometry.rated.key, str(error))
        return None
    if curve:
        end_rpm = curve[-1][0] * geometry.rated.circumference_mm * drive.gear_ratio / turn_mm
        limits.append(TopSpeed(end_rpm, "the end of the rating table"))
    if not limits:
        remarks.missing("drive.max_speed_rpm", f"{belt.id} has no rated speed: give the motor's highest.")
    return min(limits, default=None)


def _pulley(belt: Belt, drive: DriveSection, role: str, remarks: Remarks) -> Pulley | None:
    by_teeth, by_diameter = f"{role}_teeth", f"{role}_diameter_mm"
    wanted, unwanted = (by_teeth, by_diameter) if belt.pitch_mm else (by_diameter, by_teeth)
    kind = "toothed" if belt.pitch_mm else "flat"
    size = getattr(drive, wanted)
    if getattr(drive, unwanted) is not None:
        remarks.wrong(f"drive.{unwanted}", f"{belt.id} is a {kind} belt. Give {wanted} alone.")
    elif size is None:
        remarks.missing(
            f"drive.{wanted}", f"Give it for the {'driving' if role == 'pulley' else role} pulley."
        )
    if size is None:
        return None
    if belt.pitch_mm:
        return Pulley(
            f"drive.{wanted}", size, formulas.pitch_diameter_mm(size, belt.pitch_mm), size * belt.pitch_mm
        )
    return Pulley(f"drive.{wanted}", None, size, math.pi * size)


def _stroke_mm(drive: DriveSection, length_mm: float, remarks: Remarks) -> float:
    room_mm = travel_mm(drive.layout, length_mm)
    if drive.stroke_mm and drive.stroke_mm >= room_mm:
        remarks.wrong(
            "drive.stroke_mm",
            f"a {drive.layout} with {length_mm:g} mm of belt moves less than {room_mm:g} mm. Check both.",
        )
    return drive.stroke_mm or _DEFAULT_STROKE_SHARE * room_mm


def _loop(
    driving: Pulley, driven: Pulley, centre_mm: float | None, length_mm: float | None, remarks: Remarks
) -> Geometry | None:
    small_mm, large_mm = sorted((driving.diameter_mm, driven.diameter_mm))
    touching_mm = (small_mm + large_mm) / 2
    if centre_mm and centre_mm <= touching_mm:
        remarks.wrong("drive.centre_mm", f"the pulleys overlap. Give more than {touching_mm:.1f} mm.")
        return None
    if length_mm:
        shortest_mm = formulas.belt_length_mm(small_mm, large_mm, touching_mm)
        if length_mm <= shortest_mm:
            remarks.wrong("belt.length_mm", f"the pulleys need more than {shortest_mm:.0f} mm. Check it.")
            return None
        fitting_mm = formulas.centre_distance_mm(small_mm, large_mm, length_mm)
        if centre_mm:
            _compare_lengths(length_mm, formulas.belt_length_mm(small_mm, large_mm, centre_mm), remarks)
        # Where the two differ, the shorter distance has fewer teeth in mesh.
        centre_mm = min(centre_mm or fitting_mm, fitting_mm)
    elif centre_mm:
        length_mm = formulas.belt_length_mm(small_mm, large_mm, centre_mm)
    else:
        remarks.missing("drive.centre_mm", "Give the distance between the shafts, or belt.length_mm.")
        return None
    wrap_deg = formulas.wrap_deg(small_mm, large_mm, centre_mm)
    return Geometry(driving, driven, centre_mm, wrap_deg, length_mm, None)


def _compare_lengths(given_mm: float, needed_mm: float, remarks: Remarks) -> None:
    mismatch = f"the pulleys and centre_mm take {needed_mm:.0f} mm of belt, not {given_mm:g} mm"
    if given_mm < needed_mm * (1 - _LENGTH_TOLERANCE):
        remarks.wrong("belt.length_mm", f"{mismatch}. Correct one, or leave it out to have it worked out.")
    elif given_mm > needed_mm * (1 + _LENGTH_TOLERANCE):
        remarks.warn(f"{mismatch}. The limits assume that what takes up the rest does not lessen the wrap.")
