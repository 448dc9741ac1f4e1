"""Refuses to be imported where MicroPython would miscompile viper, so that the bytecode tick takes over.

On Xtensa, the ESP32's CPU, release 1.25 stores from the wrong register. A .mpy file is not affected,
since a later compiler made it.
"""

import sys

_is_xtensa = getattr(sys.implementation, "_mpy", 0) >> 10 & 15 in (9, 10)
if _is_xtensa and tuple(sys.implementation.version)[:2] == (1, 25) and not __file__.endswith(".mpy"):
    raise ImportError("viper is miscompiled here")
