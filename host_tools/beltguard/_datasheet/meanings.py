"""What each series of a table holds, by its heading, its figures and the caption above."""

import re
from collections.abc import Iterator
from dataclasses import replace

from beltguard._datasheet.facts import is_for_welded
from beltguard._datasheet.figures import is_figure
from beltguard._datasheet.headings import TENSILE_COLUMNS, Meaning, rating_meaning, width_table_meaning
from beltguard._datasheet.tables import Series, Table
from beltguard._errors import InputError
from beltguard.catalog._columns import quantity_of

_FOR_SEVERAL_TEETH = re.compile(r"\b(for|with|für|bei) ([2-9]|\d\d) (teeth in mesh|meshing|eingreifend)")
_PULLEY_SIZE = re.compile(r"\bz ?[1k]? ?= ?\d\d|\d\d (teeth|grooves|zähne)|of (teeth|grooves)|zähnezahl")
WHOLE_PULLEYS = (
    "this table seems to rate whole pulleys, but is no grid that can be read. That needs a row with the "
    "numbers of teeth, headed so, and under it a row for each rpm with a figure or - for each pulley."
)
_BARE_FORCE = re.compile(r"(f|load|force|kraft)? ?[\[(]?k?n[\])]?", re.IGNORECASE)
_PER_TOOTH = r"(per|each|one) tooth|(pro|je) zahn"
_FOR_ONE_TOOTH = re.compile(rf"{_PER_TOOTH}|spe[cz]")


def says_per_tooth(table: Table) -> bool:
    """Whether a heading insists on it. "Specific" alone is too often copied along."""
    text = " ".join([*table.caption, *(series.heading for series in table.series)]).lower()
    return bool(re.search(_PER_TOOTH, text))


def refuse_several_teeth(table: Table) -> None:
    text = " ".join([*table.caption, *(series.heading for series in table.series)]).lower()
    if _FOR_ONE_TOOTH.search(text):
        return
    if several := _FOR_SEVERAL_TEETH.search(text):
        raise InputError(
            f"{table.place}: these ratings seem to be for {several[2]} teeth together. "
            f'Divide them by {several[2]} if they are, and add "per tooth" to their heading.'
        )
    headings = [series.heading for series in table.series]
    texts = [*filter(rating_meaning, table.caption), *headings]
    is_force = any(quantity_of(one.column) == "force" for one in map(rating_meaning, texts) if one)
    if (_PULLEY_SIZE.search(" ".join(texts).lower()) and not is_force) or sum(map(is_figure, headings)) > 1:
        raise InputError(f"{table.place}: {WHOLE_PULLEYS}")


def without_imperial_twins(table: Table) -> Table:
    """Where widths or forces are printed in both systems, the metric figures hold."""
    meanings = [(series, own_meaning(series, table)) for series in (table.keys, *table.series)]
    metric = {one.column: series for series, one in meanings if one and one.factor and not one.imperial}
    kept = [series for series, one in meanings if not (one and one.imperial and one.column in metric)]
    keys = table.keys if kept[0] is table.keys else metric["width_mm"]
    return replace(table, keys=keys, series=[series for series in kept if series is not keys])


def own_meaning(series: Series, table: Table) -> Meaning | None:
    figures = list(filter(None, series.figures))
    heading = series.heading
    if any(figure.has_twin for figure in figures):
        heading = re.sub(r"\([^()]*\)$", "", heading)  # the twins' unit
    unit = next((f" [{figure.unit}]" for figure in figures if figure.unit), "")
    return (rating_meaning if table.by_speed else width_table_meaning)(heading + unit)


def series_meanings(table: Table) -> Iterator[tuple[Series, Meaning | None, bool]]:
    """Where no heading says what is rated, the caption does, and the headings name families or profiles."""
    own = [own_meaning(series, table) for series in table.series]
    if table.by_speed:
        captions = [] if any(own) else list(filter(None, map(rating_meaning, table.caption)))
    else:
        captions = [
            meaning for meaning in map(width_table_meaning, table.caption) if meaning and meaning.factor
        ]
        own = [_completed(*pair, table.caption) for pair in zip(table.series, own, strict=True)]
        is_said = any(meaning and meaning.column in TENSILE_COLUMNS for meaning in own)
        captions = [] if is_said or not captions or captions[0].column == "width_mm" else captions
    for series, meaning in zip(table.series, own, strict=True):
        is_name = re.search(r"[^\W\d]", series.heading) and not re.search(
            r"\[|/(?!\d)|strength", series.heading.lower()
        )
        captioned = bool(meaning is None and captions and is_name)
        meaning = captions[0] if captioned else meaning
        if meaning and meaning.column in TENSILE_COLUMNS and is_for_welded(_caption_of_forces(table)):
            series = replace(series, heading=f"{series.heading} (V)")
        yield series, meaning, captioned


def _caption_of_forces(table: Table) -> str:
    """The lines above that speak of tensile limits, but for the last rows of the table before."""
    lines = [(line, width_table_meaning(line)) for line in table.caption if not is_figure(line.split()[-1])]
    return " ".join(line for line, meaning in lines if meaning and meaning.column in TENSILE_COLUMNS)


def _completed(series: Series, meaning: Meaning | None, caption: list[str]) -> Meaning | None:
    """The caption lends its unit to a symbol such as Fzul, and its words to a bare "F [N]"."""
    if meaning is None and caption and _BARE_FORCE.fullmatch(series.heading):
        lent = width_table_meaning(f"{caption[0]} {series.heading}")
        return lent if lent and lent.column in TENSILE_COLUMNS else None
    if meaning and not meaning.factor and re.fullmatch(r"\w+( \w+)?", series.heading):
        captions = filter(None, map(width_table_meaning, caption))
        return next((one for one in captions if one.column == meaning.column and one.factor), meaning)
    return meaning
