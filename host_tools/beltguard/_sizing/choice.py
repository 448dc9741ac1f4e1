"""One belt, width and pulley tried on a duty: its margins, and its axis file."""

import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from beltguard._axis import Axis, LimitKind
from beltguard._axis.reader import build_axis
from beltguard._axis.template import render_axis
from beltguard._compiler import finest_units
from beltguard._sizing.duty import Demand, Duty, Tables
from beltguard._text.files import PathLike
from beltguard.catalog import Belt, Width, list_belts

USUAL_UNITS = {"speed_rpm": 1, "accel_rpm_s": 1, "torque_nm": 0.001}


@dataclass(frozen=True)
class BeltChoice:
    """A margin is how much more force a limit allows than the duty needs: 0.25 is 25 % more."""

    belt: str
    width_mm: float
    pulley_teeth: int
    driven_teeth: int | None
    pulley_diameter_mm: float
    length_mm: float
    pretension_n: float
    motor_rpm: float
    motor_torque_nm: float  # that the duty takes
    motor_suffices: bool | None  # None: no peak torque was given
    margin: float
    limited_by: LimitKind
    margins: dict[LimitKind, float]
    axis: Axis = field(repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        """The figures as plain data, fit for JSON."""
        return {name: value for name, value in vars(self).items() if name != "axis"}

    def axis_text(self, folder: PathLike = ".", name: str = "x") -> str:
        """A commented axis file for this choice, to be saved in `folder`."""
        tables = self.axis.file.model_dump(include={"belt", "drive", "load"}, exclude_unset=True)
        belt = self.axis.belt
        if belt.path and belt.path not in (built_in.path for built_in in list_belts()):
            tables["belt"]["type"] = _relative(belt.path, folder)
        heading = (
            f"Chosen by `beltguard size`, with a margin of {math.floor(100 * self.margin)} % on the "
            f"{self.limited_by} limit.\nSet [units] to your firmware's, and the rest to the machine as built."
        )
        return render_axis(tables | {"units": _working_units(self.axis)}, heading, name, {})


def try_choice(duty: Duty, belt: Belt, width: Width, tables: Tables) -> BeltChoice:
    """The choice with its best pretension. InputError where the model refuses such an axis."""

    def build(pretension_n: float) -> Axis:
        section = {"type": belt.id, "width_mm": width.width_mm, "pretension_n": pretension_n}
        return build_axis(tables | {"belt": tables["belt"] | section, "units": USUAL_UNITS}, belt=belt)

    # Half the tensile load gives the highest limits. Less may give the same ones.
    axis = build(width.tensile_n / 2)
    pretension_n = min(width.tensile_n / 2, math.ceil(axis.best_pretension_n()))
    if pretension_n != axis.pretension_n:
        axis = build(pretension_n)

    demands = duty.demands(axis)
    torque_nm = max(_motor_torque_nm(axis, demand) for demand in demands)
    margins = _margins(axis, demands, duty.motor_peak_torque_nm)
    limited_by = min(margins, key=margins.__getitem__)
    geometry = axis.geometry
    return BeltChoice(
        belt=belt.id,
        width_mm=width.width_mm,
        pulley_teeth=tables["drive"]["pulley_teeth"],
        driven_teeth=tables["drive"].get("driven_teeth"),
        pulley_diameter_mm=geometry.driving.diameter_mm,
        length_mm=geometry.length_mm or 0,
        pretension_n=pretension_n,
        motor_rpm=demands[0].motor_rpm,
        motor_torque_nm=torque_nm,
        motor_suffices=torque_nm <= duty.motor_peak_torque_nm if duty.motor_peak_torque_nm else None,
        margin=margins[limited_by],
        limited_by=limited_by,
        margins=margins,
        axis=axis,
    )


def _motor_torque_nm(axis: Axis, demand: Demand) -> float:
    """The torque that drives the force through the gear's losses."""
    return demand.force_n * axis.nm_per_n / axis.gear_efficiency**2


def _margins(axis: Axis, demands: list[Demand], peak_nm: float | None) -> dict[LimitKind, float]:
    """Judged as the guard will: by the motor's torque, which may be its peak at any speed of the duty."""
    margins: dict[LimitKind, float] = {}
    for demand in demands:
        force_n = max(_motor_torque_nm(axis, demand), peak_nm or 0) / axis.nm_per_n
        limits_n: dict[LimitKind, float | None] = {
            "slack": axis.slack_limit_n,
            "tension": axis.tension_limit_n,
            "tooth": axis.tooth_limit_n(demand.motor_rpm),
        }
        for kind, limit_n in limits_n.items():
            margins[kind] = min(margins.get(kind, math.inf), (limit_n or 0) / force_n - 1)
    return margins


def _relative(path: Path, folder: PathLike) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), Path(folder).resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _working_units(axis: Axis) -> dict[str, float]:
    """The usual units, or the nearest powers of ten that resolve this axis's limits well and fit."""
    top_rpm = axis.top_speed_rpm
    accels_m_s2 = axis.accel_limits_m_s2(top_rpm) or (math.inf,)
    finest = finest_units(axis)
    finest_rpm_s = finest.rpm_s_per_count if axis.mechanics else 0
    spans = {
        "speed_rpm": (finest.rpm_per_count, min(top_rpm, 1000 / axis.table_rpm_per_motor_rpm)),
        "accel_rpm_s": (finest_rpm_s, min(map(abs, accels_m_s2)) / axis.m_s_per_rpm),
        "torque_nm": (finest.nm_per_count, axis.torque_limit_nm(top_rpm)),
    }
    units = {}
    for key, (finest_scale, least_limit) in spans.items():
        scale = 10.0 ** math.floor(math.log10(min(USUAL_UNITS[key], least_limit / 200)))
        units[key] = scale if scale >= finest_scale else 10.0 ** math.ceil(math.log10(finest_scale))
    return units
