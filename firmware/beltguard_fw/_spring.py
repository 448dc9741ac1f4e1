"""The part of a table that the observer and the planner use. An image of version 2 brings its words."""

import struct

from . import _image
from ._compat import const

# Copied from _source/layout.py by `run.py generate`.
_MAX_COUNT = const(1073741823)
_MAX_TERM = const(536870911)
_MAX_SHIFT = const(28)
_RING_TICKS = const(256)
_GAIN_BITS = const(15)
_GAIN_MASK = const(32767)
_UNIT_EXPONENT = const(30)
_LEAST_GATE = const(3)
_MAX_PLAN_SPEED = const(268435455)
_MAX_TAPS = const(32)
_WEIGHT_BITS = const(14)
_TOP_SPEED = const(0)
_HALF_WINDOW = const(18)
_SUM_SHIFT = const(19)
_OUT_SHIFT = const(20)
_OUT_GAIN = const(21)
_STEP_SHIFT = const(30)
_MOTOR = const(33)
_TOP_STEP = const(34)
_WINDOW = const(35)
_SPEED_WINDOW = const(36)
_STEP_GATE = const(37)
_IMPULSE_SHIFT = const(38)
_SPEED_FACTOR = const(39)
_ACCEL_FACTOR = const(40)
_RINGING_FACTOR = const(44)
_DAMPING_FACTOR = const(45)
_PLAN = const(46)
_FRACTION_BITS = const(0)
_BLOCK_BITS = const(1)
_TAPS = const(2)
_DWELL = const(4)
_TO_SPEED = const(5)
_FROM_SPEED = const(7)
_CRUISE_SPEED = const(8)
_LAST_BRAKE = const(9)
_BANDS = const(10)
_DISTANCE_BITS = const(11)
_ROOT_SHIFT = const(12)
_SQUARE_EXPONENT = const(13)
_WEIGHTS = const(14)
_START = const(0)
_BRAKE_UP = const(1)
_UP = const(2)
_BRAKE_DOWN = const(3)
_DOWN = const(4)
_BAND_WORDS = const(5)

_MAX_FACTOR = const((2 * _UNIT_EXPONENT << _GAIN_BITS) - 1)
_BELOW_ONE = const((_UNIT_EXPONENT + 1 << _GAIN_BITS) - 1)
_ONE_AS_DOUBLE = const(1023)  # the exponent


def factor_word(numerator: int, shift: int) -> int:
    """The word with which a tick multiplies by numerator / 2**shift, to 15 bits."""
    while numerator and numerator >> _GAIN_BITS != 1:
        numerator, shift = (
            (numerator >> 1, shift - 1) if numerator > _GAIN_MASK else (numerator * 2, shift + 1)
        )
    exponent = _UNIT_EXPONENT + _GAIN_BITS + 1 - shift
    if not numerator or exponent < 0:
        return 0
    return min(exponent << _GAIN_BITS | min(numerator + 1 >> 1, _GAIN_MASK), _MAX_FACTOR)


def unfold(image: bytes, words: "list[int]") -> "list[int]":
    """Fill in the observer's words of a table. It returns the plan, which is empty if there is none."""
    spring = _image.spring_words(image)
    _image.require(image[2] == _image.RIGID_VERSION or len(spring) >= _PLAN - _MOTOR)
    own, plan = spring[: _PLAN - _MOTOR], spring[_PLAN - _MOTOR :]
    words[_MOTOR : _MOTOR + len(own)] = own
    if not words[_TOP_STEP]:
        _take_as_rigid(image, words)
    _image.require(min(words[_MOTOR:_PLAN]) >= 0 and max(words[_SPEED_FACTOR:_PLAN]) <= _MAX_FACTOR)
    _image.require(max(words[_RINGING_FACTOR], words[_DAMPING_FACTOR]) <= _BELOW_ONE)
    _image.require(min(words[_WINDOW], words[_SPEED_WINDOW]) > 0 and words[_IMPULSE_SHIFT] <= _MAX_SHIFT)
    _image.require(max(words[_WINDOW], words[_SPEED_WINDOW]) <= _RING_TICKS // 2)
    _image.require(max(words[_MOTOR:_PLAN]) <= _MAX_COUNT and (not plan or _is_sound(plan)))
    return plan


def _take_as_rigid(image: bytes, words: "list[int]") -> None:
    """The observer then judges as `check` and the estimator do, with speeds in counts a second."""
    # The scales are doubles, read here without floats, which a port may lack.
    rpm, _, _, tick_hz = struct.unpack_from("<4Q", image, _image.SCALES_AT)
    rate, shift = tick_hz & (1 << 52) - 1 | 1 << 52, _ONE_AS_DOUBLE + 52 - (tick_hz >> 52)
    # A speed count of 1 rpm or more is no encoder's count a second.
    if not words[_MOTOR] and rpm >> 52 < _ONE_AS_DOUBLE:
        words[_TOP_STEP] = min((words[_TOP_SPEED] << max(0, shift)) // rate + 1, _MAX_COUNT) if tick_hz else 1
    words[_WINDOW] = words[_HALF_WINDOW]
    words[_SPEED_WINDOW] = 1
    words[_STEP_GATE] = _LEAST_GATE
    words[_SPEED_FACTOR] = factor_word(rate, shift)
    shift += words[_STEP_SHIFT] + words[_SUM_SHIFT] + words[_OUT_SHIFT]
    words[_ACCEL_FACTOR] = factor_word(rate * words[_OUT_GAIN], shift)


def _is_sound(plan: "list[int]") -> bool:
    """Whether the planner stays within its arrays, and within 30 bits."""
    if len(plan) <= _WEIGHTS or not 0 < plan[_TAPS] <= _MAX_TAPS:
        return False
    weights, bands = plan[_WEIGHTS : _WEIGHTS + plan[_TAPS]], plan[_WEIGHTS + plan[_TAPS] :]
    if not bands or len(bands) != plan[_BANDS] * _BAND_WORDS:
        return False
    factors = bands[_UP::_BAND_WORDS] + bands[_DOWN::_BAND_WORDS]
    factors += [factor + (plan[_SQUARE_EXPONENT] << _GAIN_BITS) for factor in factors]
    factors += plan[_TO_SPEED : _FROM_SPEED + 1]
    speeds = bands[_START::_BAND_WORDS] + plan[_CRUISE_SPEED : _LAST_BRAKE + 1]
    return (
        min(plan[:_SQUARE_EXPONENT] + weights + bands + factors) >= 0
        and max(plan) <= _MAX_TERM
        and max(factors) <= _MAX_FACTOR
        and sum(weights) == 1 << _WEIGHT_BITS
        and plan[_BLOCK_BITS] <= min(plan[_FRACTION_BITS], _WEIGHT_BITS)
        and max(plan[_FRACTION_BITS], plan[_DISTANCE_BITS], plan[_ROOT_SHIFT] + _GAIN_BITS) <= _MAX_SHIFT
        and max(speeds) <= _MAX_PLAN_SPEED
        and max(speeds[:-1]) >> plan[_ROOT_SHIFT] <= _GAIN_MASK
        and bands[_BRAKE_UP] == bands[_BRAKE_DOWN] == 0
        and plan[_DWELL] <= _MAX_TAPS
    )
