"""Plays seeded orders, positions and torques through a planner, an observer and an estimator.

It prints all that they give, for engines to be compared. `images.bin` holds the images.
"""

import gc

from scenario import read_images

from beltguard_fw import MAX_COUNT, _probe
from beltguard_fw.estimator import Estimator
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner


class Dice:
    """The same on every engine, and within small integers."""

    def __init__(self):
        self.state = 1

    def below(self, end):
        self.state = self.state * 75 % 65_537
        return self.state % end

    def value(self):
        """Of any size and either sign, often the greatest."""
        size = (
            (self.below(32_768) << 15 | self.below(32_768)) >> self.below(30) if self.below(8) else MAX_COUNT
        )
        return size if self.below(2) else -size


class Loop:
    """No method allocates, so that the heap can be watched meanwhile."""

    def __init__(self):
        self.dice = Dice()
        self.guard = guard = _probe.blank_guard(8)
        self.planner, self.observer, self.estimator = Planner(guard), Observer(guard, 32), Estimator(guard)
        self.target = self.applied = self.accel = 0

    def order(self):
        dice, planner = self.dice, self.planner
        kind = dice.below(8)
        if kind < 3:
            planner.move_to(dice.value(), dice.value() if kind else 0)
        elif kind == 3:
            planner.run_at(dice.value())
        elif kind == 4:
            planner.stop()
        elif kind == 5:
            planner.set_position(dice.value())
        self.guard.reset()

    def tick(self, is_wild):
        dice = self.dice
        if not dice.below(40):
            self.order()
        self.target = self.planner.step()
        is_wild = is_wild or not dice.below(50)
        position = dice.value() if is_wild else self.target
        self.applied = self.observer.step(position, dice.value() if is_wild else dice.below(99))
        self.accel = self.estimator.update(dice.value() if is_wild else self.planner.speed())

    def read(self):
        self.planner.accel()
        self.planner.is_moving()
        self.observer.speed()
        self.observer.force()

    def shown(self):
        planner, observer, guard = self.planner, self.observer, self.guard
        found = [self.target, planner.speed(), planner.accel(), int(planner.is_moving()), self.accel]
        return found + [self.applied, observer.speed(), observer.force(), guard.flags(), guard.trip()]


def tables(folder):
    for image in read_images(folder + "/images.bin"):
        try:
            yield _probe.unfold(image)
        except ValueError:
            pass


def play(folder, ticks_each):
    """One loop goes through all the images, so each arrives in the middle of the last one's motion."""
    loop = Loop()
    for table in tables(folder):
        _probe.swap(loop.guard, table)
        for tick in range(ticks_each):
            loop.tick(tick % 200 > 180)
            yield str(loop.shown())
        yield "end"


def main(ticks_each):
    for line in play(".", ticks_each):
        print(line)
        if line == "end":
            gc.collect()
