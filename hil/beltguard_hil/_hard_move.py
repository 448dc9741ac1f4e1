"""The hardest move that stays just within the limits, found on the plant with no guard in the loop."""

import math

from beltguard import Axis
from beltguard.bench import Tick
from beltguard_hil._loop import Loop, NotApplicable, Scenario, Trace, run, unguarded
from beltguard_hil._model import Model, counts
from beltguard_hil._scenarios import period_s

TARGET = 0.95  # of the limit

_LONGEST_HOLD_S = 0.1
_HALVINGS = 9


def hard_move(axis: Axis) -> tuple[Scenario, float]:
    """The move, and the share of the limits that it takes before any noise."""
    loop = Loop(axis, unguarded)
    gentle, hard = 0.0, 2 * axis.force_limit_n(0) / loop.machine.total_kg
    best = None
    for _ in range(_HALVINGS):
        accel_m_s2 = (gentle + hard) / 2
        shares: list[float] = []
        trace = run(_move(accel_m_s2, shares), axis)
        share = _peak(trace, shares)
        if share <= TARGET:
            gentle, best = accel_m_s2, (_move(accel_m_s2, []), share)
        else:
            hard = accel_m_s2
    if best is None or best[1] < TARGET - 0.1:
        raise NotApplicable(
            f"the steady load or the tick rate leaves no move at {100 * TARGET:g} % of the limits"
        )
    return best


def _peak(trace: Trace, shares: list[float]) -> float:
    return max(trace.peak_share, *shares)


def _move(accel_m_s2: float, shares: list[float]) -> Scenario:
    """Up to speed and down again, each with a trapezoid of acceleration. Fills `shares` with each tick's."""

    def scenario(loop: Loop) -> None:
        model, units, guard = Model(loop.axis), loop.axis.units, loop.axis.guard
        # A ramp of one period leaves the load the least ringing. Both must fit below the top speed.
        ticks = 0.8 * loop.top_m_s / accel_m_s2 / loop.tick_s
        ramp = max(1, min(round(period_s(loop) / loop.tick_s), math.floor(ticks / 2)))
        wanted = (
            min(3 * guard.trip_ticks, math.ceil(_LONGEST_HOLD_S / loop.tick_s)) + guard.accel_window_ticks
        )
        hold = max(0, min(wanted, math.floor(ticks) - ramp))
        rise = [(tick + 1) / ramp for tick in range(ramp)]
        pulse = [
            *rise,
            *[1.0] * hold,
            *(1 - share for share in rise),
            *[0.0] * (ramp + guard.accel_window_ticks),
        ]

        loop.cruise(0.05 * loop.top_m_s, 0.1)
        for share in [*pulse, *(-share for share in pulse)]:
            loop.follow(share * accel_m_s2)
            speed = counts(loop.plant.motor_m_s / loop.axis.m_s_per_rpm / units.rpm_per_count)
            tick = Tick(speed, loop.trace.ticks[-1].torque, counts(share * accel_m_s2 / model.m_s2_per_count))
            shares.append(max(model.shares(tick, tick.torque).values()))

    return scenario
