"""The whole control loop's speed. Exits with 1 if a figure misses its target."""

import json
import shutil
import tempfile
from pathlib import Path

from figures import ROOT, Figure, report

from support.axes import sprung_spec
from support.engines import run_unix
from support.random_axes import compile_spec


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(ROOT / "benchmarks/on_micropython", folder, dirs_exist_ok=True)
        for motor in ("servo", "stepper"):
            (folder / f"{motor}.bin").write_bytes(compile_spec(sprung_spec(motor)).image)
        times_us = json.loads(run_unix("import time_loop", folder, heap="192K"))
    ratios = {name: time_us / times_us["empty"] for name, time_us in times_us.items()}
    loops = [
        Figure(f"{motor} loop / empty method", ratios[motor], at_most=6) for motor in ("servo", "stepper")
    ]
    calls = ("accel_max", "accel_min", "torque_limit", "update")
    poll = Figure("idle Controller.poll, one axis / empty method", ratios["poll"], at_most=8)
    report([*loops, *(Figure(f"{call} / empty method", ratios[call], at_most=2) for call in calls), poll])


if __name__ == "__main__":
    main()
