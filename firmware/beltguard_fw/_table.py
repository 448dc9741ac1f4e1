"""The table: an image unfolded into one array of words, so that a tick only has to look things up.

    constants | derived words | index: a byte for each bucket of speeds | segments of the limit curve

Forces are in "load" units: torque counts shifted left until the limit at standstill has at least 24
bits. Every term of a tick stays below 2**29, so the sum of two is still a small integer on a 32-bit port.
`build` proves that for each image, since viper checks neither overflow nor bounds.

MicroPython folds a const() only within its own module, so each tick repeats the names that it uses.
A test holds the copies equal.
"""

import struct
from array import array

from . import _image
from ._compat import const
from ._flags import NO_IMAGE, OVERLOAD, SLACK, TENSION, TOOTH, TORQUE

MAX_COUNT = const(0x3FFFFFFF)  # inputs span ±MAX_COUNT
MAX_LOAD = const(7 << 26)  # a load above this may have saturated
MAX_LIMIT = const(1 << 26)
MIN_LIMIT = const(1 << 16)
MAX_TERM = const((1 << 29) - 1)

# Constants, from the image.
_TOP_SPEED = const(0)
_STILL_SPEED = const(1)
_TORQUE_SHIFT = const(2)
_MASS_SHIFT = const(3)
_MASS_GAIN = const(4)
_ROTOR_SHIFT = const(5)
_ROTOR_GAIN = const(6)
_WEIGHT = const(7)
_DRAG = const(8)
_WARN_1024THS = const(9)
_TRIP_LEVEL = const(10)
_TRIP_CAUSES = const(11)
_CLAMPS = const(12)
_ZERO_ON_TRIP = const(13)
_PLAN_SHIFT = const(14)
_PLAN_GAIN = const(15)
_PLAN_UP = const(16)
_PLAN_DOWN = const(17)
_HALF_WINDOW = const(18)
_SUM_SHIFT = const(19)
_OUT_SHIFT = const(20)
_OUT_GAIN = const(21)

# Derived here.
_TORQUE_CLIP = const(22)
_MASS_CLIP = const(23)
_ROTOR_CLIP = const(24)
_BUCKET_SHIFT = const(25)
_SPEED_SHIFT = const(26)
_INDEX = const(27)
_BUCKETS = const(256)
_SEGMENTS = const(_INDEX + _BUCKETS // 4)  # each: last speed, limit there, slope, which limit binds

_SLOPE_BITS = const(4)
_WEIGHT_BIAS = const(1 << 27)  # viper on x64 cannot load a negative word


def build(image: bytes) -> "array[int]":
    """The table of an image. ValueError for a damaged, cut or newer one."""
    rows = _image.verify(image)
    words = list(struct.unpack_from(_image.CONSTANTS, image, _image.CONSTANTS_AT))
    for at in (_WEIGHT, _PLAN_UP, _PLAN_DOWN):
        words[at] += _WEIGHT_BIAS
    for at, word in enumerate(words):
        is_shift = at in (_TORQUE_SHIFT, _MASS_SHIFT, _ROTOR_SHIFT, _PLAN_SHIFT, _SUM_SHIFT, _OUT_SHIFT)
        _require(0 <= word <= (29 if is_shift else MAX_COUNT))
    _require(abs(words[_WEIGHT] - _WEIGHT_BIAS) + words[_DRAG] < MAX_LIMIT)
    _require(words[_WARN_1024THS] <= 1024 and words[_TRIP_LEVEL] < MAX_TERM)
    _require(words[_TRIP_CAUSES] | TORQUE == OVERLOAD)
    _require(max(words[_MASS_GAIN], words[_ROTOR_GAIN]) < MAX_LIMIT)
    _require(0 < words[_HALF_WINDOW] <= 128)
    return _assemble(words, _segments(image, rows, words[_TOP_SPEED]))


def find_segment(table: "array[int]", speed: int) -> int:
    """Where the segment starts that holds a speed from 0 to the top speed. Safe in an interrupt."""
    at = speed >> table[_BUCKET_SHIFT]
    at = _SEGMENTS + ((table[_INDEX + (at >> 2)] >> ((at & 3) << 3) & 63) << 2)
    while speed > table[at]:
        at += 4
    return at


def interpolate(table: "array[int]", at: int, speed: int) -> int:
    """The limit. It climbs from the segment's low end, so each rounding lowers it. Safe in an interrupt."""
    return ((table[at] - speed >> table[_SPEED_SHIFT]) * table[at + 2] >> _SLOPE_BITS) + table[at + 1]


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("image is out of range")


def _shift_below(value: int, bound: int) -> int:
    shift = 0
    while value >> shift >= bound:
        shift += 1
    return shift


def _segments(image: bytes, rows: int, top_speed: int) -> "list[int]":
    """The cap, then the belt's array scaled to the axis. Big integers keep this exact."""
    cap_flag, cap, start, speed_per_rpm, load_per_rating = struct.unpack_from(
        _image.CURVE, image, _image.CURVE_AT
    )
    _require(cap_flag in (TENSION, SLACK, NO_IMAGE) and 0 <= start <= top_speed + 1)
    segments = []
    if start:
        _require(MIN_LIMIT <= cap < MAX_LIMIT)
        segments += [start - 1, cap, 0, cap_flag]

    speed_shift = _shift_below(top_speed, 1 << 16)
    for row in range(1, rows):
        rpm_before, rating_before, rpm, rating = struct.unpack_from(
            "<4H", image, _image.ROWS_AT + 4 * row - 4
        )
        knot = rpm * speed_per_rpm
        end = top_speed if row == rows - 1 else min(top_speed, knot >> 32)
        if end < start:
            continue
        run = (rpm - rpm_before) * speed_per_rpm
        fall = (rating_before - rating) * load_per_rating
        _require(run > 0 and fall >= 0)
        limit = rating * load_per_rating + fall * (knot - (end << 32)) // run >> 32
        steps = end - start >> speed_shift
        slope = (fall << speed_shift + _SLOPE_BITS) // run if steps else 0
        _require(limit >= MIN_LIMIT and limit + (steps * slope >> _SLOPE_BITS) < MAX_LIMIT)
        segments += [end, limit, slope, TOOTH]
        start = end + 1
    _require(start > top_speed)
    return segments


def _clip(shift: int, gain: int) -> int:
    return min(MAX_COUNT, MAX_TERM // gain << shift) if gain else MAX_COUNT


def _assemble(words: "list[int]", segments: "list[int]") -> "array[int]":
    top_speed = words[_TOP_SPEED]
    bucket_shift = _shift_below(top_speed, _BUCKETS)
    words += [
        MAX_TERM >> words[_TORQUE_SHIFT],
        _clip(words[_MASS_SHIFT], words[_MASS_GAIN]),
        _clip(words[_ROTOR_SHIFT], words[_ROTOR_GAIN]),
        bucket_shift,
        _shift_below(top_speed, 1 << 16),
    ]
    index = bytearray(_BUCKETS)
    segment = 0
    for bucket in range((top_speed >> bucket_shift) + 1):
        while bucket << bucket_shift > segments[4 * segment]:
            segment += 1
        index[bucket] = segment
    return array("i", words + list(struct.unpack("<64i", index)) + segments)
