"""Choose a belt for a duty, by trying every belt, width and pulley through the axis model."""

from beltguard._sizing.choice import BeltChoice
from beltguard._sizing.duty import LinearDuty, RotaryDuty
from beltguard._sizing.search import Sizing, size_belt

__all__ = ["BeltChoice", "LinearDuty", "RotaryDuty", "Sizing", "size_belt"]
