"""What a table's heading means: its column in a belt file, and the factor from its unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from beltguard.catalog._columns import RATING_FACTORS
from beltguard.catalog._reader.markup import SUPERSCRIPTS, lowered

_RATING_UNIT = re.compile(
    r"(?<![a-z])(n[ ·]?cm|n[ ·]?mm|n[ ·]?m|n|lbf?|kw|w)"
    r" ?(?:/|per |pro |je ) ?(cm|10 ?mm|mm|inch|in)(?![a-z²])"
)
_SPEED = re.compile(r"\br\.?p\.?m\b|min ?(\S?¹|[-−–]1)|\b(1|u|r|tr|revs?|giri) ?/ ?min|drehzahl")
_WIDTH = r"width|breite|larghezza|largeur|ancho"
_SCALE = re.compile(rf"10 ?([{SUPERSCRIPTS}])|[x×·] ?1[ ,.]?(000)\b")

_FORCE_UNITS = {
    "n": "1",
    "newton": "1",
    "newtons": "1",
    "dan": "10",
    "kn": "1000",
    "lbf": "4.448",
    "lb": "4.448",
}
_LENGTH_UNITS = {"mm": "1", "cm": "10", "m": "1000", "inch": "25.4", "inches": "25.4", "in": "25.4"}
_WEIGHT_UNITS = {"kg/m": "1", "g/m": "0.001", "gr/m": "0.001", "lb/ft": "1.48816"}

# Tried in order. A bare "tensile strength" is left unread: most vendors mean the breaking load by it.
_WIDTH_TABLE_ROWS: tuple[tuple[str | None, str, dict[str, str]], ...] = (
    (None, r"toleran|pre-?tension|vorspann|installation|effective|peripheral|umfangs", {}),
    ("imperial_code", r"\bcode\b", {}),
    ("breaking_n", r"break|bruch|ultimate|rottura|rupture|\bf ?br\b", _FORCE_UNITS),
    ("stiffness_n", r"stiff|elasticity|spring|feder|steifig|rigid|\bc ?t?spe[cz]", _FORCE_UNITS),
    (
        "tensile_n",
        r"adm\b|admiss|ammiss|allow|permi|zul|working (load|tension)|traction"
        r"|tensile (load|force|limit|\[|n$)",
        _FORCE_UNITS,
    ),
    ("weight_kg_m", r"weight|gewicht|\bmass|peso|poids|\bk?g/m\b", _WEIGHT_UNITS),
    ("min_length_mm", r"\bmin.*(length|länge)|(length|länge).*\bmin", _LENGTH_UNITS),
    ("max_length_mm", r"\bmax.*(length|länge)|(length|länge).*\bmax", _LENGTH_UNITS),
    ("pulley_width_mm", rf"(pulley|scheiben).*({_WIDTH})", _LENGTH_UNITS),
    ("width_mm", rf"{_WIDTH}|^b( ?[\[(]| in |$)", _LENGTH_UNITS),
)


@dataclass(frozen=True)
class Meaning:
    """`factor` takes a printed figure to the column's unit. None: the heading names no known unit."""

    column: str
    factor: Decimal | None = Decimal(1)


def is_speed(heading: str) -> bool:
    return bool(_SPEED.search(heading.lower())) and not rating_meaning(heading)


def is_width(heading: str) -> bool:
    meaning = width_table_meaning(heading)
    is_other_quantity = _factor(heading.lower(), _FORCE_UNITS) or rating_meaning(heading)
    return meaning is not None and meaning.column == "width_mm" and not is_other_quantity


def rating_meaning(heading: str) -> Meaning | None:
    """Force, torque or power for one tooth and a unit of width, told apart by the unit."""
    text = heading.lower()
    matches = list(_RATING_UNIT.finditer(text))
    if not matches:
        return None
    unit = re.sub("[ ·]", "", matches[-1][1]).replace("lbf", "lb").replace("lb", "lbf")
    length = {"10mm": "cm", "inch": "in"}.get(matches[-1][2].replace(" ", ""), matches[-1][2])
    column = next(name for name in RATING_FACTORS if name.endswith(f"_{unit}_{length}"))
    is_scaled = re.search(rf"10 ?[⁻{SUPERSCRIPTS}]|[x×·] ?10", text)
    return Meaning(column, None if is_scaled else Decimal(1))


def width_table_meaning(heading: str) -> Meaning | None:
    text = heading.lower()
    for column, words, units in _WIDTH_TABLE_ROWS:
        if re.search(words, text):
            return Meaning(column, _factor(text, units) if units else Decimal(1)) if column else None
    return None


def _factor(text: str, units: dict[str, str]) -> Decimal | None:
    """From the unit in brackets, or else the last in the text. A figure for each mm of width is not taken."""
    if re.search(r"(\bper|\bpro|\bje|/) ?[\d.,]* ?(mm|cm|inch)\b", text):
        return None
    unit = rf"(?<![a-z/])({'|'.join(units)})(?![a-z/])"
    for pattern in (rf"\[[^\]]*?{unit} ?\]", rf"\([^)]*?{unit} ?\)", unit):
        found = re.findall(pattern, text)
        # Outside brackets, "in" and "m" are words and symbols.
        found = [name for name in found if pattern != unit or name not in ("in", "m")]
        if found:
            scale = _SCALE.search(text)
            power = 0 if not scale else 3 if scale[2] else int(lowered(scale[1]))
            return Decimal(units[found[-1]]).scaleb(power) if power else Decimal(units[found[-1]])
    return None
