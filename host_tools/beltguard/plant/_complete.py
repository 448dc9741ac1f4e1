"""An axis with the plant's assumptions filled in, so that the observer and the planner can work it."""

import math
from dataclasses import replace
from typing import Literal

from beltguard._axis import Axis
from beltguard._axis.model import Mechanics
from beltguard._axis.schema import LoadSection
from beltguard._compiler import compile_axis
from beltguard._compiler.sensing import MIN_PERIOD_TICKS
from beltguard._errors import InputError
from beltguard.plant._machine import Machine

_FEWEST_COUNTS = {"servo": 16_384.0, "stepper": 51_200.0}  # a turn: a usual encoder, and 256 microsteps
_DOUBLINGS = 10


def complete_axis(axis: Axis, motor: Literal["servo", "stepper"] | None = None) -> tuple[Axis, list[str]]:
    """The axis with a `motor`, a ringing period and position counts, and what was assumed for those.

    Its force and torque limits stay. InputError where no encoder would do.
    """
    machine, assumed = Machine.from_axis(axis), []
    only_watches = axis.guard.action == "monitor" and not axis.motor_inertia_kgm2
    motor = motor or axis.motor or ("stepper" if only_watches else "servo")
    keeps_counts = bool(axis.units.counts_per_rev) and axis.motor in (None, motor)
    if motor != axis.motor:
        assumed.append(f'motor = "{motor}"')
    axis = _with_masses(axis, motor, machine, assumed)

    assert axis.ringing_period_s
    if axis.ringing_period_s * axis.guard.tick_hz < MIN_PERIOD_TICKS:
        tick_hz = math.ceil(2 * MIN_PERIOD_TICKS / axis.ringing_period_s)
        axis = replace(axis, guard=replace(axis.guard, tick_hz=tick_hz))
        assumed.append(f"tick_hz = {tick_hz}")
    if keeps_counts and _sensing_warnings(axis) is not None:
        return axis, assumed

    counts = [_FEWEST_COUNTS[motor] * 2**times for times in range(_DOUBLINGS)]
    choices = [replace(axis, units=replace(axis.units, counts_per_rev=each)) for each in counts]
    axis = next((choice for choice in choices if _sensing_warnings(choice) == []), None) or next(
        (choice for choice in choices if _sensing_warnings(choice) is not None), choices[0]
    )
    compile_axis(axis)
    return axis, [*assumed, f"counts_per_rev = {axis.units.counts_per_rev:.0f}"]


def _with_masses(axis: Axis, motor: str, machine: Machine, assumed: list[str]) -> Axis:
    drive, load = axis.file.drive.model_copy(update={"motor": motor}), axis.file.load or LoadSection()
    mechanics = axis.mechanics
    if not mechanics:
        rotor_kg = machine.motor_kg if axis.motor_inertia_kgm2 else 0
        mechanics = Mechanics(machine.load_kg, 0, 0, machine.load_kg + rotor_kg, machine.load_kg)
        # Without a load, the file's unit of acceleration did not have to resolve anything.
        fine_rpm_s = axis.force_limit_n(axis.top_speed_rpm) / machine.total_kg / axis.m_s_per_rpm / 1000
        units = replace(axis.units, rpm_s_per_count=min(axis.units.rpm_s_per_count, fine_rpm_s))
        axis = replace(axis, units=units)
        assumed.append(f"a load like {machine.load_kg:.3g} kg on the belt")
    if motor == "servo" and not axis.motor_inertia_kgm2:
        inertia_kgm2 = machine.motor_kg * axis.lever_m**2 * axis.motor_count
        drive = drive.model_copy(update={"motor_inertia_kgm2": inertia_kgm2})
        mechanics = replace(mechanics, planner_mass_kg=mechanics.mass_kg + machine.motor_kg)
        assumed.append(f"motor_inertia_kgm2 = {inertia_kgm2:.3g}")
    if not axis.softest_n_m:
        resonance_hz = math.sqrt(machine.softest_n_m / mechanics.mass_kg) / math.tau
        load = load.model_copy(update={"resonance_hz": resonance_hz})
        assumed.append(f"resonance_hz = {resonance_hz:.3g}")
    file = axis.file.model_copy(update={"drive": drive, "load": load})
    return replace(axis, file=file, mechanics=mechanics)


def _sensing_warnings(axis: Axis) -> list[str] | None:
    """None for an axis that does not compile."""
    try:
        warnings = compile_axis(axis).warnings
    except InputError:
        return None
    return [warning for warning in warnings if warning.startswith("units.") and warning not in axis.warnings]
