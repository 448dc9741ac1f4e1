"""Read the smallest pulleys and idlers, from a table or from running text."""

import math
import re

from beltguard.catalog._reader.figures import NUMBER, small_number
from beltguard.catalog._reader.lines import Line
from beltguard.catalog._reader.profiles import profiles_in
from beltguard.catalog._schema import STANDARD_CORD

_BENDING = r"(contra-? ?flex|counter-? ?(flex|bend)|(reverse|back)[- ]?bend|gegenbiegung)"
_LEAST = r"\bmin(imum|imal|\b)|mindest|smallest|kleinste|\b[zd] ?w? ?min"
_TEETH = r"\bz ?min|(number|no\.?) of (pulley )?(teeth|grooves)|zähnezahl|pulley teeth|teeth$"
_DIAMETER = r"\bd ?w? ?min|diamet|durchmesser|ø"
_IDLER = r"idler|roller|rolle"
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
    found: dict[str, dict[str, float]] = {}
    unadvised: CordFigures = {}
    bent_until = -1
    for index, text in enumerate(texts):
        cords = _cords(text) or cords
        if re.search(_BENDING, text):
            bent_until = -1 if re.search(r"without|\bno\b(?!\.)|ohne", text) else index + _LINES_IN_ONE_CASE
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


def _cords(text: str) -> list[str]:
    """The cords of a heading such as "AT 10  AT 10-E"."""
    profiles = [profile for profile, _, _ in profiles_in(text)] if len(text) < 200 else []
    if len(profiles) < 2 or len({profile.base for profile in profiles}) > 1:
        return []
    return [profile.name.partition("-")[2] or STANDARD_CORD for profile in profiles]


def _key(label: str, bent: bool, flat: bool) -> str | None:
    if not re.search(_LEAST, label) or re.search(r"mesh|eingriff|clamp|length|länge|bore", label):
        return None
    is_teeth = re.search(_TEETH, label) and not re.search(r"\bd ?min|\bon teeth", label)
    if is_teeth:
        return None if flat else "pulley_teeth_contraflexure" if bent else "pulley_teeth"
    if re.search(_IDLER, label):
        on_teeth = re.search(r"teeth|tooth|inside|inner|innen|verzahnung", label)
        on_back = re.search(r"\bback\b(?![- ]?bend)|backside|outside|outer|außen|aussen|rücken", label)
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
