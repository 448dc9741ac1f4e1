"""Long running: the wrap of every counter and of the clock, and the heap."""

import math
import time

import pytest

from beltguard import Axis, Flags
from beltguard.bench import COUNTER_END, ScratchGuard, Tick
from beltguard_fw import MAX_COUNT
from beltguard_hil._model import Model, first_trip
from beltguard_hil._twin import Twin
from beltguard_hil.measure import Measure
from beltguard_hil.rig import Rig

_CLOCK_WRAP_US = MAX_COUNT + 1
_LONGEST_RUN_S = 60
_MAX_RUN_TICKS = 0xFFFF
_MAX_HEAP_DRIFT = 1024  # the link keeps its last request and reply, whose sizes vary


def test_counters_wrap(
    tripping_axis: Axis, overspeed: Tick, rig: Rig, guard: ScratchGuard, measure: Measure
) -> None:
    """The tick number and the link's sequence number wrap in an overload, and its count reaches its end."""
    delay = tripping_axis.guard.trip_ticks
    ticks_left = delay // 2 + 1
    guard.age(ticks_left)
    for sequence in (0x7000, 0xE000, 0xFFFD):  # a request may skip under half of the numbers
        rig.device.skip_to_request(sequence)
        guard.state()
    verdicts = [guard.check(*overspeed) for _ in range(delay + 4)]
    state = guard.state()
    measure("trip on tick", first_trip(verdicts) or 0, at_least=delay, at_most=delay)
    measure(
        "tick number", state.tick, at_least=len(verdicts) - ticks_left, at_most=len(verdicts) - ticks_left
    )
    measure("overload count", state.overloads, at_least=COUNTER_END, at_most=COUNTER_END)


@pytest.mark.usefixtures("idle")
def test_soak(
    tripping_axis: Axis,
    pattern: list[Tick],
    overspeed: Tick,
    rig: Rig,
    measure: Measure,
    pytestconfig: pytest.Config,
) -> None:
    """The board ticks at the axis's rate and streams. Samples equal the host's, and the heap stays put."""
    axis, guard, soak_s = tripping_axis, rig.guard, pytestconfig.getoption("beltguard_soak")
    if axis.guard.trip_ticks > 1:
        pattern[5] = Model(axis).overload(Flags.TORQUE, 1.5) or pattern[5]
    if rig.simulator:
        rig.power_cycle()  # its clock wraps 3 s after a boot
        guard.load(axis)
    period_us = round(1e6 / axis.guard.tick_hz)
    ticks_left = total = max(2, math.ceil(soak_s * 1e6 / period_us))
    guard.start(pattern, 0)  # so that the heap holds a run before as well as after
    guard.progress()
    first_tick = COUNTER_END - min(total // 2, COUNTER_END - 1)
    guard.age(COUNTER_END - first_tick)
    expected = {tick: (v.applied, v.flags) for tick, v in zip(pattern, Twin(axis).feed(pattern), strict=True)}

    clock_us, heap_bytes, started_s = guard.state().clock_us, guard.heap_bytes(), time.monotonic()
    wraps_due = int((clock_us + (total - 1) * period_us) // _CLOCK_WRAP_US)
    samples = wrong = wraps = pause_us = 0
    while ticks_left:
        ticks = min(ticks_left, _MAX_RUN_TICKS, math.ceil(_LONGEST_RUN_S * axis.guard.tick_hz))
        guard.start(pattern, ticks, period_us)
        for tick, applied, flags in guard.watch():
            samples, wrong = samples + 1, wrong + (expected.get(tick) != (applied, flags))
        ticks_left -= ticks
        pause_us = max(pause_us, guard.progress().longest_pause_us)
        before_us, clock_us = clock_us, guard.state().clock_us
        wraps += clock_us < before_us

    state = guard.state()
    measure("duration", time.monotonic() - started_s, "s")
    measure("ticks missed", (first_tick + total - state.tick) % COUNTER_END, at_most=0)
    measure("samples compared", samples, at_least=1, is_timing=True)
    measure("wrong samples", wrong, at_most=0)
    measure("false trips", bool(state.trip), at_most=0)
    measure("longest pause", pause_us / 1000, "ms", is_timing=True)
    measure("wraps of ticks_us", wraps, at_least=wraps_due)
    if not wraps:
        measure.note(
            f"The clock did not wrap. --soak {math.ceil(_CLOCK_WRAP_US / 1e6)} is sure to pass that."
        )
    if heap_bytes is not None and (after := guard.heap_bytes()) is not None:
        measure("heap drift", after - heap_bytes, "bytes", at_most=_MAX_HEAP_DRIFT)
    delay = axis.guard.trip_ticks
    verdicts = guard.feed([Tick(0, 0, 0)] * 2 + [overspeed] * delay)[2:]
    measure("trip afterwards, on tick", first_trip(verdicts) or 0, at_least=delay, at_most=delay)
