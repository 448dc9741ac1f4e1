"""What each series of a table holds, by its heading, its figures and the caption above."""

import re
from collections.abc import Iterator
from dataclasses import replace

from beltguard._errors import InputError
from beltguard.catalog._reader.headings import TENSILE_COLUMNS, Meaning, rating_meaning, width_table_meaning
from beltguard.catalog._reader.tables import Series, Table

_FOR_SEVERAL_TEETH = re.compile(r"\b(for|with|für|bei) ([2-9]|\d\d) (teeth in mesh|meshing|eingreifend)")
_BARE_FORCE = re.compile(r"(f|load|force|kraft)? ?[\[(]?k?n[\])]?", re.IGNORECASE)
_FOR_ONE_TOOTH = re.compile(r"(per|each|one) tooth|(pro|je) zahn|spe[cz]")


def refuse_several_teeth(table: Table) -> None:
    text = " ".join([*table.caption, *(series.heading for series in table.series)]).lower()
    if (several := _FOR_SEVERAL_TEETH.search(text)) and not _FOR_ONE_TOOTH.search(text):
        raise InputError(
            f"{table.place}: these ratings seem to be for {several[2]} teeth together. "
            f'Divide them by {several[2]} if they are, and add "per tooth" to their heading.'
        )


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
            r"[\[/]|strength", series.heading.lower()
        )
        captioned = bool(meaning is None and captions and is_name)
        yield series, captions[0] if captioned else meaning, captioned


def _completed(series: Series, meaning: Meaning | None, caption: list[str]) -> Meaning | None:
    """The caption lends its unit to a symbol such as Fzul, and its words to a bare "F [N]"."""
    if meaning is None and caption and _BARE_FORCE.fullmatch(series.heading):
        lent = width_table_meaning(f"{caption[0]} {series.heading}")
        return lent if lent and lent.column in TENSILE_COLUMNS else None
    if meaning and not meaning.factor and re.fullmatch(r"\w+( \w+)?", series.heading):
        captions = filter(None, map(width_table_meaning, caption))
        return next((one for one in captions if one.column == meaning.column and one.factor), meaning)
    return meaning
