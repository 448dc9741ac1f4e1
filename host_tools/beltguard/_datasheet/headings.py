"""What a table's heading means: its column in a belt file, and the factor from its unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from beltguard._datasheet.markup import SUPERSCRIPTS, lowered
from beltguard.catalog._columns import RATING_FACTORS, quantity_of

# Forces that the heading does not call allowable. They are no columns of a belt file: tensile.py decides.
LOAD, STRENGTH = "load_n", "strength_n"
TENSILE_COLUMNS = ("tensile_n", LOAD, STRENGTH)

_RATED = r"n[ ·*.-]?[cm]?m|(?:da|k)?n|kgf|lb[fs]?|k?w|watts?"
_PER_WIDTH = r"(?:/|per |pro |je |and |und ) ?\(?(?:([1-9]\d?(?:[.,]\d)?) ?)?(cm|mm|inch|in)(?![a-z²])"
_RATING_UNIT = re.compile(rf"(?<![a-z])({_RATED}) ?(?:/ ?tooth ?|per tooth )?{_PER_WIDTH}")
_SPEED = re.compile(r"\br\.?p\.?m\b|min ?(\S?¹|[-−–]1)|\b(1|u|r|tr|revs?|giri) ?/ ?mi?n|\bupm\b|drehzahl")
_OTHER_SPEED_UNIT = re.compile(r"/ ?s(ec)?\b|\bs ?(⁻¹|[-−–]1)|\bhz\b")
_WIDTH = r"width|breite|larghezza|largeur|ancho"
_FACTOR = r"factor|faktor|fattore|facteur|multiplier"
# Pasted from a PDF, [10⁶ N] arrives as [106 N].
_SCALE = re.compile(rf"10 ?([{SUPERSCRIPTS}]|(?<=[\[(]10)[3-6] )|[x×·] ?1[ ,.]?(000)\b")
_ANY_SCALE = re.compile(
    rf"10 ?[⁻{SUPERSCRIPTS}]|\b10[-−–][1-6]\b|(\bx|[×·*]) ?(10(?! ?mm)|0[.,]\d)|\b100+ ?(rpm|/ ?min|min)"
    r"|([\[(]|\bin )[\d.,/]+ ?((da|k)?n|lbf?|k?w)\b"
)
_SHARE_OF_ANOTHER = re.compile(r"\([^)]*(%|1/\d|¼) (of|der|von|del|de)\b[^)]*\)")

_FORCE_UNITS = {"n": "1", "newton": "1", "newtons": "1", "dan": "10", "kn": "1000", "kgf": "9.806"}
_FORCE_UNITS |= dict.fromkeys(("lbf", "lb", "lbs"), "4.448")
_LENGTH_UNITS = {"mm": "1", "cm": "10", "m": "1000", "inch": "25.4", "inches": "25.4", "in": "25.4"}
_WEIGHT_UNITS = {"kg/m": "1", "g/m": "0.001", "gr/m": "0.001", "lb/ft": "1.48816"}
_IMPERIAL = ("lb", "in")  # how the names of imperial units start

# Tried in order.
_WIDTH_TABLE_ROWS: tuple[tuple[str | None, str, dict[str, str]], ...] = (
    (None, r"toleran|pre-?tension|vorspann|installation|effective|peripheral|umfangs", {}),
    (None, r"^(elongation|dehnung|allungamento|allongement)", {}),
    (None, r"\bpeak|short[- ]term|kurzzeit|spitzen|di picco|de pointe|(tooth|tip) width|zahn\w*breite", {}),
    (
        "width_factor",
        rf"({_WIDTH})\D{{0,15}}({_FACTOR})|^({_FACTOR})(?!\w* (for|of|di|de)\b(?!.*({_WIDTH})))",
        {},
    ),
    ("imperial_code", r"\bcode\b|inch ?/ ?100|1/100 ?(in|\")", {}),
    ("breaking_n", r"break|bruch|ultimate|rottura|rotura|rupture|rei(ß|ss)|\bf ?br\b", _FORCE_UNITS),
    ("stiffness_n", r"stiff|[eé]lasticit|raideur|spring|feder|steifig|rigid|\bc ?t?spe[cz]", _FORCE_UNITS),
    (
        "tensile_n",
        r"adm\b|admis|ammiss|allow|permi|zul|autoris|lavoro|esercizio"
        r"|(working|safe) (load|tensi|force|strength)",
        _FORCE_UNITS,
    ),
    (None, r"(?<![\d.,])[1-9]([.,]\d+)? ?%", {}),  # the force for 1 % of stretch is far above the allowable
    (
        STRENGTH,
        r"(tensile|cord|member) strength|zugfestigkeit|höchstzug|resistenza|résistance|\bf ?max",
        _FORCE_UNITS,
    ),
    (
        LOAD,
        r"traction|trazione|zugkraft|zugbelast|seilkraft|tension limit|tensile (load|force|limit|[\[(]|n$)"
        r"|\b(max\S*|rated|operating) (belt )?(tension|load)|carico massimo",
        _FORCE_UNITS,
    ),
    ("weight_kg_m", r"weight|gewicht|\bmass|peso|poids|\bk?g/m\b", _WEIGHT_UNITS),
    ("min_length_mm", r"\bmin.*(length|länge)|(length|länge).*\bmin", _LENGTH_UNITS),
    ("max_length_mm", r"\bmax.*(length|länge)|(length|länge).*\bmax", _LENGTH_UNITS),
    ("pulley_width_mm", rf"(pulley|scheiben).*({_WIDTH})|({_WIDTH}).*(poulie|puleggia)", _LENGTH_UNITS),
    ("width_mm", rf"{_WIDTH}|^b( ?[\[(]| in | mm$|$)", _LENGTH_UNITS),
)


@dataclass(frozen=True)
class Meaning:
    """`factor` takes a printed figure to the column's unit. None: the heading leaves the unit in doubt."""

    column: str
    factor: Decimal | None = Decimal(1)
    imperial: bool = False


def is_speed(heading: str) -> bool:
    return bool(_SPEED.search(heading.lower())) and not rating_meaning(heading)


def is_width(heading: str) -> bool:
    meaning = width_table_meaning(heading)
    is_other_quantity = _units(heading.lower(), _FORCE_UNITS) or rating_meaning(heading)
    return meaning is not None and meaning.column == "width_mm" and not is_other_quantity


def is_heading(text: str) -> bool:
    return bool(is_speed(text) or rating_meaning(text) or width_table_meaning(text))


def speed_meaning(heading: str) -> Meaning:
    """Some mean thousands by "rpm × 1000", and others thousandths."""
    text = heading.lower()
    return Meaning("rpm", None if _ANY_SCALE.search(text) or _OTHER_SPEED_UNIT.search(text) else Decimal(1))


def rating_meaning(heading: str) -> Meaning | None:
    """Force, torque or power for one tooth and a unit of width, told apart by the unit."""
    text = re.sub(r"[ ·*]+([cm]m) ?(⁻¹|[-−–]1)", r"/\1", heading.lower())
    bracketed = " ; ".join(re.findall(r"\[[^\]]*\]", text))
    units = _RATING_UNIT.findall(bracketed) or _RATING_UNIT.findall(text) or _rating_unit_in_words(text)
    meanings = {_rating_column(*unit) for unit in units}
    if not meanings:
        return None
    if len(meanings) > 1 or _ANY_SCALE.search(text):
        return Meaning(_rating_column(*units[0]).column, None)
    return meanings.pop()


def _rating_unit_in_words(text: str) -> list[tuple[str, str, str]]:
    """As in "force per 10 mm of belt width [N]"."""
    unit, width = re.search(rf"[\[(]({_RATED})[\])]", text), re.search(_PER_WIDTH, text)
    return [(unit[1], width[1] or "", width[2])] if unit and width else []


def _rating_column(unit: str, count: str, length: str) -> Meaning:
    unit = re.sub("^watts?", "w", re.sub("^lbs?$", "lbf", re.sub(r"\W", "", unit)))
    factor = Decimal(1)
    if unit in ("dan", "kn", "kgf"):
        unit, factor = "n", Decimal(_FORCE_UNITS[unit])
    if (count, length) == ("10", "mm"):
        count, length = "", "cm"
    factor /= Decimal(count.replace(",", ".") or 1)
    column = next(name for name in RATING_FACTORS if name.endswith(f"_{unit}_{length[:2]}"))
    # A torque or a power loses half its last digit later, so its digits must stay as printed.
    return Meaning(column, factor if factor == 1 or quantity_of(column) == "force" else None)


def width_table_meaning(heading: str) -> Meaning | None:
    text = _SHARE_OF_ANOTHER.sub("", heading.lower())
    for column, words, units in _WIDTH_TABLE_ROWS:
        if re.search(words, text):
            return None if not column else _with_unit(column, text, units) if units else Meaning(column)
    return None


def _with_unit(column: str, text: str, units: dict[str, str]) -> Meaning:
    """Not taken: a figure for each mm of width, one with an odd multiplier, or with units of both systems."""
    found = _units(text, units)
    is_specific = re.search(r"(\bper|\bpro|\bje|/) ?[\d.,]* ?(mm|cm|inch|in)\b", text)
    is_scaled = _ANY_SCALE.search(_SCALE.sub(" ", text, count=1))
    if is_specific or is_scaled or len({name.startswith(_IMPERIAL) for name in found}) != 1:
        return Meaning(column, None)
    scale = _SCALE.search(text)
    power = 0 if not scale else 3 if scale[2] else int(lowered(scale[1]))
    return Meaning(column, Decimal(units[found[0]]).scaleb(power), found[0].startswith(_IMPERIAL))


def _units(text: str, units: dict[str, str]) -> list[str]:
    """Those that the text names, the surest first: in square brackets, in round ones, then bare."""
    unit = rf"(?<![a-z/])({'|'.join(units)})(?![a-z/])"
    square, curved = re.findall(rf"\[[^\]]*?{unit} ?\]", text), re.findall(rf"\([^)]*?{unit} ?\)", text)
    # Outside brackets, "in" and "m" are words and symbols.
    bare = [name for name in re.findall(unit, text) if name not in ("in", "m")]
    return [*bare, *curved, *square][::-1]
