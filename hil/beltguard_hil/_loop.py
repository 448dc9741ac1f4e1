"""The closed loop: plant, encoder, guard and drive, tick by tick, in simulated time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from beltguard import Axis, Flags
from beltguard.bench import ScratchGuard, Tick, Verdict
from beltguard.plant import Encoder, Machine, Plant, encoder_of
from beltguard_hil._model import counts
from beltguard_hil._twin import Twin

Check = Callable[[int, int, int | None], Verdict]

_MAX_TICKS = 30_000  # a minute and a half at 115,200 baud


class NotApplicable(Exception):
    """A scenario makes no sense for this axis. The text says why."""


@dataclass
class Trace:
    """One entry a tick. Forces are the plant's own, and the largest within the tick."""

    tick_s: float
    is_estimated: bool
    ticks: list[Tick] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    belt_n: list[float] = field(default_factory=list)
    rating_n: list[float] = field(default_factory=list)  # at the motor's speed, or at the top speed
    speed_m_s: list[float] = field(default_factory=list)
    position_m: list[float] = field(default_factory=list)
    allowed_n: float | None = None  # what physics lets the belt force reach under a sound torque limit

    @property
    def peak_share(self) -> float:
        return max(belt / rating for belt, rating in zip(self.belt_n, self.rating_n, strict=True))


def unguarded(speed: int, torque: int, accel: int | None) -> Verdict:
    return Verdict(torque, accel or 0, Flags(0), Flags(0))


class Loop:
    """What a scenario works. It plays the application, which knows the plant; the guard knows the encoder."""

    def __init__(self, axis: Axis, check: Check) -> None:
        self.axis = axis
        self.machine = Machine.from_axis(axis)
        self.plant = Plant(self.machine)
        self.tick_s = 1 / axis.guard.tick_hz
        self.top_m_s = axis.top_speed_rpm * axis.m_s_per_rpm
        self.applied_nm = 0.0
        self.has_tripped = False
        self._check = check
        counts_per_rev = encoder_of(axis)
        self._encoder = Encoder(axis, counts_per_rev) if counts_per_rev else None
        self._last_m_s = 0.0
        self.trace = Trace(self.tick_s, is_estimated=bool(counts_per_rev))

    def cruise(self, speed_m_s: float, stroke_share: float, *, has_torque: bool = True) -> None:
        """Start in steady motion, for long enough to fill the estimator's window."""
        self.plant = Plant(self.machine, speed_m_s, stroke_share * self.machine.stroke_m)
        self._last_m_s = speed_m_s
        for _ in range(self.axis.guard.accel_window_ticks + 4):
            self.follow(0, has_torque=has_torque)

    def times_s(self, duration_s: float) -> Iterator[float]:
        """The end of each tick in a span of time."""
        return (tick * self.tick_s for tick in range(1, max(1, math.ceil(duration_s / self.tick_s)) + 1))

    def drive(self, torque_nm: float) -> None:
        """One tick of a drive that gives the torque which the guard allows."""
        self.applied_nm = self._judge(torque_nm).applied * self.axis.units.nm_per_count
        self.plant.drive(self.applied_nm, self.tick_s)
        self._record()

    def follow(self, accel_m_s2: float, *, has_torque: bool = True) -> None:
        """One tick of a drive that keeps to its path. It reports the torque that this takes, or 0."""
        way = math.copysign(1, self.plant.motor_m_s)
        self.applied_nm = self.machine.torque_nm(accel_m_s2, self.plant.force_n, way)
        self._judge(self.applied_nm if has_torque else 0)
        self.plant.follow(accel_m_s2, self.tick_s)
        self._record()

    def _judge(self, torque_nm: float) -> Verdict:
        axis, units, speed_m_s = self.axis, self.axis.units, self.plant.motor_m_s
        if len(self.trace.ticks) == _MAX_TICKS:
            raise NotApplicable(f"it takes over {_MAX_TICKS} ticks at this axis's tick rate")
        speed_rpm = self._encoder.speed_rpm(self.plant) if self._encoder else speed_m_s / axis.m_s_per_rpm
        accel_rpm_s = (speed_m_s - self._last_m_s) / self.tick_s / axis.m_s_per_rpm
        self._last_m_s = speed_m_s
        speed, torque = counts(speed_rpm / units.rpm_per_count), counts(torque_nm / units.nm_per_count)
        verdict = self._check(
            speed, torque, None if self._encoder else counts(accel_rpm_s / units.rpm_s_per_count)
        )
        self.has_tripped = bool(verdict.trip)
        self.trace.ticks.append(Tick(speed, torque, verdict.accel))
        self.trace.verdicts.append(verdict)
        return verdict

    def rating_n(self, speed_m_s: float) -> float:
        return self.axis.force_limit_n(min(abs(speed_m_s), self.top_m_s) / self.axis.m_s_per_rpm)

    def _record(self) -> None:
        self.trace.belt_n.append(self.plant.peak_n)
        self.trace.rating_n.append(self.rating_n(self.plant.motor_m_s))
        self.trace.speed_m_s.append(self.plant.load_m_s)
        self.trace.position_m.append(self.plant.load_m)


Scenario = Callable[[Loop], None]


def run(scenario: Scenario, axis: Axis, check: Check = unguarded) -> Trace:
    loop = Loop(axis, check)
    scenario(loop)
    return loop.trace


def run_on(guard: ScratchGuard, scenario: Scenario, axis: Axis) -> Trace:
    """The scenario with the controller's guard in the loop.

    Lockstep costs a round trip a tick. So the loop first runs with the host's twin, and the controller gets
    those inputs in batches. If it answers each as the twin did, lockstep would have given this very trace.
    """
    trace = run(scenario, axis, Twin(axis).check)
    guard.load(axis)
    if guard.feed(trace.ticks, estimate=trace.is_estimated) == trace.verdicts:
        return trace
    guard.load(axis)
    return run(scenario, axis, guard.check)
