"""The words of an image of version 2: the observer's constants, and the planner's plan."""

import math
from itertools import accumulate, pairwise

from beltguard._axis import Axis
from beltguard._axis.motion import Profile, count_m
from beltguard._compiler.fixed_point import force_units_per_n, torque_shift
from beltguard._compiler.sensing import observer_window_ticks, speed_window_ticks, top_step_counts
from beltguard._errors import InputError
from beltguard_fw._source import layout
from beltguard_fw._source.layout import GAIN_BITS, Plan, Table
from beltguard_fw._spring import factor_word

_MOTORS = {"servo": 1, "stepper": 2}
DAMPING_RATIO = 0.02  # of the stepper's model. Real belts have about that, or more
_GATE_SHARE = 0.25  # of the limit: the most that a wrong position which passes as noise adds to the reading
_ROTOR_GATE_SHARE = 0.9  # a rotor may really ring by so much from tick to tick. More could pass for a crash
_SUM_BITS = 28
_FASTEST_RPM = 30_000  # sets a speed's fraction bits, so that they are the same in all images of an axis
_MAX_FRACTION_BITS = 27


def spring_words(axis: Axis, profile: Profile | None) -> list[int]:
    assert axis.motor
    words = {Table.MOTOR: _MOTORS[axis.motor]}
    if axis.units.counts_per_rev:
        words |= _observer_words(axis)
    own = [words.get(Table(at), 0) for at in range(Table.MOTOR, Table.PLAN)]
    return own + (_plan_words(axis, profile) if profile else [])


def _factor(value: float) -> int:
    mantissa, exponent = math.frexp(value)
    return factor_word(round(math.ldexp(mantissa, 40)), 40 - exponent)


def _speed_counts_per_step(axis: Axis) -> float:
    """Of one position count a tick."""
    return count_m(axis) * axis.guard.tick_hz / axis.m_s_per_rpm / axis.units.rpm_per_count


def _accel_counts_per_step(axis: Axis) -> float:
    return count_m(axis) * axis.guard.tick_hz**2 / axis.m_s_per_rpm / axis.units.rpm_s_per_count


def _observer_words(axis: Axis) -> dict[Table, int]:
    window, speed_window = observer_window_ticks(axis), speed_window_ticks(axis)
    gate_share = _GATE_SHARE
    if axis.motor == "servo":
        words, count_n = _servo_words(axis, window)
        gate_share = max(gate_share, _ROTOR_GATE_SHARE / window**2)
    else:
        words, count_n = _stepper_words(axis)
    gate = math.floor(gate_share * axis.force_limit_n(axis.top_speed_rpm) / count_n)
    return words | {
        Table.TOP_STEP: math.ceil(top_step_counts(axis)),
        Table.WINDOW: window,
        Table.SPEED_WINDOW: speed_window,
        Table.STEP_GATE: min(max(gate, layout.LEAST_GATE), layout.MAX_POSITION_STEP),
        Table.SPEED_FACTOR: _factor(_speed_counts_per_step(axis) / speed_window),
        Table.ACCEL_FACTOR: _factor(_accel_counts_per_step(axis) / window**2),
    }


def _servo_words(axis: Axis, window: int) -> tuple[dict[Table, int], float]:
    """Its words, and the force that one count of the bend stands for."""
    radians_a_count = math.tau / (axis.units.counts_per_rev or 1)
    count_nm = (axis.motor_inertia_kgm2 or 0) * radians_a_count * (axis.guard.tick_hz / window) ** 2
    count_n, weights = count_nm / axis.nm_per_n, 2 * window**2
    greatest_sum = weights * (layout.MAX_TERM >> torque_shift(axis))
    shift = max(0, greatest_sum.bit_length() - _SUM_BITS)
    words = {
        Table.IMPULSE_SHIFT: shift,
        Table.IMPULSE_FACTOR: _factor(2 ** (shift + torque_shift(axis)) / weights),
        Table.INERTIA_FACTOR: _factor(count_n * force_units_per_n(axis)),
    }
    return words, count_n


def _stepper_words(axis: Axis) -> tuple[dict[Table, int], float]:
    """Its words, and the force of one count of stretch. They are exact for even stepping within each tick."""
    assert axis.softest_n_m and axis.ringing_period_s
    angle = math.tau / (axis.ringing_period_s * axis.guard.tick_hz)
    count_n = axis.softest_n_m * count_m(axis)
    ringing = 4 * math.sin(angle / 2) ** 2
    words = {
        # In this ratio to the ringing, a steady acceleration gives exactly mass times acceleration.
        Table.SPRING_FACTOR: _factor(count_n * force_units_per_n(axis) * ringing / angle**2),
        Table.RINGING_FACTOR: _factor(min(ringing, 0.9999)),
        Table.DAMPING_FACTOR: _factor(2 * DAMPING_RATIO * angle),
    }
    return words, count_n


def _plan_words(axis: Axis, profile: Profile) -> list[int]:
    assert axis.ringing_period_s
    tick_hz, smoothing = axis.guard.tick_hz, profile.smoothing
    fastest_step = _FASTEST_RPM / 60 * (axis.units.counts_per_rev or 1) / tick_hz
    fraction_bits = min(math.floor(math.log2(layout.MAX_PLAN_SPEED / fastest_step)), _MAX_FRACTION_BITS)
    block_bits = smoothing.block_ticks.bit_length() - 1
    if block_bits > min(fraction_bits, layout.WEIGHT_BITS):
        raise InputError(
            "units.counts_per_rev: the planner cannot hold so many counts for a load that rings so slowly. "
            "Shift the encoder's counts right by a few bits, and divide counts_per_rev to match."
        )
    per_m_s = 2**fraction_bits / count_m(axis) / tick_hz
    bands = [band for band in profile.bands if band.start_m_s * per_m_s < layout.MAX_PLAN_SPEED]
    cruise = min(round(profile.cruise_m_s * per_m_s), layout.MAX_PLAN_SPEED)
    root_shift = max(0, cruise.bit_length() - GAIN_BITS)
    starts = [math.floor(band.start_m_s * per_m_s) >> root_shift << root_shift for band in bands]

    # For each sign of acceleration: its gain in speed a tick, and the counts that it takes to stop.
    gains = [[band.up_m_s2, band.down_m_s2] for band in bands]
    gains = [[accel_m_s2 * per_m_s / tick_hz for accel_m_s2 in pair] for pair in gains]
    squares = [(end**2 - start**2) / 2 ** (fraction_bits + 1) for start, end in pairwise([*starts, cruise])]
    stops = [
        list(
            accumulate((square / pair[way] for square, pair in zip(squares, gains, strict=True)), initial=0.0)
        )
        for way in (0, 1)
    ]
    longest = max(stops[0][-1], stops[1][-1], 1)
    distance_bits = min(max(math.floor(math.log2(layout.MAX_PLAN_SPEED / longest)), 0), _MAX_FRACTION_BITS)

    speed_counts = _speed_counts_per_step(axis) / 2**fraction_bits
    words = {
        Plan.FRACTION_BITS: fraction_bits,
        Plan.BLOCK_BITS: block_bits,
        Plan.TAPS: smoothing.taps,
        Plan.PERIOD: round(axis.ringing_period_s * tick_hz),
        Plan.DWELL: smoothing.taps if profile.dwells else 0,
        Plan.TO_SPEED: _factor(speed_counts),
        Plan.TO_ACCEL: _factor(_accel_counts_per_step(axis) / 2 ** (fraction_bits + block_bits)),
        Plan.FROM_SPEED: _factor(1 / speed_counts),
        Plan.CRUISE_SPEED: cruise,
        Plan.LAST_BRAKE: min(math.ceil(min(map(min, gains)) * smoothing.block_ticks), layout.MAX_PLAN_SPEED),
        Plan.BANDS: len(bands),
        Plan.DISTANCE_BITS: distance_bits,
        Plan.ROOT_SHIFT: root_shift,
        Plan.SQUARE_EXPONENT: fraction_bits + 1 - 2 * root_shift - distance_bits,
    }
    plan = [words[Plan(at)] for at in range(Plan.WEIGHTS)]
    # Rounding the running sum keeps the total exact.
    sums = accumulate(smoothing.weights(), initial=0.0)
    plan += [high - low for low, high in pairwise(round(total * 2**layout.WEIGHT_BITS) for total in sums)]
    for at, start in enumerate(starts):
        plan.append(start)
        for way in (0, 1):
            plan += [
                min(math.ceil(stops[way][at] * 2**distance_bits), layout.MAX_TERM),
                _factor(gains[at][way]),
            ]
    return plan
