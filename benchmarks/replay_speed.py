"""How long `beltguard replay` takes on a long log beside numpy.loadtxt, and how much memory it needs.

    python benchmarks/replay_speed.py [--rows N] [--derive]

Replay is timed as a whole command, start-up included; loadtxt only for its call. Exit status 1 on a miss.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MAX_TIME_RATIO = 3.0
MAX_MEMORY_MB = 300.0

AXIS = Path(__file__).parents[1] / "examples" / "slide.toml"
_CHUNK_ROWS = 100_000
_NAN_EVERY_ROWS = 10_000

# In a fresh interpreter, as replay is.
_LOADTXT = """
import sys, time, numpy
start = time.perf_counter()
numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
print(time.perf_counter() - start)
"""


def write_log(path: Path, rows: int, *, with_accel: bool) -> None:
    """A noisy move to and fro at 1 kHz, with an overload every 100 s and now and then a NaN."""
    names = ["time_s", "speed_rpm", "torque_nm", "accel_rpm_s"][: 3 + with_accel]
    line = ",".join(["%.3f", "%.1f", "%.3f", "%.1f"][: len(names)]) + "\n"
    noise = np.random.default_rng(1)
    with path.open("w") as file:
        file.write(",".join(names) + "\n")
        for start in range(0, rows, _CHUNK_ROWS):
            time_s = np.arange(start, min(start + _CHUNK_ROWS, rows)) / 1000
            torque_nm = 40 * np.cos(3 * time_s) + noise.normal(0, 1, len(time_s))
            torque_nm[500:530] = 120
            torque_nm[_NAN_EVERY_ROWS - 1 :: _NAN_EVERY_ROWS] = np.nan
            table = np.array([time_s, 1500 * np.sin(3 * time_s), torque_nm, 4500 * np.cos(3 * time_s)])
            file.write(line * len(time_s) % tuple(table[: len(names)].T.ravel().tolist()))


def run(*arguments: str) -> str:
    done = subprocess.run([sys.executable, *arguments], stdout=subprocess.PIPE, text=True, check=False)
    if not done.stdout:
        sys.exit(f"no result: exit status {done.returncode}")
    return done.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--derive", action="store_true", help="a log with no acceleration column")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "long.csv"
        write_log(log, options.rows, with_accel=not options.derive)
        start = time.perf_counter()
        result = json.loads(run("-m", "beltguard", "replay", str(AXIS), str(log), "--json"))
        replay_s = time.perf_counter() - start
        # The system keeps the peak of the larger process only. Twice that is a bound on both together.
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        memory_mb = 2 * peak * (1 if sys.platform == "darwin" else 1024) / 1e6
        loadtxt_s = float(run("-c", _LOADTXT, str(log)))

    ratio = replay_s / loadtxt_s
    timing = f"{replay_s:.2f} s, {ratio:.2f}x loadtxt's {loadtxt_s:.2f} s"
    read = result["rows"] + result["rows_skipped"]
    checks = {
        f"rows    {read:,} of {options.rows:,} read": read == options.rows,
        f"engine  {result['tick_kind']} tick on {result['engine']}": result["tick_kind"] == "viper",
        f"time    {timing} (at most {MAX_TIME_RATIO:g}x)": ratio <= MAX_TIME_RATIO,
        f"memory  under {memory_mb:.0f} MB in both processes (under {MAX_MEMORY_MB:g})": memory_mb
        < MAX_MEMORY_MB,
    }
    for text, passed in checks.items():
        print(f"{'ok  ' if passed else 'MISS'}  {text}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
