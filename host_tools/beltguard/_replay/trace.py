"""Thin a replay of any length down to what a plot can show, so that every peak survives."""

import numpy as np

from beltguard._axis import Axis
from beltguard._logs import Log, Samples
from beltguard._logs.rows import Floats
from beltguard._logs.timing import GAP_STEPS
from beltguard._replay.engine import Findings
from beltguard._replay.result import LoadTrace
from beltguard_fw import OVERLOAD, OVERSPEED

_MAX_BUCKETS = 4096  # at least half as many are in use: more than the plot has pixels
_ROW, _TIME, _SPEED, _LOAD, _UTILISATION, _FLAGS, _STEP = range(7)


class Thinner:
    """Keeps the extreme rows of each bucket of rows, and doubles the buckets' size as the log goes on."""

    def __init__(self) -> None:
        self._kept: Floats = np.empty((7, 0))
        self._rows = 0
        self._bucket_rows = 1
        self._last_s = np.nan

    def add(self, samples: Samples, findings: Findings) -> None:
        rows = np.arange(self._rows, self._rows + len(samples.time_s))
        self._rows += len(rows)
        while self._rows > _MAX_BUCKETS * self._bucket_rows:
            self._bucket_rows *= 2
        utilisation = findings.load / findings.capacity
        steps_s = np.nan_to_num(np.diff(samples.time_s, prepend=self._last_s))
        steps_s[steps_s < 0], self._last_s = np.inf, samples.time_s[-1]
        new = np.array(
            [rows, samples.time_s, samples.speed_rpm, findings.load, utilisation, findings.flags, steps_s]
        )
        self._kept = self._extremes(np.hstack((self._kept, new)))

    def _extremes(self, table: Floats) -> Floats:
        buckets = table[_ROW].astype(np.int64) // self._bucket_rows
        starts = np.flatnonzero(np.diff(buckets, prepend=-1))
        sizes = np.diff(starts, append=len(buckets))
        keep = np.zeros(len(buckets), dtype=bool)
        for values in (
            table[_UTILISATION],
            table[_LOAD],
            -table[_LOAD],
            table[_SPEED],
            -table[_SPEED],
            table[_STEP],
        ):
            highest = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, starts), sizes))
            keep[highest[np.searchsorted(highest, starts)]] = True  # the first in each bucket
        return table[:, keep]

    def trace(self, axis: Axis, log: Log) -> LoadTrace:
        kept = self._kept
        flags = kept[_FLAGS].astype(np.int64)
        rated_rpm = np.minimum(np.abs(kept[_SPEED]), axis.top_speed_rpm)
        limit_nm = np.array([axis.torque_limit_nm(speed_rpm) for speed_rpm in rated_rpm.tolist()])
        return LoadTrace(
            time_s=kept[_TIME],
            speed_rpm=kept[_SPEED] * (1 if log.has_motion else np.nan),
            load_nm=kept[_UTILISATION] * limit_nm,
            limit_nm=np.where(flags & OVERSPEED, 0.0, limit_nm),
            overloaded=flags & OVERLOAD != 0,
            after_gap=kept[_STEP] > GAP_STEPS * (log.interval_s or np.inf),
        )
