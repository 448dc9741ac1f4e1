"""What the benchmarks share: the test suite's interpreters, and a table of figures against targets."""

import sys
from pathlib import Path
from typing import NamedTuple, NoReturn

from beltguard._cli.output import print_table

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))


class Figure(NamedTuple):
    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def is_met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f"≥ {self.at_least:g}"
        return "" if self.at_most is None else f"≤ {self.at_most:g}"


def report(figures: list[Figure]) -> NoReturn:
    """Print the figures, and exit with 1 if any misses its target."""
    print_table(
        ["What", "Measured", "Target", ""],
        [[f.what, f"{round(f.value, 2):g}", f.target, "" if f.is_met else "MISSED"] for f in figures],
    )
    sys.exit(0 if all(figure.is_met for figure in figures) else 1)
