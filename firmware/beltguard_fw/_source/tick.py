"""The guard's tick: look up the limit, clamp the torque, judge the belt force, count towards a trip."""

from .._flags import ACCEL, OVERLOAD, OVERSPEED, SHOCK, TORQUE, WARN
from . import Hot, Words, once_a_tick, signed
from .layout import TICK_MASK, Sample, Segment, State, Table
from .limits import find_segment, headroom, limit_at, segment_limit

CRASH = 1 << 15  # among a tick's flags, but never shown: the belt force is twice the limit
CRASH_TICKS = 3  # in a row, to trip at once
MAX_PEAK = 16 << 10


class Tick(Hot):
    _table: Words

    @once_a_tick
    def check(self, speed: int, torque: int, accel: int) -> int:
        state = self._state
        table = self._table  # read once, so a new table takes effect between two ticks
        limit, flags = look_up(state, table, speed)
        force, applied, flags = judge_torque(state, table, speed, torque, limit, flags)
        force, flags = judge_rigid_belt(table, accel, applied, limit, force, flags)
        flags = rate_utilisation(state, table, force, limit, flags)
        if flags & OVERLOAD | state[State.LEVEL]:
            applied = count_towards_trip(state, table, applied, flags)
        record(state, speed, torque, accel, applied, force, limit, flags)
        return applied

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
    if size > table[Table.STILL_SPEED] or size < 0:  # viper's abs of an input out of range can be negative
        state[State.MOVED] = 1
        if table[Table.TOP_SPEED] - size | size < 0:
            size = table[Table.TOP_SPEED]  # the top speed's limit holds for braking
            overspeed = OVERSPEED | WARN
    segment = find_segment(table, size)
    return segment_limit(table, segment, size), table[segment + Segment.KIND] | overspeed


def judge_torque(
    state: Words, table: Words, speed: int, torque: int, limit: int, flags: int
) -> tuple[int, int, int]:
    """The force that the torque asks for, and the torque that may be applied."""
    asked = abs(torque)
    allowed = torque
    if asked > limit >> table[Table.TORQUE_SHIFT]:
        flags |= TORQUE
        asked = min(asked, table[Table.TORQUE_CLIP])
        if table[Table.CLAMPS]:
            allowed = limit >> table[Table.TORQUE_SHIFT]
            if torque < 0:
                allowed = -allowed
    if flags & OVERSPEED and table[Table.CLAMPS] and speed ^ torque >= 0:
        allowed = 0  # it would go faster still
    if state[State.TRIP] and table[Table.ZERO_ON_TRIP]:
        allowed = 0
    return asked << table[Table.TORQUE_SHIFT], allowed, flags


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
        if flags & TORQUE:
            push = max(min(push, table[Table.TORQUE_CLIP]), -table[Table.TORQUE_CLIP])
        steps = (min(rate, table[Table.ROTOR_CLIP]) >> table[Table.ROTOR_SHIFT]) + 1
        shock = abs((push << table[Table.TORQUE_SHIFT]) - steps * table[Table.ROTOR_GAIN])
        force, flags = judge_shock(shock, limit, force, flags)

    steps = min(rate, table[Table.MASS_CLIP]) >> table[Table.MASS_SHIFT]
    pull = steps * table[Table.MASS_GAIN] + static  # the loader put the one more step into `static`
    force, flags = judge_pull(table, pull, static, limit, force, flags)
    return force, flags


def judge_shock(shock: int, limit: int, force: int, flags: int) -> tuple[int, int]:
    if shock > limit:
        flags |= SHOCK
        if shock >> 1 >= limit:
            flags |= CRASH
    return max(force, shock), flags


def judge_pull(table: Words, pull: int, static: int, limit: int, force: int, flags: int) -> tuple[int, int]:
    """The belt takes inertia and weight, which can cancel, plus drag, which always counts against it."""
    if pull > limit:
        flags |= ACCEL
        if pull + static >> 1 >= limit:  # twice the acceleration limit
            flags |= CRASH
    elif pull < table[Table.DRAG]:  # the weight outweighs the inertia, so the belt pulls the other way
        pull = 2 * table[Table.DRAG] - pull
    return max(force, pull), flags


def rate_utilisation(state: Words, table: Words, force: int, limit: int, flags: int) -> int:
    """Note a new peak, and add WARN to the flags."""
    one_1024th = limit >> 10
    if force - one_1024th >= state[State.PEAK] * one_1024th:  # so that only a new peak costs a division
        state[State.PEAK] = min(force // one_1024th, MAX_PEAK)
    if force >= table[Table.WARN_1024THS] * one_1024th:
        flags |= WARN
    return flags


def count_towards_trip(state: Words, table: Words, applied: int, flags: int) -> int:
    """The torque to apply, which a trip on this very tick can take away."""
    counter = ((flags & OVERLOAD) >> 1) + State.COUNTERS
    if flags & OVERLOAD and state[counter]:
        state[counter] -= 1
    if flags & table[Table.TRIP_CAUSES] and not state[State.TRIP]:
        state[State.LEVEL] += 2
        state[State.CRASHES] = state[State.CRASHES] + 1 if flags & CRASH else 0
        if state[State.LEVEL] >= table[Table.TRIP_LEVEL] or state[State.CRASHES] >= CRASH_TICKS:
            state[State.TRIP_FLAGS] = flags
            state[State.TRIP_TICK] = state[State.TICK] + 1 & TICK_MASK
            state[State.FREEZING] = state[State.AFTERMATH] + 1  # this tick is still to be recorded
            state[State.TRIP] = flags & CRASH - 1
            if table[Table.ZERO_ON_TRIP]:
                applied = 0
    elif state[State.LEVEL] and not state[State.FREEZING]:
        state[State.LEVEL] -= 1
        state[State.CRASHES] = 0
    return applied


def record(
    state: Words, speed: int, torque: int, accel: int, applied: int, force: int, limit: int, flags: int
) -> None:
    """Put the tick into the ring. Some ticks after a trip, the other bank takes over."""
    tick = state[State.TICK] + 1 & TICK_MASK
    sample = (tick & state[State.RING_MASK]) * Sample.SAMPLE_WORDS + state[State.BANK]
    state[sample + Sample.AT_TICK] = (
        tick  # first, so that a reader can tell that the sample is being replaced
    )
    state[sample + Sample.AT_SPEED] = speed
    state[sample + Sample.AT_TORQUE] = torque
    state[sample + Sample.AT_ACCEL] = accel
    state[sample + Sample.AT_APPLIED] = applied
    state[sample + Sample.AT_LOAD] = force
    state[sample + Sample.AT_LIMIT] = limit
    state[sample + Sample.AT_FLAGS] = flags
    state[State.SAMPLE] = sample
    state[State.TICK] = tick
    if state[State.FREEZING]:
        state[State.FREEZING] -= 1
        if not state[State.FREEZING]:
            state[State.BANK] ^= state[State.BANK_FLIP]
