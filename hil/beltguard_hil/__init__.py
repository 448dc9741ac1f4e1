"""A pytest rig that qualifies a beltguard controller over serial."""
