"""One move from rest to rest, tick by tick, in the units of sim_mechanics.py. It starts at position 0."""

import math

from beltguard_fw.planner import Planner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim_mechanics import Mechanics

    from beltguard_fw import Guard

_CRUISE = 0.8  # of the top speed
_CRUISE_S = 0.1
_STOPPING_SHARE = 0.5
_LEAST_SHARE = 0.01  # that is left to accelerate with, whatever weight and friction take


def cruise_speed(mechanics: "Mechanics") -> int:
    return max(1, int(_CRUISE * mechanics.top_speed))


def _accel(guard: "Guard", mechanics: "Mechanics", share: float) -> float:
    """That takes this share of the limit at the cruising speed."""
    limit = guard.torque_limit(cruise_speed(mechanics))
    static = mechanics.torque_nm(0, abs(mechanics.weight_n) + mechanics.drag_n, 1)
    spare = max(share * limit - static, _LEAST_SHARE * limit)
    return spare / (
        mechanics.load_kg if mechanics.is_stepper else mechanics.torque_nm(1, mechanics.load_kg, 1)
    )


def _distance(mechanics: "Mechanics", accel: float) -> float:
    return cruise_speed(mechanics) * (cruise_speed(mechanics) / accel + _CRUISE_S)


class Trapezoid:
    """Plain steps of acceleration, or ramps that last one period of the ringing and so leave none."""

    def __init__(
        self, guard: "Guard", mechanics: "Mechanics", way: int, share: float, has_ramps: bool
    ) -> None:
        self.position = self.speed = self.accel = 0.0
        self._tick_s = mechanics.tick_s
        accel = _accel(guard, mechanics, share)
        self._gain = accel * self._tick_s
        self._gentle_gain = min(accel, _accel(guard, mechanics, _STOPPING_SHARE)) * self._tick_s
        self._way, self._cruise = way, cruise_speed(mechanics)
        self._driving_ticks = math.ceil(_distance(mechanics, accel) / self._cruise / self._tick_s)
        self._raw_speeds = [0.0] * (mechanics.ringing_ticks if has_ramps else 1)  # the newest is last

    def stop(self) -> None:
        """Gently, unless it is braking already."""
        if self._driving_ticks:
            self._driving_ticks, self._gain = 0, self._gentle_gain

    def is_moving(self) -> bool:
        return bool(self._driving_ticks or self.speed or self.accel)

    def step(self) -> None:
        speeds = self._raw_speeds
        if self._driving_ticks:
            self._driving_ticks -= 1
            speeds.append(min(speeds[-1] + self._gain, self._cruise))
        else:
            speeds.append(max(speeds[-1] - self._gain, 0))
        speeds.pop(0)
        speed = self._way * sum(speeds) / len(speeds)
        self.accel, self.speed = (speed - self.speed) / self._tick_s, speed
        self.position += speed * self._tick_s


class Planned:
    """The firmware's planner, over the distance of a trapezoid at the whole limit."""

    def __init__(self, guard: "Guard", mechanics: "Mechanics", way: int) -> None:
        self.position = self.speed = self.accel = 0.0
        self._mechanics = mechanics
        self._planner = planner = Planner(guard)
        self.stop, self.is_moving = planner.stop, planner.is_moving
        distance = _distance(mechanics, _accel(guard, mechanics, 1))
        planner.move_to(way * min(round(distance * mechanics.counts_per_m), 1 << 29), cruise_speed(mechanics))

    def step(self) -> None:
        planner, mechanics = self._planner, self._mechanics
        self.position = planner.step() / mechanics.counts_per_m
        self.speed, self.accel = planner.speed(), planner.accel() * mechanics.speed_per_accel_s
