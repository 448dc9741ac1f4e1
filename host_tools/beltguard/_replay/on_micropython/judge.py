"""Feed ticks from standard input to a Guard, and write its findings to standard output.

It reads the size of the axis image, then the image, and writes its tick kind as a line. Then, for each batch:
    in:  the number of ticks, then speed, torque and acceleration for each
    out: the tick that tripped or -1, then flags, load and capacity for each
All numbers are 32-bit integers in the machine's byte order. It ends with its input.
"""

import sys
from array import array

from beltguard_fw import OVERLOAD, TICK_KIND, Guard
from beltguard_fw._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WORDS = const(3)
_MAX_TICKS = const(1 << 16)

# Where flags(), load() and capacity() look in the guard's state. Calling them costs twice the tick itself.
# Copied from _source/layout.py by `run.py generate`.
_SAMPLE = const(3)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)


def judge(guard: Guard, words: "array[int]", count: int) -> int:
    """Replace each tick's inputs with its findings, and return the tick that tripped, or -1."""
    check, trip, state = guard.check, guard.trip, guard._state
    armed = 0 if trip() else OVERLOAD
    tripped_at = -1
    for at in range(0, _WORDS * count, _WORDS):
        check(words[at], words[at + 1], words[at + 2])
        sample = state[_SAMPLE]
        words[at] = found = state[sample + _AT_FLAGS]
        words[at + 1] = state[sample + _AT_LOAD]
        words[at + 2] = state[sample + _AT_LIMIT]
        if found & armed and trip():
            armed = 0
            tripped_at = at // _WORDS
    return tripped_at


def main() -> None:
    source: Any = sys.stdin.buffer
    sink = sys.stdout.buffer
    head = array("i", [0])
    source.readinto(head)
    guard = Guard(source.read(head[0]))
    words = array("i", bytes(4 * _WORDS * _MAX_TICKS))
    sink.write(TICK_KIND.encode() + b"\n")
    sink.flush()
    while source.readinto(head):
        count = head[0]
        batch = memoryview(words)[: _WORDS * count]
        source.readinto(batch)
        head[0] = judge(guard, words, count)
        sink.write(head)
        sink.write(batch)
        sink.flush()


main()
