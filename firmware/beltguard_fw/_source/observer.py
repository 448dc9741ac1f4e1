"""The observer's tick: from positions and torques to the force in an elastic belt, which the guard judges.

A *step* is the change of position in one tick. Each position is used a tick late, once the next one has
vouched for it.
"""

from enum import IntEnum, auto
from typing import TYPE_CHECKING

from .._flags import OVERLOAD
from . import Hot, Words, once_a_tick, signed
from .arithmetic import clamp, median, rescale, scale
from .layout import MAX_COUNT, MAX_TERM, RING_TICKS, State, Table
from .tick import (
    count_towards_trip,
    judge_pull,
    judge_rigid_belt,
    judge_shock,
    judge_torque,
    look_up,
    rate_utilisation,
    record,
)

if TYPE_CHECKING:
    from .._guard import Guard

WRAP = (1 << 29) - 1  # the rings hold running sums, which wrap
HALF_WRAP = 1 << 28
MAX_SWING = (1 << 28) - 1  # of the spring's terms: 16 times the limit or more, and three fit in one sum
FIRST_TICKS = 4  # until three steps are known, and one wrong position can be told from motion
DOUBT_TICKS = 4  # that it takes to forget one wrong position
MAX_DOUBT = 4 * DOUBT_TICKS  # beyond this, the positions are believed: it is the machine that shakes
MAX_AGE = 2 * RING_TICKS


class Watch(IntEnum):
    """What an observer remembers."""

    COUNTER_MASK = 2
    MAX_STEP = auto()  # beyond this, the counter may have wrapped within the tick
    AGE = auto()  # ticks so far, up to MAX_AGE
    NEWEST = auto()  # the last position, not yet vouched for
    TRUSTED = auto()  # the one before it, corrected if it was wrong
    STEP = auto()  # that led there
    WAS_WRONG = auto()
    DOUBT = auto()
    SPEED = auto()
    FORCE = auto()  # in torque counts
    # A servo: the speed that the applied torques alone would have given the rotor.
    IMPULSE = auto()
    IMPULSE_AGE = auto()
    IMPULSE_SCALE = auto()
    # A stepper: the belt force that accelerates the load, and its change in a tick, in force units.
    SWING = auto()
    SWING_RATE = auto()
    SWING_SCALE = auto()
    PLACE = auto()  # of the trusted position, in both rings
    POSITIONS = auto()
    FREE_POSITIONS = POSITIONS + RING_TICKS  # type: ignore[operator]  # the sum of IMPULSE
    WATCH_WORDS = FREE_POSITIONS + RING_TICKS


class Observe(Hot):
    _guard: "Guard"

    @once_a_tick
    def step(self, position: int, torque: int) -> int:
        state = self._state
        guard = self._guard._state
        table = self._guard._table
        before = signed(state[Watch.STEP])
        step = vouch(state, table, position)
        speed, bend = follow(state, table, step)
        accel = scale(bend, table[Table.ACCEL_FACTOR])

        limit, flags = look_up(guard, table, speed)
        force, applied, flags = judge_torque(guard, table, speed, torque, limit, flags)
        if table[Table.SPRING_FACTOR]:
            swing = swing_load(state, table, step, step - before)
            static = signed(table[Table.STATIC_DOWN if swing < 0 else Table.STATIC_UP])
            pull = abs(swing) + static
            force, flags = judge_pull(table, pull, static, limit, force, flags)
            belt = swing + steady_force(table, speed)
        elif table[Table.INERTIA_FACTOR]:
            belt = servo_force(state, table, bend)
            shock = abs(belt)
            force, flags = judge_shock(shock, limit, force, flags)
        else:
            force, flags = judge_rigid_belt(table, accel, applied, limit, force, flags)
            belt = -force if (torque if torque else accel) < 0 else force
        flags = rate_utilisation(guard, table, force, limit, flags)
        if flags & OVERLOAD | guard[State.LEVEL]:
            applied = count_towards_trip(guard, table, applied, flags)
        record(guard, speed, torque, accel, applied, force, limit, flags)

        remember_torque(state, table, applied)
        state[Watch.SPEED] = speed
        state[Watch.FORCE] = belt >> table[Table.TORQUE_SHIFT]
        return applied

    def speed(self) -> int:
        return signed(self._state[Watch.SPEED])

    def force(self) -> int:
        return signed(self._state[Watch.FORCE])

    def reset(self) -> None:
        self._state[Watch.AGE] = 0


def shortest(difference: int, mask: int) -> int:
    """A difference of wrapping numbers, as the shorter way round."""
    return ((difference & mask) + (mask >> 1) + 1 & mask) - (mask >> 1) - 1


def vouch(state: Words, table: Words, position: int) -> int:
    """The step before this position.

    A wrong position makes one step too long and the next too short. Such a step gives way to the median of
    three, and the next makes up the distance. Any other step counts as it is, since a median of them all
    would turn the encoder's steps into false accelerations. A position that jumps and stays, as in homing,
    is wrong twice in a row, and is then taken as the new zero.
    """
    mask = state[Watch.COUNTER_MASK]
    position &= mask
    if not state[Watch.AGE]:
        state[Watch.NEWEST] = position
        state[Watch.TRUSTED] = position
        state[Watch.STEP] = 0
        state[Watch.IMPULSE_AGE] = 0
    state[Watch.AGE] = min(state[Watch.AGE] + 1, MAX_AGE)
    # By how much this step and the next differ from the last one.
    step = signed(state[Watch.STEP])
    first = shortest(state[Watch.NEWEST] - state[Watch.TRUSTED] - step, mask)
    second = shortest(position - state[Watch.TRUSTED] - 2 * step, mask) - first
    plausible = median(0, first, second)
    gate = table[Table.STEP_GATE] if state[Watch.AGE] > FIRST_TICKS else 0
    is_wrong = 0
    if abs(first - plausible) > gate and state[Watch.DOUBT] < MAX_DOUBT:
        is_wrong = 1
        first = plausible
        if gate:
            state[Watch.DOUBT] += DOUBT_TICKS
    elif state[Watch.DOUBT]:
        state[Watch.DOUBT] -= 1
    step = shortest(step + first, mask)
    if is_wrong > state[Watch.WAS_WRONG]:
        state[Watch.TRUSTED] = state[Watch.TRUSTED] + step & mask
    else:
        state[Watch.TRUSTED] = state[Watch.NEWEST]
    state[Watch.WAS_WRONG] = is_wrong
    state[Watch.NEWEST] = position
    step = clamp(step, state[Watch.MAX_STEP])
    state[Watch.STEP] = step
    return step


def past(state: Words, ring: int, ticks: int) -> int:
    return state[ring + (state[Watch.PLACE] - ticks & RING_TICKS - 1)]


def bend_of(state: Words, ring: int, newest: int, window: int) -> int:
    """The distance in the last `window` ticks, less that in as many before."""
    middle = past(state, ring, window)
    newest = (newest - middle & WRAP) - (middle - past(state, ring, 2 * window) & WRAP)
    return shortest(newest, WRAP)


def follow(state: Words, table: Words, step: int) -> tuple[int, int]:
    """The speed in counts, and the bend of the positions, which is 0 until its window has filled."""
    here = past(state, Watch.POSITIONS, 0) + step & WRAP
    state[Watch.PLACE] = state[Watch.PLACE] + 1 & RING_TICKS - 1
    known = state[Watch.AGE] - FIRST_TICKS
    bend = 0
    if known >= 2 * table[Table.WINDOW]:
        bend = bend_of(state, Watch.POSITIONS, here, table[Table.WINDOW])
    distance = step * table[Table.SPEED_WINDOW]
    if known >= table[Table.SPEED_WINDOW]:
        distance = here - past(state, Watch.POSITIONS, table[Table.SPEED_WINDOW])
        distance = shortest(distance, WRAP)
    state[Watch.POSITIONS + state[Watch.PLACE]] = here
    speed = scale(distance, table[Table.SPEED_FACTOR])
    if abs(step) == state[Watch.MAX_STEP]:
        speed = MAX_COUNT if step > 0 else -MAX_COUNT
    return speed, bend


def servo_force(state: Words, table: Words, bend: int) -> int:
    """The applied torque less what accelerated the rotor, both with the same weights over the same ticks."""
    window = table[Table.WINDOW]
    if state[Watch.IMPULSE_SCALE] != table[Table.IMPULSE_SHIFT]:  # only with very fine torque counts
        state[Watch.IMPULSE_SCALE] = table[Table.IMPULSE_SHIFT]
        state[Watch.IMPULSE_AGE] = 0
    if state[Watch.IMPULSE_AGE] < 2 * window + FIRST_TICKS:
        return 0
    free = past(state, Watch.FREE_POSITIONS, 0)
    free = bend_of(state, Watch.FREE_POSITIONS, free, window)
    pushing = scale(free, table[Table.IMPULSE_FACTOR])
    turning = scale(bend, table[Table.INERTIA_FACTOR])
    return clamp(pushing, MAX_TERM) - clamp(turning, MAX_TERM)


def remember_torque(state: Words, table: Words, applied: int) -> None:
    """This torque moves the rotor until the next position, which is two ahead of the trusted one."""
    applied = clamp(applied, table[Table.TORQUE_CLIP]) >> state[Watch.IMPULSE_SCALE]
    free = past(state, Watch.FREE_POSITIONS, -1) + state[Watch.IMPULSE] & WRAP
    state[Watch.IMPULSE] = state[Watch.IMPULSE] + applied & WRAP
    free = free + state[Watch.IMPULSE] & WRAP
    state[Watch.FREE_POSITIONS + (state[Watch.PLACE] + 2 & RING_TICKS - 1)] = free
    state[Watch.IMPULSE_AGE] = min(state[Watch.IMPULSE_AGE] + 1, MAX_AGE)


def swing_load(state: Words, table: Words, step: int, change: int) -> int:
    """One tick of the load on its spring, whose other end the motor moves."""
    swing = signed(state[Watch.SWING])
    rate = signed(state[Watch.SWING_RATE])
    shift = table[Table.TORQUE_SHIFT] - state[Watch.SWING_SCALE]
    if shift:  # a new image has another force unit
        state[Watch.SWING_SCALE] = table[Table.TORQUE_SHIFT]
        swing = rescale(swing, shift, MAX_SWING)
        rate = rescale(rate, shift, MAX_SWING)
    if state[Watch.AGE] <= FIRST_TICKS:  # an axis that already moves is taken to move steadily
        swing = 0
        rate = 0
        change = step if -1 <= step <= 1 else 0
    jolt = scale(change, table[Table.SPRING_FACTOR])
    rate -= scale(rate, table[Table.DAMPING_FACTOR])
    rate += clamp(jolt, MAX_SWING) - scale(swing, table[Table.RINGING_FACTOR])
    rate = clamp(rate, MAX_SWING)
    swing += rate
    swing = clamp(swing, MAX_SWING)
    state[Watch.SWING] = swing
    state[Watch.SWING_RATE] = rate
    return swing


def steady_force(table: Words, speed: int) -> int:
    """The weight, and the drag against the motion."""
    weight = signed(table[Table.STATIC_UP]) - signed(table[Table.STATIC_DOWN]) >> 1
    if speed > 0:
        return weight + table[Table.DRAG]
    if speed < 0:
        return weight - table[Table.DRAG]
    return weight
