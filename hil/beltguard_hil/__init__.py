"""The HIL rig: a pytest plugin that qualifies a controller over its serial port.

`plugin`, `rig`, `scratch`, `measure` and `plant` are public. This module imports none of them, since
pytest loads it in every run.
"""
