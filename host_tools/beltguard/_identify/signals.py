"""A log as evenly spaced speeds and forces on the belt line, and their smoothed derivatives."""

import math
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermeval
from numpy.typing import NDArray

from beltguard._axis import Axis
from beltguard._logs import Log
from beltguard._logs.rows import Floats
from beltguard._logs.timing import GAP_STEPS

MAX_ROWS = 500_000

Mask = NDArray[np.bool_]

_FINEST_STEP_S = 0.0005  # closer rows are averaged
_BRIDGED_STEPS = 1.4 * GAP_STEPS  # two lost rows
_REACH = 4.5  # of the bell, in its widths


@dataclass(frozen=True)
class Motion:
    step_s: float
    time_s: Floats
    speed_m_s: Floats
    force_n: Floats
    """Of all the motors, before the gear's losses."""
    is_known: Mask
    """False in a gap."""


def read_motion(log: Log, axis: Axis) -> Motion:
    """The first `MAX_ROWS` rows or so."""
    parts = []
    with closing(log.samples()) as stream:
        for samples in stream:
            parts.append((samples.time_s, samples.settled_rpm, samples.applied_nm))
            if log.rows >= MAX_ROWS:
                break
    time_s, speed_rpm, torque_nm = map(np.concatenate, zip(*parts, strict=True))
    interval_s = log.interval_s or 1.0
    steps_s = np.diff(time_s)
    is_gap = (steps_s < 0) | (steps_s > _BRIDGED_STEPS * interval_s)
    # A gap of any length takes a few rows of the even clock.
    clock_s = np.append(0, np.cumsum(np.where(is_gap, 4 * interval_s, steps_s)))
    merged = max(1, math.floor(_FINEST_STEP_S / interval_s))
    even_s = np.arange(max(1, math.floor(clock_s[-1] / interval_s + 1.001) // merged) * merged) * interval_s

    def even(values: Floats) -> Floats:
        return np.asarray(np.interp(even_s, clock_s, values).reshape(-1, merged).mean(axis=1))

    is_force = any(column.unit.basis == "force" for column in log.columns)
    return Motion(
        step_s=interval_s * merged,
        time_s=even(time_s),
        speed_m_s=even(speed_rpm) * axis.m_s_per_rpm,
        force_n=even(torque_nm) / (axis.nm_per_n if is_force else axis.lever_m),
        is_known=np.diff(even(np.append(0.0, np.cumsum(is_gap))), prepend=0) < 1e-6,
    )


class Bell:
    """A Gaussian filter. Forces that balance still do once all of them have gone through it."""

    def __init__(self, width_s: float, step_s: float) -> None:
        self._width_s = width_s
        self._step_s = step_s
        self.reach = math.ceil(_REACH * width_s / step_s) + 2

    def smooth(self, values: Floats, derivative: int = 0, delay_s: float = 0) -> Floats:
        offsets = (np.arange(-self.reach, self.reach + 1) * self._step_s - delay_s) / self._width_s
        bell = np.exp(-(offsets**2) / 2)
        bell /= bell.sum()
        kernel = bell * hermeval(offsets, [0] * derivative + [1]) / (-self._width_s) ** derivative
        if derivative:
            kernel -= kernel.sum() * bell  # so that a constant has none, although the bell is cut off
        return np.convolve(np.pad(values, self.reach, mode="edge"), kernel, mode="valid")

    def throughout(self, holds: Mask, widths: float) -> Mask:
        """Where `holds` is true for so many widths on both sides, within the log."""
        rows = math.ceil(widths * self._width_s / self._step_s)
        failures = np.cumsum(np.pad(~holds, (rows + 1, rows), constant_values=True))
        return np.asarray(failures[2 * rows + 1 :] == failures[: len(holds)])
