"""The closed loop: planner, drive, plant and observer, tick by tick, in simulated time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Protocol

from beltguard import Axis, Flags, compile_axis
from beltguard.bench import ScratchGuard, Step
from beltguard.plant import Drive, Machine, Plant, Trapezoid
from beltguard_fw import Guard
from beltguard_fw.planner import Planner
from beltguard_hil._model import counts
from beltguard_hil._twin import LoopTwin

_MAX_TICKS = 30_000  # two minutes at 115,200 baud
_AT_REST = Step(0, 0, 0, 0, 0, Flags(0), Flags(0), False)


class NotApplicable(Exception):
    """A scenario makes no sense for this axis. The text says why."""


class Controller(Protocol):
    def move_to(self, position: int, speed: int = 0) -> bool: ...
    def run_at(self, speed: int) -> bool: ...
    def stop(self) -> None: ...
    def step(self, position: int, torque: int) -> Step: ...


class Unguarded:
    """A controller that judges nothing. It moves in plain steps at `share` of the limits, or as planned."""

    def __init__(self, axis: Axis, share: float | None) -> None:
        self._planner = Trapezoid(axis, share) if share else Planner(Guard(compile_axis(axis).image))
        self.move_to, self.run_at, self.stop = self._planner.move_to, self._planner.run_at, self._planner.stop

    def step(self, position: int, torque: int) -> Step:
        planner, target = self._planner, self._planner.step()
        return _AT_REST._replace(
            applied=torque, target=target, accel=planner.accel(), is_moving=planner.is_moving()
        )


@dataclass
class Trace:
    """One entry a tick. The belt force is the plant's own, and the largest within the tick."""

    tick_s: float
    orders: list[tuple[int, str, tuple[int, ...]]] = field(default_factory=list)  # each before that tick
    inputs: list[tuple[int, int]] = field(default_factory=list)  # position, torque
    steps: list[Step] = field(default_factory=list)
    belt_n: list[float] = field(default_factory=list)
    utilisation: list[float] = field(default_factory=list)
    speed_m_s: list[float] = field(default_factory=list)
    position_m: list[float] = field(default_factory=list)
    allowed_n: float | None = None  # where a torque limit cannot hold the rating: what physics allows
    goal: int | None = None  # where the planner should end

    @property
    def peak_share(self) -> float:
        return max(self.utilisation)


class Loop:
    """What a scenario works. It plays the application, which knows the plant; the guard knows the encoder."""

    def __init__(self, axis: Axis, controller: Controller) -> None:
        assert axis.ringing_period_s
        self.axis = axis
        self.tick_s = 1 / axis.guard.tick_hz
        self.period_s = axis.ringing_period_s
        self.top_m_s = axis.top_speed_rpm * axis.m_s_per_rpm
        self.trace = Trace(self.tick_s)
        self.last = _AT_REST
        self._controller = controller
        self.place(Machine.from_axis(axis), 0)

    def place(self, machine: Machine, position_m: float) -> None:
        """Before the first tick: the machine, at rest at this point of its stroke."""
        self.machine, self.plant = machine, Plant(machine, position_m=position_m)
        self.drive = Drive(self.axis, self.plant)

    @property
    def applied_nm(self) -> float:
        return self.last.applied * self.axis.units.nm_per_count

    def move_by(self, distance_m: float) -> None:
        """Order a move to this distance from where the axis started."""
        self.trace.goal = round(distance_m * self.drive.counts_per_m)
        self._order("move_to", self.trace.goal)

    def run_at(self, speed_m_s: float) -> None:
        speed = counts(abs(speed_m_s) / self.axis.m_s_per_rpm / self.axis.units.rpm_per_count)
        self._order("run_at", round(math.copysign(max(speed, 1), speed_m_s)))

    def stop(self) -> None:
        self.trace.goal = None
        self._order("stop")

    def times_s(self, duration_s: float) -> Iterator[float]:
        """The end of each tick in a span of time."""
        return (tick * self.tick_s for tick in range(1, max(1, math.ceil(duration_s / self.tick_s)) + 1))

    def follow(self, misread_counts: int = 0) -> None:
        """One tick of a motor that follows the planner."""
        drive, target = self.drive, self.last.target
        if self.axis.motor == "servo":
            self._judge(drive.position() + misread_counts, counts(drive.servo(target, self.last.accel)))
            drive.apply(self.last.applied)
        else:
            self._judge(target + misread_counts, 0)
            drive.step_to(target)
        self._record()

    def follow_for(self, duration_s: float) -> None:
        for _ in self.times_s(duration_s):
            self.follow()

    def finish(self) -> None:
        """Follow the planner until it is at rest."""
        self.follow()
        while self.last.is_moving:
            self.follow()

    def push(self, torque_nm: float) -> None:
        """One tick of a motor that has left its path. A stepper's guard learns nothing of that."""
        torque = counts(torque_nm / self.axis.units.nm_per_count)
        if self.axis.motor == "servo":
            self._judge(self.drive.position(), torque)
            torque = self.last.applied
        else:
            self._judge(self.last.target, 0)
        self.drive.apply(torque)
        self._record()

    def limit_n(self, speed_m_s: float) -> float:
        return self.axis.force_limit_n(min(abs(speed_m_s), self.top_m_s) / self.axis.m_s_per_rpm)

    def _order(self, name: str, *arguments: int) -> None:
        self.trace.orders.append((len(self.trace.steps), name, arguments))
        if getattr(self._controller, name)(*arguments) is False and not self.last.trip:
            raise NotApplicable("the planner cannot move this axis: `beltguard compile` says why")

    def _judge(self, position: int, torque: int) -> None:
        if len(self.trace.steps) == _MAX_TICKS:
            raise NotApplicable(f"it takes over {_MAX_TICKS} ticks at this axis's tick rate")
        self.last = self._controller.step(position, torque)
        self.trace.inputs.append((position, torque))
        self.trace.steps.append(self.last)

    def _record(self) -> None:
        self.trace.belt_n.append(self.plant.peak_n)
        self.trace.utilisation.append(self.drive.utilisation)
        self.trace.speed_m_s.append(self.plant.load_m_s)
        self.trace.position_m.append(self.plant.load_m)


Scenario = Callable[[Loop], None]


def run(scenario: Scenario, axis: Axis, controller: Controller) -> Trace:
    loop = Loop(axis, controller)
    scenario(loop)
    return loop.trace


def run_on(guard: ScratchGuard, scenario: Scenario, axis: Axis) -> tuple[Trace, Trace]:
    """The scenario with the controller in the loop, and with the host's twin of it.

    Lockstep costs a round trip a tick. So the loop first runs with the twin, and the controller gets those
    inputs in batches. If it answers each as the twin did, lockstep would have given this very trace.
    """
    ours = run(scenario, axis, LoopTwin(axis))
    guard.load(axis)
    steps: list[Step] = []
    for tick, name, arguments in ours.orders:
        steps += guard.steps(ours.inputs[len(steps) : tick])
        getattr(guard, name)(*arguments)
    if steps + guard.steps(ours.inputs[len(steps) :]) == ours.steps:
        return ours, ours
    guard.load(axis)
    try:
        return run(scenario, axis, guard), ours
    except NotApplicable as reason:  # it applied to the twin
        raise AssertionError(f"the controller does not finish this scenario: {reason}") from None
