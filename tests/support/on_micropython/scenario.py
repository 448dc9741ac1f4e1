"""Plays a scenario through a guard and prints all that can be seen of it, for engines to be compared.

`images.bin` holds images, each after its length. `steps.bin` holds an action and three arguments a step.
"""

import gc
import struct
from array import array

from beltguard_fw import ACCEL, OVERSPEED, SHOCK, TORQUE, Guard, _probe
from beltguard_fw._samples import pack_sample

TICK, RESET, CLEAR, SWAP, INSPECT = range(5)
RING_TICKS = 8


def read_images(path):
    with open(path, "rb") as file:
        while True:
            head = file.read(2)
            if not head:
                return
            yield file.read(struct.unpack("<H", head)[0])


def inspect(guard, speed):
    found = [guard.peak(), guard.utilisation(), _probe.last_tick(guard), _probe.trip_tick(guard)]
    found += [guard.torque_limit(speed), guard.accel_max(speed), guard.accel_min(speed)]
    found += [guard.overloads(cause) for cause in (TORQUE, ACCEL, SHOCK, OVERSPEED, TORQUE | SHOCK)]
    found += [int(_probe.is_frozen(guard))]
    fields = bytearray(24)
    for tick in (_probe.trip_tick(guard), _probe.last_tick(guard) - 3):
        if pack_sample(guard, tick, fields, 0, 5):
            found += struct.unpack("<6i", fields)
    return found


def play(folder=".", guard_class=Guard):
    """Yields a line for each step that shows something."""
    images = list(read_images(folder + "/images.bin"))
    guard = guard_class(images[0], RING_TICKS)
    check = guard.check  # stored, as a control loop would: it must follow every swap
    step = array("i", [0] * 4)
    with open(folder + "/steps.bin", "rb") as file:
        while file.readinto(step):
            action, speed, torque, accel = step
            if action == TICK:
                applied = check(speed, torque, accel)
                yield "%d %d %d %d %d" % (
                    applied,
                    guard.flags(),
                    guard.trip(),
                    guard.load(),
                    guard.capacity(),
                )
            elif action == RESET:
                guard.reset()
            elif action == CLEAR:
                guard.clear_statistics()
            elif action == INSPECT:
                yield str(inspect(guard, speed))
            else:
                yield _swap(guard, images[speed])


def _swap(guard, image):
    try:
        _probe.swap(guard, _probe.unfold(image))
    except ValueError:
        return "refused"
    return "swapped"


def main():
    lines = []
    for line in play():
        lines.append(line)
        if line.isalpha():
            print("\n".join(lines))
            lines.clear()
            gc.collect()  # a table that only the viper tick's pointer held would now be lost
    for line in lines:
        print(line)
