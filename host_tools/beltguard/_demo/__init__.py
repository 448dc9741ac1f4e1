"""One move twice on the simulator: in plain steps of acceleration, and planned."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal

from beltguard._axis import parse_axis
from beltguard._demo.picture import Move, plot_moves
from beltguard._device import Device, Sample, Trip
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
motor = "stepper"
max_speed_rpm = 1500

[load]
mass_kg = 50
friction = 0.02

[units]
counts_per_rev = 51200
torque_nm = 0.001
"""
_RING_TICKS = 1024  # rides out a busy PC
_SHOWN_TICKS = 60  # after the move
_MAX_MOVE_TICKS = 20_000


@dataclass(frozen=True)
class DemoResult:
    """The gentle move is the planned one, and the hard move has plain steps. The peaks are the belt's own."""

    engine: str
    tick_kind: str
    image_bytes: int
    gentle_move: tuple[Sample, ...]
    hard_move: tuple[Sample, ...]
    trip: Trip
    gentle_peak_utilisation: float = 0.0
    hard_peak_utilisation: float = 0.0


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

        simulator._call("ignore_trips", "demo")  # so that both moves run to their end
        planned = _watch(simulator, device, "Planned by beltguard", "planned")
        verdict = "overloaded" if planned.peak_utilisation > 1 else "within the limits"
        say(f"3. A planned move of {planned.time_s:.2f} s is {verdict}: {_peaks(planned)}.")
        plain = _watch(simulator, device, "Plain steps, sized for a rigid belt", "steps")
        say(f"4. The same move, in plain steps of acceleration, makes the load ring: {_peaks(plain)}.")
        if not (trips := device.trips()):
            raise DeviceError("the move in plain steps did not trip the guard. Run the demo again.")
        say(
            f"5. The guard tripped on that: {', '.join(trips[0].flags.causes)}, against the "
            f"{trips[0].flags.limited_by} limit. Read its record of {len(trips[0].samples)} ticks."
        )
    if plot:
        title = "One move twice, on a simulated 50 kg slide"
        plot_moves(plot, title, (plain, planned), trips[0], parse_axis(_AXIS).nm_per_n)
        say(f"6. Wrote {plot}.")
    return DemoResult(
        engine=simulator.description,
        tick_kind=device.hello.tick_kind,
        image_bytes=len(image),
        gentle_move=planned.samples,
        hard_move=plain.samples,
        trip=trips[0],
        gentle_peak_utilisation=planned.peak_utilisation,
        hard_peak_utilisation=plain.peak_utilisation,
    )


def _watch(simulator: Simulator, device: Device, title: str, shape: Literal["planned", "steps"]) -> Move:
    """The controller's ticks beside the plant's force. The ticks pause, so that both start together."""
    nm_per_count = device.status().axes[0].image.scales.nm_per_count
    simulator._call("tick", "demo", False)
    simulator._call("keep_forces", "demo")
    samples: list[Sample] = []
    end = _MAX_MOVE_TICKS
    with device.stream() as stream:
        simulator.move(load=1, moves=1, shape=shape)
        simulator._call("tick", "demo", True)
        for sample in islice(stream, _MAX_MOVE_TICKS):
            samples.append(sample)
            end = len(samples) + _SHOWN_TICKS if sample.speed_rpm else end
            if len(samples) == end:
                break
    if stream.lost or len(samples) == _MAX_MOVE_TICKS:
        raise DeviceError("the PC was too busy to follow the simulated move. Run the demo again.")
    forces: list[float] = []
    while len(forces) < len(samples) or not simulator._call("is_at_rest"):
        forces += simulator._call("take_forces", "demo")
    return Move(title, tuple(samples), [force * nm_per_count for force in forces[: len(samples)]])


def _peaks(move: Move) -> str:
    reading = max(sample.utilisation for sample in move.samples)
    return f"the belt carries {move.peak_utilisation:.0%} of its limit, and the guard reads {reading:.0%}"
