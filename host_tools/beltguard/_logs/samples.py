"""Consecutive usable rows of a log, at the motor shaft."""

from dataclasses import dataclass

import numpy as np

from beltguard._logs.rows import Floats, Ints


@dataclass(frozen=True)
class Samples:
    lines: Ints
    time_s: Floats
    speed_rpm: Floats
    settled_rpm: Floats
    """The speed without its single wrong samples."""
    torque_nm: Floats
    """The greatest that one of the motors asks for."""
    applied_nm: Floats
    """What a motor gives, on average over the motors."""
    accel_rpm_s: Floats
    """NaN where the log has none."""
    recorded_nm: Floats
    """The belt force that a controller read, in one of its records. 0 in any other log."""

    def __len__(self) -> int:
        return len(self.lines)

    def part(self, start: int, end: int | None = None) -> "Samples":
        return Samples(*(values[start:end] for values in vars(self).values()))

    @classmethod
    def joined(cls, *parts: "Samples") -> "Samples":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))
