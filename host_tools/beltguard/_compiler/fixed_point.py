"""The axis's constants as integers. Limits are rounded down and loads up, always."""

import math
import struct
from bisect import bisect_left
from typing import NamedTuple

import beltguard_fw
from beltguard._axis import Axis
from beltguard._compiler.resolution import (
    estimator_step_rpm,
    half_window_ticks,
    rotor_nm_per_rpm_s,
    top_speed_counts,
)
from beltguard._compiler.sensing import speed_window_ticks, top_step_counts
from beltguard.catalog import BeltArray, belt_array
from beltguard_fw import MAX_COUNT, OVERLOAD, TORQUE, _image
from beltguard_fw._source.layout import MAX_SHIFT, MAX_TERM, Table

_LIMIT_BITS = 24  # of the limit at standstill, unless the torque counts have more
_GAIN_BITS = 11  # with the rest of 29 bits left for the acceleration, both round by under 0.1 %
_ESTIMATOR_SUM_BITS = 17
_ESTIMATOR_RANGE = 16  # times the acceleration at the limit
_LEVEL_RATING = 1 << 15
_ONE = 1 << 32  # in 32.32 bits
_BELOW = 1 - 1e-12  # keeps the floats' own rounding on the safe side


class _Gain(NamedTuple):
    """A factor, applied as (counts >> shift) * gain."""

    shift: int = 0
    gain: int = 0

    @classmethod
    def at_least(cls, factor: float) -> "_Gain":
        shift = min(MAX_SHIFT, max(0, _GAIN_BITS - 1 - math.floor(math.log2(factor))))
        return cls(shift, math.ceil(factor * 2**shift / _BELOW))


def encode_constants(axis: Axis) -> bytes:
    settings = axis.guard
    top_speed = top_speed_counts(axis)
    clamps = settings.action == "clamp"
    words = {
        Table.TOP_SPEED: top_speed,
        Table.STILL_SPEED: min(top_speed, _still_speed(axis)),
        Table.TORQUE_SHIFT: torque_shift(axis),
        Table.WARN_1024THS: math.floor(settings.warn_at * 1024),
        Table.TRIP_LEVEL: min(2 * settings.trip_ticks, MAX_TERM - 1),
        Table.TRIP_CAUSES: OVERLOAD & ~TORQUE if clamps and not settings.trip_on_clamp else OVERLOAD,
        Table.CLAMPS: int(clamps),
        Table.ZERO_ON_TRIP: int(settings.on_trip == "zero"),
        **_rotor_words(axis),
        **_mass_words(axis),
        **_estimator_words(axis),
    }
    count = struct.calcsize(_image.CONSTANTS) // 4
    return struct.pack(_image.CONSTANTS, *(words.get(Table(at), 0) for at in range(count)))


def limit_array(axis: Axis) -> BeltArray:
    """The belt's array, or a level one where the top speed's rating holds at every speed."""
    tooth_n = axis.tooth_limit_n(0)
    if not (axis.has_level_limit and tooth_n and axis.tooth_cm):
        return belt_array(axis.belt, axis.geometry.rated.teeth)
    rows = (struct.pack(_image.ROW, rpm, _LEVEL_RATING) for rpm in (0, 1))
    return BeltArray(b"".join(rows), tooth_n / axis.tooth_cm / _LEVEL_RATING)


def encode_curve(axis: Axis, array: BeltArray) -> bytes:
    """The cap, which holds at low speeds, and the two factors that scale the belt's array."""
    rpm_per_count = axis.units.rpm_per_count
    first_tooth_speed = bisect_left(
        range(top_speed_counts(axis) + 1),
        True,
        key=lambda speed: axis.limited_by(min(speed * rpm_per_count, axis.top_speed_rpm)) == "tooth",
    )
    load_per_n = force_units_per_n(axis) * _BELOW
    cap = math.floor(axis.cap_force_n * load_per_n) if first_tooth_speed else 0
    cap_flag = beltguard_fw.SLACK if axis.cap_kind == "slack" else beltguard_fw.TENSION
    # Rounded down, this moves each row to a lower speed, where the true rating is no lower.
    speed_per_rpm = _BELOW / (rpm_per_count * axis.table_rpm_per_motor_rpm)
    load_per_rating = array.n_cm_per_count * (axis.tooth_cm or 0) * load_per_n
    factors = (min(math.floor(factor * _ONE), _ONE**2 - 1) for factor in (speed_per_rpm, load_per_rating))
    return struct.pack(_image.CURVE, cap_flag, cap, first_tooth_speed, *factors)


def _still_speed(axis: Axis) -> int:
    """Unless the file says otherwise, a servo that hunts by one count stands still."""
    speed = axis.guard.still_rpm / axis.units.rpm_per_count
    if (
        axis.motor == "servo"
        and axis.units.counts_per_rev
        and "still_rpm" not in axis.file.guard.model_fields_set
    ):
        speed = max(speed, top_speed_counts(axis) / top_step_counts(axis) / speed_window_ticks(axis) + 1)
    return math.floor(speed)


def torque_shift(axis: Axis) -> int:
    counts = math.floor(axis.torque_limit_nm(0) / axis.units.nm_per_count)
    return max(0, _LIMIT_BITS - counts.bit_length())


def _load_per_nm(axis: Axis) -> float:
    return math.ldexp(1 / axis.units.nm_per_count, torque_shift(axis))


def force_units_per_n(axis: Axis) -> float:
    return axis.nm_per_n * _load_per_nm(axis)


def _rotor_words(axis: Axis) -> dict[Table, int]:
    if not axis.motor_inertia_kgm2:
        return {}
    rotor = _Gain.at_least(rotor_nm_per_rpm_s(axis) * axis.units.rpm_s_per_count * _load_per_nm(axis))
    return {Table.ROTOR_SHIFT: rotor.shift, Table.ROTOR_GAIN: rotor.gain}


def _mass_words(axis: Axis) -> dict[Table, int]:
    mechanics = axis.mechanics
    if mechanics is None:
        return {}
    load_per_n = force_units_per_n(axis)
    load_per_kg_count = load_per_n * axis.m_s_per_rpm * axis.units.rpm_s_per_count
    mass = _Gain.at_least(mechanics.mass_kg * load_per_kg_count)
    up = math.ceil(mechanics.static_up_n * load_per_n)
    down = math.ceil(mechanics.static_down_n * load_per_n)
    down += (up - down) % 2  # so that their mean, the drag, is whole

    # (F·η² − static) / m is (F − static/η²) / (m/η²), which needs no factor on the limit.
    share = axis.gear_efficiency**2
    plan = _Gain.at_least(mechanics.planner_mass_kg / share * load_per_kg_count)
    # The tick rounds an acceleration up to its own step. A planner with finer steps must allow for that.
    margin = mass.gain if plan.shift < mass.shift else 0

    def planner_static(static: int) -> int:
        return max(-MAX_TERM, min(math.ceil(static / share) + margin, MAX_TERM))

    return {
        Table.MASS_SHIFT: mass.shift,
        Table.MASS_GAIN: mass.gain,
        Table.STATIC_UP: up,
        Table.STATIC_DOWN: down,
        Table.PLAN_SHIFT: plan.shift,
        Table.PLAN_GAIN: plan.gain,
        Table.PLAN_UP: planner_static(up),
        Table.PLAN_DOWN: planner_static(down),
    }


def _estimator_words(axis: Axis) -> dict[Table, int]:
    """The factor from the estimator's difference of sums to acceleration counts."""
    units, half_window = axis.units, half_window_ticks(axis.guard.accel_window_ticks)
    factor = estimator_step_rpm(axis) * axis.guard.tick_hz / half_window**2 / units.rpm_s_per_count

    at_limit_rpm_s = []
    if axis.mechanics:
        at_limit_rpm_s.append(axis.force_limit_n(0) / axis.mechanics.mass_kg / axis.m_s_per_rpm)
    if axis.motor_inertia_kgm2:
        at_limit_rpm_s.append(axis.torque_limit_nm(0) / rotor_nm_per_rpm_s(axis))
    full_scale = _ESTIMATOR_RANGE * min(at_limit_rpm_s, default=math.inf) / units.rpm_s_per_count
    full_scale = min(max(full_scale, factor), MAX_COUNT)

    sum_shift = min(MAX_SHIFT, max(0, math.ceil(full_scale / factor).bit_length() - _ESTIMATOR_SUM_BITS))
    out_shift = min(MAX_SHIFT, max(0, math.floor(math.log2(MAX_COUNT / full_scale))))
    return {
        Table.HALF_WINDOW: half_window,
        Table.SUM_SHIFT: sum_shift,
        Table.OUT_SHIFT: out_shift,
        Table.OUT_GAIN: min(MAX_COUNT, math.ceil(factor * 2 ** (sum_shift + out_shift))),
    }
