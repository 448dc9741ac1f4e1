"""Read a vendor's order code, such as "32 AT10 / 6000 M"."""

import re
from typing import NamedTuple

from beltguard._errors import InputError
from beltguard.catalog import Belt, find_belt

_NUMBER = r"\d{1,6}(?:[.,]\d{1,2})?"
_CODE = re.compile(
    rf"""(?P<brand>\D*?)\s*
    (?P<width>{_NUMBER})\s*
    (?P<profile>(?:[A-Z]|(?<=\s)\d+\s*M)[A-Z\d\s.,/"-]*?)\s*/\s*
    (?P<length>{_NUMBER})
    (?P<options>[A-Z\s-]*)""",
    re.VERBOSE,
)
_FAMILY_BY_SUFFIX = {"M": "breco-m", "V": "breco-v", "BFX": "brecoflex", "SFX": "synchroflex"}
_FAMILY_BY_BRAND = {"BRECOFLEX": "brecoflex", "SYNCHROFLEX": "synchroflex", "ALPHA": "alpha-flex"}
_FACINGS = {"PAZ", "PAR"}  # nylon on the teeth or the back, which changes no rating


class OrderedBelt(NamedTuple):
    belt: Belt
    width_mm: float
    length_mm: float
    e_cord: bool


def read_order_code(code: str) -> OrderedBelt:
    parts = _CODE.fullmatch(re.sub("[”″]|''", '"', code.upper()))
    if not parts or not _number(parts["width"]) or not _number(parts["length"]):
        raise InputError('this is no order code. Write width, profile / length and make: "32 AT10 / 6000 M".')
    options = set(re.findall("[A-Z]+", parts["options"])) - _FACINGS
    if unknown := options - _FAMILY_BY_SUFFIX.keys():
        raise InputError(f"{min(unknown)} is no known option (M, V, BFX, SFX, PAZ, PAR). Give type instead.")
    families = {_FAMILY_BY_SUFFIX[option] for option in options}
    families |= {family for brand, family in _FAMILY_BY_BRAND.items() if brand in parts["brand"]}
    if len(families) > 1:
        raise InputError(f"it names both {' and '.join(sorted(families))}. Give type instead.")

    name = "".join(f"{family}/" for family in families) + "".join(parts["profile"].split()).replace(",", ".")
    belt, e_cord = _find_with_cord(name)
    return OrderedBelt(belt, _number(parts["width"]), _number(parts["length"]), e_cord)


def _find_with_cord(name: str) -> tuple[Belt, bool]:
    """AT5-E is a belt of its own, while AT10-E is AT10 with the E cord."""
    try:
        return find_belt(name), False
    except InputError:
        if not name.endswith("-E"):
            raise
        return find_belt(name.removesuffix("-E")), True


def _number(text: str) -> float:
    return float(text.replace(",", "."))
