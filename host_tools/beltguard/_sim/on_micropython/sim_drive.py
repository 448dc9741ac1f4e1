"""A simulated drive: a servo or a stepper on the elastic plant. Between moves, a brake holds the load."""

from sim_mechanics import Mechanics
from sim_paths import Planned, Trapezoid
from sim_plant import Plant

from beltguard_fw import MAX_COUNT
from beltguard_fw.observer import Observer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beltguard_fw._axis import Axis

_SPEED_LOOP_TICKS = 20  # its time constant
_SETTLING_PERIODS = 3  # after the last move, before the brake closes
_MAX_BACKLOG_US = 50_000
_POSITION_BITS = 29


class Drive:
    def __init__(self, axis: "Axis") -> None:
        self.axis = axis
        self.is_ticking = self.stops_on_trip = True
        self.held: list[int] | None = None  # speed, torque and acceleration, in place of the motor's
        self.forces: list[float] | None = None  # the belt's true force in each tick, while that is wanted
        self.held_from_tick = self.ticks = 0
        self._share, self._legs, self._shape = 0.0, 0.0, ""
        self._motion: _Motion | None = None
        self._way = 1
        self._period_us = self._due_us = 0
        self._checksum = -1

    def move(self, share: float, legs: float, shape: str) -> None:
        """Make so many moves. With none, the one under way is stopped."""
        self.held = None
        self._share, self._legs, self._shape = share, legs, shape
        if self._motion and not legs:
            self._motion.stop()

    def is_moving(self) -> bool:
        return bool(self.held[0] if self.held else self._motion or (self._legs and self.axis.ready()))

    def advance(self, elapsed_us: int) -> bool:
        """Run the ticks that are due, a few at a time as an interrupt would. Returns whether more are."""
        image = self.axis._selected
        if self._checksum != image.checksum:
            self._checksum = image.checksum
            self._period_us = max(1, round(1e6 / image.units()[3])) if image.checksum else 1000
        self._due_us = min(self._due_us + elapsed_us, _MAX_BACKLOG_US + self._period_us)
        for _ in range(4 + 2000 // self._period_us):
            if self._due_us < self._period_us:
                return False
            self._due_us -= self._period_us
            if self.is_ticking:
                force = self._tick()
                if self.forces is not None:
                    self.forces.append(force)
        return True

    def _tick(self) -> float:
        self.ticks += 1
        if self.held or not self.is_moving():
            self._motion = None
            self.axis.guard.check(*self.held or (0, 0, 0))
            return 0
        motion = self._motion = self._motion or _Motion(self.axis)
        if not self.axis.ready():
            self._legs = 0
            if self.stops_on_trip:
                motion.stop()
        elif self._legs and not motion.is_on_path():
            motion.start(self._way, self._share, self._shape)
            self._legs, self._way = self._legs - 1, -self._way
        force = motion.tick()
        if not self._legs and motion.has_settled():
            self._motion = None
        return force


class _Motion:
    """The machine from when its brake opens until it closes."""

    def __init__(self, axis: "Axis") -> None:
        self._guard = axis.guard
        self._mechanics = mechanics = Mechanics(axis)
        self._plant = Plant(mechanics)
        self._observer = Observer(axis.guard, _POSITION_BITS) if mechanics.is_observed else None
        self._path: Trapezoid | Planned | None = None
        self._zero = self._start = self._plant.motor_m  # of the encoder, and of this path
        self._idle_ticks = 0
        self._last_speed = 0.0

    def start(self, way: int, share: float, shape: str) -> None:
        guard, mechanics = self._guard, self._mechanics
        self._start += self._path.position if self._path else 0
        if shape == "planned" and mechanics.is_planned:
            self._path = Planned(guard, mechanics, way)
        else:
            self._path = Trapezoid(guard, mechanics, way, share, shape != "steps")

    def stop(self) -> None:
        if self._path:
            self._path.stop()

    def is_on_path(self) -> bool:
        return bool(self._path and self._path.is_moving())

    def has_settled(self) -> bool:
        return self._idle_ticks > _SETTLING_PERIODS * self._mechanics.ringing_ticks

    def tick(self) -> float:
        """It returns the belt's greatest force in this tick."""
        path, plant, mechanics = self._path, self._plant, self._mechanics
        assert path
        self._idle_ticks = 0 if path.is_moving() else self._idle_ticks + 1
        speed = path.speed
        path.step()
        if mechanics.is_stepper:
            target = self._start + path.position
            self._judge(target, path.speed, 0)
            plant.motor_m_s = (target - plant.motor_m) / mechanics.tick_s
            plant.follow(0, mechanics.tick_s)
        else:
            accel = path.accel + (speed - plant.speed_m_s) / (_SPEED_LOOP_TICKS * mechanics.tick_s)
            way = (speed > 0) - (speed < 0)
            torque = mechanics.torque_nm(accel, mechanics.load_force_n(accel, way), way)
            plant.drive(self._judge(plant.motor_m, plant.speed_m_s, torque), mechanics.tick_s)
        return float(plant.peak_n)

    def _judge(self, position: float, speed: float, torque: float) -> int:
        """An axis that cannot have an observer gets the clean signals of a rigid body."""
        mechanics = self._mechanics
        if self._observer:
            counts = round((position - self._zero) * mechanics.counts_per_m)
            return self._observer.step(counts & (1 << _POSITION_BITS) - 1, _count(torque))
        accel = (speed - self._last_speed) / mechanics.tick_s / mechanics.speed_per_accel_s
        self._last_speed = speed
        return self._guard.check(_count(speed), _count(torque), _count(accel))


def _count(value: float) -> int:
    return round(max(-MAX_COUNT, min(value, MAX_COUNT)))
