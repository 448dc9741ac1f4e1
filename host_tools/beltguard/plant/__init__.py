"""The plant: a model of a motor and a load, joined by a belt that stretches. See docs/hil.md.

`Machine` holds an axis's constants and `Plant` its motion, in SI units at the belt line, so a rotary drive is
a mass on a spring too. `Drive` works the plant as a control loop does: a tick at a time, in counts.
"""

from beltguard.plant._complete import complete_axis
from beltguard.plant._drive import Drive
from beltguard.plant._encoder import Encoder, encoder_of
from beltguard.plant._machine import Machine
from beltguard.plant._plant import Plant
from beltguard.plant._trapezoid import Trapezoid

__all__ = ["Drive", "Encoder", "Machine", "Plant", "Trapezoid", "complete_axis", "encoder_of"]
