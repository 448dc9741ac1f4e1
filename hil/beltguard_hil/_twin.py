"""The firmware that is installed on the PC, run in this process with the controller's image."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from beltguard import Axis, Flags, compile_axis
from beltguard.bench import Limits, Tick, Verdict
from beltguard_fw import Guard
from beltguard_fw.estimator import Estimator


class Twin:
    """Answers as a `ScratchGuard` should."""

    def __init__(self, axis: Axis) -> None:
        self._guard = Guard(compile_axis(axis).image)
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


def differences(inputs: Sequence[object], theirs: Sequence[object], ours: Sequence[object]) -> list[str]:
    return [
        f"{given}: the controller gives {their}, and the host {our}"
        for given, their, our in zip(inputs, theirs, ours, strict=True)
        if their != our
    ]


def variant(axis: Axis, **settings: Any) -> Axis:
    """The axis with other [guard] settings."""
    return replace(axis, guard=replace(axis.guard, **settings))
