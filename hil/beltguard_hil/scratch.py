"""The scratch guard under its first name. It lives in `beltguard.bench`."""

from beltguard.bench import Limits, Progress, ScratchGuard, State, Tick, Verdict

__all__ = ["Limits", "Progress", "ScratchGuard", "State", "Tick", "Verdict"]
