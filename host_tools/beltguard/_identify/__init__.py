"""Measure an axis's mass, friction, steady force and ringing from a log of its own motion."""

from beltguard._identify.chart import plot_identification
from beltguard._identify.result import Figure, ForceTrace, Identification
from beltguard._identify.run import identify

__all__ = ["Figure", "ForceTrace", "Identification", "identify", "plot_identification"]
