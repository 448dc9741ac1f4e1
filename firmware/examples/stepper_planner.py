"""A stepper that moves out and back as quickly as its belt allows.

It needs no link: `beltguard compile examples/stepper.toml -o stepper_axis.py`, and keep that beside it.
"""

import time

from stepper_axis import IMAGE

from beltguard_fw import Guard
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner

TICK_US = 1000
STROKE_STEPS = 16_000

guard = Guard(IMAGE)
observer, planner = Observer(guard), Planner(guard)


def step_to(position: int) -> None:
    """Your step generator goes here. It spreads the steps to this position evenly over the next tick."""


def move_to(goal: int) -> None:
    """After a trip, the planner stops by itself and takes no further order."""
    planner.move_to(goal)
    due_us = time.ticks_us()
    while planner.is_moving():
        position = planner.step()
        observer.step(position, 0)  # a stepper tells no torque
        step_to(position)
        due_us = time.ticks_add(due_us, TICK_US)
        time.sleep_us(max(0, time.ticks_diff(due_us, time.ticks_us())))


move_to(STROKE_STEPS)
move_to(0)
print("at step", planner.step(), "with a peak of", guard.peak() / 10, "% of the limit; trip:", guard.trip())
