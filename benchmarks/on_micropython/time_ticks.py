"""Times each check over the same move, loop included. Reads `case.json` and `image.bin`.

The contestants take turns in short rounds, and each keeps its best round, so that a busy PC
disturbs none of them more than the others.
"""

import json
import time

from baseline import FloatCheck

from beltguard_fw import TICK_KIND, Guard, _bytecode

ROUNDS = 50
REPEATS = 400


class Empty:
    def check(self, speed: int, torque: int, accel: int) -> None:
        pass


class BytecodeGuard(Guard):
    _form = _bytecode.Form


def time_ns(checker: "Guard", speed: int, torque: int, accel: int) -> float:
    start = time.ticks_us()
    for _ in range(REPEATS):
        checker.check(speed, torque, accel)
    return 1000 * time.ticks_diff(time.ticks_us(), start) / REPEATS


def main() -> None:
    assert TICK_KIND == "viper"
    with open("case.json") as file:
        case = json.load(file)
    with open("image.bin", "rb") as file:
        image = file.read()
    contestants = {
        "empty": (Empty(), case["counts"]),
        "viper": (Guard(image), case["counts"]),
        "bytecode": (BytecodeGuard(image), case["counts"]),
        "baseline": (FloatCheck(*case["baseline"]), case["floats"]),
    }
    best = {}
    for _ in range(ROUNDS):
        for name, (checker, ticks) in contestants.items():
            for at, tick in enumerate(ticks):
                best[name, at] = min(best.get((name, at), 1e9), time_ns(checker, *tick))
    count = len(case["counts"])
    print(json.dumps({name: sum(best[name, at] for at in range(count)) / count for name in contestants}))


main()
