"""Lets the host feed a guard, for the HIL rig. Off unless the application calls `TestMode(link)`.

The guard is a scratch one that drives nothing: no fed value reaches an application's axis.
Not for interrupts.
"""

import struct
import time

from . import _probe
from . import _testmode_protocol as t
from ._protocol import BAD_IMAGE, BAD_REQUEST, UNKNOWN_AXIS, Refused
from ._table import MAX_COUNT
from ._testmode_scratch import Scratch
from ._testmode_timing import Polls, Run, live_heap, time_steps, time_ticks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._testmode_timing import Inputs
    from .link import Link

__all__ = ("TestMode",)


class TestMode:
    """Make it before the first `link.poll()`.

    While the host times a loop, `link.poll()` does not return. That is refused, or broken off, unless
    the application has declared it safe and no axis moves.
    """

    def __init__(self, link: "Link") -> None:
        self._controller = link.controller
        self._telemetry = link._commands.telemetry
        self._image = b""
        self._scratch: Scratch | None = None
        self._run: Run | None = None
        for command, handler in (
            (t.LOAD, self._load),
            (t.FEED, self._feed),
            (t.LIMITS, self._limits),
            (t.AGE, self._age),
            (t.STATE, self._state),
            (t.TIME, self._time),
            (t.HEAP, self._heap),
            (t.RUN, self._start),
            (t.PROGRESS, self._progress),
            (t.ORDER, self._order),
            (t.STEP, self._step),
            (t.TIME_STEPS, self._time_steps),
            (t.TIME_POLLS, self._time_polls),
            (t.FEED_STORED, self._feed_stored),
        ):
            link.extend(command, handler)
        link._commands.is_test_mode = True
        self._poll_link = self._untimed_poll = link.poll
        self._polls = Polls(link.poll)
        link.poll = self._poll  # type: ignore[method-assign]

    def _poll(self) -> None:
        self._poll_link()
        while True:
            run = self._permitted_run()
            if not run or not run.ticks_left:
                return
            run.step()
            self._poll_link()

    def _permitted_run(self) -> "Run | None":
        """The latest run. One that has not ended is broken off as soon as the machine is in use."""
        if self._run and self._run.ticks_left and not self._is_idle():
            self._run = None
        return self._run

    def _load(self, request: bytes) -> bytes:
        _require(len(request) >= 4)
        size, offset = struct.unpack_from(t.LOAD_REQUEST, request)
        _require(offset in (0, len(self._image)) and offset + len(request) - 4 <= size <= t.MAX_IMAGE_BYTES)
        self._scratch = self._run = None
        self._telemetry.watch(None, 0, 0, 0)
        self._image = self._image[:offset] + request[4:]
        if len(self._image) == size:
            try:
                self._scratch = Scratch(self._image)
            except ValueError as error:
                raise Refused(BAD_IMAGE, str(error))
        return b""

    def _feed(self, request: bytes) -> bytes:
        scratch = self._loaded()
        guard, reply = scratch.guard, b""
        for speed, torque, accel in _inputs(request[1:]):
            if request[0] & t.RESET_EACH:
                guard.reset()
            if request[0] & t.ESTIMATE:
                accel = scratch.estimator.update(speed)
            applied = guard.check(speed, torque, accel)
            reply += struct.pack(t.VERDICT, applied, accel, guard.flags(), guard.trip())
        return reply

    def _feed_stored(self, request: bytes) -> bytes:
        self._require_idle()
        for axis in self._controller.axes:
            if axis.name == t.SCRATCH_NAME and not axis._is_declared:
                for speed, torque, accel in _inputs(request):
                    axis.guard.check(speed, torque, accel)
                return b""
        raise Refused(UNKNOWN_AXIS, t.SCRATCH_NAME)

    def _order(self, request: bytes) -> bytes:
        kind, position, speed = _counts(request, 3)[:3]
        _require(t.MOVE_TO <= kind <= t.STOP)
        return bytes([self._loaded().order(kind, position, speed)])

    def _step(self, request: bytes) -> bytes:
        scratch, counts = self._loaded(), _counts(request, 2)
        _require(len(counts) <= 2 * t.MAX_STEPS)
        return b"".join(scratch.step(counts[at], counts[at + 1]) for at in range(0, len(counts), 2))

    def _limits(self, request: bytes) -> bytes:
        guard = self._loaded().guard
        return b"".join(
            struct.pack(
                t.LIMITS_REPLY, guard.torque_limit(speed), guard.accel_min(speed), guard.accel_max(speed)
            )
            for speed in _counts(request, 1)
        )

    def _age(self, request: bytes) -> bytes:
        ticks = _counts(request, 1)[0]
        _require(0 < ticks <= _probe.TICK_MASK)
        _probe.age(self._loaded().guard, ticks)
        return b""

    def _state(self, request: bytes) -> bytes:
        guard = self._loaded().guard
        clock_us = time.ticks_us() & MAX_COUNT  # type: ignore[operator]
        return struct.pack(t.STATE_REPLY, _probe.last_tick(guard), guard.overloads(), guard.trip(), clock_us)

    def _time(self, request: bytes) -> bytes:
        self._require_idle()
        scratch = self._loaded()
        return time_ticks(scratch.guard, scratch.estimator, _inputs(request))

    def _time_steps(self, request: bytes) -> bytes:
        self._require_idle()
        scratch = self._loaded()
        return time_steps(scratch.guard, *scratch.loop())

    def _time_polls(self, request: bytes) -> bytes:
        _require(len(request) >= 1)
        timed, self._polls = self._polls, Polls(self._untimed_poll)
        self._poll_link = self._polls.poll if request[0] else self._untimed_poll
        return timed.figures()

    def _heap(self, request: bytes) -> bytes:
        self._require_idle()
        return live_heap()

    def _start(self, request: bytes) -> bytes:
        self._require_idle()
        inputs = _inputs(request[6:])
        period_us, ticks = struct.unpack_from(t.RUN_REQUEST, request)
        _require(period_us * ticks <= t.MAX_RUN_US)
        self._run = Run(self._loaded().guard, inputs, period_us, ticks)
        return b""

    def _progress(self, request: bytes) -> bytes:
        _require(len(request) >= 1)
        run = self._permitted_run()
        if not run:
            raise Refused(t.NOT_IDLE, "there is no run, or it was broken off because the machine is in use")
        self._telemetry.watch(self._scratch if request[0] else None, t.SCRATCH_AXIS, request[0], 1)  # type: ignore[arg-type]
        return run.progress()

    def _loaded(self) -> Scratch:
        if not self._scratch:
            raise Refused(BAD_REQUEST, "Test mode has no image loaded.")
        return self._scratch

    def _is_idle(self) -> bool:
        for axis in self._controller.axes:
            if axis._is_moving():
                return False
        return self._controller._is_safe

    def _require_idle(self) -> None:
        if not self._is_idle():
            raise Refused(t.NOT_IDLE, "an axis moves, or the application has not called declare_safe()")


def _require(condition: bool) -> None:
    if not condition:
        raise Refused(BAD_REQUEST)


def _counts(data: bytes, per_tick: int) -> "tuple[int, ...]":
    _require(0 < len(data) <= 4 * per_tick * t.MAX_TICKS and not len(data) % (4 * per_tick))
    counts = struct.unpack("<%di" % (len(data) // 4), data)
    _require(min(counts) >= -MAX_COUNT and max(counts) <= MAX_COUNT)
    return counts


def _inputs(data: bytes) -> "Inputs":
    counts = _counts(data, 3)
    return [counts[at : at + 3] for at in range(0, len(counts), 3)]
