"""The HIL rig: a pytest plugin that qualifies a controller over its serial port.

Its modules without an underscore are public. This one imports none of them, since pytest loads it in every
run. The rig uses only the public names of `beltguard` and `beltguard_fw`, as a user's own tests do.
"""
