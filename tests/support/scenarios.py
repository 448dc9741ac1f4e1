"""Writes scenarios for on_micropython/scenario.py, and plays them on each engine."""

import importlib
import json
import struct
from array import array
from contextlib import contextmanager

import pytest

from beltguard_fw import MAX_COUNT, Guard, _probe, _samples
from beltguard_fw._pulse import Pulse
from beltguard_fw._samples import Samples
from beltguard_fw.estimator import Estimator
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner
from support.cortex_m0 import CortexM0
from support.engines import SCRIPTS, run_unix, run_wasm
from support.machine_code import emulated_form
from support.on_micropython.scenario import CLEAR, INSPECT, RESET, SWAP, TICK
from support.xtensa import Xtensa

PIECES = {
    "": Guard,
    "_estimator": Estimator,
    "_observer": Observer,
    "_planner": Planner,
    "_pulse": Pulse,
    "_sampler": Samples,
}
# With this first, the import of the viper tick fails as it does on a port with no native emitter.
WITHOUT_VIPER = "import sys; sys.modules['beltguard_fw._viper'] = sys\n"
MICROPYTHONS = {
    "viper on x64": (run_unix, "", "viper"),
    "64-bit bytecode": (run_unix, WITHOUT_VIPER, "bytecode"),
    "32-bit bytecode": (run_wasm, "", "bytecode"),
}
OTHER_ENGINES = [*MICROPYTHONS, "viper on armv6m"]


def write_images(folder, images):
    (folder / "images.bin").write_bytes(b"".join(struct.pack("<H", len(image)) + image for image in images))


def write_scenario(folder, rng, images, ticks_each):
    write_images(folder, images)
    steps = array("i")
    for number, image in enumerate(images):
        steps.extend([SWAP, number, 0, 0])
        if is_accepted(image):
            for step in _steps(rng, Guard(image), ticks_each):
                steps.extend(step)
    (folder / "steps.bin").write_bytes(steps.tobytes())


def is_accepted(image):
    try:
        _probe.unfold(image)
    except ValueError:
        return False
    return True


@contextmanager
def on_cpu(cpu):
    """Meanwhile, each new guard, observer and so on runs its viper form on this emulator."""
    with pytest.MonkeyPatch.context() as patch:
        for piece, owner in PIECES.items() if cpu else ():
            patch.setattr(owner, "_form", emulated_form(piece, cpu))
        patch.setattr(_samples, "_single", Samples())
        yield


def played(engine, folder, script="scenario", *arguments):
    """The lines that an engine prints when it plays a script on the images in a folder."""
    if engine in MICROPYTHONS:
        run, preamble, _ = MICROPYTHONS[engine]
        return run(f"{preamble}import {script}; {script}.main(*{arguments})", folder).splitlines()
    with on_cpu({"viper on armv6m": CortexM0(), "viper on xtensa": Xtensa(), "CPython": None}[engine]):
        with pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(SCRIPTS)
            module = importlib.import_module(script)
        return list(module.play(str(folder), *arguments))


def first_difference(lines, expected):
    assert len(lines) == len(expected)
    return next(
        (pair for pair in enumerate(zip(lines, expected, strict=True)) if len(set(pair[1])) > 1), None
    )


def allocations(engine, folder, estimator_ticks):
    """What allocates for the images in a folder, and how many of them tripped."""
    run, preamble, kind = MICROPYTHONS[engine]
    found = json.loads(run(preamble + f"import allocations; allocations.main({estimator_ticks})", folder))
    assert found["kind"] == kind
    assert found["offenders"].pop("control"), "the script must notice an allocation"
    return found["offenders"], found["trips"]


def _steps(rng, guard, ticks):
    """Bursts of equal ticks, since trips need them, most within a count of a limit."""
    while ticks > 0:
        speed = _near(rng, guard._table[0])
        torque = _near(rng, guard.torque_limit(speed))
        edge = _first_overload(guard, speed, torque, rng.choice((1, -1)))
        for _ in range(4):
            burst = min(ticks, rng.choice((1, 1, 1, 2, 3, 4, 12)))
            ticks -= burst
            yield from [(TICK, speed, torque, _near(rng, edge))] * burst
            if action := rng.choice((None,) * 12 + (RESET, RESET, CLEAR, INSPECT, INSPECT)):
                yield action, speed, 0, 0


def _first_overload(guard, speed, torque, way):
    """Where, as the acceleration grows, the flags change."""
    guard.reset()
    guard.check(speed, torque, 0)
    at_rest, low, high = guard.flags() >> 1, 0, MAX_COUNT
    while high - low > 1:
        middle = (low + high) // 2
        guard.check(speed, torque, way * middle)
        low, high = (middle, high) if guard.flags() >> 1 == at_rest else (low, middle)
        guard.reset()
    return way * high


def _near(rng, edge):
    value = rng.choice(
        [
            edge + rng.randint(-1, 1),
            2 * edge + rng.randint(-3, 1),
            rng.randint(0, abs(edge)),
            round(edge * rng.random() ** 4),
            round(edge * rng.random()),
            rng.choice((0, 1, MAX_COUNT, MAX_COUNT - 1, rng.getrandbits(rng.randint(1, 30)))),
        ]
    )
    return max(-MAX_COUNT, min(rng.choice((value, value, -value)) * rng.choice((1, -1)), MAX_COUNT))
