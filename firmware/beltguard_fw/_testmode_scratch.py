"""Test mode's guard, with all that a control loop puts round one. It drives nothing. Not for interrupts."""

import struct

from ._guard import Guard
from ._protocol import BAD_REQUEST, Refused
from ._testmode_protocol import MOVE_TO, RUN_AT, STEP_REPLY
from .estimator import Estimator
from .observer import Observer
from .planner import Planner


class Scratch:
    """To telemetry it looks like an axis."""

    def __init__(self, image: bytes) -> None:
        self.guard = Guard(image)
        self.estimator = Estimator(self.guard)
        self._loop: tuple[Observer, Planner] | None = None

    def loop(self) -> "tuple[Observer, Planner]":
        """Made on first use, since not every image can have them."""
        if not self._loop:
            try:
                self._loop = Observer(self.guard, position_bits=29), Planner(self.guard)
            except ValueError as error:
                raise Refused(BAD_REQUEST, str(error))
        return self._loop

    def order(self, kind: int, position: int, speed: int) -> bool:
        planner = self.loop()[1]
        if kind == MOVE_TO:
            return planner.move_to(position, speed)
        if kind == RUN_AT:
            return planner.run_at(speed)
        planner.stop()
        return True

    def step(self, position: int, torque: int) -> bytes:
        """The planner comes last, since the host needs the next target to work out the next torque."""
        guard, (observer, planner) = self.guard, self.loop()
        applied = observer.step(position, torque)
        target = planner.step()
        verdict = guard.utilisation(), guard.flags(), guard.trip(), planner.is_moving()
        return struct.pack(STEP_REPLY, applied, observer.speed(), target, planner.accel(), *verdict)
