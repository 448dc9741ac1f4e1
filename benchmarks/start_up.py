"""How long the command line takes to answer, against importing numpy. Exits with 1 on a miss."""

import subprocess
import sys
import time

from figures import ROOT, Figure, report

ROUNDS = 9
COMMANDS = {
    "numpy": ["-c", "import numpy"],
    "--help": ["-m", "beltguard", "--help"],
    "limits": ["-m", "beltguard", "limits", str(ROOT / "examples/slide.toml")],
}


def time_s(arguments: list[str]) -> float:
    start_s = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start_s


def main() -> None:
    rounds = [{name: time_s(arguments) for name, arguments in COMMANDS.items()} for _ in range(ROUNDS)]
    best_s = {name: min(times[name] for times in rounds) for name in COMMANDS}
    report(
        [
            Figure(f"{name} / import numpy", best_s[name] / best_s["numpy"], at_most=5)
            for name in ("--help", "limits")
        ]
    )


if __name__ == "__main__":
    main()
