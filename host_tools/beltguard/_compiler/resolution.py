"""Whether an axis's counts are fine enough to resolve its limits, and coarse enough to fit."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from beltguard._axis import Axis, Units
from beltguard._errors import InputError
from beltguard_fw import MAX_COUNT, _table
from beltguard_fw.estimator import MAX_WINDOW_TICKS

_RESOLUTION = 0.01  # of the limit
_ESTIMATOR_NOISE = 0.05  # of the limit
_ESTIMATOR_SPEED_BITS = 19  # of the top speed
_RAD_S_PER_RPM = math.pi / 30


class _Scales(NamedTuple):
    """What one count of a signal may mean."""

    finest: float
    coarsest: float

    def suggestion(self, usual: float) -> float:
        """The usual scale if it works, or else the nearest power of ten that leaves room both ways."""
        if self.finest <= usual <= self.coarsest:
            return usual
        if usual > self.coarsest:
            power = 10.0 ** math.floor(math.log10(self.coarsest / 10))
        else:
            power = 10.0 ** math.ceil(math.log10(self.finest))
        return power if self.finest <= power <= self.coarsest else math.sqrt(self.finest * self.coarsest)


def top_speed_counts(axis: Axis) -> int:
    # The nudge keeps a top speed of 2500 rpm from becoming 2499 through float error.
    return math.floor(axis.top_speed_rpm / axis.units.rpm_per_count * (1 + 1e-13))


def rotor_nm_per_rpm_s(axis: Axis) -> float:
    return (axis.motor_inertia_kgm2 or 0) * _RAD_S_PER_RPM


def half_window_ticks(window_ticks: int) -> int:
    return (window_ticks + 1) // 2


def estimator_step_rpm(axis: Axis) -> float:
    """The speed step that the estimator sees: a count, or several where the counts are very fine."""
    dropped_bits = max(0, top_speed_counts(axis).bit_length() - _ESTIMATOR_SPEED_BITS)
    return math.ldexp(axis.units.rpm_per_count, dropped_bits)


def finest_units(axis: Axis) -> Units:
    """The finest units that compile: for judging a log, whose figures are not counts."""
    scales = (_speed_scales(axis), _accel_scales(axis), _torque_scales(axis))
    # A quarter of the torque's range keeps the guard's whole reach above the limit.
    rpm, rpm_s, nm = (min(s.coarsest, s.finest * room) for s, room in zip(scales, (4, 32, 4.1), strict=True))
    return replace(
        axis.units,
        rpm_per_count=2.0 ** math.floor(math.log2(rpm)),
        rpm_s_per_count=rpm_s or axis.units.rpm_s_per_count,
        nm_per_count=nm,
    )


def check_units(axis: Axis) -> None:
    units = axis.units
    signals = (
        ("speed", "speed_rpm", "rpm", units.rpm_per_count, _speed_scales(axis), 1.0),
        ("accel", "accel_rpm_s", "rpm/s", units.rpm_s_per_count, _accel_scales(axis), 1.0),
        ("torque", "torque_nm", "Nm", units.nm_per_count, _torque_scales(axis), 0.001),
    )
    problems = []
    for signal, key, unit, scale, allowed, usual in signals:
        if allowed.finest <= scale <= allowed.coarsest:
            continue
        cause = "too fine to fit" if scale < allowed.finest else "too coarse to resolve the limit to 1 %"
        remedy = f"Use {key} = {allowed.suggestion(usual):.3g}"
        if allowed.finest > allowed.coarsest:
            remedy = "No scale spans this axis's limits: check its masses and inertias"
        elif signal == "torque" and units.torque_constant_nm_a:
            remedy += " in place of torque_constant_nm_a, and pass the torque in those counts"
        elif signal != "torque" and units.counts_per_rev:
            key, remedy = f"{signal}_divisor", _divisor_remedy(axis, signal, allowed)
        problems.append(f"units.{key}: one count is {scale:.4g} {unit}, which is {cause}. {remedy}.")
    if problems:
        raise InputError("\n".join(problems))


def estimator_warnings(axis: Axis) -> list[str]:
    """A warning where the steps of the speed signal would make the estimated acceleration too noisy."""
    limit_rpm_s = min(_accel_limits_rpm_s(axis, axis.top_speed_rpm), default=math.inf)
    share = _estimator_noise_rpm_s(axis, axis.guard.accel_window_ticks) / limit_rpm_s
    if share <= _ESTIMATOR_NOISE:
        return []
    remedy = (
        "No window is long enough: use a finer encoder or speed unit, a lower tick_hz, or a measured signal"
    )
    for ticks in range(2, MAX_WINDOW_TICKS + 1, 2):
        if _estimator_noise_rpm_s(axis, ticks) <= _ESTIMATOR_NOISE * limit_rpm_s:
            window_ms = 1000 * ticks / axis.guard.tick_hz
            remedy = f"accel_window_ms = {window_ms:.6g} would do, with a delay of {window_ms / 2:.3g} ms"
            break
    return [
        f"guard.accel_window_ms: if the estimator supplies the acceleration, quantisation alone reaches "
        f"{100 * share:.1f} % of its limit. {remedy}."
    ]


def _estimator_noise_rpm_s(axis: Axis, window_ticks: int) -> float:
    """The worst error: half a count in each of the positions or speeds that the estimator combines."""
    half_window_s = half_window_ticks(window_ticks) / axis.guard.tick_hz
    noise_rpm_s = estimator_step_rpm(axis) / half_window_s
    if axis.units.counts_per_rev:
        noise_rpm_s += 2 * 60 / axis.units.counts_per_rev / half_window_s**2
    return noise_rpm_s


def _divisor_remedy(axis: Axis, signal: str, allowed: _Scales) -> str:
    undivided = 60 / (axis.units.counts_per_rev or 1)
    if undivided > allowed.coarsest:
        return (
            f"Use speed_rpm = {_speed_scales(axis).suggestion(1):.3g} and "
            f"accel_rpm_s = {_accel_scales(axis).suggestion(1):.3g} in place of counts_per_rev"
        )
    divisor = 2 ** max(0, math.ceil(math.log2(max(allowed.finest / undivided, 1))))
    return f"Use {signal}_divisor = {divisor}"


def _torque_scales(axis: Axis) -> _Scales:
    return _Scales(
        axis.torque_limit_nm(0) / (_table.MAX_LIMIT - 2),
        axis.torque_limit_nm(axis.top_speed_rpm) * _RESOLUTION,
    )


def _speed_scales(axis: Axis) -> _Scales:
    """One count moves neither the top speed nor the force limit by over 1 %, and overspeed can be told."""
    top_rpm = axis.top_speed_rpm
    row_rpms = (rpm / axis.table_rpm_per_motor_rpm for rpm, _ in axis.ratings)
    coarsest = top_rpm * _RESOLUTION
    for slow_rpm, fast_rpm in pairwise([*(rpm for rpm in row_rpms if rpm < top_rpm), top_rpm]):
        fall = axis.force_limit_n(slow_rpm) / axis.force_limit_n(fast_rpm) - 1
        if fall > 1e-9:
            coarsest = min(coarsest, _RESOLUTION * (fast_rpm - slow_rpm) / fall)
    return _Scales(2 * top_rpm / MAX_COUNT, coarsest)


def _accel_scales(axis: Axis) -> _Scales:
    """Twice the limit must fit, since that is how a crash is told."""
    at_rest, at_top = (_accel_limits_rpm_s(axis, rpm) for rpm in (0, axis.top_speed_rpm))
    to_fit = at_rest[:2] if axis.mechanics else at_rest
    return _Scales(2 * max(to_fit, default=0) / MAX_COUNT, min(at_top, default=math.inf) * _RESOLUTION)


def _accel_limits_rpm_s(axis: Axis, motor_rpm: float) -> list[float]:
    """The sizes at which ACCEL is set, either way, and then the one at which the rotor alone sets SHOCK."""
    limits = [abs(limit) / axis.m_s_per_rpm for limit in axis.accel_limits_m_s2(motor_rpm) or ()]
    if axis.motor_inertia_kgm2:
        limits.append(axis.torque_limit_nm(motor_rpm) / rotor_nm_per_rpm_s(axis))
    return limits
