"""What a guard must do, from the belt model in floats. It shares no code with the firmware or the compiler.

A guard rounds to the safe side, so just inside a limit either answer is right. Beyond it only one is.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from beltguard import Axis, Flags
from beltguard.bench import Step, Tick, Verdict
from beltguard_fw import MAX_COUNT

_SURELY_OVER = 1 + 1e-9
_SURELY_WITHIN = 0.98  # the coarsest units that compile resolve 1 %
_SATURATES = 7  # times the limit
_CRASH_TICKS = 3


class TripWindow(NamedTuple):
    """The ticks, counted from 1, between which the trip must come. None: not within these ticks."""

    earliest: int | None
    latest: int | None


class Model:
    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.top_speed = math.floor(axis.top_speed_rpm / axis.units.rpm_per_count * (1 + 1e-13))
        self.clamps = axis.guard.action == "clamp"
        self.m_s2_per_count = axis.units.rpm_s_per_count * axis.m_s_per_rpm
        rotor_nm_per_count = (axis.motor_inertia_kgm2 or 0) * axis.units.rpm_s_per_count * math.pi / 30
        self.rotor_torque_per_accel = rotor_nm_per_count / axis.units.nm_per_count

    def rpm(self, speed: float) -> float:
        """Above the top speed, the limits of the last count within it hold for braking."""
        return min(min(abs(speed), self.top_speed) * self.axis.units.rpm_per_count, self.axis.top_speed_rpm)

    def torque_limit(self, speed: float) -> float:
        return self.axis.torque_limit_nm(self.rpm(speed)) / self.axis.units.nm_per_count

    def accel_limit(self, speed: float, way: int) -> float:
        """Where ACCEL is due, with its sign."""
        limits_m_s2 = self.axis.accel_limits_m_s2(self.rpm(speed))
        return limits_m_s2[way > 0] / self.m_s2_per_count if limits_m_s2 else way * math.inf

    def overload(self, cause: Flags, share: float, way: int = 1) -> Tick | None:
        """A tick at this share of one limit, at half the top speed. None where there is no such limit."""
        speed = way * (self.top_speed // 2)
        if cause == Flags.OVERSPEED:
            return Tick(counts(way * share * self.top_speed), 0, 0)
        if cause == Flags.TORQUE:
            return Tick(speed, counts(way * share * self.torque_limit(speed)), 0)
        if cause == Flags.ACCEL and self.axis.mechanics:
            return Tick(speed, 0, counts(share * self.accel_limit(speed, way)))
        if cause == Flags.SHOCK and self.rotor_torque_per_accel:
            torque = way * share * self.torque_limit(speed)
            return Tick(speed, counts(torque / 2), counts(-torque / 2 / self.rotor_torque_per_accel))
        return None

    def shares(self, tick: Tick, applied: float) -> dict[Flags, float]:
        """Each demand on the belt, as a share of its limit."""
        limit, mechanics = self.torque_limit(tick.speed), self.axis.mechanics
        shares = {
            Flags.TORQUE: abs(tick.torque) / limit,
            Flags.OVERSPEED: math.inf if abs(tick.speed) > self.top_speed else 0,
            Flags.ACCEL: 0,
            Flags.SHOCK: 0,
        }
        if self.rotor_torque_per_accel:
            shares[Flags.SHOCK] = abs(applied - self.rotor_torque_per_accel * tick.accel) / limit
        if mechanics:
            inertial_n = mechanics.mass_kg * tick.accel * self.m_s2_per_count
            force_n = max(mechanics.static_up_n + inertial_n, mechanics.static_down_n - inertial_n)
            shares[Flags.ACCEL] = force_n / self.axis.force_limit_n(self.rpm(tick.speed))
        return shares

    def faults(self, ticks: Sequence[Tick], verdicts: Sequence[Verdict]) -> list[str]:
        """Each way in which a tick's flags or applied torque cannot be right."""
        return [
            f"{tick}: {fault}"
            for tick, verdict in zip(ticks, verdicts, strict=True)
            for fault in (*self._flag_faults(tick, verdict), *self.torque_faults(tick, verdict))
        ]

    def trip_window(self, ticks: Sequence[Tick], verdicts: Sequence[Verdict]) -> TripWindow:
        return TripWindow(self._trip(ticks, verdicts, surely=False), self._trip(ticks, verdicts, surely=True))

    def _share_range(self, tick: Tick, verdict: Verdict) -> dict[Flags, tuple[float, float]]:
        """On the tick that trips, the torque is zeroed only after it has been judged."""
        torques = [float(verdict.applied)]
        if verdict.trip and self.axis.guard.on_trip == "zero":
            clamped = math.copysign(min(abs(tick.torque), self.torque_limit(tick.speed)), tick.torque)
            torques += [clamped, _SURELY_WITHIN * clamped]
        options = [self.shares(tick, torque) for torque in torques]
        ranges = {
            cause: (min(o[cause] for o in options), max(o[cause] for o in options)) for cause in options[0]
        }
        # A monitor passes on any torque. Past its own limit, what the rotor leaves of it is not exact.
        excess = abs(verdict.applied) / self.torque_limit(tick.speed)
        if excess > _SURELY_OVER and self.rotor_torque_per_accel:
            doubt = math.inf if excess > _SATURATES else (1 - _SURELY_WITHIN) * excess
            ranges[Flags.SHOCK] = ranges[Flags.SHOCK][0] - doubt, ranges[Flags.SHOCK][1] + doubt
        return ranges

    def _flag_faults(self, tick: Tick, verdict: Verdict) -> Iterator[str]:
        for cause, (least, most) in self._share_range(tick, verdict).items():
            if least > _SURELY_OVER and not verdict.flags & cause:
                yield f"{cause.name} is not set, though the limit is passed"
            if most < _SURELY_WITHIN and verdict.flags & cause:
                yield f"{cause.name} is set at {100 * most:.1f} % of its limit"

    def torque_faults(self, tick: Tick, verdict: Verdict | Step) -> Iterator[str]:
        least = most = float(abs(tick.torque))
        if self.clamps:
            limit = self.torque_limit(tick.speed)
            least, most = min(least, _SURELY_WITHIN * limit), min(most, _SURELY_OVER * limit)
            speeds_up = abs(tick.speed) > self.top_speed and tick.speed * tick.torque > 0
            if speeds_up or (verdict.trip and self.axis.guard.on_trip == "zero"):
                least = most = 0
        if not least <= (-verdict.applied if tick.torque < 0 else verdict.applied) <= most:
            yield f"the applied torque is {verdict.applied}, and its size must be {least:.0f} to {most:.0f}"

    def _trip(self, ticks: Sequence[Tick], verdicts: Sequence[Verdict], *, surely: bool) -> int | None:
        """Counts the ticks that are surely overloaded, or else all that may be."""
        bar, end = (_SURELY_OVER, 0) if surely else (_SURELY_WITHIN, 1)
        level = crashes = 0
        for number, (tick, verdict) in enumerate(zip(ticks, verdicts, strict=True), 1):
            shares = {cause: ends[end] for cause, ends in self._share_range(tick, verdict).items()}
            if self.clamps and not self.axis.guard.trip_on_clamp:
                del shares[Flags.TORQUE]
            level = level + 2 if max(shares.values()) > bar else max(0, level - 1)
            half = tick._replace(accel=tick.accel // 2 + (tick.accel < 0 if surely else tick.accel > 0))
            is_crash = max(shares[Flags.SHOCK] / 2, self.shares(half, 0)[Flags.ACCEL]) > bar
            crashes = crashes + 1 if is_crash else 0
            if level >= 2 * self.axis.guard.trip_ticks or crashes == _CRASH_TICKS:
                return number
        return None


def counts(value: float) -> int:
    """The nearest that a guard takes."""
    return round(max(-MAX_COUNT, min(value, MAX_COUNT)))


def first_trip(verdicts: Sequence[Verdict | Step]) -> int | None:
    """Counted from 1."""
    return next((number for number, verdict in enumerate(verdicts, 1) if verdict.trip), None)
