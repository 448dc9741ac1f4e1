"""Whether the board keeps up, by its own clock. On the simulator the times are reported and not judged."""

import math
import time
from itertools import product
from statistics import fmean, median

import pytest

from beltguard import Axis, Flags
from beltguard.bench import ScratchGuard, Tick
from beltguard_fw import MAX_COUNT
from beltguard_hil._model import Model
from beltguard_hil.measure import Measure
from beltguard_hil.rig import Rig

pytestmark = pytest.mark.usefixtures("idle")

_NO_HEAP = "the simulator runs on CPython here, which has no such heap"
_ROUNDS = 10
_TRIAL_TICKS = 200
_MAX_RUN_TICKS = 0xFFFF
_RATE_RUN_S = 1.0
_POLLING_S = 0.3
_REQUEST_BYTES = 150
_TIMED_TICKS = 72  # in one answer


@pytest.fixture
def overloads(model: Model) -> list[Tick]:
    """Every path through the tick: each cause, either way."""
    causes = (Flags.TORQUE, Flags.ACCEL, Flags.SHOCK, Flags.OVERSPEED)
    return [tick for cause in causes for way in (1, -1) if (tick := model.overload(cause, 3, way))]


def test_tick_time(
    axis: Axis, pattern: list[Tick], overloads: list[Tick], guard: ScratchGuard, measure: Measure
) -> None:
    """One call of check, within the limits and over them, with one reading of the clock."""
    times_us = [time_us for ticks in (pattern, overloads) * _ROUNDS for time_us in guard.time_ticks(ticks)[0]]
    period_us = 1e6 / axis.guard.tick_hz
    measure("ticks", len(times_us))
    measure("median", median(times_us), "µs", at_most=period_us, is_timing=True)
    measure("worst", max(times_us), "µs", at_most=period_us, is_timing=True)


def test_tick_allocates_nothing(
    pattern: list[Tick], overloads: list[Tick], guard: ScratchGuard, measure: Measure
) -> None:
    """An allocation raises in a hard interrupt, and elsewhere starts a collection sooner or later.

    This takes in the estimator and the planner's limits. Extreme inputs would make big integers on a board.
    """
    extremes = [Tick(*signs) for signs in product((MAX_COUNT, -MAX_COUNT), repeat=3)]
    for name, ticks in (("within the limits", pattern), ("overloaded", overloads), ("extreme", extremes)):
        size = guard.time_ticks(ticks)[1]
        if size is None:
            pytest.skip(_NO_HEAP)
        measure(f"allocated in 72 ticks, {name}", size, "bytes", at_most=0)


def test_whole_tick_allocates_nothing(moving_axis: Axis, guard: ScratchGuard, measure: Measure) -> None:
    """The planner, the observer and their readings, through moves both ways and a stop."""
    sizes = [size for _, size in _time_moves(moving_axis, guard)]
    if None in sizes:
        pytest.skip(_NO_HEAP)
    measure(f"allocated in {_TIMED_TICKS * len(sizes)} ticks", sum(filter(None, sizes)), "bytes", at_most=0)


def test_axes_that_fit(
    moving_axis: Axis, axis: Axis, pattern: list[Tick], rig: Rig, guard: ScratchGuard, measure: Measure
) -> None:
    """How many axes like this one the board can tick at the file's rate, while `record` streams one of them.

    A whole tick is the planner's step and acceleration, the observer's step and the test for a trip. The time
    of your own control law and hardware comes on top.
    """
    period_us = 1e6 / axis.guard.tick_hz
    # The same moves three times, and each tick's least time: an interrupt is not the tick's own.
    repeats = ([us for times_us, _ in _time_moves(moving_axis, guard) for us in times_us] for _ in range(3))
    ticks_us = [min(times_us) for times_us in zip(*repeats, strict=True)]
    mean_us, worst_us = fmean(ticks_us), max(ticks_us)
    measure("whole tick, mean", mean_us, "µs", is_timing=True)
    measure("whole tick, worst", worst_us, "µs", at_most=period_us, is_timing=True)

    guard.time_polls()
    time.sleep(_POLLING_S)
    idle = guard.time_polls()
    for _ in range(_ROUNDS):
        rig.device.echo(bytes(_REQUEST_BYTES))
    busy = guard.time_polls()
    guard.start(pattern, min(_MAX_RUN_TICKS, math.ceil(_RATE_RUN_S * axis.guard.tick_hz)), round(period_us))
    samples = sum(1 for _ in guard.watch())
    streaming = guard.time_polls(go_on=False)
    idle_us = idle.total_us / max(1, idle.calls)
    sample_us = max(0, streaming.total_us - streaming.calls * idle_us) / max(1, samples)
    measure("idle poll", idle_us, "µs", is_timing=True)
    measure("longest poll with a full request", busy.longest_us, "µs", is_timing=True)
    measure("streaming one tick", sample_us, "µs", is_timing=True)

    # Each period needs room for the link as well, and all the planners may be slowest in the same one.
    axes = min((period_us - idle_us - sample_us) / max(1, mean_us), period_us / max(1, worst_us))
    name = f"axes that fit at {axis.guard.tick_hz:g} ticks a second"
    measure(name, max(0, math.floor(axes)), at_least=1, is_timing=True)


def test_trip_delay(tripping_axis: Axis, overspeed: Tick, guard: ScratchGuard, measure: Measure) -> None:
    """From the first overloaded tick to the trip, while the board paces the ticks and streams them."""
    delay, period_us = tripping_axis.guard.trip_ticks, round(1e6 / tripping_axis.guard.tick_hz)
    guard.start([overspeed], delay + 1, period_us)
    for _ in guard.watch():
        pass
    run = guard.progress()
    measure("trip on tick", run.trip_ticks, at_least=delay, at_most=delay)
    # The ticks share the main loop with the link here, so one of its polls may come in between.
    allowed_us = delay * period_us + min(run.longest_pause_us, delay * period_us)
    measure("trip delay", run.trip_us / 1000, "ms", at_most=allowed_us / 1000, is_timing=True)


def test_loop_rate(axis: Axis, pattern: list[Tick], guard: ScratchGuard, measure: Measure) -> None:
    """A loop of one check and one poll, flat out, with as much telemetry as the line carries."""
    ticks = _TRIAL_TICKS
    for _ in range(2):  # the first run finds how many ticks take a second
        guard.start(pattern, ticks)
        samples = sum(1 for _ in guard.watch())
        run = guard.progress()
        rate_hz = 1e6 * (run.ticks - 1) / max(1, run.elapsed_us)
        ticks = min(_MAX_RUN_TICKS, max(_TRIAL_TICKS, round(rate_hz * _RATE_RUN_S)))
    measure("highest loop rate", rate_hz, "Hz", at_least=axis.guard.tick_hz, is_timing=True)
    measure("longest pause", run.longest_pause_us / 1000, "ms", is_timing=True)
    measure("samples streamed", samples, at_least=1, is_timing=True)


def _time_moves(axis: Axis, guard: ScratchGuard) -> list[tuple[list[int], int | None]]:
    """A move that is turned round, and then stopped."""
    guard.load(axis)
    rounds = []
    for goal in (MAX_COUNT // 2, -MAX_COUNT // 2):
        guard.move_to(goal)
        rounds += [guard.time_steps() for _ in range(_ROUNDS // 2)]
    guard.stop()
    return [*rounds, guard.time_steps()]
