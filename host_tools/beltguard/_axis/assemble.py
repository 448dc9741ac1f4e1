"""Put the checked parts of an axis file together, and judge the axis as a whole."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from beltguard import formulas
from beltguard._axis.advice import warn_of_advice
from beltguard._axis.belt import Fitted, check_length
from beltguard._axis.bending import BendCheck
from beltguard._axis.elastic import check_motor
from beltguard._axis.geometry import Geometry, TopSpeed
from beltguard._axis.load import check_static_load
from beltguard._axis.machine import warn_of_machine
from beltguard._axis.model import Axis, Mechanics
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import AxisFile
from beltguard._axis.settings import GuardSettings, Units
from beltguard._axis.teeth import service_factor
from beltguard.catalog import Belt, Minima, audit_belt


@dataclass(frozen=True)
class Parts:
    belt: Belt
    minima: Minima
    fitted: Fitted
    geometry: Geometry
    bend_checks: tuple[BendCheck, ...]
    teeth_in_mesh: int | None
    tooth_cm: float | None  # of one belt, before the service and safety factors
    top_speed: TopSpeed
    mechanics: Mechanics | None


def assemble(
    file: AxisFile, text: str, parts: Parts, units: Units, guard: GuardSettings, remarks: Remarks
) -> Axis:
    fitted = parts.fitted
    divisor = file.belt.safety_factor / file.belt.count  # from one belt's figure to the limit of all
    tension_n, slack_n = _span_limits_n(fitted, rotary=file.drive.layout == "rotary")
    service = service_factor(parts.belt, file.belt)
    axis = Axis(
        name=file.name or "axis",
        text=text,
        file=file,
        belt=parts.belt,
        minima=parts.minima,
        units=units,
        guard=guard,
        warnings=(),
        geometry=parts.geometry,
        bend_checks=parts.bend_checks,
        mechanics=parts.mechanics,
        width_mm=fitted.width_mm,
        teeth_in_mesh=parts.teeth_in_mesh,
        pretension_n=fitted.pretension_n,
        tensile_n=fitted.tensile_n,
        stiffness_n=fitted.stiffness_n,
        weight_kg_m=fitted.weight_kg_m,
        top_speed_rpm=parts.top_speed.motor_rpm,
        top_speed_set_by=parts.top_speed.set_by,
        tooth_cm=parts.tooth_cm and parts.tooth_cm / service / divisor,
        tension_limit_n=tension_n / divisor,
        slack_limit_n=None if slack_n is None else slack_n / divisor,
        service_factor=service,
    )
    _judge(axis, remarks)
    return replace(axis, warnings=tuple(remarks.warnings))


def _span_limits_n(fitted: Fitted, rotary: bool) -> tuple[float, float | None]:
    """The forces at which the tight span is overloaded, and at which the slack one goes loose."""
    if fitted.pretension_n is None or fitted.highest_pretension_n is None:
        return fitted.pull_n, None
    reserve_n = formulas.tensile_reserve_n(fitted.tensile_n or math.inf, fitted.highest_pretension_n)
    spans = 2 if rotary else 1  # equal spans share the force: one gains half of it, and the other loses half
    return min(fitted.pull_n, spans * reserve_n), spans * fitted.pretension_n


@lru_cache(maxsize=1)  # `size` builds hundreds of axes on each belt, and the audit is most of that work
def _doubts(belt: Belt, _identity: int) -> list[str]:
    """The identity counts, since two belts with equal figures may differ in what their sheets print."""
    return [finding.message for finding in audit_belt(belt) if not finding.corrected]


def _judge(axis: Axis, remarks: Remarks) -> None:
    if axis.mechanics:
        check_static_load(axis, axis.mechanics.static_n, remarks)
    else:
        remarks.warn("there is no [load], so torque alone is guarded and acceleration is not limited.")
    check_motor(axis, remarks)
    warn_of_machine(axis, remarks)
    warn_of_advice(axis, remarks)
    if axis.belt.pitch_mm is None:
        remarks.warn(f"slip is not rated for {axis.belt.id}: the limits protect its cords alone.")
    elif axis.tooth_cm is None:
        remarks.warn(f"tooth force is not rated for {axis.belt.id}: the limits protect its cords alone.")
    if doubts := _doubts(axis.belt, id(axis.belt)):
        remarks.warn(
            f"{axis.belt.id} has a doubtful figure in use: {doubts[0]} Run `beltguard catalog audit` on it."
        )
    if axis.length_mm:
        check_length(axis.belt, axis.width_mm, axis.length_mm, remarks)
    if axis.guard.on_trip == "zero" and axis.file.load and axis.file.load.incline_deg:
        remarks.warn('on_trip = "zero" lets this inclined load fall on a trip, unless a brake holds it.')
