"""Read an axis file: check each key, then the keys together, and report every mistake at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from beltguard._axis import belt as belts
from beltguard._axis import geometry as drives
from beltguard._axis import load as loads
from beltguard._axis import schema
from beltguard._axis.assemble import Parts, assemble
from beltguard._axis.bending import check_bending
from beltguard._axis.machine import check_machine_keys
from beltguard._axis.model import Axis
from beltguard._axis.remarks import Remarks
from beltguard._axis.settings import read_guard, read_units
from beltguard._axis.teeth import rated_cm
from beltguard._errors import InputError
from beltguard._text.files import PathLike, read_text
from beltguard._text.toml import Mistake, StrictModel, find_mistakes, mistakes_error, parse_toml
from beltguard.catalog import Belt

MAX_AXIS_BYTES = 256 * 1024

Section = TypeVar("Section", bound=StrictModel)


def load_axis(path: PathLike) -> Axis:
    """The axis in a file. InputError lists every mistake, each with key, cause and remedy."""
    file = Path(path)
    text = read_text(path, max_bytes=MAX_AXIS_BYTES)
    return _parse(text, file.parent, str(path), default_name=file.stem)


def parse_axis(text: str, folder: Path | None = None, origin: str = "axis file") -> Axis:
    """The axis in `text`. A belt file's path is relative to `folder`; `origin` names the text in messages."""
    return _parse(text, folder, origin, default_name="axis")


def _parse(text: str, folder: Path | None, origin: str, default_name: str) -> Axis:
    data = parse_toml(text, origin)
    if not data:
        raise InputError(f"{origin} has no settings. `beltguard init` writes an axis file to start from.")
    return build_axis({"name": default_name, **data}, text=text, folder=folder, origin=origin)


def build_axis(
    data: Mapping[str, Any],
    *,
    text: str = "",
    folder: Path | None = None,
    origin: str = "axis file",
    belt: Belt | None = None,
) -> Axis:
    """The axis in a file's tables. A caller that has the belt already may pass it."""
    mistakes = find_mistakes(schema.AxisFile, data)
    remarks = Remarks({mistake.key: mistake.message for mistake in mistakes})
    usable = _Usable(data, mistakes)

    parts = _read_parts(usable, folder, belt, remarks)
    units_section = usable.section(schema.UnitsSection, "units")
    units = read_units(units_section, remarks) if units_section else None
    guard = read_guard(usable.section(schema.GuardSection, "guard") or schema.GuardSection(), remarks)

    if parts and units and not remarks.mistakes:
        axis = assemble(schema.AxisFile.model_validate(data), text, parts, units, guard, remarks)
        if not remarks.mistakes:
            return axis
    raise mistakes_error(origin, list(remarks.mistakes.values()))


@dataclass(frozen=True)
class _Usable:
    """The file without the keys that are wrong on their own, so that the others can be checked further."""

    data: Mapping[str, Any]
    mistakes: list[Mistake]

    def section(self, model: type[Section], *place: Any) -> Section | None:
        wrong = {m.place[len(place) :] for m in self.mistakes if m.place[: len(place)] == place}
        table: Any = self.data
        for step in place:
            table = table.get(step) if isinstance(table, Mapping) else table[step]
        if not isinstance(table, Mapping):
            return None
        if any(field.is_required() and (key,) in wrong for key, field in model.model_fields.items()):
            return None
        return model.model_validate({key: value for key, value in table.items() if (key,) not in wrong})

    def wheels(self) -> dict[int, schema.WheelSection]:
        rows = self.data.get("wheel")
        count = len(rows) if isinstance(rows, list) else 0
        found = {index + 1: self.section(schema.WheelSection, "wheel", index) for index in range(count)}
        return {number: wheel for number, wheel in found.items() if wheel}


def _read_parts(usable: _Usable, folder: Path | None, belt: Belt | None, remarks: Remarks) -> Parts | None:
    """Takes each check as far as the keys that it needs are sound."""
    section = usable.section(schema.BeltSection, "belt")
    drive = usable.section(schema.DriveSection, "drive")
    load = usable.section(schema.LoadSection, "load")
    if drive:
        drives.check_drive_keys(drive, remarks)
        if load:
            loads.check_load_keys(load, drive.layout, remarks)
        check_machine_keys(section, drive, load, remarks)
    if not section:
        return None
    if belt is None:
        belt, section = belts.identify(section, folder, remarks)
    belts.check_pretension_keys(section, drive.layout == "rotary" if drive else None, remarks)
    if belt is None:
        return None
    fitted = belts.fit(belt, section, remarks)
    minima = belts.cord_minima(belt, section, remarks)
    if not drive:
        return None

    wheels = usable.wheels()
    geometry = drives.lay_out(belt, drive, section.length_mm, remarks)
    bend_checks = check_bending(belt, minima, drive.layout, geometry, wheels, remarks)
    if not geometry:
        return None
    teeth_in_mesh = drives.teeth_in_mesh(belt, geometry, remarks)
    top_speed = drives.top_speed(belt, drive, geometry, remarks)
    if not (fitted and top_speed):
        return None
    tooth_cm = rated_cm(belt, fitted.width_mm, geometry, teeth_in_mesh, remarks)
    mechanics = None
    if load:
        belt_kg = section.count * loads.belt_mass_kg(drive.layout, geometry, fitted.weight_kg_m, remarks)
        mechanics = loads.read_mechanics(load, drive, geometry, belt_kg, wheels.values())
        if mechanics.mass_kg < loads.LEAST_MASS_KG and not remarks.mistakes:
            remarks.wrong("load", "nothing that moves has a mass. Give the load's, or belt.weight_kg_m.")
    return Parts(belt, minima, fitted, geometry, bend_checks, teeth_in_mesh, tooth_cm, top_speed, mechanics)
