"""How far the belt force overshoots a torque that is ramped up, on the plant without any damping."""

import math
from dataclasses import replace

from beltguard import Axis
from beltguard.plant import Machine, Plant

_STEPS_A_PERIOD = 40
_PERIODS_AFTER = 2


def ramp_overshoot(axis: Axis, ramp_s: float, *, is_blocked: bool = False) -> float:
    """As a share of the step, which goes from holding the load to the limit.

    Friction and the gear's losses would only damp it, and the belt is as soft throughout as it is anywhere.
    """
    machine = Machine.from_axis(axis)
    machine = replace(
        machine, drag_n=0, efficiency=1, damping_ratio=0, first_span_m=machine.length_m / 2, stroke_m=0
    )
    plant, end_n = Plant(machine), axis.force_limit_n(0)
    start_n = plant.force_n
    if is_blocked:
        plant.stops_m = plant.load_m, plant.load_m
    ringing_kg = machine.motor_kg * (1 if is_blocked else machine.load_kg / machine.total_kg)
    period_s = math.tau * math.sqrt(ringing_kg / machine.softest_n_m)
    step_s, peak_n = period_s / _STEPS_A_PERIOD, start_n
    for step in range(math.ceil(ramp_s / step_s) + _PERIODS_AFTER * _STEPS_A_PERIOD):
        belt_n = start_n + (end_n - start_n) * (min(1, (step + 0.5) * step_s / ramp_s) if ramp_s else 1)
        accel_m_s2 = 0 if is_blocked else (belt_n - start_n) / machine.load_kg
        plant.drive(machine.torque_nm(accel_m_s2, belt_n, 0), step_s)
        peak_n = max(peak_n, plant.force_n)
    return (peak_n - end_n) / (end_n - start_n)
