"""A stepper's planner, which accelerates as hard as the belt allows at each speed.

It needs no link: `beltguard compile examples/stepper.toml -o stepper_axis.py`, and copy that beside it.
Speeds are in microsteps a second, since the axis file gives counts_per_rev.
"""

import time

from stepper_axis import IMAGE

from beltguard_fw import Guard

TICK_HZ = 1000
CRUISE_STEPS_S = 20_000

guard = Guard(IMAGE)


def set_step_rate(steps_s: int) -> None:
    """Your step generator goes here: a PWM, or a PIO program."""


def ramp(speed: int, target: int) -> int:
    """Change speed, and return the speed reached. A trip turns the ramp into a stop."""
    due_us = time.ticks_us()
    while True:
        if guard.trip():
            target = 0
        if speed == target:
            return speed
        # The limit falls with speed, so it is taken at the faster end of this tick.
        reach = abs(speed) + guard.accel_max(speed) // TICK_HZ
        fastest = min(reach, max(abs(speed), abs(target)))
        lowest, highest = guard.accel_min(fastest), guard.accel_max(fastest)
        # A stepper's own torque is a limit too: take the lesser of the two here.
        change = max(-(-lowest // TICK_HZ), min(target - speed, highest // TICK_HZ))
        if not change:
            return speed  # the target is above the top speed
        speed += change
        guard.check(speed, 0, change * TICK_HZ)  # a stepper has no torque signal
        set_step_rate(speed)
        due_us = time.ticks_add(due_us, 1_000_000 // TICK_HZ)
        time.sleep_us(max(0, time.ticks_diff(due_us, time.ticks_us())))


reached = ramp(0, CRUISE_STEPS_S)
ramp(reached, 0)
print("reached", reached, "steps/s; peak", guard.peak() / 10, "% of the limit; trip", guard.trip())
