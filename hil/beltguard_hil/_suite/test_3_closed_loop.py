"""The controller's guard in a loop with the plant, each scenario with the guard on and off."""

import math
from collections.abc import Callable

import pytest

from beltguard import Axis, Flags, compile_axis, torque_ramp_s
from beltguard.bench import ScratchGuard
from beltguard.plant import Machine, encoder_of
from beltguard_fw import OVERLOAD
from beltguard_hil import _scenarios as scenarios
from beltguard_hil._hard_move import TARGET, hard_move
from beltguard_hil._loop import Loop, NotApplicable, Scenario, Trace, run, run_on, unguarded
from beltguard_hil._model import first_trip
from beltguard_hil._ramp import ramp_overshoot
from beltguard_hil._recorder import recorder_of
from beltguard_hil._twin import variant
from beltguard_hil._verdicts import judge_belt, judge_ticks
from beltguard_hil.measure import Measure

Play = Callable[[Scenario, Axis], tuple[Trace, Trace]]

_LONGEST_TRIP_MS = 100
_LEAST_TRIP_TICKS = 5  # with fewer, a little noise at the limit is meant to trip


@pytest.fixture
def play(request: pytest.FixtureRequest, guard: ScratchGuard, measure: Measure) -> Play:
    """Runs a scenario with the guard on and off, judges both, and keeps them for the report."""

    def play(scenario: Scenario, axis: Axis) -> tuple[Trace, Trace]:
        try:
            off = run(scenario, axis)
            on = run_on(guard, scenario, axis)
        except NotApplicable as reason:
            pytest.skip(str(reason))
        recorder_of(request.config).result_of(request.node).traces = on, off
        judge_belt(axis, on, off, measure)
        judge_ticks(axis, on.ticks, on.verdicts, measure)
        if on.peak_share > 1 and not first_trip(on.verdicts):
            measure.note("The belt passed its rating without a trip: see trip_after_ms and trip_on_clamp.")
        return on, off

    return play


def test_too_hard_move(play: Play, axis: Axis) -> None:
    """A smooth move asks for 150 % of the rating. The application stops on the trip."""
    play(scenarios.too_hard_move, axis)


def test_emergency_stop(play: Play, axis: Axis) -> None:
    """A braking step of 150 %, from 60 % of the top speed. A step can double the force, limited or not."""
    play(scenarios.emergency_stop, axis)


def test_jam(play: Play, axis: Axis) -> None:
    """The load sticks at a crawl, and the drive winds up to 150 % against it."""
    play(scenarios.jam, axis)


def test_crash_into_end_stop(play: Play, axis: Axis) -> None:
    """The load stops dead from 30 % of the top speed. No torque limit absorbs the rotor's momentum."""
    play(scenarios.crash, axis)


def test_runaway(play: Play, axis: Axis, measure: Measure) -> None:
    """The command sticks at 150 % near the top speed, and the application does not react."""
    on, off = play(scenarios.runaway, axis)
    loop = Loop(axis, unguarded)
    machine = loop.machine
    # The guard sees the motor, which rings against the load, and acts up to two ticks late.
    force_n = 2 * max(on.belt_n)
    ringing_m_s = force_n / math.sqrt(
        machine.softest_n_m * machine.motor_kg * machine.load_kg / machine.total_kg
    )
    late_m_s = 2 * loop.tick_s * axis.force_limit_n(0) / machine.total_kg
    allowed = 102 + 100 * (ringing_m_s + late_m_s) / loop.top_m_s if axis.guard.action == "clamp" else None
    for name, trace, limit in (("off", off, None), ("on", on, allowed)):
        share = 100 * max(map(abs, trace.speed_m_s)) / loop.top_m_s
        measure(f"peak speed, guard {name}", share, "% of the top speed", at_most=limit)


def test_vertical_axis_holds(play: Play, axis: Axis, measure: Measure) -> None:
    """The load snags on the way up and the guard trips. It must still allow the torque to hold it."""
    machine = Machine.from_axis(axis)
    if not machine.weight_n:
        pytest.skip("the axis is level, so nothing can fall")
    if axis.guard.on_trip == "zero":
        pytest.skip('on_trip = "zero" drops the load on a trip, so the machine needs a brake')
    on, _ = play(scenarios.snagged_lift, _quick_to_trip(axis, measure))
    trip = first_trip(on.verdicts)
    measure("trips while snagged", bool(trip), at_least=1)
    heights_m = [math.copysign(1, machine.weight_n) * position for position in on.position_m[trip or 0 :]]
    stretch_mm = 1000 * max(on.belt_n) / machine.softest_n_m
    measure("fall after the trip", 1000 * (max(heights_m) - min(heights_m)), "mm", at_most=2 * stretch_mm)


def test_stepper_without_torque_signal(play: Play, axis: Axis, measure: Measure) -> None:
    """The drive passes torque 0 and keeps to a path of 150 %. Acceleration alone must trip the guard."""
    if not axis.mechanics:
        pytest.skip("the axis file has no [load], so acceleration is not judged")
    axis = _quick_to_trip(axis, measure)
    on, off = play(scenarios.stepper_overload, axis)
    measure("ticks that flag ACCEL", sum(bool(v.flags & Flags.ACCEL) for v in on.verdicts), at_least=1)
    loop = Loop(axis, unguarded)
    ticks = math.ceil(2 * scenarios.period_s(loop) / loop.tick_s)
    off_n, on_n = (
        loop.machine.load_force_n(
            (trace.speed_m_s[-1] - trace.speed_m_s[-1 - ticks]) / (ticks * loop.tick_s), 1
        )
        for trace in (off, on)
    )
    measure("mean belt force at the end, guard off", abs(off_n), "N")
    measure("mean belt force at the end, guard on", abs(on_n), "N", at_most=axis.force_limit_n(0))


def test_hard_move_within_limits(play: Play, axis: Axis, measure: Measure) -> None:
    """A move at 95 % of the limits, seen through a noisy encoder and the estimator, never trips."""
    counts_per_rev = encoder_of(axis)
    if not counts_per_rev:
        noise = " ".join(warning for warning in compile_axis(axis).warnings if warning not in axis.warnings)
        pytest.skip(noise or "one encoder count in a tick is over 2 % of the top speed")
    if axis.guard.trip_ticks < _LEAST_TRIP_TICKS:
        pytest.skip(f"trip_after_ms is under {_LEAST_TRIP_TICKS} ticks, which leaves no room for noise")
    try:
        move, share = hard_move(axis)
    except NotApplicable as reason:
        pytest.skip(str(reason))
    on, _ = play(move, axis)
    measure.note(f"The encoder has {counts_per_rev:.0f} counts a revolution, and half a count of jitter.")
    measure("the move, without noise", 100 * share, "% of the limits", at_most=100 * TARGET)
    measure("ticks that noise overloads", sum(bool(v.flags & OVERLOAD) for v in on.verdicts))
    measure("false trips", bool(first_trip(on.verdicts)), at_most=0)


def test_torque_ramp(axis: Axis, measure: Measure) -> None:
    """On the plant alone: over the ramp that beltguard limits states, a step overshoots by 5 % at most."""
    ramp_s = torque_ramp_s(axis)
    if ramp_s is None:
        pytest.skip("`limits` states no ramp, since the axis has no [load] or its belt no stiffness")
    measure("ramp", 1000 * ramp_s, "ms")
    measure("overshoot without a ramp", 100 * ramp_overshoot(axis, 0), "% of the step")
    for load, is_blocked in (("free", False), ("blocked", True)):
        overshoot = ramp_overshoot(axis, ramp_s, is_blocked=is_blocked)
        measure(f"overshoot with the ramp, load {load}", 100 * overshoot, "% of the step", at_most=5)


def _quick_to_trip(axis: Axis, measure: Measure) -> Axis:
    trip_after_ms = min(axis.guard.trip_after_ms, _LONGEST_TRIP_MS)
    if (trip_after_ms, True) == (axis.guard.trip_after_ms, axis.guard.trip_on_clamp):
        return axis
    measure.note(f"Tested with trip_after_ms = {trip_after_ms:g} and trip_on_clamp = true, so that it trips.")
    return variant(axis, trip_after_ms=trip_after_ms, trip_on_clamp=True)
