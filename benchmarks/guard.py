"""The guard's speed, size and memory. Exits with 1 if a figure misses its target."""

import itertools
import json
import shutil
import tempfile
from pathlib import Path

from figures import ROOT, Figure, report
from worst_tick import normal_instructions, worst_instructions

from beltguard._axis import parse_axis
from beltguard._compiler import compile_axis
from beltguard._device.install import compile_module
from beltguard._micropython import FIRMWARE_FOLDER
from beltguard_fw import Guard
from support.axes import every_belt_axis
from support.engines import run_unix, run_wasm

GUARD_MODULES = ("__init__", "_bytecode", "_compat", "_crc", "_flags", "_guard", "_hot", "_image", "_table")
RING_BYTES = 2 * 64 * 32

MEASURE_RAM = """
import gc
from beltguard_fw import Guard
image = open("image.bin", "rb").read()
Guard(image)
gc.collect()
before = gc.mem_alloc()
guards = [Guard(image) for _ in range(20)]
gc.collect()
print((gc.mem_alloc() - before) / 20)
"""


def time_checks_ns(folder: Path, motor_inertia_kgm2: float | None = None) -> dict[str, float]:
    """A move of the example axis: up to top speed and back, at 60 % of the limits."""
    rotor = f"motor_inertia_kgm2 = {motor_inertia_kgm2}" if motor_inertia_kgm2 else ""
    text = (ROOT / "examples/slide.toml").read_text(encoding="utf-8")
    axis = parse_axis(text.replace('motor = "servo"\nmotor_inertia_kgm2 = 0.02', rotor))
    assert axis.mechanics and axis.tooth_cm
    image = compile_axis(axis).image
    guard = Guard(image)
    counts = [
        (speed * way, guard.torque_limit(speed) * 6 // 10 * push, guard.accel_max(speed) * 6 // 10 * push)
        for speed, way, push in zip(
            range(0, 2500, 125), itertools.cycle((1, -1)), itertools.cycle((1, 1, -1))
        )
    ]
    rpms, ratings = zip(*axis.belt.ratings, strict=True)
    tooth_n = [rating * axis.tooth_cm for rating in ratings]
    case = {
        "counts": counts,
        "floats": [(float(speed), torque / 1000, float(accel)) for speed, torque, accel in counts],
        "baseline": [rpms, tooth_n, axis.cap_force_n, axis.pulley_radius_m, axis.mechanics.mass_kg],
    }
    (folder / "image.bin").write_bytes(image)
    (folder / "case.json").write_text(json.dumps(case))
    return dict(json.loads(run_unix("import time_ticks", folder, heap="192K")))


def speed_figures(folder: Path) -> list[Figure]:
    plain, rotor = time_checks_ns(folder), time_checks_ns(folder, motor_inertia_kgm2=0.02)
    figures = [Figure(f"{name} check, ns", time_ns) for name, time_ns in sorted(plain.items())]
    for ns, note in ((plain, ""), (rotor, ", judging SHOCK too")):
        figures += [
            Figure(f"baseline / viper{note}", ns["baseline"] / ns["viper"], at_least=10),
            Figure(f"viper / empty method{note}", ns["viper"] / ns["empty"], at_most=1.6),
            Figure(f"bytecode / baseline{note}", ns["bytecode"] / ns["baseline"]),
        ]
    return figures


def main() -> None:
    images = [compile_axis(parse_axis(text)).image for text in every_belt_axis()]
    code_bytes = sum(len(compile_module(FIRMWARE_FOLDER / f"{name}.py")) for name in GUARD_MODULES)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(ROOT / "benchmarks/on_micropython", folder, dirs_exist_ok=True)
        figures = speed_figures(folder)
        largest = max(images, key=lambda image: len(Guard(image)._table))
        (folder / "image.bin").write_bytes(largest)
        ram_bytes = {64: float(run_unix(MEASURE_RAM, folder)), 32: float(run_wasm(MEASURE_RAM, folder))}
    figures += [
        Figure("normal tick, emulated Cortex-M0 instructions", normal_instructions()),
        Figure("worst tick, emulated Cortex-M0 instructions", worst_instructions()),
        Figure("largest image, bytes", max(map(len, images)), at_most=512),
        Figure("guard code as bytecode .mpy, bytes", code_bytes),
        *(
            Figure(f"RAM an axis without its ring, {bits}-bit, bytes", size - RING_BYTES, at_most=2048)
            for bits, size in ram_bytes.items()
        ),
    ]
    report(figures)


if __name__ == "__main__":
    main()
