"""Run a recorded log through the firmware's own guard."""

from beltguard._replay.result import LoadTrace, Overload, ReplayResult
from beltguard._replay.run import plot_replay, replay

__all__ = ["LoadTrace", "Overload", "ReplayResult", "plot_replay", "replay"]
