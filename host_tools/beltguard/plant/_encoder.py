"""The encoder on the motor's shaft."""

import math
import random
from dataclasses import replace

from beltguard._axis import Axis
from beltguard._compiler.resolution import estimator_warnings
from beltguard.plant._plant import Plant

_COARSEST_SPEED_STEP = 0.02  # of the top speed, for one encoder count in a tick
_ENCODER_BITS = range(8, 33)


class Encoder:
    """On the motor's shaft. It counts whole steps, and each reading is off by up to `jitter_counts`."""

    def __init__(self, axis: Axis, counts_per_rev: float, jitter_counts: float = 0.5, seed: int = 0) -> None:
        self._counts_per_m = counts_per_rev / (60 * axis.m_s_per_rpm)
        self._rpm_per_step = 60 * axis.guard.tick_hz / counts_per_rev
        self._tick_s = 1 / axis.guard.tick_hz
        self._jitter_counts = jitter_counts
        self._random = random.Random(seed)
        self._count: int | None = None

    def speed_rpm(self, plant: Plant) -> float:
        """Call once a tick. It is the difference of two readings."""
        before = (
            self._read(plant.motor_m - plant.motor_m_s * self._tick_s) if self._count is None else self._count
        )
        self._count = self._read(plant.motor_m)
        return (self._count - before) * self._rpm_per_step

    def _read(self, motor_m: float) -> int:
        return math.floor(motor_m * self._counts_per_m + self._jitter_counts * self._random.uniform(-1, 1))


def encoder_of(axis: Axis) -> float | None:
    """Counts a revolution: the axis's own, or else the fewest that the estimator can work with.

    None if it cannot work with any. The drive then has to supply clean signals.
    """
    own = axis.units.counts_per_rev
    for counts_per_rev in [own] if own else [2.0**bits for bits in _ENCODER_BITS]:
        is_fine = 60 * axis.guard.tick_hz / counts_per_rev <= _COARSEST_SPEED_STEP * axis.top_speed_rpm
        if is_fine and not estimator_warnings(
            replace(axis, units=replace(axis.units, counts_per_rev=counts_per_rev))
        ):
            return counts_per_rev
    return None


def counts_per_m(axis: Axis) -> float:
    """Position counts in a metre of belt, with an assumed encoder where the axis file gives none."""
    counts_per_rev = axis.units.counts_per_rev or encoder_of(axis) or 2.0 ** _ENCODER_BITS[-1]
    return counts_per_rev / (60 * axis.m_s_per_rpm)
