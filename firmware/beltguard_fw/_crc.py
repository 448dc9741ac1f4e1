"""CRC-32, as zlib computes it. It allocates: not for interrupts."""


def slow_crc32(data: "bytes | bytearray | memoryview", crc: int = 0) -> int:
    # Two halves keep the loop within small integers.
    low = ~crc & 0xFFFF
    high = ~crc >> 16 & 0xFFFF
    for byte in data:
        low ^= byte
        for _ in range(8):
            carry = low & 1
            low = low >> 1 | (high & 1) << 15
            high >>= 1
            if carry:
                low ^= 0x8320
                high ^= 0xEDB8
    return (high ^ 0xFFFF) << 16 | low ^ 0xFFFF


try:
    from binascii import crc32
except ImportError:  # small ports leave it out
    crc32 = slow_crc32  # type: ignore[assignment]
