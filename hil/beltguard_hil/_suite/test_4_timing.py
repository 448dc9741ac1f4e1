"""Whether the board keeps up, by its own clock. On the simulator the times are reported and not judged."""

from itertools import product
from statistics import median

import pytest

from beltguard import Axis, Flags
from beltguard.bench import ScratchGuard, Tick
from beltguard_fw import MAX_COUNT
from beltguard_hil._model import Model
from beltguard_hil.measure import Measure

pytestmark = pytest.mark.usefixtures("idle")

_ROUNDS = 10
_TRIAL_TICKS = 200
_MAX_RUN_TICKS = 0xFFFF
_RATE_RUN_S = 1.0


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
            pytest.skip("the simulator runs on CPython here, which has no such heap")
        measure(f"allocated in 72 ticks, {name}", size, "bytes", at_most=0)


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
