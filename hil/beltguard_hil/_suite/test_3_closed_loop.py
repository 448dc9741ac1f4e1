"""The controller's planner and observer in a loop with the plant, each scenario with and without them."""

import math
from dataclasses import dataclass

import pytest

from beltguard import Axis, InputError, torque_ramp_s
from beltguard.bench import ScratchGuard
from beltguard.plant import Machine, complete_axis
from beltguard_fw import OVERLOAD
from beltguard_hil import _scenarios as scenarios
from beltguard_hil._loop import Loop, NotApplicable, Scenario, Trace, Unguarded, run, run_on
from beltguard_hil._model import first_trip
from beltguard_hil._ramp import ramp_overshoot
from beltguard_hil._recorder import recorder_of
from beltguard_hil._results import Result
from beltguard_hil._twin import variant
from beltguard_hil._verdicts import judge_belt, judge_steps
from beltguard_hil.measure import Measure

_LONGEST_TRIP_MS = 100
_STEPPER_TICK_HZ = 1000
_TRACEABLE_TICKS = 8  # in a period of the ringing

_BLIND = "a stepper tells no torque, so its guard cannot see that the load is blocked"
_ONLY_WATCHES = 'with action = "monitor" the guard limits no torque'
_JAM = "the clamp holds the torque at the limit, and the belt rings a little past it"
_CRASH = "no torque limit absorbs the rotor's momentum"
_STEP = "the clamp limits the size of a torque but not its steps, and a step can double the belt force"


@dataclass
class Stage:
    """Plays scenarios on the controller, judges them, and keeps them for the report."""

    guard: ScratchGuard
    measure: Measure
    result: Result

    def planned(self, scenario: Scenario, axis: Axis, plain_share: float) -> Trace:
        """The planner must keep the belt within its rating. It is compared with plain steps."""
        on, off = self._play(scenario, axis, plain_share)
        judge_belt(on, off, self.measure, is_avoidable=True)
        self.measure("trips", bool(first_trip(on.steps)), at_most=0)
        self.measure("ticks that read as overloaded", sum(bool(step.flags & OVERLOAD) for step in on.steps))
        if on.goal is not None:
            self.measure("distance from the goal", abs(on.steps[-1].target - on.goal), "counts", at_most=0)
        return on

    def accident(self, scenario: Scenario, axis: Axis, reason: str) -> tuple[Trace, Trace]:
        """No planner helps here. `reason` says why a clamp cannot hold the rating either."""
        on, off = self._play(scenario, axis, None)
        if axis.motor == "stepper" or axis.guard.action == "monitor":
            reason, on.allowed_n = _BLIND if axis.motor == "stepper" else _ONLY_WATCHES, None
        judge_belt(on, off, self.measure, is_avoidable=False)
        if on.peak_share > 1:
            self.result.beyond_protection = reason
            self.measure.note(f"Beyond protection, at {100 * on.peak_share:.0f} % of the rating: {reason}.")
        if trip := first_trip(on.steps):
            self.measure("trip on tick", trip)
            self.measure("orders that the planner takes after it", self.guard.move_to(0), at_most=0)
        return on, off

    def _play(self, scenario: Scenario, axis: Axis, plain_share: float | None) -> tuple[Trace, Trace]:
        try:
            on, ours = run_on(self.guard, scenario, axis)
            off = run(scenario, axis, Unguarded(axis, plain_share))
        except NotApplicable as reason:
            pytest.skip(str(reason))
        self.result.traces = on, off
        judge_steps(axis, on, ours, self.measure)
        return on, off


@pytest.fixture
def stage(request: pytest.FixtureRequest, guard: ScratchGuard, measure: Measure) -> Stage:
    return Stage(guard, measure, recorder_of(request.config).result_of(request.node))


def test_too_hard_move(stage: Stage, moving_axis: Axis) -> None:
    """A move as quickly as possible. Without the planner, it takes steps of 150 % of the limits."""
    stage.planned(scenarios.hard_move, moving_axis, scenarios.OVERLOAD)


def test_hard_move_within_limits(stage: Stage, moving_axis: Axis) -> None:
    """A move that is turned round, on a belt with 60 % of the file's stiffness, with one wrong position.

    Without the planner, it takes steps of exactly accel_max and accel_min.
    """
    stage.planned(scenarios.reversal_on_a_soft_belt, moving_axis, 1)


def test_emergency_stop(stage: Stage, moving_axis: Axis) -> None:
    """A stop in the middle of a hard move. Without the planner, it brakes with a step of 150 %."""
    on = stage.planned(scenarios.emergency_stop, moving_axis, scenarios.OVERLOAD)
    ticks = sum(step.is_moving for step in on.steps[on.orders[-1][0] :])
    stage.measure("time to stop", 1000 * ticks * on.tick_s, "ms")


def test_runaway(stage: Stage, moving_axis: Axis) -> None:
    """The application orders 150 % of the top speed, and never takes it back."""
    on = stage.planned(scenarios.runaway, moving_axis, scenarios.OVERLOAD)
    fastest_rpm = max(abs(step.speed) for step in on.steps) * moving_axis.units.rpm_per_count
    share = 100 * fastest_rpm / moving_axis.top_speed_rpm
    stage.measure("peak motor speed", share, "% of the top speed", at_most=100)


def test_stepper_without_torque_signal(stage: Stage, moving_axis: Axis) -> None:
    """A hard move of a motor that follows positions and tells no torque. It is compared with plain steps."""
    axis = moving_axis
    if axis.motor != "stepper":
        tick_hz = max(axis.guard.tick_hz, _STEPPER_TICK_HZ)
        try:
            axis, assumed = complete_axis(variant(axis, tick_hz=tick_hz), "stepper")
        except InputError as error:
            pytest.skip(f"this servo axis could not be a stepper's: {error}")
        stage.measure.note(f"Tested with {', '.join(assumed)}, at {tick_hz:g} ticks a second.")
    stage.planned(scenarios.hard_move, axis, 1)


def test_observer_reads_the_belt(moving_axis: Axis, guard: ScratchGuard, measure: Measure) -> None:
    """The application moves in plain steps, so the load rings. The guard must read what the belt carries."""
    axis = variant(moving_axis, action="monitor", on_trip="limit")
    try:
        truth = run(scenarios.hard_move_on_the_softest_belt, axis, Unguarded(axis, 0.8))
    except NotApplicable as reason:
        pytest.skip(str(reason))
    guard.load(axis)
    reading = max(step.utilisation for step in guard.steps(truth.inputs)) / 10
    measure("the belt carries", 100 * truth.peak_share, "% of the rating")
    machine = Machine.from_axis(axis)
    ringing_kg = _ringing_kg(machine) if axis.motor == "servo" else machine.load_kg
    ticks = math.tau * math.sqrt(ringing_kg / machine.softest_n_m) * axis.guard.tick_hz
    least = 80 * truth.peak_share if ticks >= _TRACEABLE_TICKS else None
    measure("the guard reads", reading, "% of the rating", at_least=least)
    if least is None:
        measure.note(
            f"The belt rings with a period of {ticks:.1f} ticks, too fast for the observer to see all of it. "
            "Move only by the planner, or raise tick_hz."
        )


def test_jam(stage: Stage, moving_axis: Axis) -> None:
    """The load sticks at a crawl, and the drive winds up to 150 % against it."""
    stage.accident(scenarios.jam, moving_axis, _JAM)


def test_crash_into_end_stop(stage: Stage, moving_axis: Axis) -> None:
    """The load stops dead from 30 % of the top speed."""
    stage.accident(scenarios.crash, moving_axis, _CRASH)


def test_stuck_torque(stage: Stage, moving_axis: Axis) -> None:
    """Near the top speed, the torque command jumps to 150 % and sticks. The application does not react."""
    axis = _require_servo(moving_axis)
    on, off = stage.accident(scenarios.stuck_torque, axis, _STEP)
    loop = Loop(axis, Unguarded(axis, None))
    machine = loop.machine
    # The guard sees the motor, which rings against the load, and acts a few ticks late.
    ringing_m_s = 2 * max(on.belt_n) / math.sqrt(machine.softest_n_m * _ringing_kg(machine))
    late_m_s = 4 * loop.tick_s * axis.force_limit_n(0) / machine.total_kg
    allowed = 102 + 100 * (ringing_m_s + late_m_s) / loop.top_m_s if axis.guard.action == "clamp" else None
    for name, trace, limit in (("off", off, None), ("on", on, allowed)):
        share = 100 * max(map(abs, trace.speed_m_s)) / loop.top_m_s
        stage.measure(f"peak speed, guard {name}", share, "% of the top speed", at_most=limit)


def test_vertical_axis_holds(stage: Stage, moving_axis: Axis, measure: Measure) -> None:
    """The load snags on the way up and the guard trips. It must still allow the torque to hold it."""
    machine = Machine.from_axis(moving_axis)
    if not machine.weight_n:
        pytest.skip("the axis is level, so nothing can fall")
    if moving_axis.guard.on_trip == "zero":
        pytest.skip('on_trip = "zero" drops the load on a trip, so the machine needs a brake')
    on, _ = stage.accident(scenarios.snagged_lift, _quick_to_trip(_require_servo(moving_axis), measure), _JAM)
    trip = first_trip(on.steps)
    measure("trips while snagged", bool(trip), at_least=1)
    heights_m = [math.copysign(1, machine.weight_n) * position for position in on.position_m[trip or 0 :]]
    stretch_mm = 1000 * max(on.belt_n) / machine.softest_n_m
    measure("fall after the trip", 1000 * (max(heights_m) - min(heights_m)), "mm", at_most=2 * stretch_mm)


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


def _ringing_kg(machine: Machine) -> float:
    """Of a rotor and a load that swing against each other."""
    return machine.motor_kg * machine.load_kg / machine.total_kg


def _require_servo(axis: Axis) -> Axis:
    if axis.motor != "servo":
        pytest.skip("a stepper takes no torque command")
    return axis


def _quick_to_trip(axis: Axis, measure: Measure) -> Axis:
    trip_after_ms = min(axis.guard.trip_after_ms, _LONGEST_TRIP_MS)
    if (trip_after_ms, True) == (axis.guard.trip_after_ms, axis.guard.trip_on_clamp):
        return axis
    measure.note(f"Tested with trip_after_ms = {trip_after_ms:g} and trip_on_clamp = true, so that it trips.")
    return variant(axis, trip_after_ms=trip_after_ms, trip_on_clamp=True)
