"""The whole job on the example axis: compile, push, move, overload, read the trip, plot."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from beltguard._device import Device, Sample, Trip
from beltguard._device.plot import plot_samples
from beltguard._errors import DeviceError
from beltguard._plots import plot_format
from beltguard._sim import Simulator
from beltguard._text.files import PathLike

_AXIS = """\
name = "demo"

[belt]
type = "breco-m/AT10"
width_mm = 32
length_mm = 6000
pretension_n = 2500

[drive]
layout = "slide"
pulley_teeth = 24

[load]
mass_kg = 50
friction = 0.02

[units]
speed_rpm = 1
accel_rpm_s = 1
torque_nm = 0.001
"""
# Shares of the limit at cruising speed. The hard move is within the limit at standstill, so one fixed
# torque limit would let it through.
_GENTLE_LOAD, _HARD_LOAD = 0.8, 1.4
_PAUSE_TICKS = 60
_RING_TICKS = 512  # rides out a busy PC
_MAX_MOVE_TICKS = 20_000


@dataclass(frozen=True)
class DemoResult:
    engine: str
    tick_kind: str
    image_bytes: int
    gentle_move: tuple[Sample, ...]
    hard_move: tuple[Sample, ...]
    trip: Trip


def run_demo(plot: PathLike | None = None, say: Callable[[str], None] = lambda line: None) -> DemoResult:
    """Runs on the simulator, over its serial port. `say` gets a line about each step."""
    if plot:
        plot_format(plot)
    with (
        Simulator(axes=[{"name": "demo", "ring_ticks": _RING_TICKS}]) as simulator,
        Device(simulator.port) as device,
    ):
        say(f"1. Started a simulated controller on {simulator.description}: {device.hello.tick_kind} tick.")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "demo.toml").write_text(_AXIS, encoding="utf-8")
            image = device.push(Path(folder, "demo.toml")).new_image
        say(f"2. Pushed a 50 kg slide on a 32 mm AT10 belt, compiled to {len(image)} bytes.")

        with device.stream() as stream:
            simulator.move(load=_GENTLE_LOAD, moves=1)
            gentle = _one_move(iter(stream))
            simulator.move(load=_HARD_LOAD, moves=1)
            hard = _one_move(iter(stream))
        verdict = "overloaded" if any(sample.flags.causes for sample in gentle) else "within the limits"
        say(f"3. First move: {verdict}, peak {max(sample.utilisation for sample in gentle):.0%}.")
        clamped = [sample for sample in hard if sample.applied_nm != sample.torque_nm]
        trips = device.trips()
        if not clamped or not trips:
            raise DeviceError("the hard move was not seen to be clamped and to trip. Run the demo again.")
        say(
            f"4. Second move: {abs(clamped[0].torque_nm):.1f} Nm is fine at standstill, but the rating "
            f"falls with speed: clamped from {abs(clamped[0].speed_rpm):.0f} rpm."
        )
        trip_s = clamped[-1].time_s
        say(
            f"5. Tripped after {len(clamped)} ticks: {', '.join(trips[0].flags.causes)}, against the "
            f"{trips[0].flags.limited_by} limit. Read its record of {len(trips[0].samples)} ticks."
        )
    if plot:
        title = "A move within the limits, then one that is clamped and trips (simulated)"
        plot_samples(plot, title, (*gentle, *hard), trip_s)
        say(f"6. Wrote {plot}.")
    return DemoResult(simulator.description, device.hello.tick_kind, len(image), gentle, hard, trips[0])


def _one_move(samples: Iterator[Sample]) -> tuple[Sample, ...]:
    """Up to a short rest after the axis has moved."""
    taken: list[Sample] = []
    moved_at = None
    while moved_at is None or len(taken) < moved_at + _PAUSE_TICKS:
        taken.append(next(samples))
        if taken[-1].speed_rpm:
            moved_at = len(taken)
        if len(taken) > _MAX_MOVE_TICKS:
            raise DeviceError("the simulated axis did not finish its move. Run the demo again.")
    return tuple(taken)
