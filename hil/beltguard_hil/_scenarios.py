"""What happens to the machine in each closed-loop test. Every time and speed follows from the axis.

A drive that overloads asks for one and a half times the belt's limit at rest, and the motor can give it.
"""

import math
from dataclasses import replace

from beltguard.plant import Machine
from beltguard_hil._loop import Loop, Unguarded

OVERLOAD = 1.5

_RAMP_RADIANS = 60  # a smooth command takes this much of the ringing to rise
_LONGEST_WAIT_S = 0.25  # for a trip
_CRUISE_S = 0.1
_HOLD_S = 0.15
_WRONG_COUNTS = 1 << 14


def hard_move(loop: Loop) -> None:
    loop.move_by(_distance_m(loop))
    _finish(loop)


def reversal_on_a_soft_belt(loop: Loop) -> None:
    """Out, turned round halfway, and back. One position on the way is wrong."""
    loop.place(Machine.from_axis(loop.axis, stiffness_share=0.6, damping_ratio=0.02), 0)
    loop.move_by(_distance_m(loop))
    _follow_to(loop, 0.2 * _distance_m(loop))
    loop.follow(misread_counts=_WRONG_COUNTS)
    _follow_to(loop, 0.3 * _distance_m(loop))
    loop.move_by(0)
    _finish(loop)


def emergency_stop(loop: Loop) -> None:
    loop.move_by(_distance_m(loop))
    _follow_to(loop, 0.25 * _distance_m(loop))
    loop.stop()
    _finish(loop)


def runaway(loop: Loop) -> None:
    _place_on_endless_rail(loop)
    _run_up(loop, OVERLOAD * loop.top_m_s)
    loop.follow_for(_CRUISE_S)


def hard_move_on_the_softest_belt(loop: Loop) -> None:
    """The observer's model of a stepper has the softest spring, so only that one compares closely."""
    _place_on_endless_rail(loop)
    hard_move(loop)


def stuck_torque(loop: Loop) -> None:
    way = -1 if loop.machine.weight_n < 0 else 1  # uphill, since no torque limit slows a descent
    _place_on_endless_rail(loop)
    _run_up(loop, way * 0.9 * loop.top_m_s)
    machine, belt_n = loop.machine, way * OVERLOAD * loop.limit_n(0)
    hard_nm = machine.torque_nm((belt_n - machine.load_force_n(0, way)) / machine.load_kg, belt_n, way)
    for _ in loop.times_s(_wait_s(loop) + 2 * loop.period_s):
        loop.push(hard_nm)


def jam(loop: Loop, way: int = 1) -> None:
    """At a crawl, whose momentum is worth a twentieth of the limit. The drive winds up against it."""
    machine, omega = loop.machine, _omega(loop, loop.machine.motor_kg)
    loop.place(machine, machine.stroke_m / 2)
    _run_up(loop, way * min(0.05 * loop.limit_n(0) / _impedance_n_s_m(loop), 0.05 * loop.top_m_s))
    start_n, impact_n = _block(loop, way)
    start_nm, hard_nm, ramp_s = (
        machine.torque_nm(0, start_n, way),
        _stall_nm(loop, way),
        _RAMP_RADIANS / omega,
    )
    for time_s in loop.times_s(ramp_s + _wait_s(loop)):
        loop.push(_blend(start_nm, hard_nm, time_s / ramp_s))
        if loop.last.trip:
            _hold(loop, ramp_s, loop.period_s)
            break
    slope_n_s = abs(hard_nm - start_nm) / machine.nm_per_n / ramp_s
    ringing_n = _ringing_n(loop, loop.limit_n(0) + abs(start_n), slope_n_s, omega)
    loop.trace.allowed_n = loop.limit_n(0) + ringing_n + impact_n


def snagged_lift(loop: Loop) -> None:
    """A jam on the way up. After the trip, the application holds the load where it is."""
    jam(loop, 1 if loop.machine.weight_n > 0 else -1)
    _hold(loop, loop.tick_s, _HOLD_S)


def crash(loop: Loop) -> None:
    """The drive answers its following error with all that it has."""
    speed_m_s, rehearsal = 0.3 * loop.top_m_s, Loop(loop.axis, Unguarded(loop.axis, None))
    _run_up(rehearsal, speed_m_s)
    loop.place(loop.machine, loop.machine.stroke_m - rehearsal.plant.load_m)
    _run_up(loop, speed_m_s)
    (start_n, impact_n), ring_s = _block(loop, 1), math.tau / _omega(loop, loop.machine.motor_kg)
    for _ in loop.times_s(_wait_s(loop) + ring_s):
        loop.push(_stall_nm(loop, 1))
        if loop.last.trip:
            _hold(loop, loop.tick_s, 2 * ring_s)
            break
    loop.trace.allowed_n = 2 * loop.limit_n(0) + abs(start_n) + impact_n


def _distance_m(loop: Loop) -> float:
    """The stroke, or less where that is enough to reach the top speed and stay there for a moment."""
    machine = loop.machine
    spare_n = loop.limit_n(loop.top_m_s / 2) - abs(machine.weight_n) - machine.drag_n
    run_up_s = loop.top_m_s * machine.total_kg / max(spare_n, 0.1 * loop.limit_n(0))
    return min(machine.stroke_m or math.inf, loop.top_m_s * (run_up_s + 2 * loop.period_s + _CRUISE_S))


def _place_on_endless_rail(loop: Loop) -> None:
    loop.place(replace(loop.machine, first_span_m=loop.machine.length_m / 2, stroke_m=0), 0)


def _follow_to(loop: Loop, distance_m: float) -> None:
    loop.follow()
    while loop.last.is_moving and loop.last.target < distance_m * loop.drive.counts_per_m:
        loop.follow()


def _finish(loop: Loop) -> None:
    loop.finish()
    loop.follow_for(2 * loop.period_s)


def _run_up(loop: Loop, speed_m_s: float) -> None:
    """Until the speed has been steady for a period of the ringing."""
    loop.run_at(speed_m_s)
    loop.follow_for(2 * loop.period_s)
    steady_s = 0.0
    while steady_s < loop.period_s:
        loop.follow()
        steady_s = 0 if loop.last.accel else steady_s + loop.tick_s


def _stall_nm(loop: Loop, way: int) -> float:
    """A stepper gives its peak torque, where the file states one."""
    if loop.axis.motor == "stepper" and loop.axis.motor_peak_torque_nm:
        return way * loop.axis.motor_peak_torque_nm
    return loop.machine.torque_nm(0, way * OVERLOAD * loop.limit_n(0), way)


def _hold(loop: Loop, ramp_s: float, rest_s: float) -> None:
    """The application gives up its target, and hands over to a gentle speed loop that holds the load."""
    machine, start_nm = loop.machine, loop.applied_nm
    spare_n = loop.limit_n(loop.top_m_s) - abs(machine.weight_n) - machine.drag_n
    most_m_s2 = 0.5 * max(0, spare_n) * machine.efficiency / machine.total_kg
    gain_hz = min(1 / loop.period_s, 0.2 / loop.tick_s, 0.1 * _omega(loop, machine.motor_kg))
    for time_s in loop.times_s(ramp_s + rest_s):
        accel_m_s2 = max(-most_m_s2, min(-gain_hz * loop.plant.speed_m_s, most_m_s2))
        stop_nm = machine.torque_nm(accel_m_s2, machine.load_force_n(accel_m_s2, 0), 0)
        loop.push(_blend(start_nm, stop_nm, time_s / ramp_s))


def _block(loop: Loop, way: int) -> tuple[float, float]:
    """Stop the load dead. It gives the belt force until then, and the force that stops the rotor."""
    plant = loop.plant
    plant.stops_m = (-math.inf, plant.load_m) if way > 0 else (plant.load_m, math.inf)
    return plant.force_n, abs(plant.motor_m_s) * _impedance_n_s_m(loop)


def _ringing_n(loop: Loop, step_n: float, slope_n_s: float, omega: float) -> float:
    """How far a force that stops rising at the limit can swing past it.

    Each of a ramp's four corners adds slope/ω. Ticks too long to follow the ringing make it a step.
    """
    if omega * loop.tick_s > math.pi / 2 or loop.axis.guard.on_trip == "zero":
        return step_n
    return min(step_n, slope_n_s * (4 / omega + loop.tick_s))


def _impedance_n_s_m(loop: Loop) -> float:
    """The force with which the belt stops the rotor, per unit of its speed."""
    return math.sqrt(loop.plant.stiffness_n_m * loop.machine.motor_kg) + loop.machine.damping_n_s_m


def _omega(loop: Loop, mass_kg: float) -> float:
    return math.sqrt(loop.machine.softest_n_m / mass_kg)


def _wait_s(loop: Loop) -> float:
    """Long enough for a trip, and for the belt to show its peak."""
    trip_s = min(2 * loop.axis.guard.trip_ticks * loop.tick_s, _LONGEST_WAIT_S)
    return trip_s + 2 * loop.tick_s + 3 * loop.period_s


def _blend(start: float, end: float, share: float) -> float:
    return start + (end - start) * min(share, 1)
