"""Timing-belt limits for motor controllers: the host library.

The names listed here, `beltguard.catalog` and `beltguard.formulas` are public. Modules that start
with an underscore are not.
"""
