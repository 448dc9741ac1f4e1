"""The belt's limits at a speed, from the table."""

from . import Words, signed
from .layout import COARSE_INDEX, FINE_INDEX, MAX_COUNT, SEGMENTS, SLOPE_BITS, Segment, Table


def rated_speed(table: Words, speed: int) -> int:
    """The size of a speed, or the top speed if that is less."""
    size = abs(speed)
    if size > table[Table.TOP_SPEED] or size < 0:  # viper's abs of an input out of range can be negative
        size = table[Table.TOP_SPEED]
    return size


def find_segment(table: Words, size: int) -> int:
    """The index leads to the segment that holds this speed, or to one shortly before it."""
    if size <= table[Table.FINE_TOP]:
        at = (size >> table[Table.FINE_SHIFT]) + FINE_INDEX
    else:
        at = (size >> table[Table.COARSE_SHIFT]) + COARSE_INDEX
    at = (table[at >> 2] >> ((at & 3) << 3) & 63) * Segment.SEGMENT_WORDS + SEGMENTS
    while size > table[at]:
        at += Segment.SEGMENT_WORDS
    return at


def segment_limit(table: Words, segment: int, size: int) -> int:
    """The limit climbs from the segment's fast end, so that each rounding lowers it."""
    steps = table[segment] - size >> table[Table.SPEED_SHIFT]
    return (steps * table[segment + Segment.SLOPE] >> SLOPE_BITS) + table[segment + Segment.END_LIMIT]


def limit_at(table: Words, speed: int) -> int:
    """The limit in force units. Above the top speed, it is the top speed's."""
    size = rated_speed(table, speed)
    segment = find_segment(table, size)
    return segment_limit(table, segment, size)


def headroom(table: Words, speed: int, static_word: int) -> int:
    """The acceleration that the limit leaves room for, beside the static force of that direction."""
    spare = limit_at(table, speed) - signed(table[static_word])
    if spare <= 0:
        return 0
    if not table[Table.PLAN_GAIN]:
        return MAX_COUNT  # the axis file has no [load]
    spare //= table[Table.PLAN_GAIN]
    return min(spare, MAX_COUNT >> table[Table.PLAN_SHIFT]) << table[Table.PLAN_SHIFT]
