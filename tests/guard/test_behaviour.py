"""What a guard does, tick by tick, in bytecode and as viper code. The axis is the example slide."""

import struct

import pytest

from beltguard_fw import (
    ACCEL,
    MAX_COUNT,
    NO_IMAGE,
    OVERLOAD,
    OVERSPEED,
    SHOCK,
    SLACK,
    TOOTH,
    TORQUE,
    WARN,
    Guard,
    _probe,
)
from beltguard_fw._pulse import Pulse
from beltguard_fw._samples import pack_sample
from support.axes import slide_spec
from support.cortex_m0 import EmulatedGuard
from support.random_axes import compile_spec

# At 1000 rpm the limits are about 72,600 for torque and 9,250 for acceleration, or 34,700 for ROTOR alone.
ROTOR = {"motor_inertia_kgm2": 0.02}
GOOD = (1000, 10_000, 1000)
TOO_STRONG = (1000, 80_000, 0)
TOO_SUDDEN = (1000, 0, 10_000)
CRASH = (1000, 0, -18_600)


@pytest.fixture(params=[Guard, EmulatedGuard], ids=["bytecode", "viper"])
def make(request):
    return lambda **changes: request.param(compile_spec(slide_spec(**changes)).image)


def causes(guard, *tick):
    guard.check(*tick)
    return guard.flags() & OVERLOAD


def ticks_to_trip(guard, *pattern):
    for count in range(300):
        guard.check(*pattern[count % len(pattern)])
        if guard.trip():
            return count + 1
    return None


def sample(guard, tick):
    packed = bytearray(24)
    is_there = pack_sample(guard, tick, packed, 0, _probe.torque_shift(guard._table))
    return list(struct.unpack("<6i", packed)) if is_there else None


@pytest.mark.parametrize("speed_way", [1, -1])
@pytest.mark.parametrize("way", [1, -1])
def test_clamp_limits_driving_and_braking_alike(make, speed_way, way):
    guard, speed = make(), 1000 * speed_way
    limit = guard.torque_limit(speed)
    assert (guard.check(speed, way * limit, 0), guard.flags()) == (way * limit, TOOTH | WARN)
    for torque in (limit + 1, MAX_COUNT):
        assert (guard.check(speed, way * torque, 0), guard.flags()) == (way * limit, TOOTH | WARN | TORQUE)


def test_accel_or_shock_alone_leaves_the_torque(make):
    guard = make(drive=ROTOR)
    assert (guard.check(1000, 5000, 10_000), guard.flags() & OVERLOAD) == (5000, ACCEL)
    assert (guard.check(1000, 70_000, -2000), guard.flags() & OVERLOAD) == (70_000, SHOCK)


def test_the_rotor_never_raises_the_limit(make):
    guard = make(drive=ROTOR)
    assert guard.check(1000, 80_000, 9000) == guard.torque_limit(1000)


def test_shock_judges_what_is_applied(make):
    assert causes(make(drive=ROTOR), 1000, 200_000, 0) == TORQUE
    assert causes(make(drive=ROTOR, guard={"action": "monitor"}), 1000, 200_000, 0) == TORQUE | SHOCK


@pytest.mark.parametrize(("rotor_kgm2", "cause"), [(None, 0), (0.27, 0), (0.3, SHOCK)])
def test_a_stepper_that_plans_a_descent_sets_shock_only_with_a_dominant_rotor(make, rotor_kgm2, cause):
    """The rotor is like F/g on the belt at 0.283 kg·m²."""
    guard = make(drive={"motor_inertia_kgm2": rotor_kgm2}, load={"incline_deg": 90})
    assert causes(guard, -1000, 0, guard.accel_min(-1000)) == cause


@pytest.mark.parametrize("way", [1, -1])
def test_overspeed_allows_only_braking(make, way):
    guard = make()
    for speed in (2501 * way, MAX_COUNT * way):
        assert (guard.check(speed, way, 0), guard.flags()) == (0, TOOTH | WARN | OVERSPEED)
        assert guard.check(speed, -1000 * way, 0) == -1000 * way
        assert guard.check(speed, -MAX_COUNT * way, 0) == -way * guard.torque_limit(2500)
    planned = [guard.accel_max(2501 * way), guard.accel_min(2501 * way)]
    assert planned == ([0, guard.accel_min(2500)] if way > 0 else [guard.accel_max(2500), 0])


def test_monitor_judges_and_trips_but_leaves_the_torque(make):
    guard = make(guard={"action": "monitor", "trip_on_clamp": False})
    assert ticks_to_trip(guard, TOO_STRONG) == 20
    for tick in (GOOD, TOO_STRONG, (3000, 5, 0), (-MAX_COUNT, -MAX_COUNT, MAX_COUNT)):
        assert guard.check(*tick) == tick[1]


def test_without_a_load_only_torque_is_judged(make):
    guard = make(load=None)
    assert causes(guard, 1000, 0, MAX_COUNT) == 0
    assert (guard.accel_min(1000), guard.accel_max(1000)) == (-MAX_COUNT, MAX_COUNT)


def test_warn_comes_at_its_share_of_any_limit(make):
    guard = make(guard={"warn_at": 0.5})
    for tick, warns in (((0, 47_600, 0), 0), ((0, 47_800, 0), 1), ((0, 0, -6000), 0), ((0, 0, -6150), 1)):
        guard.check(*tick)
        assert guard.flags() == SLACK | WARN * warns


@pytest.mark.parametrize(
    ("settings", "ticks"),
    [
        ({}, 20),
        ({"trip_after_ms": 0.1}, 1),
        ({"trip_after_ms": 2.1, "tick_hz": 10_000}, 21),
        ({"tick_hz": 333}, 7),
    ],
)
@pytest.mark.parametrize("tick", [TOO_STRONG, TOO_SUDDEN, (2501, 0, 0)])
def test_a_steady_overload_trips_after_the_delay(make, settings, ticks, tick):
    assert ticks_to_trip(make(guard=settings), tick) == ticks


def test_a_chattering_overload_trips_and_a_rare_one_does_not(make):
    assert ticks_to_trip(make(), TOO_STRONG, GOOD) == 77
    assert ticks_to_trip(make(), TOO_STRONG, GOOD, GOOD) is None


def test_a_clamp_need_not_count_towards_a_trip(make):
    guard = make(guard={"trip_on_clamp": False})
    assert ticks_to_trip(guard, TOO_STRONG) is None
    assert guard.overloads(TORQUE) == 300
    assert ticks_to_trip(guard, TOO_SUDDEN) == 20


def test_three_ticks_in_a_row_at_twice_the_limit_trip_at_once(make):
    assert ticks_to_trip(make(), CRASH) == 3
    assert ticks_to_trip(make(), (1000, 0, -18_400)) == 20
    assert ticks_to_trip(make(), CRASH, CRASH, TOO_SUDDEN) == 20
    assert ticks_to_trip(make(), CRASH, CRASH, GOOD) > 20
    assert ticks_to_trip(make(), (1000, MAX_COUNT, 0)) == 20
    assert ticks_to_trip(make(drive=ROTOR, load=None), (1000, 0, 69_500)) == 3
    assert ticks_to_trip(make(drive=ROTOR, load=None), (1000, 0, 69_000)) == 20


@pytest.mark.parametrize(("way", "limit"), [(1, 6795), (-1, 11_648)])
def test_on_an_incline_a_crash_is_twice_the_limit_of_its_own_direction(make, way, limit):
    assert ticks_to_trip(make(load={"incline_deg": 90}), (1000, 0, way * (2 * limit + 2))) == 3
    assert ticks_to_trip(make(load={"incline_deg": 90}), (1000, 0, way * (2 * limit - 50))) == 20


def test_the_trip_keeps_its_first_cause_until_reset(make):
    guard = make()
    ticks_to_trip(guard, TOO_STRONG)
    for tick in [CRASH] * 5 + [GOOD] * 100:
        guard.check(*tick)
    assert guard.trip() == TOOTH | WARN | TORQUE
    assert guard.check(*TOO_STRONG) == guard.torque_limit(1000)
    guard.reset()
    assert guard.trip() == 0
    assert ticks_to_trip(guard, TOO_SUDDEN) == 20


def test_on_trip_zero_cuts_the_torque_from_the_tick_that_trips(make):
    guard = make(guard={"on_trip": "zero"})
    assert [guard.check(*TOO_STRONG) for _ in range(21)] == [guard.torque_limit(1000)] * 19 + [0, 0]
    assert guard.check(*GOOD) == 0
    guard.reset()
    assert guard.check(*GOOD) == GOOD[1]


def test_utilisation_and_peak(make):
    guard = make()
    assert (guard.flags(), guard.utilisation(), guard.peak()) == (0, 0, 0)
    limit = guard.torque_limit(1000)
    for torque, utilisation, peak in ((limit // 2, 500, 500), (-3 * limit, 3000, 3000), (limit, 1000, 3000)):
        guard.check(1000, torque, 0)
        assert [guard.utilisation(), guard.peak()] == pytest.approx([utilisation, peak], abs=1)
        assert guard.load() / guard.capacity() == pytest.approx(utilisation / 1000, rel=1e-4)
    guard.check(1000, MAX_COUNT, 0)
    assert guard.peak() == 16_000
    guard.clear_statistics()
    assert guard.peak() == 0


@pytest.mark.parametrize("incline_deg", [90, -90])
@pytest.mark.parametrize("accel", [-1, 0, 1])
def test_a_hanging_load_shows_at_rest(make, incline_deg, accel):
    guard = make(load={"incline_deg": incline_deg})
    guard.check(0, 0, accel)
    assert guard.utilisation() == pytest.approx(1000 * 1.02 * 51.116 * 9.81 / 2500, abs=1.5)


def test_a_tick_counts_once_however_many_causes_it_has(make):
    guard = make()
    for tick in (GOOD, TOO_STRONG, TOO_STRONG, TOO_SUDDEN, (3000, -80_000, 10_000)):
        guard.check(*tick)
    asked = (TORQUE, ACCEL, SHOCK, OVERSPEED, TORQUE | OVERSPEED, OVERLOAD)
    assert [guard.overloads(cause) for cause in asked] == [3, 2, 0, 1, 3, 4]
    guard.reset()
    assert guard.overloads() == 4
    guard.clear_statistics()
    assert guard.overloads() == 0


def test_the_counters_stop_at_their_end(make):
    guard = make()
    _probe.age(guard, 2)
    assert guard.overloads() == 2**29 - 2
    for tick in [TOO_STRONG, TOO_SUDDEN] * 5:
        guard.check(*tick)
    assert [guard.overloads(), guard.overloads(TORQUE), guard.overloads(ACCEL)] == [2**29, 2**29, 5]


def test_the_ring_holds_the_last_ticks(make):
    guard = make()
    assert sample(guard, 0) is None
    for speed in range(1, 101):
        guard.check(-speed, 100_000 if speed == 100 else speed, 3)
    limit = guard.torque_limit(100)
    assert sample(guard, 100) == [
        -100,
        100_000,
        3,
        limit,
        guard.load(),
        guard.capacity() & ~511 | guard.flags(),
    ]
    assert guard.capacity() >> _probe.torque_shift(guard._table) == limit
    assert [tick for tick in range(200) if sample(guard, tick)] == list(range(37, 101))


@pytest.mark.parametrize("ticks_to_wrap", [2**29, 110])
def test_the_ring_freezes_a_quarter_of_its_length_after_a_trip(make, ticks_to_wrap):
    guard = make()
    _probe.age(guard, ticks_to_wrap)
    start = _probe.last_tick(guard)
    for tick in [GOOD] * 100 + [CRASH] * 3 + [GOOD] * 15:
        guard.check(*tick)
    assert (_probe.trip_tick(guard), _probe.is_frozen(guard)) == (start + 103, False)
    guard.check(*GOOD)
    assert _probe.is_frozen(guard)
    for _ in range(300):
        guard.check(*TOO_STRONG)
    kept = [sample(guard, start + 103 + offset & _probe.TICK_MASK) for offset in range(-48, 18)]
    assert [fields and tuple(fields[:3]) for fields in kept] == [
        None,
        *[GOOD] * 45,
        *[CRASH] * 3,
        *[GOOD] * 16,
        None,
    ]
    assert sample(guard, _probe.last_tick(guard))[1] == TOO_STRONG[1]


@pytest.mark.parametrize("still_rpm", [0, 1, 1000])
def test_motion_is_remembered_until_it_is_taken(make, still_rpm):
    guard = make(guard={"still_rpm": still_rpm})
    pulse = Pulse(guard)
    for speed, moved in (
        (still_rpm, False),
        (-still_rpm - 1, True),
        (2000, True),
        (-MAX_COUNT, True),
        (0, False),
    ):
        guard.check(speed, 0, 0)
        guard.check(0, 0, 0)
        pulse.take(1)
        assert pulse.was_moving() == moved


def test_a_restored_trip_holds_until_reset(make):
    guard = make(guard={"on_trip": "zero"})
    _probe.latch(guard, ACCEL)
    assert (guard.check(*GOOD), guard.trip(), _probe.is_frozen(guard)) == (0, ACCEL, True)


def test_a_swap_changes_the_limits_and_keeps_the_state(make):
    guard = make()
    check, limit = guard.check, guard.torque_limit(1000)
    for _ in range(10):
        check(*TOO_STRONG)
    _probe.swap(guard, _probe.unfold(compile_spec(slide_spec(belt={"safety_factor": 2})).image))
    assert check(*TOO_STRONG) == guard.torque_limit(1000) == limit // 2
    assert ticks_to_trip(guard, TOO_STRONG) == 9


def test_a_blank_guard_allows_nothing_and_never_trips(make):
    guard = make()
    _probe.swap(guard, _probe.blank_guard(4)._table)
    for speed in (0, -5, MAX_COUNT):
        assert (guard.check(speed, -1, MAX_COUNT), guard.flags()) == (0, NO_IMAGE | TORQUE | WARN)
        assert [guard.torque_limit(speed), guard.accel_max(speed), guard.accel_min(speed)] == [0, 0, 0]
    assert ticks_to_trip(guard, (0, MAX_COUNT, 0)) is None


def test_a_float_is_a_type_error():
    guard = Guard(compile_spec(slide_spec()).image)
    for call in (guard.torque_limit, guard.accel_max, guard.accel_min, lambda x: guard.check(0, x, 0)):
        with pytest.raises(TypeError):
            call(1.0)


@pytest.mark.parametrize("ring_ticks", [0, 2, 48])
def test_the_ring_must_be_a_power_of_two(ring_ticks):
    with pytest.raises(ValueError, match="power of two"):
        Guard(compile_spec(slide_spec()).image, ring_ticks)
