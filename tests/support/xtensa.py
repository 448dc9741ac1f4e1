"""Runs viper code as Xtensa code, the ESP32's, in an interpreter of the instructions that it uses.

MicroPython's Xtensa emitter has had faults that its ARM and x64 ones have not.
"""

import struct

from support.machine_code import (
    ARGUMENTS,
    CODE,
    CONTEXT,
    DATA,
    FLOOR_DIVIDE,
    FUN_TABLE,
    HELPERS,
    OBJECTS,
    STACK_TOP,
    TO_NATIVE,
    TO_OBJECT,
)

STACK_BYTES = 1024
WORD = 0xFFFFFFFF
POISON = 0xDEADBEEF

STAND_INS = {
    TO_NATIVE: lambda value, kind: value >> 1 if kind == 2 else value,
    TO_OBJECT: lambda value, kind: value << 1 | 1,
    FLOOR_DIVIDE: lambda dividend, divisor: dividend // divisor,
}

# By the instruction's two top fields.
ARITHMETIC = {
    (0, 1): lambda s, t, sar: s & t,
    (0, 2): lambda s, t, sar: s | t,
    (0, 3): lambda s, t, sar: s ^ t,
    (0, 6): lambda s, t, sar: -t,
    (0, 8): lambda s, t, sar: s + t,
    (0, 9): lambda s, t, sar: 2 * s + t,
    (0, 10): lambda s, t, sar: 4 * s + t,
    (0, 12): lambda s, t, sar: s - t,
    (1, 9): lambda s, t, sar: t >> sar,
    (1, 10): lambda s, t, sar: s << 32 - sar,
    (1, 11): lambda s, t, sar: signed(t) >> sar,
    (2, 8): lambda s, t, sar: s * t,
}


def signed(value, bits=32):
    return (value & (1 << bits) - 1 ^ 1 << bits - 1) - (1 << bits - 1)


class Cpu:
    """One call of a viper function. Any access outside `memory`, buffers by their address, is an error."""

    def __init__(self, memory, argument_count):
        self.memory = memory
        self.a = [POISON, STACK_TOP, DATA, argument_count, 0, ARGUMENTS] + [POISON] * 10
        self.pc = self.sar = 0

    def run(self):
        code = self.memory[CODE]
        kinds = {0: self._register, 1: self._literal, 2: self._immediate, 6: self._jump, 7: self._compare}
        while (word := int.from_bytes(code[self.pc : self.pc + 3], "little")) & 0xFFFF != 0xF01D:  # retw.n
            kind, *fields = (word >> at & 15 for at in range(0, 16, 4))
            offset = kinds.get(kind, self._narrow)(word, *fields)
            self.pc += (2 if kind >= 8 else 3) if offset is None else 4 + offset
        return signed(self.a[2])

    def _view(self, address, size):
        start = max(start for start in self.memory if start <= address)
        view = memoryview(self.memory[start])[address - start : address - start + size]
        assert len(view) == size and address % size == 0, f"access to {address:#x}"
        return view

    def _load(self, address, size=4):
        return int.from_bytes(self._view(address, size), "little")

    def _store(self, address, value):
        self._view(address, 4)[:] = value.to_bytes(4, "little")

    def _register(self, word, t, s, r):
        a, operation = self.a, (word >> 16 & 15, word >> 20)
        if (operation, r, t) == ((0, 0), 0, 14):  # callx8
            result = STAND_INS[a[s] - HELPERS](signed(a[10]), signed(a[11]))
            a[8:] = [POISON, POISON, result & WORD] + [POISON] * 5
        elif operation == (0, 4):  # ssr, ssl
            self.sar = (a[s] & 31, 32 - (a[s] & 31))[r]
        else:
            a[r] = ARITHMETIC[operation](a[s], a[t], self.sar) & WORD

    def _literal(self, word, t, s, r):
        self.a[t] = self._load((CODE + self.pc + 3 & ~3) + 4 * ((word >> 8) - 0x10000))

    def _immediate(self, word, t, s, r):
        a, value = self.a, word >> 16
        if r == 4:
            self._view(a[s] + value, 1)[0] = a[t] & 255
        elif r == 6:
            self._store(a[s] + 4 * value, a[t])
        elif r in (0, 2):
            a[t] = self._load(a[s] + value, 1) if r == 0 else self._load(a[s] + 4 * value)
        else:
            a[t] = {10: signed(s << 8 | value, 12), 12: a[s] + signed(value, 8)}[r] & WORD

    def _jump(self, word, t, s, r):
        if t & 3 == 0:
            return signed(word >> 6, 18)
        if t == 3:  # entry
            self.a[1] = self.a[s] - 8 * (word >> 12)
            return None
        return signed(word >> 12, 12) if {1: self.a[s] == 0, 5: self.a[s] != 0}[t] else None

    def _compare(self, word, t, s, r):
        left, right = self.a[s], self.a[t]
        holds = {1: left == right, 2: signed(left) < signed(right), 3: left < right}[r & 7]
        return signed(word >> 16, 8) if holds != (r > 7) else None

    def _narrow(self, word, t, s, r):
        a, kind = self.a, word & 15
        if kind == 8:
            a[t] = self._load(a[s] + 4 * r)
        elif kind == 9:
            self._store(a[s] + 4 * r, a[t])
        elif kind == 10:
            a[r] = a[s] + a[t] & WORD
        elif kind == 12 and t < 8:
            value = t << 4 | r
            a[s] = (value - 128 if value >= 96 else value) & WORD
        else:
            assert (kind, r) == (13, 0), f"unknown instruction {word:#x}"
            a[t] = a[s]


class Xtensa:
    architecture = "xtensawin"

    def run(self, code, arguments, memory):
        data = bytearray(0x500)
        struct.pack_into("<2i8x5i", data, 0, 0, CONTEXT, 0, 0, 0, OBJECTS, FUN_TABLE)
        for place in STAND_INS:
            struct.pack_into("<i", data, FUN_TABLE - DATA + 4 * place, HELPERS + place)
        struct.pack_into(f"<{len(arguments)}i", data, ARGUMENTS - DATA, *arguments)
        fixed = {0: b"", CODE: code, DATA: data, STACK_TOP - STACK_BYTES: bytearray(STACK_BYTES)}
        return Cpu(fixed | memory, len(arguments)).run()
