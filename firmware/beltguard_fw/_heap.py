"""Keeps a small heap in one piece while the package is imported. Not for interrupts."""

import gc
import sys


def collect_after_imports() -> None:
    """Left to fill the heap, imports scatter what stays among their garbage, and no gap holds a ring."""
    if getattr(sys.implementation, "_build", "") != "wasi":  # its collector frees the importer's frame
        gc.collect()
