"""The belts: the built-in catalog, users' belt files, their audit, and their lookup arrays."""

from beltguard.catalog._array import BeltArray
from beltguard.catalog._audit import Finding, audit_belt
from beltguard.catalog._belt import Belt, Minima, Width
from beltguard.catalog._compiled import BuildResult, belt_array, build_compiled, check_compiled
from beltguard.catalog._find import find_belt, list_belts
from beltguard.catalog._load import load_belt

__all__ = [
    "Belt",
    "BeltArray",
    "BuildResult",
    "Finding",
    "Minima",
    "Width",
    "audit_belt",
    "belt_array",
    "build_compiled",
    "check_compiled",
    "find_belt",
    "list_belts",
    "load_belt",
]
