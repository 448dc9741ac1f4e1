"""Read a vendor's order code, such as "32 AT10 / 6000 M", "200-2GT-6" or "100XL037"."""

import re
from typing import NamedTuple

from beltguard._errors import InputError
from beltguard.catalog import Belt, find_belt
from beltguard.catalog._columns import MM_PER_INCH

_NUMBER = r"\d{1,6}(?:[.,]\d{1,2})?"
_URETHANE_CODE = re.compile(
    rf"""(?P<brand>\D*?)\s*
    (?P<width>{_NUMBER})\s*
    (?P<profile>(?:[A-Z]|(?<=\s)\d+\s*M)[A-Z\d\s.,/"-]*?)\s*/\s*
    (?P<length>{_NUMBER})
    (?P<options>[A-Z\s-]*)""",
    re.VERBOSE,
)
_RUBBER_PROFILE = r"(?P<profile>(?:HTD[ -]?)?\d{1,2}M(?:GT|R)?|\d{1,2}GT|GT\d(?:[ -]\dM)?|HTD\d|M?XL)"
_GAP = r"(?:MM)?(?:\s*[-/X×*]\s*|\s+)"
# Length, profile and width. Some sellers put the length second, and an open belt has none.
_RUBBER_CODES = [
    re.compile(rf"(?:HTD[ -]?)?{form}{_GAP}W?(?P<width>{_NUMBER})(?: ?MM)?(?: HTD)?")
    for form in (
        rf"(?:(?P<length>{_NUMBER}){_GAP})?{_RUBBER_PROFILE}",
        rf"{_RUBBER_PROFILE}{_GAP}(?P<length>{_NUMBER})",
    )
]
# The length is in tenths of an inch and the width in hundredths, so 037 stands for 3/8 inch.
_INCH_CODE = re.compile(rf"(?P<length>{_NUMBER})[ -]?(?P<profile>M?XL)[ -]?(?P<width>0\d\d|100)")
_RUBBER_FAMILY = "sdp-si"
_FAMILY_BY_SUFFIX = {"M": "breco-m", "V": "breco-v", "BFX": "brecoflex", "SFX": "synchroflex"}
_FAMILY_BY_BRAND = {"BRECOFLEX": "brecoflex", "SYNCHROFLEX": "synchroflex", "ALPHA": "alpha-flex"}
_FACINGS = {"PAZ", "PAR"}  # nylon on the teeth or the back, which changes no rating


class OrderedBelt(NamedTuple):
    belt: Belt
    width_mm: float
    length_mm: float | None  # None: the code leaves it open
    e_cord: bool = False


def read_order_code(code: str) -> OrderedBelt:
    text = re.sub("[”″]|''", '"', " ".join(code.upper().replace("–", "-").split()))
    forms = [(_INCH_CODE, _inch), *((form, _rubber) for form in _RUBBER_CODES), (_URETHANE_CODE, _urethane)]
    for form, read in forms:
        if (parts := form.fullmatch(text)) and _number(parts["width"]) and _number(parts["length"] or "1"):
            return read(parts)
    raise InputError(
        "this is no order code. Write a urethane belt's as \"32 AT10 / 6000 M\", and a rubber belt's as "
        '"600-5M-15", "GT2-6" or "100XL037".'
    )


def is_order_code(text: str) -> bool:
    try:
        return bool(read_order_code(text))
    except InputError:
        return False


def find_ordered_belt(name: str) -> Belt:
    """As `find_belt`, but an order code names its belt too."""
    try:
        return find_belt(name)
    except InputError:
        if not is_order_code(name):
            raise
    return read_order_code(name).belt


def _rubber(parts: re.Match[str]) -> OrderedBelt:
    belt = find_belt(f"{_RUBBER_FAMILY}/{parts['profile']}")
    return OrderedBelt(belt, _number(parts["width"]), _number(parts["length"]) if parts["length"] else None)


def _inch(parts: re.Match[str]) -> OrderedBelt:
    sixteenths = round(int(parts["width"]) * 16 / 100)
    width_mm, length_mm = sixteenths * MM_PER_INCH / 16, _number(parts["length"]) * MM_PER_INCH / 10
    return OrderedBelt(find_belt(f"{_RUBBER_FAMILY}/{parts['profile']}"), width_mm, length_mm)


def _urethane(parts: re.Match[str]) -> OrderedBelt:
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
