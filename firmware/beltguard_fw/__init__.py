"""Guards a timing belt, tick by tick, on MicroPython.

This is the core. `estimator`, `si` and `controller` cost no RAM until they are imported.
"""

from ._flags import ACCEL, NO_IMAGE, OVERLOAD, OVERSPEED, SHOCK, SLACK, TENSION, TOOTH, TORQUE, WARN
from ._guard import TICK_KIND, Guard
from ._table import MAX_COUNT, MAX_LOAD

__version__ = "0.1.0"
