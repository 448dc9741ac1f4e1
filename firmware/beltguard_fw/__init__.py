"""Guards a timing belt, tick by tick, on MicroPython."""

__version__ = "0.1.0"
