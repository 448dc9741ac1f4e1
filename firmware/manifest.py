"""Freezes the firmware into a MicroPython build: `include(".../firmware/manifest.py")` in the board's own.

On a port without a native emitter, pass `viper=False` to that `include`.
"""

import os

metadata(description="Guards a timing belt, tick by tick.")
options.defaults(viper=True)

names = sorted(name for name in os.listdir("beltguard_fw") if name.endswith(".py"))
package("beltguard_fw", files=[name for name in names if options.viper or "_viper" not in name])
