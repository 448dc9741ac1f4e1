"""The firmware that is installed on the PC, run in this process with the controller's image."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from beltguard import Axis, Flags, compile_axis
from beltguard.bench import Limits, Step, Tick, Verdict
from beltguard_fw import Guard
from beltguard_fw.estimator import Estimator
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner


class Twin:
    """Answers as a `ScratchGuard` should."""

    def __init__(self, axis: Axis | bytes) -> None:
        self._guard = Guard(axis if isinstance(axis, bytes) else compile_axis(axis).image)
        self._estimator = Estimator(self._guard)

    def check(self, speed: int, torque: int, accel: int | None = 0) -> Verdict:
        guard = self._guard
        accel = self._estimator.update(speed) if accel is None else accel
        applied = guard.check(speed, torque, accel)
        return Verdict(applied, accel, Flags(guard.flags()), Flags(guard.trip()))

    def feed(
        self, ticks: Sequence[Tick], *, estimate: bool = False, reset_each: bool = False
    ) -> list[Verdict]:
        verdicts = []
        for speed, torque, accel in ticks:
            if reset_each:
                self._guard.reset()
            verdicts.append(self.check(speed, torque, None if estimate else accel))
        return verdicts

    def limits(self, speeds: Sequence[int]) -> list[Limits]:
        guard = self._guard
        return [Limits(guard.torque_limit(s), guard.accel_min(s), guard.accel_max(s)) for s in speeds]


class LoopTwin:
    """Answers as a `ScratchGuard`'s observer and planner should."""

    def __init__(self, axis: Axis) -> None:
        self._guard = Guard(compile_axis(axis).image)
        self._observer = Observer(self._guard, position_bits=29)
        self._planner = planner = Planner(self._guard)
        self.move_to, self.run_at, self.stop = planner.move_to, planner.run_at, planner.stop

    def step(self, position: int, torque: int) -> Step:
        guard, planner = self._guard, self._planner
        applied, target = self._observer.step(position, torque), planner.step()
        verdict = guard.utilisation(), Flags(guard.flags()), Flags(guard.trip()), planner.is_moving()
        return Step(applied, self._observer.speed(), target, planner.accel(), *verdict)


def differences(inputs: Sequence[object], theirs: Sequence[object], ours: Sequence[object]) -> list[str]:
    return [
        f"{given}: the controller gives {their}, and the host {our}"
        for given, their, our in zip(inputs, theirs, ours, strict=True)
        if their != our
    ]


def variant(axis: Axis, **settings: Any) -> Axis:
    """The axis with other [guard] settings."""
    return replace(axis, guard=replace(axis.guard, **settings))
