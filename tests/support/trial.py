"""The trial of docs/model.md: seeded axes, each on a plant that is softer and lighter than its file says."""

import math
from functools import cache

from beltguard import InputError, compile_axis, parse_axis
from beltguard.catalog import find_belt
from beltguard.plant import Drive, Machine, Plant
from beltguard_fw import Guard
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner
from support.axis_files import axis_text

BELTS = ("T5", "AT5-E", "T10", "AT10", "ATL10", "T20", "AT20")


@cache
def _compiled(text):
    return compile_axis(parse_axis(text))


def trial_axis(rng, motor, **changes):
    """The next seeded axis that compiles without a warning about its steps or its tick."""
    while True:
        belt = find_belt(f"breco-m/{rng.choice(BELTS)}")
        width = rng.choice([width for width in belt.widths if width.stiffness_n and width.weight_kg_m])
        teeth, mass_kg = rng.randint(24, 40), math.exp(rng.uniform(math.log(6), math.log(400)))
        radius_m = teeth * belt.pitch_mm / 2000 / math.pi
        spec = {
            "name": "x",
            "belt": {
                "type": belt.id,
                "width_mm": width.width_mm,
                "length_mm": rng.randint(3000, 10_000),
                "pretension_n": width.tensile_n * rng.uniform(0.3, 0.5),
            },
            "drive": {"layout": "slide", "pulley_teeth": teeth, "motor": motor},
            "load": {
                "mass_kg": mass_kg,
                "friction": rng.choice((0, 0.02, 0.02, 0.05)),
                "incline_deg": rng.choice((0, 0, 0, 30, -30, 90, -90)),
            },
            "units": {"counts_per_rev": 16384, "torque_nm": 0.001},
        }
        spec["drive"]["motor_inertia_kgm2"] = rng.uniform(0.1, 1) * mass_kg * radius_m**2
        for section, keys in changes.items():
            spec[section] = spec.get(section, {}) | keys
        try:
            compiled = _compiled(axis_text(spec))
        except InputError:
            continue
        axis = compiled.axis
        # docs/moving.md says what a move costs beyond these.
        is_usual = axis.mechanics.static_n < 0.6 * axis.force_limit_n(axis.top_speed_rpm)
        is_usual &= axis.mechanics.drag_n < 0.06 * axis.force_limit_n(axis.top_speed_rpm)
        if is_usual and compiled.warnings == axis.warnings:
            return axis


class Trial:
    """One axis with its guard, observer and planner, on the plant. The encoder is a 16-bit counter."""

    def __init__(self, axis, stiffness_share=1, load_share=1, start_share=0.5):
        self.axis = axis
        self.guard = Guard(_compiled(axis.text).image)
        self.observer, self.planner = Observer(self.guard, position_bits=16), Planner(self.guard)
        machine = Machine.from_axis(
            axis, stiffness_share=stiffness_share, load_share=load_share, damping_ratio=0.02
        )
        self.drive = Drive(axis, Plant(machine, position_m=start_share * machine.stroke_m))
        self.stroke = round((machine.stroke_m or 1) * self.drive.counts_per_m)
        self.period_ticks = axis.ringing_period_s * axis.guard.tick_hz
        self.target = self.ticks = 0

    @classmethod
    def drawn(cls, rng, axis, start_share=0.5):
        shares = [rng.choice((low, 1, rng.uniform(low, 1))) for low in (0.6, 0.5)]
        return cls(axis, *shares, start_share)

    def tick(self, planner=None):
        planner, drive = planner or self.planner, self.drive
        self.target = planner.step()
        self.ticks += 1
        if self.axis.motor == "servo":
            torque = drive.servo(self.target, planner.accel())
            drive.apply(self.observer.step(drive.position() & 0xFFFF, torque))
        else:
            self.observer.step(self.target & 0xFFFF, 0)
            drive.step_to(self.target)

    def run(self, ticks=100_000, planner=None):
        """Until the planner is at rest, or for so many ticks."""
        while ticks > 0 and (planner or self.planner).is_moving():
            self.tick(planner)
            ticks -= 1


def rigid_optimum_s(axis, distance_m):
    """From rest to rest at `accel_max` and `accel_min`, summed over small steps of speed."""
    time_s, steps = 0.0, 2000
    top_m_s = axis.top_speed_rpm * axis.m_s_per_rpm
    for step in range(steps):
        speed_m_s = top_m_s * (step + 0.5) / steps
        lowest, highest = axis.planner_accel_limits_m_s2(speed_m_s / axis.m_s_per_rpm)
        step_s = top_m_s / steps * (1 / highest - 1 / lowest)
        if step_s * speed_m_s >= distance_m:
            return time_s + distance_m / speed_m_s
        time_s, distance_m = time_s + step_s, distance_m - step_s * speed_m_s
    return time_s + distance_m / top_m_s
