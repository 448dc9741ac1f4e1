"""When the guard trips, when it must not, and what it does afterwards."""

from bisect import bisect_left

import pytest

from beltguard import Axis, Flags, compile_axis
from beltguard.bench import ScratchGuard, Tick, Verdict
from beltguard_fw import MAX_COUNT
from beltguard_hil._model import Model, first_trip
from beltguard_hil._twin import Twin, differences
from beltguard_hil._verdicts import judge_ticks
from beltguard_hil.measure import Measure

_CAUSES = [Flags.TORQUE, Flags.ACCEL, Flags.SHOCK, Flags.OVERSPEED]
_QUIET = Tick(0, 0, 0)


def test_one_sample_spike(axis: Axis, model: Model, guard: ScratchGuard, measure: Measure) -> None:
    """A single sample at ten times a limit is flagged and never trips, however often it comes."""
    if axis.guard.trip_ticks == 1:
        pytest.skip("trip_after_ms is a single tick, so a spike is meant to trip")
    spikes = [spike for cause in _CAUSES for way in (1, -1) if (spike := model.overload(cause, 10, way))]
    ticks = [tick for spike in spikes * 6 for tick in (spike, _QUIET, _QUIET)]
    verdicts = guard.feed(ticks)
    measure("spikes", len(ticks) // 3)
    measure("trips", bool(first_trip(verdicts)), at_most=0)
    measure.none_of("faults by the model", model.faults(ticks, verdicts))


@pytest.mark.parametrize("cause", _CAUSES, ids=lambda cause: cause.name)
def test_sustained_overload(cause: Flags, tripping_axis: Axis, guard: ScratchGuard, measure: Measure) -> None:
    """An overload of 150 % trips on the expected tick. With trip_on_clamp = false, TORQUE never does."""
    overload = Model(tripping_axis).overload(cause, 1.5)
    if overload is None:
        pytest.skip(f"the axis file has no {'[load]' if cause == Flags.ACCEL else 'motor_inertia_kgm2'}")
    _play([overload] * (tripping_axis.guard.trip_ticks + 2), tripping_axis, guard, measure)


def test_chattering_overload(
    tripping_axis: Axis, overspeed: Tick, guard: ScratchGuard, measure: Measure
) -> None:
    """An overload on every other tick trips too, only later."""
    _play([overspeed, _QUIET] * 2 * tripping_axis.guard.trip_ticks, tripping_axis, guard, measure)


def test_crash_trips_at_once(axis: Axis, model: Model, guard: ScratchGuard, measure: Measure) -> None:
    """Over twice the limit, two ticks in a row are noise and three are a crash."""
    blow = model.overload(Flags.ACCEL, 3, -1) or model.overload(Flags.SHOCK, 5, -1)
    if blow is None:
        pytest.skip("the axis file has neither [load] nor motor_inertia_kgm2, so acceleration is not judged")
    _play([blow] * 2 + [_QUIET] * 4 + [blow] * 4, axis, guard, measure)


def test_crash_edge(axis: Axis, guard: ScratchGuard, measure: Measure) -> None:
    """One count either side of the acceleration that trips in three ticks, either way."""
    image = compile_axis(axis).image

    def trips(accel: int) -> bool:
        return bool(first_trip(Twin(image).feed([Tick(0, 0, accel)] * 3)))

    if not trips(MAX_COUNT):
        pytest.skip("no acceleration trips this axis in three ticks")
    found = []
    for way in (1, -1):
        first = bisect_left(range(0, way * MAX_COUNT, way), True, key=trips)
        for size in (first - 1, first):
            ticks = [Tick(0, 0, way * size)] * 3
            guard.load(image)
            found += differences(ticks, guard.feed(ticks), Twin(image).feed(ticks))
    measure.none_of("differences from the host", found)


def test_trip_latches(
    tripping_axis: Axis, overspeed: Tick, pattern: list[Tick], guard: ScratchGuard, measure: Measure
) -> None:
    """The first cause stays until a reset, long after the overload has gone."""
    delay = tripping_axis.guard.trip_ticks
    verdicts = _play([overspeed] * delay + pattern * (delay // 4 + 4), tripping_axis, guard, measure)
    latched = verdicts[delay - 1].trip
    measure("ticks without the first cause", sum(v.trip != latched for v in verdicts[delay:]), at_most=0)
    measure("trips left after a reset", bool(guard.feed([_QUIET], reset_each=True)[0].trip), at_most=0)


def _play(ticks: list[Tick], axis: Axis, guard: ScratchGuard, measure: Measure) -> list[Verdict]:
    verdicts = guard.feed(ticks)
    judge_ticks(axis, ticks, verdicts, measure)
    measure.none_of("differences from the host", differences(ticks, verdicts, Twin(axis).feed(ticks)))
    return verdicts
