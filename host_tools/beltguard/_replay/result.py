"""What a replay finds."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Overload:
    """One episode: a run of consecutive overloaded rows."""

    time_s: float
    cause: str
    """"torque", "accel", "shock" or "overspeed"; several are joined by "+"."""
    duration_s: float
    peak_utilisation: float
    limited_by: str
    """The limit that binds at the peak: "tooth", "tension" or "slack"."""
    line: int
    """Where it starts in the file."""
    rows: int


@dataclass(frozen=True, eq=False)
class LoadTrace:
    """A few thousand rows that stand for the whole log, with every peak among them."""

    time_s: NDArray[np.float64]
    speed_rpm: NDArray[np.float64]
    load_nm: NDArray[np.float64]
    limit_nm: NDArray[np.float64]
    overloaded: NDArray[np.bool_]
    after_gap: NDArray[np.bool_] | None = None
    """The rows before which the log has a gap."""


@dataclass(frozen=True, kw_only=True)
class ReplayResult:
    """A utilisation of 1.0 is the limit."""

    rows: int
    """Those that were judged."""
    rows_skipped: int
    skipped: dict[str, int]
    """By reason."""
    peak_utilisation: float
    peak_time_s: float
    peak_saturated: bool
    """The belt force was beyond the guard's range, so the true peak may be higher."""
    tripped: bool
    trip_time_s: float | None
    trip_cause: str | None
    overload_count: int
    overloads: tuple[Overload, ...]
    """The first 10,000 of `overload_count`."""
    sample_interval_s: float | None
    """The median; None for a log of one row."""
    trip_rows: int
    """The trip delay, in rows."""
    columns: dict[str, str]
    """The column and unit that each signal was read from."""
    engine: str
    tick_kind: str
    warnings: tuple[str, ...]
    trace: LoadTrace | None = field(default=None, repr=False, compare=False)
    doubts: tuple[str, ...] = ()
    """Why the log cannot show that the belt was within its limits. They are among the warnings too."""
    model: str = "rigid"
    """How the belt force was worked out: "rigid", "servo" or "stepper"."""

    @property
    def within_limits(self) -> bool:
        return not (self.overload_count or self.doubts)

    @property
    def verdict(self) -> str:
        """One of "within limits", "over the limits" and "cannot tell"."""
        if self.overload_count:
            return "over the limits"
        return "cannot tell" if self.doubts else "within limits"

    def as_dict(self) -> dict[str, Any]:
        """Everything but the trace, as `replay --json` prints it."""
        fields = {name: value for name, value in vars(self).items() if name != "trace"}
        return {
            "within_limits": self.within_limits,
            "verdict": self.verdict,
            **fields,
            "overloads": list(map(asdict, self.overloads)),
        }
