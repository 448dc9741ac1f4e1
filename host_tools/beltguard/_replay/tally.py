"""Sum up the guard's findings in bounded memory: the peak, the trip and the episodes of overload."""

from dataclasses import dataclass

import numpy as np

import beltguard_fw
from beltguard._logs import Samples
from beltguard._logs.rows import Floats, Ints
from beltguard._replay.engine import Findings
from beltguard._replay.result import Overload
from beltguard_fw import MAX_LOAD, OVERLOAD, OVERSPEED

MAX_LISTED_OVERLOADS = 10_000

_CAUSES = ("torque", "accel", "shock", "overspeed")
_LIMITS = ("tooth", "tension", "slack")


def _names(flags: int, names: tuple[str, ...]) -> str:
    return "+".join(name for name in names if flags & getattr(beltguard_fw, name.upper()))


@dataclass
class _Episode:
    line: int
    start_s: float
    end_s: float = 0.0
    rows: int = 0
    causes: int = 0
    peak: float = 0.0
    flags_at_peak: int = 0


class Tally:
    def __init__(self, top_speed_rpm: float) -> None:
        self._top_speed_rpm = top_speed_rpm
        self._episodes: list[_Episode] = []
        self._in_episode = False
        self.overload_count = 0
        self.causes = 0
        self.peak = -1.0
        self.peak_time_s = 0.0
        self.peak_saturated = False
        self.trip_time_s: float | None = None
        self.trip_cause: str | None = None

    def add(self, samples: Samples, findings: Findings) -> None:
        utilisation = findings.load / findings.capacity
        overloaded = findings.flags & OVERLOAD != 0
        if overloaded.any():
            # Too fast is over the limit, however light the load.
            speed_share = np.abs(samples.speed_rpm) / self._top_speed_rpm
            np.maximum(utilisation, speed_share, out=utilisation, where=findings.flags & OVERSPEED != 0)
            self.causes |= int(np.bitwise_or.reduce(findings.flags)) & OVERLOAD
            self._add_episodes(
                samples,
                findings,
                utilisation,
                np.flatnonzero(np.diff(overloaded, prepend=False, append=False)),
            )
        self._in_episode = bool(overloaded[-1])

        row = int(utilisation.argmax())
        if utilisation[row] > self.peak:
            self.peak, self.peak_time_s = float(utilisation[row]), float(samples.time_s[row])
        self.peak_saturated |= bool(findings.load.max() > MAX_LOAD)
        if findings.tripped_at is not None:
            self.trip_time_s = float(samples.time_s[findings.tripped_at])
            self.trip_cause = _names(findings.flags[findings.tripped_at], _CAUSES)

    def _add_episodes(self, samples: Samples, findings: Findings, utilisation: Floats, edges: Ints) -> None:
        """`edges` are the rows at which an overload starts and ends, in turn."""
        spans = edges.reshape(-1, 2)
        if self._in_episode and edges[0] == 0:
            self.overload_count -= 1  # the last batch's episode goes on
        listed = spans[: max(0, MAX_LISTED_OVERLOADS - self.overload_count)]
        for number, (start, end) in enumerate(listed.tolist(), self.overload_count):
            if number == len(self._episodes):
                self._episodes.append(_Episode(int(samples.lines[start]), float(samples.time_s[start])))
            episode = self._episodes[number]
            episode.end_s = float(samples.time_s[end - 1])
            episode.rows += end - start
            episode.causes |= int(np.bitwise_or.reduce(findings.flags[start:end]))
            row = start + int(utilisation[start:end].argmax())
            if utilisation[row] > episode.peak:
                episode.peak, episode.flags_at_peak = float(utilisation[row]), int(findings.flags[row])
        self.overload_count += len(spans)

    def overloads(self, interval_s: float) -> tuple[Overload, ...]:
        """The listed episodes. The last row of each lasts for `interval_s`."""
        return tuple(
            Overload(
                time_s=round(episode.start_s, 9),
                cause=_names(episode.causes, _CAUSES),
                duration_s=round(max(episode.end_s - episode.start_s, 0) + interval_s, 9),
                peak_utilisation=episode.peak,
                limited_by=_names(episode.flags_at_peak, _LIMITS),
                line=episode.line,
                rows=episode.rows,
            )
            for episode in self._episodes
        )
