"""A simulated drive: a rigid load on a motor that gives whatever torque the guard allows."""

from beltguard_fw import MAX_COUNT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beltguard_fw._axis import Axis

_CRUISE = 0.8  # of the top speed
_CRUISE_S = 0.1
_STOPPING_LOAD = 0.5
_YIELD = 0.97  # of the acceleration that a torque would give without the losses that no axis file lists
_UNLOADED_RAMP_S = 0.2  # to the top speed, for an axis file with no [load]
_MAX_BACKLOG_US = 50_000


class Drive:
    def __init__(self, axis: "Axis") -> None:
        self.axis = axis
        self.is_ticking = True
        self.held: list[int] | None = None  # speed, torque and acceleration, in place of the motor's
        self.held_from_tick = self.ticks = 0
        self.load = 0.0
        self.legs = 0.0  # moves still to make
        self._speed = self._accel = 0.0
        self._direction = 1
        self._cruise_ticks = self._due_us = 0
        self._checksum = -1

    def is_moving(self) -> bool:
        return bool(self.held[0] if self.held else self._speed or (self.legs and self.axis.ready()))

    def advance(self, elapsed_us: int) -> bool:
        """Run the ticks that are due, a few at a time as an interrupt would. Returns whether more are."""
        if self._checksum != self.axis._selected.checksum:
            self._learn_image()
        self._due_us = min(self._due_us + elapsed_us, _MAX_BACKLOG_US + self._period_us)
        for _ in range(4 + 2000 // self._period_us):
            if self._due_us < self._period_us:
                return False
            self._due_us -= self._period_us
            if self.is_ticking:
                self._tick()
        return True

    def _learn_image(self) -> None:
        image, guard = self.axis._selected, self.axis.guard
        self._checksum = image.checksum
        rpm, rpm_s, _, tick_hz = image.units() if image.checksum else (1, 1, 1, 1000)
        self._period_us = max(1, round(1e6 / tick_hz))
        self._speed_per_accel = rpm_s / rpm / tick_hz
        self._cruise_length = int(_CRUISE_S * tick_hz)
        top_speed = _top_speed(self.axis)
        self._cruise_speed = _CRUISE * top_speed
        self._full_torque = guard.torque_limit(int(self._cruise_speed))
        self._full_accel: float = min(
            guard.accel_max(int(self._cruise_speed)), -guard.accel_min(int(self._cruise_speed))
        )
        if self._full_accel > MAX_COUNT // 2:
            self._full_accel = top_speed * rpm / rpm_s / _UNLOADED_RAMP_S
        self._full_accel *= _YIELD

    def _tick(self) -> None:
        self.ticks += 1
        if self.held:
            self.axis.guard.check(*self.held)
            return
        if not self.is_moving():
            self.axis.guard.check(0, 0, 0)
            self._accel = 0.0
            return
        target, load = self._plan()
        step = self._full_accel * self._speed_per_accel or 1
        share = max(-load, min(load, (target - self._speed) / step))
        torque = int(share * self._full_torque)
        applied = self.axis.guard.check(round(self._speed), torque, int(self._accel))
        if applied != torque and self.axis.ready():
            share *= applied / torque
        self._accel = share * self._full_accel
        self._speed += share * step
        if abs(target - self._speed) < 1e-6 * step:
            self._speed = target

    def _plan(self) -> "tuple[float, float]":
        """The speed to reach, and the share of the limit to do it with. A trip ends in a gentle stop."""
        if not self.legs or not self.axis.ready():
            self.legs = self._cruise_ticks = 0
            return 0.0, _STOPPING_LOAD
        cruise_speed = self._direction * self._cruise_speed
        if self._cruise_ticks < self._cruise_length + 1:
            self._cruise_ticks += self._speed == cruise_speed
            return cruise_speed, self.load
        if not self._speed:
            self.legs -= 1
            self._direction = -self._direction
            self._cruise_ticks = 0
        return 0.0, self.load


def _top_speed(axis: "Axis") -> int:
    slow, fast = 0, MAX_COUNT
    while slow < fast:
        middle = (slow + fast + 1) // 2
        slow, fast = (middle, fast) if axis.guard.torque_limit(middle) else (slow, middle - 1)
    return slow
