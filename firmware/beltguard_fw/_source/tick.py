"""The guard's tick: look up the limit, clamp the torque, judge the belt force, count towards a trip."""

from .._flags import ACCEL, OVERLOAD, OVERSPEED, SHOCK, TORQUE, WARN
from . import Hot, Words, once_a_tick, signed
from .layout import TICK_MASK, Sample, Segment, State, Table
from .limits import find_segment, headroom, limit_at, segment_limit

CRASH = 1 << 15  # among a tick's flags until `conclude`: the belt force is twice the limit
CRASH_TICKS = 3  # in a row, to trip at once


class Tick(Hot):
    _table: Words

    @once_a_tick
    def check(self, speed: int, torque: int, accel: int) -> int:
        state = self._state
        table = self._table  # read once, so a new table takes effect between two ticks
        limit, flags = look_up(state, table, speed)
        force, applied, flags = judge_torque(state, table, speed, torque, limit, flags)
        force, flags = judge_rigid_belt(table, accel, applied, limit, force, flags)
        return conclude(state, table, speed, torque, accel, applied, force, limit, flags)

    def trip(self) -> int:
        return self._state[State.TRIP]

    def torque_limit(self, speed: int) -> int:
        table = self._table
        if abs(speed) > table[Table.TOP_SPEED]:
            return 0
        return limit_at(table, speed) >> table[Table.TORQUE_SHIFT]

    def accel_max(self, speed: int) -> int:
        table = self._table
        if speed > table[Table.TOP_SPEED]:
            return 0
        return headroom(table, speed, Table.PLAN_UP)

    def accel_min(self, speed: int) -> int:
        table = self._table
        if -speed > table[Table.TOP_SPEED]:
            return 0
        return -headroom(table, speed, Table.PLAN_DOWN)


def look_up(state: Words, table: Words, speed: int) -> tuple[int, int]:
    """The limit at this speed, and the tick's first flags."""
    size = abs(speed)
    overspeed = 0
    if size > table[Table.TOP_SPEED] or size < 0:  # viper's abs of an input out of range can be negative
        size = table[Table.TOP_SPEED]  # the top speed's limit holds for braking
        overspeed = OVERSPEED | WARN
    if overspeed or size > table[Table.STILL_SPEED]:
        state[State.MOVED] = 1
    segment = find_segment(table, size)
    return segment_limit(table, segment, size), table[segment + Segment.KIND] | overspeed


def judge_torque(
    state: Words, table: Words, speed: int, torque: int, limit: int, flags: int
) -> tuple[int, int, int]:
    """The force that the torque asks for, and the torque that may be applied."""
    asked = min(abs(torque), table[Table.TORQUE_CLIP]) << table[Table.TORQUE_SHIFT]
    allowed = torque
    if asked > limit:
        flags |= TORQUE
        if table[Table.CLAMPS]:
            allowed = limit >> table[Table.TORQUE_SHIFT]
            if torque < 0:
                allowed = -allowed
    if flags & OVERSPEED and table[Table.CLAMPS] and speed ^ torque >= 0:
        allowed = 0  # it would go faster still
    if state[State.TRIP] and table[Table.ZERO_ON_TRIP]:
        allowed = 0
    return asked, allowed, flags


def judge_rigid_belt(
    table: Words, accel: int, applied: int, limit: int, force: int, flags: int
) -> tuple[int, int]:
    """Raise the belt force to what the acceleration implies. From here on, forward is its direction."""
    # Its size less one, so that a shift and one more step round it up.
    if accel < 0:
        rate = -1 - accel
        push = -applied
        static = signed(table[Table.STATIC_DOWN])
    else:
        rate = accel - 1
        push = applied
        static = signed(table[Table.STATIC_UP])

    # What is applied, less what accelerates the rotor, is the belt's to bear.
    if table[Table.ROTOR_GAIN]:
        push = max(-table[Table.TORQUE_CLIP], min(push, table[Table.TORQUE_CLIP]))
        steps = (min(rate, table[Table.ROTOR_CLIP]) >> table[Table.ROTOR_SHIFT]) + 1
        shock = abs((push << table[Table.TORQUE_SHIFT]) - steps * table[Table.ROTOR_GAIN])
        if shock > limit:
            flags |= SHOCK
            if shock >> 1 >= limit:
                flags |= CRASH
        force = max(force, shock)

    # The belt takes inertia and weight, which can cancel, plus drag, which always counts against it.
    steps = min(rate, table[Table.MASS_CLIP]) >> table[Table.MASS_SHIFT]
    pull = steps * table[Table.MASS_GAIN] + static  # the loader put the one more step into `static`
    if pull > limit:
        flags |= ACCEL
        if pull + static >> 1 >= limit:  # twice the acceleration limit
            flags |= CRASH
    elif pull < table[Table.DRAG]:  # the weight outweighs the inertia, so the belt pulls the other way
        pull = 2 * table[Table.DRAG] - pull
    return max(force, pull), flags


def conclude(
    state: Words,
    table: Words,
    speed: int,
    torque: int,
    accel: int,
    applied: int,
    force: int,
    limit: int,
    flags: int,
) -> int:
    """Keep the statistics, count towards a trip, record the tick, and give the torque to apply."""
    tick = state[State.TICK] + 1 & TICK_MASK
    sample = (tick & state[State.RING_MASK]) * Sample.SAMPLE_WORDS + state[State.BANK]
    utilisation = force // (limit >> 10)  # in 1024ths
    if utilisation > state[State.PEAK]:
        state[State.PEAK] = utilisation
    if utilisation >= table[Table.WARN_1024THS]:
        flags |= WARN
    if flags & OVERLOAD:
        counter = ((flags & OVERLOAD) >> 1) + State.COUNTERS
        if state[counter]:
            state[counter] -= 1

    if flags & table[Table.TRIP_CAUSES] and not state[State.TRIP]:
        state[State.LEVEL] += 2
        state[State.CRASHES] = state[State.CRASHES] + 1 if flags & CRASH else 0
        if state[State.LEVEL] >= table[Table.TRIP_LEVEL] or state[State.CRASHES] >= CRASH_TICKS:
            state[State.TRIP_TICK] = tick
            state[State.FREEZING] = state[State.AFTERMATH]
            state[State.TRIP] = flags & CRASH - 1
            if table[Table.ZERO_ON_TRIP]:
                applied = 0
    elif state[State.FREEZING]:
        state[State.FREEZING] -= 1
        if not state[State.FREEZING]:
            state[State.BANK] ^= state[State.BANK_FLIP]
    elif state[State.LEVEL]:
        state[State.LEVEL] -= 1
        state[State.CRASHES] = 0

    state[sample] = tick  # first, so that a reader can tell that the sample is being replaced
    state[sample + Sample.AT_SPEED] = speed
    state[sample + Sample.AT_TORQUE] = torque
    state[sample + Sample.AT_ACCEL] = accel
    state[sample + Sample.AT_APPLIED] = applied
    state[sample + Sample.AT_LOAD] = force
    state[sample + Sample.AT_LIMIT] = limit
    state[sample + Sample.AT_FLAGS] = flags & CRASH - 1
    state[State.SAMPLE] = sample
    state[State.TICK] = tick
    return applied
