"""The `micropython` module, with what a board has and the unix port lacks."""

import micropython as _micropython


def alloc_emergency_exception_buf(size: int) -> None:
    """The unix port has such a buffer from the start."""


def __getattr__(name: str) -> object:
    return getattr(_micropython, name)
