"""Runs viper code as a Cortex-M0 does, under the unicorn emulator.

The three runtime helpers that it calls are replaced by stand-ins, whose instructions are not counted.
"""

import struct

import unicorn
from unicorn import arm_const

from beltguard_fw import Guard
from support import machine_code as m

RETURN = m.HELPERS + 0x100
CODE_BYTES = 0x4000
PAGE_BYTES = 0x1000

STAND_INS = {
    m.TO_NATIVE: "0229 00d1 4010 7047",  # untag an int; here a buffer is its own address
    m.TO_OBJECT: "4000 0130 7047",  # tag an int
    m.FLOOR_DIVIDE: "7047",  # a hook does the work
}


class CortexM0:
    """Any access outside the pages of a call's buffers is an error."""

    architecture = "armv6m"

    def __init__(self, count_instructions=False):
        self.instructions = 0  # of the last call
        self._is_counting = count_instructions
        self._cpus = {}

    def run(self, code, arguments, memory):
        key = (code, *memory)
        if key not in self._cpus:
            self._cpus[key] = self._load(code, len(arguments), memory)
        cpu, at_entry = self._cpus[key]
        self.instructions = 0
        for address, data in memory.items():
            cpu.mem_write(address, bytes(data))
        _write_words(cpu, m.ARGUMENTS, *arguments)
        cpu.context_restore(at_entry)
        cpu.emu_start(m.CODE | 1, RETURN)
        for address, data in memory.items():
            data[:] = cpu.mem_read(address, len(data))
        return _signed(cpu, arm_const.UC_ARM_REG_R0)

    def _load(self, code, argument_count, memory):
        if len(self._cpus) > 16:  # each table has an address of its own
            del self._cpus[next(iter(self._cpus))]
        cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
        cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M0)
        for start in (m.CODE, m.HELPERS, m.DATA, m.STACK_TOP - CODE_BYTES):
            cpu.mem_map(start, CODE_BYTES)
        for address, data in memory.items():
            cpu.mem_map(
                address & -PAGE_BYTES, address % PAGE_BYTES + len(data) + PAGE_BYTES - 1 & -PAGE_BYTES
            )
        cpu.mem_write(m.CODE, code)
        _write_words(cpu, m.DATA, 0, m.CONTEXT)
        _write_words(cpu, m.CONTEXT, 0, 0, 0, m.OBJECTS, m.FUN_TABLE)
        for number, (place, stand_in) in enumerate(STAND_INS.items()):
            address = m.HELPERS + 16 * number
            cpu.mem_write(address, bytes.fromhex(stand_in))
            _write_words(cpu, m.FUN_TABLE + 4 * place, address | 1)
            if place == m.FLOOR_DIVIDE:
                cpu.hook_add(unicorn.UC_HOOK_CODE, _divide, begin=address, end=address)
        registers = (m.DATA, argument_count, 0, m.ARGUMENTS, m.STACK_TOP, RETURN | 1)
        for name, value in zip(("R0", "R1", "R2", "R3", "SP", "LR"), registers, strict=True):
            cpu.reg_write(getattr(arm_const, f"UC_ARM_REG_{name}"), value)
        if self._is_counting:
            cpu.hook_add(unicorn.UC_HOOK_BLOCK, self._count, code, begin=m.CODE, end=m.CODE + len(code))
        return cpu, cpu.context_save()

    def _count(self, _cpu, address, size, code):
        """A block has no branch before its end. An instruction takes two bytes, or seldom four."""
        at = address - m.CODE
        while at < address - m.CODE + size:
            at += 4 if code[at + 1] >= 0xE8 else 2
            self.instructions += 1


def _write_words(cpu, address, *words):
    cpu.mem_write(address, struct.pack(f"<{len(words)}i", *words))


def _signed(cpu, register):
    return (cpu.reg_read(register) ^ 1 << 31) - (1 << 31)


def _divide(cpu, *_):
    quotient = _signed(cpu, arm_const.UC_ARM_REG_R0) // _signed(cpu, arm_const.UC_ARM_REG_R1)
    cpu.reg_write(arm_const.UC_ARM_REG_R0, quotient & 0xFFFFFFFF)


class EmulatedGuard(Guard):
    def __init__(self, image, ring_ticks=64, count_instructions=False):
        self.cpu = CortexM0(count_instructions)
        self._form = m.emulated_form("", self.cpu)
        super().__init__(image, ring_ticks)
