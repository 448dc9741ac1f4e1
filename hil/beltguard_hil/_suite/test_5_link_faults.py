"""A bad line and a bad host. No byte is a control character, which would stop a board's program."""

import random
import time
from collections.abc import Callable, Iterable

import pytest

from beltguard import Axis
from beltguard.bench import ScratchGuard, Tick
from beltguard_hil._twin import Twin, differences
from beltguard_hil.measure import Measure
from beltguard_hil.rig import Rig

_COMMANDS = 60
_DAMAGED_SHARE = 0.004  # of the bytes, which spoils about one exchange in four
_JUNK_BYTES = 4096
_JUNK_PIECE_BYTES = 128  # with a pause after each, so that a board's receive buffer keeps up
_MAX_HEAP_GROWTH = 1024


def test_every_byte_value(rig: Rig, measure: Measure) -> None:
    """All 256 byte values come back from an echo, also when line ends are added on the way."""
    payloads = [bytes(range(128)), bytes(range(128, 256))]
    for name, damage in (("on a clean line", lambda data: [data]), ("with CR and LF added", _add_line_ends)):
        with rig.device.damaged_line(damage, damage):
            wrong = sum(rig.device.echo(payload) != payload for payload in payloads)
        measure(f"wrong echoes {name}", wrong, at_most=0)


def test_noisy_line(axis: Axis, pattern: list[Tick], rig: Rig, guard: ScratchGuard, measure: Measure) -> None:
    """Bytes are dropped, flipped, doubled and split, both ways. No command runs twice or wrongly."""
    ticks = (pattern * _COMMANDS)[:_COMMANDS]
    retries = rig.device.retries
    with rig.device.damaged_line(_noise(seed=1), _noise(seed=2)):
        verdicts = [guard.check(*tick) for tick in ticks]
    measure("retries", rig.device.retries - retries)
    measure("commands run", guard.state().tick, at_least=_COMMANDS, at_most=_COMMANDS)
    measure.none_of("wrong answers", differences(ticks, verdicts, Twin(axis).feed(ticks)))


def test_repeated_frame(rig: Rig, guard: ScratchGuard, measure: Measure) -> None:
    """A request that arrives three times, as it does when replies are lost, runs once."""
    with rig.device.damaged_line(lambda frame: [frame] * 3):
        guard.check(0, 0, 0)
    measure("times run", guard.state().tick, at_least=1, at_most=1)


def test_damaged_frame(rig: Rig, guard: ScratchGuard, measure: Measure) -> None:
    """A request whose checksum is wrong is counted and not run."""
    before = rig.device.status().damaged_frames
    frame = rig.device.tick_frame()
    at = len(frame) // 2  # in the payload
    rig.device.send_raw(frame[:at] + (b"B" if frame[at] == ord("A") else b"A") + frame[at + 1 :])
    rig.device.reconnect()
    measure("times run", guard.state().tick, at_most=0)
    measure("frames counted as damaged", rig.device.status().damaged_frames - before, at_least=1)


def _stop_reading(rig: Rig) -> None:
    rig.guard.progress(telemetry=True)
    time.sleep(0.5)


def _send_junk(rig: Rig) -> None:
    rig.device.send_raw(b"{")  # the start of a frame that never ends
    for _ in range(_JUNK_BYTES // _JUNK_PIECE_BYTES):
        rig.device.send_raw(b"junk" * (_JUNK_PIECE_BYTES // 4))
        time.sleep(10 * _JUNK_PIECE_BYTES / rig.device.baud)


def _break_off(rig: Rig) -> None:
    rig.device.send_raw(rig.device.tick_frame()[:20])
    time.sleep(0.3)
    rig.device.reconnect()


@pytest.mark.usefixtures("idle")
@pytest.mark.parametrize("fault", [_stop_reading, _send_junk, _break_off], ids=lambda f: f.__name__[1:])
def test_trips_during(
    fault: Callable[[Rig], None], tripping_axis: Axis, overspeed: Tick, rig: Rig, measure: Measure
) -> None:
    """The host stops reading, sends endless junk, or breaks off in a frame. The trip comes on its tick."""
    guard, settings = rig.guard, tripping_axis.guard
    guard.start([overspeed], 0)  # so that the heap holds a run before as well as after
    heap_bytes = guard.heap_bytes()
    period_us = round(1e6 / settings.tick_hz)
    ticks = settings.trip_ticks + min(5000, round(0.3 * settings.tick_hz))
    guard.start([overspeed], ticks, period_us)
    fault(rig)
    for _ in guard.watch():
        pass
    run = guard.progress()
    measure("trip on tick", run.trip_ticks, at_least=settings.trip_ticks, at_most=settings.trip_ticks)
    measure("ticks run", guard.state().tick, at_least=ticks, at_most=ticks)
    # A write that waits for the host stops a board for half a second.
    measure("longest pause", run.longest_pause_us / 1000, "ms", at_most=250, is_timing=True)
    if heap_bytes is not None and (after := guard.heap_bytes()) is not None:
        measure("heap growth", after - heap_bytes, "bytes", at_most=_MAX_HEAP_GROWTH)


def test_port_closed_in_a_command(rig: Rig, measure: Measure) -> None:
    """The port closes halfway through a request, which resets some boards. The next session works."""
    rig.device.send_raw(rig.device.tick_frame()[:20])
    started_s = time.monotonic()
    rig.reopen()
    measure("time to answer again", time.monotonic() - started_s, "s", at_most=5, is_timing=True)
    measure("wrong echoes", rig.device.echo(b"again") != b"again", at_most=0)


def _add_line_ends(data: bytes) -> Iterable[bytes]:
    return [data.replace(b"A", b"A\r\n")]


def _noise(seed: int) -> Callable[[bytes], Iterable[bytes]]:
    chance = random.Random(seed)

    def carry(byte: int) -> list[int]:
        if chance.random() > _DAMAGED_SHARE:
            return [byte]
        return chance.choice([[], [byte, byte], [max(0x20, byte ^ 1 << chance.randrange(7))]])

    def damage(data: bytes) -> Iterable[bytes]:
        carried = bytes(out for byte in data for out in carry(byte))
        return [carried[: len(data) // 3], carried[len(data) // 3 :]]

    return damage
