"""Read the smallest pulleys and idlers, from a table or from running text."""

import math
import re

from beltguard._datasheet.figures import NUMBER, small_number
from beltguard._datasheet.lines import Line
from beltguard._datasheet.profiles import profiles_in
from beltguard.catalog._schema import STANDARD_CORD

_BENDING = (
    r"(contra-? ?flex|counter-? ?(flex|flect|bend)|(reverse|back)[- ]?bend|gegenbiegung|contr[eo]-?fle)"
)
_LEAST = r"\bmin(im|i?\b)|mindest|smallest|kleinste|\b[zd] ?w? ?min"
_TEETH = r"\bz ?min|(number|no\.?) of (pulley )?(teeth|grooves)|zähnezahl|pulley teeth|teeth$|d[ei] dent[is]"
_DIAMETER = r"\bd ?w? ?min|diam[eè]t|durchmesser|ø"
_IDLER = r"idler|roller|rolle|galet|tenditore|rullo"
_NO_PULLEY = r"mesh|eingriff|in presa|en prise|clamp|length|länge|bore|number of teeth of (\w+ ){0,2}belt"
_ON_BACK = r"\bback\b(?![- ]?bend)|backside|outside|outer|außen|aussen|rücken|\bdos\b|dorso|estern|extérieur"
_COLUMN_SYMBOL = re.compile(r"\b(z) ?min|\bd ?min|min\.? dia")
_COLUMN_KEYS = {"z": ("pulley_teeth", "pulley_teeth_contraflexure"), "": ("teeth_idler_mm", "back_idler_mm")}
_FIGURES_AT_END = re.compile(
    rf"(?<![\w.,/])((?:{NUMBER}(?: ?mm| teeth)? )*{NUMBER})(?: ?mm| teeth| zähne)?\.?$"
)
_VALUE_LINE = re.compile(rf"([zd] ?w? ?min ?= ?)?{NUMBER}( ?mm)?|not recommended.*")
_LINES_IN_ONE_CASE = 3  # how far "with contraflexure" reaches down

CordFigures = dict[str, float | bool | str]


def read_minima(prose: list[Line], pitch_mm: float | None) -> list[CordFigures]:
    """The [[minima]] sections of a belt file. Where a figure is given twice, the larger holds."""
    texts = [line.text.lower() for line in prose]
    cords = [STANDARD_CORD]
    tabled = _in_columns(prose) if pitch_mm else {}
    found = {STANDARD_CORD: tabled} if tabled else {}
    unadvised: CordFigures = {}
    bent_until = -1
    for index, text in enumerate(texts):
        cords = _cords(text) or cords
        if re.search(_BENDING, text):
            bent_until = (
                -1 if re.search(r"without|\bno\b(?!\.)|ohne|sans|senza", text) else index + _LINES_IN_ONE_CASE
            )
        if index + 1 < len(texts) and _VALUE_LINE.fullmatch(texts[index + 1]) and text.endswith(":"):
            text += " " + texts[index + 1]
        figures = _FIGURES_AT_END.search(text[-200:])
        label = text.removesuffix(figures[0]).strip(" :=") if figures else text
        key = _key(label, bent=index <= bent_until, flat=pitch_mm is None)
        if key == "teeth_idler_mm" and "not recommended" in text:
            unadvised = {"teeth_idler_recommended": False}
        elif key and figures and not _VALUE_LINE.fullmatch(text):
            values = list(map(small_number, re.findall(NUMBER, figures[1])))
            for cord, value in zip(
                cords, values if len(values) == len(cords) else [max(values)] * len(cords), strict=True
            ):
                known = found.setdefault(cord, {})
                known[key] = max(value, known.get(key, 0))
    if unadvised:
        found.setdefault(STANDARD_CORD, {})
    return [{"cord": cord, **_as_teeth(known, pitch_mm), **unadvised} for cord, known in found.items()]


def heads_columns(line: Line) -> bool:
    """Whether it reads like "z min  d min  z min  d min": without and with reverse bending."""
    symbols = _COLUMN_SYMBOL.findall(line.text.lower())
    return symbols.count("z") > 1 and symbols.count("") > 1


def _in_columns(prose: list[Line]) -> dict[str, float]:
    """Often only pictures name the cases. Reverse bending never allows the smaller wheel."""
    found: dict[str, float] = {}
    symbols: list[str] = []
    for line in prose:
        cells = [cell for cell in line.cells if re.fullmatch(NUMBER, cell)]
        if not cells:
            symbols = _COLUMN_SYMBOL.findall(line.text.lower()) if heads_columns(line) else []
        elif len(cells) == len(symbols):
            for kind, (plain, bent) in _COLUMN_KEYS.items():
                sizes = [small_number(cell) for cell, one in zip(cells, symbols, strict=True) if one == kind]
                found[plain] = max(min(sizes), found.get(plain, 0))
                found[bent] = max(*sizes, found.get(bent, 0))
    return found


def _cords(text: str) -> list[str]:
    """The cords of a heading such as "AT 10  AT 10-E"."""
    profiles = [profile for profile, _, _ in profiles_in(text)] if len(text) < 200 else []
    if len(profiles) < 2 or len({profile.base for profile in profiles}) > 1:
        return []
    return [profile.name.partition("-")[2] or STANDARD_CORD for profile in profiles]


def _key(label: str, bent: bool, flat: bool) -> str | None:
    if not re.search(_LEAST, label) or re.search(_NO_PULLEY, label):
        return None
    is_teeth = re.search(_TEETH, label) and not re.search(r"\bd ?min|\bon teeth", label)
    if is_teeth:
        return None if flat else "pulley_teeth_contraflexure" if bent else "pulley_teeth"
    if re.search(_IDLER, label):
        on_teeth = re.search(r"teeth|tooth|inside|inner|innen|verzahnung|\bdent|intern|intérieur", label)
        on_back = re.search(_ON_BACK, label)
        return "back_idler_mm" if on_back or (bent and not on_teeth) else "teeth_idler_mm"
    if re.search(_DIAMETER, label):
        return "pulley_diameter_contraflexure_mm" if bent else "pulley_diameter_mm"
    return None


def _as_teeth(figures: dict[str, float], pitch_mm: float | None) -> dict[str, float]:
    """A toothed belt's smallest pulley is counted in teeth, also where the sheet gives only its diameter."""
    if pitch_mm is None:
        return figures
    figures = dict(figures)
    for case in ("", "_contraflexure"):
        if diameter_mm := figures.pop(f"pulley_diameter{case}_mm", None):
            # The printed diameter is rounded, and may be a hair above that of the pulley it stands for.
            figures.setdefault(f"pulley_teeth{case}", math.ceil((diameter_mm - 0.05) * math.pi / pitch_mm))
    return figures
