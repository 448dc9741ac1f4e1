"""The tick in bytecode, for ports without a native emitter and for CPython.

Safe in a hard interrupt. A frame of over 11 words comes from the heap, so the tick is cut into small
functions, which hand their results on in the tick's sample in the ring: `state[at + ...]`.
"""

from ._compat import const
from ._table import find_segment, interpolate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from ._guard import Guard

# Flags (_flags.py).
_WARN = const(1)
_TORQUE = const(2)
_ACCEL = const(4)
_SHOCK = const(8)
_OVERSPEED = const(16)
_OVERLOAD = const(30)
_CRASH = const(1 << 15)  # twice the limit; cleared before the sample is published

# Words of the table (_table.py).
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
_TORQUE_CLIP = const(22)
_MASS_CLIP = const(23)
_ROTOR_CLIP = const(24)
_WEIGHT_BIAS = const(1 << 27)

# Words of the state, and of a sample in its ring (_guard.py).
_TICK = const(0)
_SAMPLE = const(1)
_BANK = const(2)
_BANK_FLIP = const(3)
_RING_MASK = const(4)
_FREEZE_TICK = const(5)
_TRIP = const(6)
_TRIP_TICK = const(7)
_LEVEL = const(8)
_CRASH_TICKS = const(9)
_PEAK = const(10)
_MOVED = const(11)
_COUNTERS = const(12)
_AT_SPEED = const(1)
_AT_TORQUE = const(2)
_AT_ACCEL = const(3)
_AT_APPLIED = const(4)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_TICK_MASK = const((1 << 29) - 1)
_NEVER = const(1 << 29)
_MAX_PEAK = const((1 << 14) - 1)


def check(self: "Guard", speed: int, torque: int, accel: int) -> int:
    """Judge one tick, all in counts, and return the torque that may be applied."""
    speed | torque | accel  # noqa: B018  (a float is a TypeError here, before anything has changed)
    table = self._table
    state = self._state
    at = ((state[_TICK] + 1 & state[_RING_MASK]) << 3) + state[_BANK]
    state[at] = state[_TICK] + 1 & _TICK_MASK
    state[at + _AT_SPEED] = speed
    state[at + _AT_TORQUE] = state[at + _AT_APPLIED] = torque
    state[at + _AT_ACCEL] = accel

    if speed < 0:
        speed = -speed
    if speed > table[_STILL_SPEED]:
        state[_MOVED] = 1
    if speed > table[_TOP_SPEED]:
        _overspeed(table, state, at)
    else:
        accel = find_segment(table, speed)  # the frame has no room for another name
        state[at + _AT_LIMIT] = interpolate(table, accel, speed)
        state[at + _AT_FLAGS] = table[accel + 3]

    if torque < 0:
        torque = -torque
    if torque > table[_TORQUE_CLIP]:
        torque = table[_TORQUE_CLIP]
    state[at + _AT_LOAD] = torque = torque << table[_TORQUE_SHIFT]
    if torque > state[at + _AT_LIMIT]:
        _clamp(table, state, at)
    if state[_TRIP] and table[_ZERO_ON_TRIP]:
        state[at + _AT_APPLIED] = 0

    if table[_ROTOR_GAIN]:
        _judge_rotor(table, state, at)
    _judge_mass(table, state, at)
    _conclude(table, state, at)
    return state[at + _AT_APPLIED]


def _overspeed(table: "array[int]", state: "array[int]", at: int) -> None:
    """The top speed's limit holds for braking, and no torque may make it go faster."""
    segment = find_segment(table, table[_TOP_SPEED])
    state[at + _AT_LIMIT] = table[segment + 1]
    state[at + _AT_FLAGS] = table[segment + 3] | _OVERSPEED
    if table[_CLAMPS] and state[at + _AT_SPEED] ^ state[at + _AT_TORQUE] >= 0:
        state[at + _AT_APPLIED] = 0


def _clamp(table: "array[int]", state: "array[int]", at: int) -> None:
    state[at + _AT_FLAGS] |= _TORQUE
    if table[_CLAMPS] and state[at + _AT_APPLIED]:
        allowed = state[at + _AT_LIMIT] >> table[_TORQUE_SHIFT]
        state[at + _AT_APPLIED] = -allowed if state[at + _AT_TORQUE] < 0 else allowed


def _judge_rotor(table: "array[int]", state: "array[int]", at: int) -> None:
    """The belt takes the applied torque less what accelerates the rotor."""
    inertial = min(abs(state[at + _AT_ACCEL]), table[_ROTOR_CLIP])
    inertial = ((inertial - 1 >> table[_ROTOR_SHIFT]) + 1) * table[_ROTOR_GAIN]  # rounded up
    if state[at + _AT_TORQUE] ^ state[at + _AT_ACCEL] >= 0:
        inertial = -inertial
    force = min(abs(state[at + _AT_APPLIED]), table[_TORQUE_CLIP]) << table[_TORQUE_SHIFT]
    force = abs(force + inertial)
    if force > state[at + _AT_LOAD]:
        state[at + _AT_LOAD] = force
    if force > state[at + _AT_LIMIT]:
        state[at + _AT_FLAGS] |= _SHOCK | _CRASH if force >> 1 >= state[at + _AT_LIMIT] else _SHOCK


def _judge_mass(table: "array[int]", state: "array[int]", at: int) -> None:
    """The belt takes inertia and weight, which can cancel, plus drag, which always counts against it."""
    accel = state[at + _AT_ACCEL]
    inertial = -accel if accel < 0 else accel
    if inertial > table[_MASS_CLIP]:
        inertial = table[_MASS_CLIP]
    inertial = ((inertial - 1 >> table[_MASS_SHIFT]) + 1) * table[_MASS_GAIN]  # rounded up
    force = table[_WEIGHT] - _WEIGHT_BIAS + (-inertial if accel < 0 else inertial)
    force = (-force if force < 0 else force) + table[_DRAG]
    if force > state[at + _AT_LOAD]:
        state[at + _AT_LOAD] = force
    force -= state[at + _AT_LIMIT]
    if force > 0:
        # At twice the acceleration limit, half of the inertial force is excess.
        state[at + _AT_FLAGS] |= _ACCEL | _CRASH if force + table[_MASS_GAIN] > inertial >> 1 else _ACCEL


def _conclude(table: "array[int]", state: "array[int]", at: int) -> None:
    """Warning, peak and trip level; then the sample is published."""
    load = state[at + _AT_LOAD]
    unit = state[at + _AT_LIMIT] >> 10
    if load >= unit * table[_WARN_1024THS]:
        state[at + _AT_FLAGS] |= _WARN
    if load - unit >= unit * state[_PEAK]:
        state[_PEAK] = min(load // unit, _MAX_PEAK)

    if state[at + _AT_FLAGS] & _OVERLOAD:
        _count_overload(table, state, at)
    elif state[_LEVEL]:
        state[_LEVEL] -= 1
        state[_CRASH_TICKS] = 0

    state[_SAMPLE] = at
    state[_TICK] = tick = state[at]
    if tick == state[_FREEZE_TICK]:
        state[_FREEZE_TICK] = _NEVER
        state[_BANK] ^= state[_BANK_FLIP]


def _count_overload(table: "array[int]", state: "array[int]", at: int) -> None:
    flags = state[at + _AT_FLAGS]
    state[_CRASH_TICKS] = state[_CRASH_TICKS] + 1 if flags & _CRASH else 0
    state[at + _AT_FLAGS] = flags = flags & ~_CRASH
    counter = ((flags & _OVERLOAD) >> 1) + _COUNTERS
    if state[counter] < _NEVER:
        state[counter] += 1

    if not flags & table[_TRIP_CAUSES]:
        state[_LEVEL] = max(0, state[_LEVEL] - 1)
    elif state[_CRASH_TICKS] <= 2 and state[_LEVEL] + 2 < table[_TRIP_LEVEL]:
        state[_LEVEL] += 2
    else:
        state[_LEVEL] = table[_TRIP_LEVEL]
        state[_CRASH_TICKS] = 0
        if not state[_TRIP]:
            state[_TRIP_TICK] = state[at]
            state[_FREEZE_TICK] = (state[_RING_MASK] + 1 >> 2) + state[at] & _TICK_MASK
            state[_TRIP] = flags
            if table[_ZERO_ON_TRIP]:
                state[at + _AT_APPLIED] = 0
