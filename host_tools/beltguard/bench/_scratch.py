"""The scratch guard of a controller in test mode: feed it, time it, let it run. All figures are counts."""

import struct
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from beltguard._axis import Axis
from beltguard._compiler import compile_axis
from beltguard._device import Device, Flags
from beltguard_fw import _protocol as p
from beltguard_fw import _testmode_protocol as t
from beltguard_fw._probe import TICK_MASK

COUNTER_END = TICK_MASK + 1  # where a guard's tick number wraps, and its overload counters stop
SCRATCH_NAME = t.SCRATCH_NAME

Item = TypeVar("Item")

_LOAD_BYTES = p.MAX_PAYLOAD - struct.calcsize(t.LOAD_REQUEST)
_LISTEN_S = 0.05
_SAMPLE_WAIT_S = 2


class Tick(NamedTuple):
    """The arguments of `Guard.check`."""

    speed: int
    torque: int
    accel: int = 0


class Verdict(NamedTuple):
    applied: int
    accel: int  # the one that was fed, or the estimator's
    flags: Flags
    trip: Flags


class Step(NamedTuple):
    """What a tick of the observer and the planner gives. The target and its `accel` are the next tick's."""

    applied: int
    speed: int
    target: int
    accel: int
    utilisation: int  # in thousandths
    flags: Flags
    trip: Flags
    is_moving: bool


class Polls(NamedTuple):
    """Calls of `link.poll()`, by the board's clock."""

    calls: int
    total_us: int
    longest_us: int


class Limits(NamedTuple):
    torque: int
    accel_min: int
    accel_max: int


class State(NamedTuple):
    tick: int
    overloads: int
    trip: int
    clock_us: int


class Progress(NamedTuple):
    """Of a run, by the board's clock."""

    ticks: int
    ticks_left: int
    elapsed_us: int
    longest_pause_us: int
    trip_ticks: int  # 0 without a trip
    trip_us: int


class ScratchGuard:
    """A guard on the controller, with an observer and a planner. It drives nothing and is never stored."""

    def __init__(self, device: Device) -> None:
        self._device = device

    def load(self, axis: Axis | bytes) -> None:
        """Start afresh with an axis or its image. This also ends a run."""
        image = axis if isinstance(axis, bytes) else compile_axis(axis).image
        for offset in range(0, len(image), _LOAD_BYTES):
            header = struct.pack(t.LOAD_REQUEST, len(image), offset)
            self._device.request(t.LOAD, header + image[offset : offset + _LOAD_BYTES])

    def check(self, speed: int, torque: int, accel: int | None = 0) -> Verdict:
        """One tick, in lockstep. With an `accel` of None, the controller's estimator supplies it."""
        return self.feed([Tick(speed, torque, accel or 0)], estimate=accel is None)[0]

    def feed(
        self, ticks: Sequence[tuple[int, int, int]], *, estimate: bool = False, reset_each: bool = False
    ) -> list[Verdict]:
        """Ticks in batches. `reset_each` calls `Guard.reset` before every one."""
        options = bytes([estimate * t.ESTIMATE | reset_each * t.RESET_EACH])
        replies = b"".join(self._device.request(t.FEED, options + _pack(batch)) for batch in _batches(ticks))
        return [
            Verdict(applied, accel, Flags(flags), Flags(trip))
            for applied, accel, flags, trip in struct.iter_unpack(t.VERDICT, replies)
        ]

    def feed_stored(self, ticks: Sequence[tuple[int, int, int]]) -> None:
        """Ticks for the pushed axis named `SCRATCH_NAME`, whose trips go to flash as any axis's do."""
        for batch in _batches(ticks):
            self._device.request(t.FEED_STORED, _pack(batch))

    def move_to(self, position: int, speed: int = 0) -> bool:
        """As `Planner.move_to`, and the next two likewise."""
        return self._order(t.MOVE_TO, position, speed)

    def run_at(self, speed: int) -> bool:
        return self._order(t.RUN_AT, 0, speed)

    def stop(self) -> None:
        self._order(t.STOP, 0, 0)

    def step(self, position: int, torque: int) -> Step:
        """One tick in lockstep: `Observer.step`, and then `Planner.step`."""
        return self.steps([(position, torque)])[0]

    def steps(self, ticks: Sequence[tuple[int, int]]) -> list[Step]:
        """The same in batches."""
        requests = (_pack(batch, t.STEP_INPUTS) for batch in _batches(ticks, t.MAX_STEPS))
        replies = b"".join(self._device.request(t.STEP, request) for request in requests)
        return [
            Step(applied, speed, target, accel, share, Flags(flags), Flags(trip), bool(is_moving))
            for applied, speed, target, accel, share, flags, trip, is_moving in struct.iter_unpack(
                t.STEP_REPLY, replies
            )
        ]

    def limits(self, speeds: Sequence[int]) -> list[Limits]:
        """What the guard tells a planner at each speed."""
        requests = (struct.pack(f"<{len(batch)}i", *batch) for batch in _batches(speeds))
        replies = b"".join(self._device.request(t.LIMITS, request) for request in requests)
        return [Limits(*figures) for figures in struct.iter_unpack(t.LIMITS_REPLY, replies)]

    def age(self, ticks: int) -> None:
        """Set the tick number and the overload counters this far before their ends."""
        self._device.request(t.AGE, struct.pack("<i", ticks))

    def state(self) -> State:
        return State(*struct.unpack_from(t.STATE_REPLY, self._device.request(t.STATE)))

    def time_ticks(self, pattern: Sequence[tuple[int, int, int]]) -> tuple[list[int], int | None]:
        """The µs of each of 72 ticks that repeat a pattern of up to 12, and the bytes that they allocated."""
        return _times(self._device.request(t.TIME, _pack(pattern)))

    def time_steps(self) -> tuple[list[int], int | None]:
        """The same for the next 72 ticks of the planner, each with the observer and `Guard.trip`."""
        return _times(self._device.request(t.TIME_STEPS))

    def time_polls(self, *, go_on: bool = True) -> Polls:
        """The polls since the last call, and whether to time those that follow."""
        return Polls(*struct.unpack_from(t.POLLS_REPLY, self._device.request(t.TIME_POLLS, bytes([go_on]))))

    def heap_bytes(self) -> int | None:
        """The heap in use after a collection. None where the firmware runs on CPython."""
        return _size(self._device.request(t.HEAP))

    def start(self, pattern: Sequence[tuple[int, int, int]], ticks: int, period_us: int = 0) -> None:
        """Have the board repeat a pattern of up to 12 ticks by itself, polling its link in between."""
        self._device.request(t.RUN, struct.pack(t.RUN_REQUEST, period_us, ticks) + _pack(pattern))

    def progress(self, *, telemetry: bool = False) -> Progress:
        reply = self._device.request(t.PROGRESS, bytes([telemetry * p.MAX_CREDIT]))
        return Progress(*struct.unpack_from(t.PROGRESS_REPLY, reply))

    def watch(self) -> Iterator[tuple[Tick, int, Flags]]:
        """Telemetry until the run ends: the inputs, applied torque and flags of each tick that arrives."""
        session = self._device._session
        session.samples.clear()
        while self.progress(telemetry=True).ticks_left:
            until_s = time.monotonic() + _LISTEN_S
            while len(session.samples) < p.MAX_CREDIT // 2 and time.monotonic() < until_s:
                session.receive()
            while session.samples:
                yield from _samples(session.samples.popleft())
        self.progress()

    def stream(self, ticks: Sequence[Tick]) -> list[tuple[Tick, int, Flags]]:
        """The telemetry of a few fed ticks. Unlike in a run, a busy PC cannot make it lose any."""
        session = self._device._session
        self.start(ticks[:1], 0)
        session.samples.clear()
        self.progress(telemetry=True)
        self.feed(ticks)
        samples: list[tuple[Tick, int, Flags]] = []
        deadline_s = time.monotonic() + _SAMPLE_WAIT_S
        while len(samples) < len(ticks) and time.monotonic() < deadline_s:
            session.receive()
            while session.samples:
                samples += _samples(session.samples.popleft())
        return samples

    def _order(self, kind: int, position: int, speed: int) -> bool:
        return bool(self._device.request(t.ORDER, struct.pack(t.ORDER_REQUEST, kind, position, speed))[0])


def _samples(payload: bytes) -> Iterator[tuple[Tick, int, Flags]]:
    packed = struct.iter_unpack(p.SAMPLE, payload[struct.calcsize(p.SAMPLES_HEADER) :])
    for speed, torque, accel, applied, _, limit in packed:
        yield Tick(speed, torque, accel), applied, Flags(limit & p.FLAG_BITS)


def _batches(items: Sequence[Item], size: int = t.MAX_TICKS) -> Iterator[Sequence[Item]]:
    return (items[at : at + size] for at in range(0, len(items), size))


def _pack(ticks: Iterable[tuple[int, ...]], layout: str = t.INPUTS) -> bytes:
    return b"".join(struct.pack(layout, *tick) for tick in ticks)


def _times(reply: bytes) -> tuple[list[int], int | None]:
    return [time_us for (time_us,) in struct.iter_unpack("<H", reply[4:])], _size(reply)


def _size(reply: bytes) -> int | None:
    size: int = struct.unpack_from("<i", reply)[0]
    return None if size < 0 else size
