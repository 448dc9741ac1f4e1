"""What happens to the machine in each closed-loop test. Every time and speed follows from the axis.

A drive that overloads asks for one and a half times the belt's rating, and the motor can give it.
"""

import math

from beltguard_hil._loop import Loop, NotApplicable

OVERLOAD = 1.5  # times the rating at rest

_RAMP_RADIANS = 60  # a smooth command takes this much of the ringing to rise
_LEAST_TICKS = 4  # for the run up to the top speed
_LONGEST_WAIT_S = 0.25  # for a trip
_HOLD_S = 0.15


def too_hard_move(loop: Loop) -> None:
    machine, omega = (
        loop.machine,
        _omega(loop, loop.machine.motor_kg * loop.machine.load_kg / loop.machine.total_kg),
    )
    accel_m_s2, hard_nm = _overload(loop, 1, 1)
    ramp_s = min(_RAMP_RADIANS / omega, 0.5 * loop.top_m_s / accel_m_s2)
    loop.cruise(0.05 * loop.top_m_s, 0.1)
    start_nm, start_n = loop.applied_nm, loop.plant.force_n
    for time_s in loop.times_s(ramp_s + _wait_s(loop)):
        loop.drive(_blend(start_nm, hard_nm, time_s / ramp_s))
        if loop.has_tripped or loop.plant.speed_m_s > 0.8 * loop.top_m_s - accel_m_s2 * ramp_s / 2:
            break
    _stop(loop, ramp_s, 2 * period_s(loop))
    rating_n = max(loop.trace.rating_n)
    slope_n_s = (OVERLOAD * loop.rating_n(0) - start_n) / ramp_s
    step_n = rating_n + abs(machine.weight_n) + machine.drag_n
    loop.trace.allowed_n = rating_n + _ringing_n(loop, step_n, slope_n_s, omega)


def emergency_stop(loop: Loop) -> None:
    _, hard_nm = _overload(loop, -1, 1)
    loop.cruise(0.6 * loop.top_m_s, 0.1)
    start_n = loop.plant.force_n
    for _ in loop.times_s(_wait_s(loop)):
        loop.drive(hard_nm)
        if loop.plant.speed_m_s <= 0:
            break
    loop.trace.allowed_n = 2 * max(loop.trace.rating_n) + abs(start_n)


def jam(loop: Loop, way: int = 1) -> None:
    """At a crawl, whose momentum is worth a twentieth of the rating. The drive winds up against it."""
    machine, omega = loop.machine, _omega(loop, loop.machine.motor_kg)
    speed_m_s = min(0.05 * loop.rating_n(0) / _impedance_n_s_m(loop), 0.05 * loop.top_m_s)
    loop.cruise(way * speed_m_s, 0.5)
    _block(loop, way)
    start_nm, start_n, ramp_s = loop.applied_nm, loop.plant.force_n, _RAMP_RADIANS / omega
    hard_nm = machine.torque_nm(0, way * OVERLOAD * loop.rating_n(0), way)
    for time_s in loop.times_s(ramp_s + _wait_s(loop)):
        loop.drive(_blend(start_nm, hard_nm, time_s / ramp_s))
        if loop.has_tripped:
            break
    _stop(loop, ramp_s, period_s(loop))
    slope_n_s = abs(hard_nm - start_nm) / machine.nm_per_n / ramp_s
    ringing_n = _ringing_n(loop, loop.rating_n(0) + abs(start_n), slope_n_s, omega)
    loop.trace.allowed_n = loop.rating_n(0) + ringing_n + speed_m_s * _impedance_n_s_m(loop)


def crash(loop: Loop) -> None:
    """Into the end stop at 30 % of the top speed. The drive answers its following error with all it has."""
    speed_m_s = 0.3 * loop.top_m_s
    loop.cruise(speed_m_s, 1)
    _block(loop, 1)
    start_n, ring_s = loop.plant.force_n, math.tau / _omega(loop, loop.machine.motor_kg)
    hard_nm = loop.machine.torque_nm(0, OVERLOAD * loop.rating_n(0), 1)
    impact_n = speed_m_s * _impedance_n_s_m(loop)
    for _ in loop.times_s(_wait_s(loop) + ring_s):
        loop.drive(hard_nm)
        if loop.has_tripped:
            break
    _stop(loop, loop.tick_s, 2 * ring_s)
    loop.trace.allowed_n = 2 * loop.rating_n(0) + abs(start_n) + impact_n


def runaway(loop: Loop) -> None:
    """The command sticks at the overload, just below the top speed, and the application is dead."""
    way = -1 if loop.machine.weight_n < 0 else 1  # uphill, since no torque limit slows a descent
    _, hard_nm = _overload(loop, way, way)
    accel_m_s2 = loop.rating_n(loop.top_m_s) / loop.machine.total_kg
    loop.cruise(way * max(0.9 * loop.top_m_s, loop.top_m_s - accel_m_s2 * period_s(loop)), 0.5 - 0.4 * way)
    for _ in loop.times_s(_wait_s(loop) + 2 * period_s(loop)):
        loop.drive(hard_nm)


def snagged_lift(loop: Loop) -> None:
    """A jam on the way up. After the trip, the application holds the load where it is."""
    jam(loop, 1 if loop.machine.weight_n > 0 else -1)
    _stop(loop, loop.tick_s, _HOLD_S)


def stepper_overload(loop: Loop) -> None:
    """The motor keeps to a path that is too hard, until the application eases off on the trip."""
    accel_m_s2, _ = _overload(loop, 1, 1)
    loop.cruise(0.02 * loop.top_m_s, 0.1, has_torque=False)
    share = 1.0
    for _ in loop.times_s(_wait_s(loop) + period_s(loop)):
        share = max(0, share - loop.has_tripped * loop.tick_s / period_s(loop))
        loop.follow(share * accel_m_s2, has_torque=False)


def _overload(loop: Loop, pull: int, way: int) -> tuple[float, float]:
    """The acceleration and torque at which the belt pulls with the overload, as the load moves `way`."""
    machine = loop.machine
    belt_n = pull * OVERLOAD * loop.rating_n(0)
    accel_m_s2 = (belt_n - machine.load_force_n(0, way)) / machine.load_kg
    if abs(accel_m_s2) * loop.tick_s * _LEAST_TICKS > loop.top_m_s:
        raise NotApplicable(f"an overload takes this axis to its top speed in under {_LEAST_TICKS} ticks")
    return accel_m_s2, machine.torque_nm(accel_m_s2, belt_n, way)


def _stop(loop: Loop, ramp_s: float, rest_s: float) -> None:
    """The application hands over to a speed loop that brakes gently and then holds the load."""
    machine, start_nm = loop.machine, loop.applied_nm
    spare_n = loop.rating_n(loop.top_m_s) - abs(machine.weight_n) - machine.drag_n
    most_m_s2 = 0.5 * spare_n * machine.efficiency / machine.total_kg
    gain_hz = min(1 / period_s(loop), 0.2 / loop.tick_s, 0.1 * _omega(loop, machine.motor_kg))
    for time_s in loop.times_s(ramp_s + rest_s):
        accel_m_s2 = max(-most_m_s2, min(-gain_hz * loop.plant.speed_m_s, most_m_s2))
        stop_nm = machine.torque_nm(accel_m_s2, machine.load_force_n(accel_m_s2, 0), 0)
        loop.drive(_blend(start_nm, stop_nm, time_s / ramp_s))


def _block(loop: Loop, way: int) -> None:
    here_m = loop.plant.load_m
    loop.plant.stops_m = (-math.inf, here_m) if way > 0 else (here_m, math.inf)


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


def period_s(loop: Loop) -> float:
    """Of the load's slowest ringing."""
    return math.tau / _omega(loop, loop.machine.load_kg)


def _wait_s(loop: Loop) -> float:
    """Long enough for a trip, and for the belt to show its peak."""
    guard = loop.axis.guard
    trip_s = min(2 * guard.trip_ticks * loop.tick_s, _LONGEST_WAIT_S)
    return trip_s + (guard.accel_window_ticks + 2) * loop.tick_s + 3 * period_s(loop)


def _blend(start: float, end: float, share: float) -> float:
    return start + (end - start) * min(share, 1)
