"""The viper forms as mpy-cross compiles them for a 32-bit CPU, and classes that run them in an emulator."""

import ast
import io
from array import array
from functools import cache

from beltguard._device.install import compile_module
from beltguard._micropython import FIRMWARE_FOLDER

# The memory map that the emulators share. Each buffer of a call has a region of its own, from BUFFERS on.
CODE, HELPERS, DATA, STACK_TOP, BUFFERS, REGION_BYTES = 0x10000, 0x20000, 0x30000, 0x40000, 0x100000, 0x10000
CONTEXT, OBJECTS, FUN_TABLE, ARGUMENTS = DATA + 16, DATA + 32, DATA + 64, DATA + 0x400
# The runtime's helpers that the code calls, by their place in mp_fun_table.
TO_NATIVE, TO_OBJECT, FLOOR_DIVIDE = 3, 4, 46
VIPER_KIND = 2


def _read_uint(stream):
    value = 0
    while True:
        byte = stream.read(1)[0]
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            return value


@cache
def functions(piece, architecture):
    """The machine code of each hot method, by its name."""
    path = FIRMWARE_FOLDER / f"{piece}_viper.py"
    names = [node.name[1:] for node in ast.parse(path.read_text()).body if isinstance(node, ast.FunctionDef)]
    stream = io.BytesIO(compile_module(path, f"-march={architecture}")[4:])
    name_count, object_count = _read_uint(stream), _read_uint(stream)
    for _ in range(name_count):
        header = _read_uint(stream)
        stream.read(0 if header & 1 else (header >> 1) + 1)
    assert stream.read(object_count) == b"\0", "the only constant object is mp_fun_table"
    stream.read(_read_uint(stream) >> 3)  # the module's bytecode
    _read_uint(stream)  # how many functions and classes it holds
    found = {}
    for name in names[:-1]:  # the last one only stores an address
        header = _read_uint(stream)
        assert header & 7 == VIPER_KIND
        found[name] = stream.read(header >> 3)
        _read_uint(stream)  # its scope's flags
    return found


def emulated_form(piece, cpu):
    """A stand-in for the piece's `Form`. `cpu.run(code, arguments, memory)` makes one call."""

    class Form:
        _target = None

        def __init__(self, state):
            self._state = state

        def link(self, target):
            self._target = target

        def _call(self, code, arguments):
            buffers = {}

            def place(buffer):
                """At the very end of its region, so that an overrun faults."""
                address = BUFFERS + (2 * len(buffers) + 1) * REGION_BYTES - memoryview(buffer).nbytes // 4 * 4
                buffers[address] = buffer
                return address

            owner, state_address = self, place(self._state)
            while hasattr(target := owner._target, "_state"):
                owner._state[0] = place(target._state)
                owner = target._hot
            owner._state[0] = place(target)
            words = [value << 1 | 1 if isinstance(value, int) else place(value) for value in arguments]
            memory = {address: bytearray(buffer) for address, buffer in buffers.items()}
            result = cpu.run(code, [state_address, *words], memory)
            for address, buffer in buffers.items():
                buffer[:] = array("i", memory[address]) if isinstance(buffer, array) else memory[address]
            return result >> 1

    for name, code in functions(piece, cpu.architecture).items():
        setattr(Form, name, lambda self, *arguments, code=code: self._call(code, arguments))
    return Form
