"""Searches for the viper tick's longest path, in instructions of an emulated Cortex-M0.

The runtime's helpers, which convert the arguments and the result and do one division, are not counted.
"""

from collections.abc import Iterator
from itertools import product

from beltguard._axis import parse_axis
from beltguard._compiler import compile_axis
from beltguard.catalog import Belt, list_belts
from beltguard_fw import MAX_COUNT, _table
from support.axes import belt_spec, slide_spec
from support.axis_files import axis_text
from support.cortex_m0 import EmulatedGuard

# With these, the third overload trips and cuts the torque, and the next one freezes the ring.
SETTINGS = {"trip_after_ms": 3, "on_trip": "zero"}
RING_TICKS = 4


def normal_instructions() -> int:
    """The example slide, with its rotor judged too, well within its limits."""
    axis = parse_axis(axis_text(slide_spec(drive={"motor_inertia_kgm2": 0.02})))
    guard = EmulatedGuard(compile_axis(axis).image, count_instructions=True)
    return _cost(guard, 1000, 30_000, 3000)


def worst_instructions() -> int:
    """The slowest look-ups of all the belts, each with every overload on top."""
    look_ups = sorted(_slowest_look_up(image) for belt in list_belts() for image in _images(belt))
    return max(
        cost
        for _, slowest, image in look_ups[-8:]
        for speed in (slowest, MAX_COUNT)
        for cost in _overloaded_costs(image, speed)
    )


def _slowest_look_up(image: bytes) -> tuple[int, int, bytes]:
    """Its cost, its speed and the image. It is at the start of a segment."""
    guard = EmulatedGuard(image, RING_TICKS, count_instructions=True)
    speeds = [0, *(end + 1 for end in guard._table[_table._SEGMENTS : -4 : 4])]
    return max((_cost(guard, speed, 0, 0), speed, image) for speed in speeds)


def _images(belt: Belt) -> Iterator[bytes]:
    """The belt's plain axis; then with the slack limit ending just below a row, for a longer look-up."""
    spec = belt_spec(belt) | {"guard": SETTINGS}
    axis = parse_axis(axis_text(spec))
    yield compile_axis(axis).image
    for rpm in [rpm for rpm, _ in axis.ratings if 0 < rpm < axis.top_speed_rpm][-3:]:
        force_n = axis.force_limit_n(rpm - 1.5)
        spec["belt"]["pretension_n"] = force_n / 2 if belt.endless else force_n
        yield compile_axis(parse_axis(axis_text(spec))).image


def _overloaded_costs(image: bytes, speed: int) -> Iterator[int]:
    """Each overload just past its limit, at a crash and clipped, in every direction, through a trip."""
    guard = EmulatedGuard(image, RING_TICKS, count_instructions=True)
    torques = (2 * guard.torque_limit(0), MAX_COUNT)
    accels = [guard.accel_max(0) << doublings for doublings in range(10)] + [MAX_COUNT]
    for torque, accel, torque_way, accel_way, variant in product(torques, accels, (1, -1), (1, -1), range(4)):
        calm_ticks, new_peaks = divmod(variant, 2)  # after a calm tick the level trips; else the crash may
        guard.reset()
        for tick in range(4):
            if new_peaks:
                guard.clear_statistics()
            yield _cost(guard, speed, torque * torque_way, 0 if tick < calm_ticks else accel * accel_way)


def _cost(guard: EmulatedGuard, speed: int, torque: int, accel: int) -> int:
    guard.check(speed, torque, accel)
    return guard.cpu.instructions
