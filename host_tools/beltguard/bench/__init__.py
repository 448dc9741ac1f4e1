"""What a test rig needs of a controller on a bench: its test mode, a line with faults, and the rig file."""

from beltguard.bench._device import BenchDevice
from beltguard.bench._rig_file import RigFile, load_rig_file
from beltguard.bench._scratch import COUNTER_END, Limits, Progress, ScratchGuard, State, Tick, Verdict

__all__ = ["COUNTER_END", "BenchDevice", "RigFile", "ScratchGuard", "load_rig_file"]
__all__ += ["Limits", "Progress", "State", "Tick", "Verdict"]
