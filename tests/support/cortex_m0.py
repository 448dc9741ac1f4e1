"""Runs the viper tick as armv6m machine code, under the unicorn emulator.

The code is what mpy-cross emits for a Cortex-M0. The three runtime helpers that it calls are
replaced by stand-ins, whose instructions are not counted.
"""

import io
import struct
from array import array
from functools import cache

import unicorn
from unicorn import arm_const

from beltguard._device.install import compile_module
from beltguard._micropython import FIRMWARE_FOLDER
from beltguard_fw import Guard

# Memory map.
CODE, STUBS, DATA, TABLE, STATE, STACK_TOP = 0x10000, 0x20000, 0x30000, 0x40000, 0x50000, 0x70000
FUNCTION, CONTEXT, OBJECTS, FUN_TABLE, ARGUMENTS = range(DATA, DATA + 0x1400, 0x400)
RETURN = STUBS + 0x100

# Thumb stand-ins, by their place in mp_fun_table.
FLOOR_DIVIDE = 46
STAND_INS = {
    3: "0229 00d1 4010 7047",  # object to native: untag an int; here a buffer is its own address
    4: "4000 0130 7047",  # native to object: tag an int
    FLOOR_DIVIDE: "7047",  # a hook does the work
}
VIPER_KIND = 2
TABLE_LOW = 0  # the word of the state that holds the table's address


def _read_uint(stream):
    value = 0
    while True:
        byte = stream.read(1)[0]
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            return value


@cache
def machine_code(architecture="armv6m"):
    """The code of the module's first function, which is the tick."""
    stream = io.BytesIO(compile_module(FIRMWARE_FOLDER / "_viper.py", f"-march={architecture}")[4:])
    name_count, object_count = _read_uint(stream), _read_uint(stream)
    for _ in range(name_count):
        header = _read_uint(stream)
        stream.read(0 if header & 1 else (header >> 1) + 1)
    assert stream.read(object_count) == b"\0", "the only constant object is mp_fun_table"
    stream.read(_read_uint(stream) >> 3)  # the module's bytecode
    _read_uint(stream)  # how many functions and classes it holds
    header = _read_uint(stream)
    assert header & 3 == VIPER_KIND
    return stream.read(header >> 3)


@cache
def _instructions_in(start, size):
    """In a run of code with no branch before its end. An instruction takes two bytes, or seldom four."""
    code, at, count = machine_code(), start, 0
    while at < start + size:
        at += 4 if code[at + 1] >= 0xE8 else 2
        count += 1
    return count


class EmulatedGuard(Guard):
    """A guard whose `check` runs on the emulated CPU. Any access outside its arrays is an error."""

    def __init__(self, image, ring_ticks=64, count_instructions=False):
        super().__init__(image, ring_ticks)
        self.instructions = 0
        code = machine_code()
        self._cpu = cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
        cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M0)
        for start in (CODE, STUBS, DATA, STACK_TOP - 0x2000):
            cpu.mem_map(start, 0x2000)
        cpu.mem_write(CODE, code)
        self._write_words(FUNCTION, 0, CONTEXT)
        self._write_words(CONTEXT, 0, 0, 0, OBJECTS)
        self._write_words(OBJECTS, FUN_TABLE)
        self._state_address = self._place(STATE, self._state)
        self._placed_table = None
        for number, (place, stand_in) in enumerate(STAND_INS.items()):
            address = STUBS + 16 * number
            cpu.mem_write(address, bytes.fromhex(stand_in))
            self._write_words(FUN_TABLE + 4 * place, address | 1)
            if place == FLOOR_DIVIDE:
                cpu.hook_add(unicorn.UC_HOOK_CODE, self._divide, begin=address, end=address)
        registers = {"R0": FUNCTION, "R1": 4, "R2": 0, "R3": ARGUMENTS, "SP": STACK_TOP, "LR": RETURN | 1}
        for name, value in registers.items():
            cpu.reg_write(getattr(arm_const, f"UC_ARM_REG_{name}"), value)
        self._at_entry = cpu.context_save()
        if count_instructions:
            cpu.hook_add(unicorn.UC_HOOK_BLOCK, self._count, begin=CODE, end=CODE + len(code))

    def check(self, speed, torque, accel):
        cpu = self._cpu
        self.instructions = 0
        if self._table is not self._placed_table:
            self._placed_table = self._table
            self._state[TABLE_LOW] = self._place(TABLE, self._table)
        cpu.mem_write(self._state_address, self._state.tobytes())
        self._write_words(ARGUMENTS, self._state_address, speed << 1 | 1, torque << 1 | 1, accel << 1 | 1)
        cpu.context_restore(self._at_entry)
        cpu.emu_start(CODE | 1, RETURN)
        self._state[:] = array("i", cpu.mem_read(self._state_address, 4 * len(self._state)))
        return self._signed(arm_const.UC_ARM_REG_R0) >> 1

    def _place(self, start, words):
        """At the very end of a mapping of its own, so that an overrun faults."""
        size = 4 * len(words)
        mapped = -(-size // 0x1000) * 0x1000
        if all(region[0] != start for region in self._cpu.mem_regions()):
            self._cpu.mem_map(start, mapped)
        self._cpu.mem_write(start + mapped - size, words.tobytes())
        return start + mapped - size

    def _write_words(self, address, *words):
        self._cpu.mem_write(address, struct.pack(f"<{len(words)}i", *words))

    def _signed(self, register):
        return (self._cpu.reg_read(register) ^ 1 << 31) - (1 << 31)

    def _divide(self, cpu, *_):
        quotient = self._signed(arm_const.UC_ARM_REG_R0) // self._signed(arm_const.UC_ARM_REG_R1)
        cpu.reg_write(arm_const.UC_ARM_REG_R0, quotient & 0xFFFFFFFF)

    def _count(self, _cpu, address, size, _):
        self.instructions += _instructions_in(address - CODE, size)
