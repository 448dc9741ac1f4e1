"""What a user can say about a log."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from beltguard._errors import InputError


def is_none(option: object) -> bool:
    return isinstance(option, str) and option.strip().lower() == "none"


@dataclass(frozen=True, kw_only=True)
class LogOptions:
    """What the log's header does not say. A column is "COL" or "COL:UNIT", by name or number."""

    time: str | None = None
    speed: str | None = None
    """Or "none", to judge against the limit at top speed."""
    torque: str | Sequence[str] | None = None
    """A torque, current or force; one for each motor; or "none", for a stepper."""
    accel: str | None = None
    """Or "none", to derive it from the speed."""
    dt_s: float | None = None
    """The time between rows, in place of a time column."""
    pole_pairs: int | None = None
    torque_constant_nm_a: float | None = None
    """The axis file's by default."""
    decimal: str | None = None
    """The decimal mark, "point" or "comma", for numbers such as 1,000 that leave a doubt."""
    position: str | None = None
    """The motor's position, in place of a speed."""

    def __post_init__(self) -> None:
        for option, value in (
            ("--dt", self.dt_s),
            ("--pole-pairs", self.pole_pairs),
            ("--torque-constant", self.torque_constant_nm_a),
        ):
            if value is not None and not (math.isfinite(value) and 1e-9 <= value <= 1e9):
                raise InputError(f"{option} is {value}. Give a positive number between 1e-9 and 1e9.")
        if self.time is not None and self.dt_s is not None:
            raise InputError("--time and --dt both say when a row was taken. Give one of them.")
        if self.position and self.speed and not is_none(self.speed):
            raise InputError("--speed and --position both say how the motor moved. Give one of them.")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal is {self.decimal!r}. Give point or comma.")
