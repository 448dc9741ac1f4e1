"""The table: an image unfolded into one array of words, so that a tick only has to look things up.

    constants | derived words | the observer's words | index | segments of the limit curve | plan

`build` proves that no term of a tick overflows, since viper checks neither overflow nor bounds.
"""

import struct
from array import array

from . import _image, _spring
from ._compat import const
from ._flags import NO_IMAGE, OVERLOAD, SLACK, TENSION, TOOTH, TORQUE
from ._image import require

# Copied from _source/layout.py by `run.py generate`.
_MAX_COUNT = const(1073741823)
_MAX_TERM = const(536870911)
_MAX_SHIFT = const(28)
_SLOPE_BITS = const(4)
_SHIFT_LABEL = const(16)
_IMAGE_LABEL = const(21)
_TOP_SPEED = const(0)
_STILL_SPEED = const(1)
_TORQUE_SHIFT = const(2)
_MASS_SHIFT = const(3)
_MASS_GAIN = const(4)
_ROTOR_SHIFT = const(5)
_ROTOR_GAIN = const(6)
_STATIC_UP = const(7)
_STATIC_DOWN = const(8)
_WARN_1024THS = const(9)
_TRIP_LEVEL = const(10)
_TRIP_CAUSES = const(11)
_CLAMPS = const(12)
_ZERO_ON_TRIP = const(13)
_PLAN_SHIFT = const(14)
_PLAN_UP = const(16)
_PLAN_DOWN = const(17)
_HALF_WINDOW = const(18)
_SUM_SHIFT = const(19)
_OUT_SHIFT = const(20)
_OUT_GAIN = const(21)
_TORQUE_CLIP = const(22)
_MASS_CLIP = const(23)
_ROTOR_CLIP = const(24)
_DRAG = const(25)
_SPEED_SHIFT = const(26)
_FINE_TOP = const(27)
_FINE_SHIFT = const(28)
_COARSE_SHIFT = const(29)
_STEP_SHIFT = const(30)
_SUM_CLIP = const(31)
_SUM_GATE = const(32)
_PLAN = const(46)
_INDEX = const(47)
_FINE_BUCKETS = const(136)
_INDEX_BYTES = const(376)
_FINE_INDEX = const(188)
_COARSE_INDEX = const(307)
_SEGMENTS = const(141)
_KIND = const(3)
_SEGMENT_WORDS = const(4)

MAX_COUNT = _MAX_COUNT
MAX_LOAD = const(7 << 26)  # a belt force above this may have saturated
MAX_LIMIT = const(1 << 26)
MIN_LIMIT = const(1 << 16)


def build(image: bytes, place: int = 0) -> "array[int]":
    """The table of the image at this place among an axis's. ValueError for a damaged, cut or newer one."""
    rows = _image.verify(image)
    words = list(struct.unpack_from(_image.CONSTANTS, image, _image.CONSTANTS_AT))
    for at, word in enumerate(words):
        if at in (_STATIC_UP, _STATIC_DOWN):
            require(abs(word) <= MAX_LIMIT)
        elif at in (_PLAN_UP, _PLAN_DOWN):
            require(abs(word) <= _MAX_TERM)
        else:
            is_shift = at in (_TORQUE_SHIFT, _MASS_SHIFT, _ROTOR_SHIFT, _PLAN_SHIFT, _SUM_SHIFT, _OUT_SHIFT)
            require(0 <= word <= (_MAX_SHIFT if is_shift else MAX_COUNT))
    require(words[_TRIP_LEVEL] < _MAX_TERM and words[_TRIP_CAUSES] | TORQUE == OVERLOAD)
    require(words[_WARN_1024THS] <= 1024 and words[_STILL_SPEED] <= words[_TOP_SPEED])
    require(words[_ZERO_ON_TRIP] <= words[_CLAMPS])
    require(max(words[_MASS_GAIN], words[_ROTOR_GAIN]) < MAX_LIMIT and 0 < words[_HALF_WINDOW] <= 128)
    segments = _segments(image, rows, words[_TOP_SPEED])
    for at in range(_KIND, len(segments), _SEGMENT_WORDS):
        segments[at] |= words[_TORQUE_SHIFT] << _SHIFT_LABEL | place << _IMAGE_LABEL
    return _assemble(image, words, segments)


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
    require(cap_flag in (TENSION, SLACK, NO_IMAGE) and 0 <= start <= top_speed + 1)
    segments = []
    if start:
        require(MIN_LIMIT <= cap < MAX_LIMIT)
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
        require(run > 0 and fall >= 0)
        limit = rating * load_per_rating + fall * (knot - (end << 32)) // run >> 32
        steps = end - start >> speed_shift
        slope = (fall << speed_shift + _SLOPE_BITS) // run if steps else 0
        require(limit >= MIN_LIMIT and limit + (steps * slope >> _SLOPE_BITS) < MAX_LIMIT)
        segments += [end, limit, slope, TOOTH]
        start = end + 1
    require(start > top_speed)
    return segments


def _clip(shift: int, gain: int) -> int:
    return min(MAX_COUNT, (_MAX_TERM // (gain or 1) << shift) - 1)


def _assemble(image: bytes, words: "list[int]", segments: "list[int]") -> "array[int]":
    top_speed = words[_TOP_SPEED]
    shift = max(_shift_below(top_speed, 2048), _shift_below(words[_STILL_SPEED], _FINE_BUCKETS))
    words += [0] * (_INDEX - len(words))
    words[_DRAG] = max(0, words[_STATIC_UP] + words[_STATIC_DOWN] >> 1)
    # The tick rounds an acceleration up as ((size - 1 >> shift) + 1) * gain. The last gain is added here.
    words[_STATIC_UP] += words[_MASS_GAIN]
    words[_STATIC_DOWN] += words[_MASS_GAIN]
    words[_TORQUE_CLIP] = _MAX_TERM >> words[_TORQUE_SHIFT]
    words[_MASS_CLIP] = _clip(words[_MASS_SHIFT], words[_MASS_GAIN])
    words[_ROTOR_CLIP] = _clip(words[_ROTOR_SHIFT], words[_ROTOR_GAIN])
    words[_SPEED_SHIFT] = _shift_below(top_speed, 1 << 16)
    words[_FINE_TOP] = min((_FINE_BUCKETS << shift) - 1, top_speed)
    words[_FINE_SHIFT] = shift
    words[_COARSE_SHIFT] = shift + 3
    words[_STEP_SHIFT] = max(0, words[_SPEED_SHIFT] - 3)
    words[_SUM_CLIP] = MAX_COUNT // (words[_OUT_GAIN] or 1)
    # The clip is 16 to 32 times the limit, so what passes the gate adds 6 % of the limit at most.
    words[_SUM_GATE] = min(words[_SUM_CLIP] << words[_SUM_SHIFT] >> 9, MAX_COUNT)
    plan = _spring.unfold(image, words)
    words[_PLAN] = _SEGMENTS + len(segments) if plan else 0
    index = bytearray(_INDEX_BYTES)
    segment = 0
    for at in range(_INDEX_BYTES):
        bucket = at if at < _FINE_BUCKETS else at + _FINE_INDEX - _COARSE_INDEX << 3
        while min(bucket << shift, top_speed) > segments[_SEGMENT_WORDS * segment]:
            segment += 1
        index[at] = segment
    return array("i", words + list(struct.unpack("<%di" % (_SEGMENTS - _INDEX), index)) + segments + plan)
