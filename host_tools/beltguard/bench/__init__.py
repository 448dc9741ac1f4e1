"""What a test rig needs of a controller on a bench: its test mode, a line with faults, and the rig file."""

from beltguard.bench._device import BenchDevice
from beltguard.bench._rig_file import RigFile, load_rig_file
from beltguard.bench._scratch import (
    COUNTER_END,
    SCRATCH_NAME,
    Limits,
    Polls,
    Progress,
    ScratchGuard,
    State,
    Step,
    Tick,
    Verdict,
)

__all__ = ["COUNTER_END", "SCRATCH_NAME", "BenchDevice", "RigFile", "ScratchGuard", "load_rig_file"]
__all__ += ["Limits", "Polls", "Progress", "State", "Step", "Tick", "Verdict"]
