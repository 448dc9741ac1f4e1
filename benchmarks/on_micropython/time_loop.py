"""Times the loop that a user writes, and the calls beside it. Reads `servo.bin` and `stepper.bin`.

The contestants take turns, and each keeps its best round, so that a busy PC disturbs them all alike.
"""

import json
import time

from beltguard_fw import TICK_KIND, Guard
from beltguard_fw.controller import Controller
from beltguard_fw.estimator import Estimator
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner

ROUNDS = 150
TICKS = 1000
MOVE_COUNTS = 120_000  # takes nearly all those ticks


class Empty:
    def check(self, speed: int, torque: int, accel: int) -> None:
        pass


def empty(guard: Guard) -> None:
    nothing = Empty()
    for tick in range(TICKS):
        nothing.check(tick, tick, tick)


def loop(guard: Guard, observer: Observer, planner: Planner) -> None:
    torque = 1000
    for _ in range(TICKS):
        observer.step(planner.step(), torque)
        guard.trip()


def accel_max(guard: Guard) -> None:
    for speed in range(0, 600 * TICKS, 600):
        guard.accel_max(speed)


def accel_min(guard: Guard) -> None:
    for speed in range(0, 600 * TICKS, 600):
        guard.accel_min(speed)


def torque_limit(guard: Guard) -> None:
    for speed in range(0, 600 * TICKS, 600):
        guard.torque_limit(speed)


def estimate(estimator: Estimator) -> None:
    for speed in range(0, 600 * TICKS, 600):
        estimator.update(speed)


def poll(controller: Controller) -> None:
    for _ in range(TICKS):
        controller.poll()


def main() -> None:
    assert TICK_KIND == "viper"
    contestants = {}
    for motor in ("servo", "stepper"):
        with open(motor + ".bin", "rb") as file:
            guard = Guard(file.read())
        contestants[motor] = (loop, guard, Observer(guard), Planner(guard))
    for function in (empty, accel_max, accel_min, torque_limit):
        contestants[function.__name__] = (function, guard)
    contestants["update"] = (estimate, Estimator(guard))
    contestants["poll"] = (poll, Controller())
    contestants["poll"][1].add_axis("x")
    best_us = {}
    for turn in range(ROUNDS):
        for name, (function, *arguments) in contestants.items():
            if function is loop:
                assert arguments[2].move_to(0 if turn & 1 else MOVE_COUNTS) and not arguments[0].trip()
            start = time.ticks_us()
            function(*arguments)
            best_us[name] = min(best_us.get(name, 1e9), time.ticks_diff(time.ticks_us(), start))
    print(json.dumps(best_us))


main()
