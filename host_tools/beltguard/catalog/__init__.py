"""The belts: the built-in catalog, users' belt files, their audit and import, and their lookup arrays."""

import importlib
from typing import TYPE_CHECKING

from beltguard.catalog._advice import Advice
from beltguard.catalog._array import BeltArray
from beltguard.catalog._audit import Finding, audit_belt
from beltguard.catalog._belt import Belt, Minima, Width
from beltguard.catalog._compiled import BuildResult, belt_array, build_compiled, check_compiled
from beltguard.catalog._find import find_belt, list_belts
from beltguard.catalog._load import load_belt
from beltguard.catalog._pulley_ratings import PulleyRatings
from beltguard.catalog._pulleys import Pulley, t2_5_pulley, t2_5_pulleys

__all__ = [
    "Advice",
    "Belt",
    "BeltArray",
    "BuildResult",
    "Finding",
    "ImportedBelt",
    "ImportedSheet",
    "Minima",
    "Pulley",
    "PulleyRatings",
    "UnreadSheetError",
    "Width",
    "audit_belt",
    "belt_array",
    "build_compiled",
    "check_compiled",
    "find_belt",
    "import_sheet",
    "list_belts",
    "load_belt",
    "t2_5_pulley",
    "t2_5_pulleys",
]

if TYPE_CHECKING:
    from beltguard._datasheet.importer import ImportedBelt, ImportedSheet, UnreadSheetError, import_sheet
else:

    def __getattr__(name: str) -> object:
        # The sheet reader loads on first use: every other command only looks a belt up.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module("beltguard._datasheet.importer"), name)
