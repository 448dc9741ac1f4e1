"""Products and roots that stay within the 30 bits of a small integer."""

from .layout import GAIN_BITS, GAIN_MASK, MAX_COUNT, UNIT_EXPONENT


def clamp(value: int, most: int) -> int:
    if value > most:
        return most
    if value < -most:
        return -most
    return value


def median(first: int, second: int, third: int) -> int:
    low = min(first, second)
    return max(low, min(max(first, second), third))


def scale(value: int, factor: int) -> int:
    """The value times a factor word, rounded to nearest. It saturates somewhere above 2**29."""
    size = abs(value)
    shift = (factor >> GAIN_BITS) - UNIT_EXPONENT
    gain = factor & GAIN_MASK
    if shift >= 0:
        size = min(size, MAX_COUNT >> shift) << shift
        size = (size >> GAIN_BITS) * gain + ((size & GAIN_MASK) * gain + (1 << GAIN_BITS - 1) >> GAIN_BITS)
    else:
        size = (size >> GAIN_BITS) * gain + ((size & GAIN_MASK) * gain >> GAIN_BITS)
        size = (size >> -1 - shift) + 1 >> 1
    return -size if value < 0 else size


def rescale(value: int, shift: int, most: int) -> int:
    """The value times 2**shift, held within ±most."""
    if shift < 0:
        return value >> -shift
    return clamp(value, most >> shift) << shift


def square_root(square: int) -> int:
    """Rounded down."""
    root = 0
    bit = 1 << 28
    while bit:
        if square >= root + bit:
            square -= root + bit
            root += bit << 1
        root >>= 1
        bit >>= 2
    return root
