"""The plant's constants, from the only thing that a controller knows of its machine: the image.

Forces are in the guard's torque counts, which hold the gear's efficiency. Speeds are in speed counts, so a
length is a speed count times a second.
The spring is as soft everywhere as in the middle of the stroke, and the spans stay tight.
"""

import math

from sim_settings import LAYOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beltguard_fw._axis import Axis

_DAMPING = 0.03  # of critical
_ASSUMED_RUN_UP_S = 0.2  # to the top speed, for an axis file with no [load]
_ASSUMED_ROTOR_SHARE = 0.1
_LEAST_ROTOR_SHARE = 0.02  # keeps the plant's steps few
_ASSUMED_PERIOD_S = 0.03
_LEAST_PERIOD_TICKS = 6
_LOSSLESS = 0.995  # the rest is the rounding of the image


class Mechanics:
    """Has as much of `beltguard.plant.Machine` as a `Plant` uses."""

    stroke_m = 0

    def __init__(self, axis: "Axis") -> None:
        self._table = axis.guard._table
        rpm, rpm_s, _, tick_hz = axis._selected.units()
        self.tick_s = 1 / tick_hz
        self.speed_per_accel_s = rpm_s / rpm
        self.top_speed = self._word("TOP_SPEED")
        self.is_stepper = self._word("MOTOR") == 2
        self.is_observed = bool(self._word("MOTOR") and self._word("TOP_STEP"))
        self.is_planned = self.is_observed and bool(self._word("PLAN"))
        self.counts_per_m = tick_hz / (self._factor("SPEED_FACTOR") * self._word("SPEED_WINDOW") or 1)

        unit = 1 / (1 << self._word("TORQUE_SHIFT"))
        self.weight_n = unit * (self._word("STATIC_UP") - self._word("STATIC_DOWN")) / 2
        self.drag_n = unit * self._word("DRAG")
        self.pretension_n = 100 * axis.guard.torque_limit(0)
        self.load_kg, rotor_kg, planner_kg = (
            unit * self._word(name + "_GAIN") / (1 << self._word(name + "_SHIFT")) / self.speed_per_accel_s
            for name in ("MASS", "ROTOR", "PLAN")
        )
        # The planner reckons with the rotor, and with the load over the square of the efficiency.
        efficiency = math.sqrt(self.load_kg / (planner_kg - rotor_kg)) if planner_kg > rotor_kg else 0
        self.efficiency = efficiency if 0 < efficiency < _LOSSLESS and not self.is_stepper else 1
        self.nm_per_n = 1 / self.efficiency
        rotor_kg *= self.efficiency
        self.load_kg = self.load_kg or axis.guard.torque_limit(0) * _ASSUMED_RUN_UP_S / self.top_speed
        self.motor_kg = max(
            rotor_kg or _ASSUMED_ROTOR_SHARE * self.load_kg, _LEAST_ROTOR_SHARE * self.load_kg
        )
        self.total_kg = self.motor_kg + self.load_kg

        period_s = max(_ASSUMED_PERIOD_S, _LEAST_PERIOD_TICKS * self.tick_s)
        if self.is_planned:
            period_s = self._table[self._word("PLAN") + LAYOUT["PERIOD"]] * self.tick_s
        self._rate = self.load_kg * (2 * math.pi / period_s) ** 2
        self.damping_n_s_m = 2 * _DAMPING * math.sqrt(self._rate * self.load_kg)
        # A servo's rotor swings against the load, which is quicker.
        share = 1 if self.is_stepper else math.sqrt(self.motor_kg / self.total_kg)
        self.ringing_ticks = max(1, round(share * period_s * tick_hz))

    def span_rates_n_m(self, position_m: float) -> "tuple[float, float]":
        return self._rate / 2, self._rate / 2

    def load_force_n(self, accel_m_s2: float, way: float) -> float:
        return self.load_kg * accel_m_s2 + self.weight_n + way * self.drag_n

    def gear_loss_n(self, belt_n: float, way: float) -> float:
        return abs(belt_n) * (1 / self.efficiency - 1 if belt_n * way > 0 else 1 - self.efficiency)

    def torque_nm(self, accel_m_s2: float, belt_n: float, way: float) -> float:
        return (self.motor_kg * accel_m_s2 + belt_n + way * self.gear_loss_n(belt_n, way)) * self.nm_per_n

    def _word(self, name: str) -> int:
        return self._table[int(LAYOUT[name])]

    def _factor(self, name: str) -> float:
        exponent, gain = divmod(self._word(name), 1 << int(LAYOUT["GAIN_BITS"]))
        return math.ldexp(gain, exponent - LAYOUT["GAIN_BITS"] - LAYOUT["UNIT_EXPONENT"])
