"""Calls all that is safe in an interrupt, for each image of `images.bin`, and prints what allocates."""

import gc
import json

import micropython
from micropython import const
from motion import Loop
from scenario import read_images

from beltguard_fw import MAX_COUNT, OVERLOAD, TICK_KIND, Guard, _probe
from beltguard_fw.estimator import Estimator

# Copied from _source/layout.py by `run.py generate`.
_TICK = const(2)
_COUNTERS = const(16)
_RING = const(32)

offenders = {}
loop = Loop()


def watch(name, function, guard, a=0, b=0, c=0):
    """heap_lock() misses a frame that falls back on the stack, so the call runs once without it."""
    before = micropython.mem_total()
    function(guard, a, b, c)
    if micropython.mem_total() != before:
        offenders[name] = "mem_total"
    micropython.heap_lock()
    try:
        function(guard, a, b, c)
    except MemoryError:
        micropython.heap_unlock()
        offenders[name] = "heap_lock"
    else:
        micropython.heap_unlock()


def tick(guard, speed, torque, accel):
    guard.check(speed, torque, accel)


def stored_tick(check, speed, torque, accel):
    check(speed, torque, accel)


def readings(guard, _a, _b, _c):
    guard.flags()
    guard.trip()
    guard.load()
    guard.capacity()
    guard.utilisation()
    guard.peak()
    guard.overloads()
    guard.overloads(OVERLOAD)


def limits(guard, speed, _b, _c):
    guard.torque_limit(speed)
    guard.accel_max(speed)
    guard.accel_min(speed)


def restart(guard, table, _b, _c):
    guard.reset()
    guard.clear_statistics()
    _probe.swap(guard, table)


def estimate(estimator, speed, forget, _c):
    if forget:
        estimator.reset()
    estimator.update(speed)


def loop_tick(loop, is_wild, _b, _c):
    loop.tick(is_wild)
    loop.read()


def control(_guard, _a, _b, _c):
    return [0]


def exercise(guard, estimator_ticks):
    watch("restart", restart, guard, guard._table)
    top, check = guard._table[0], guard.check
    # The tick number wraps and every counter reaches its end in the course of this.
    guard._state[_TICK] = _probe.TICK_MASK - 20
    for at in range(_COUNTERS, _RING):
        guard._state[at] = 3
    just_over = guard.torque_limit(0) + 1
    for speed in (0, -top, top // 3, MAX_COUNT, -MAX_COUNT):
        watch("limits", limits, guard, speed)
        for torque in (0, just_over, MAX_COUNT, -MAX_COUNT):
            for accel in (0, 1000, MAX_COUNT, -MAX_COUNT):
                watch("check", tick, guard, speed, torque, accel)
            watch("stored check", stored_tick, check, speed, torque, MAX_COUNT)
            watch("readings", readings, guard)
        tripped = guard.trip()
        guard.reset()
    estimator = Estimator(guard)
    for at in range(estimator_ticks):
        watch("estimator", estimate, estimator, MAX_COUNT if at & 64 else -MAX_COUNT, at == 0)
    _probe.swap(loop.guard, guard._table)
    for at in range(estimator_ticks):
        watch("observer and planner", loop_tick, loop, at & 63 > 55)
    return bool(tripped)


def results(estimator_ticks):
    exercise(_probe.blank_guard(8), 4)
    for image in read_images("images.bin"):
        yield exercise(Guard(image, 8), estimator_ticks)


def main(estimator_ticks):
    trips = 0
    for tripped in results(estimator_ticks):
        trips += tripped
        gc.collect()
    report(trips)


def report(trips):
    watch("control", control, None)
    print(json.dumps({"kind": TICK_KIND, "offenders": offenders, "trips": trips}))
