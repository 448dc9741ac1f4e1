"""Find each line that has a figure which went into no belt file. It may well be a limit."""

import re
from collections.abc import Iterable, Iterator

from beltguard._datasheet import facts
from beltguard._datasheet.drafts import Draft
from beltguard._datasheet.figures import NUMBER, small_number
from beltguard._datasheet.lines import Line
from beltguard._datasheet.minima import read_minima
from beltguard._datasheet.profiles import own_names_in, profiles_in

_UNITS_WITH_DIGITS = re.compile(r"\b1 ?/ ?min|min ?[-−–]1")
_LONGEST_SHOWN = 300


def unused_lines(draft: Draft, shared: list[Line], own: list[Line], pitch_mm: float | None) -> Iterator[Line]:
    """Speeds, temperatures and teeth in mesh come from the `shared` lines, and the rest from its `own`."""
    taken = {line for table in draft.chapter.tables for line in table.lines if line not in table.skipped}
    taken |= set(draft.pulley_sheet.lines if draft.pulley_sheet else ())
    owned = set(own)
    for index, line in enumerate(shared):
        if line in taken or line.place in draft.footnotes or not (figures := _figures(line, draft)):
            continue
        used = set(_limits(line.text, draft))
        if line in owned:
            if facts.details([line.text]) or facts.former_names([line.text]):
                continue
            used |= facts.stated_pitches_mm([line.text])
            above = shared[max(0, index - 1) : index]  # a label may stand above its figure
            used |= _minima([line], pitch_mm) or _minima([*above, line], pitch_mm) - _minima(above, pitch_mm)
        if not figures <= used:
            yield line


def unused_remark(lines: Iterable[Line]) -> list[str]:
    shown = "".join(f"\n  {line.place}: {line.text[:_LONGEST_SHOWN]}" for line in dict.fromkeys(lines))
    remedy = "If one is a limit, put it into the belt file or the axis file."
    return [f"these lines have figures that were not used. {remedy}{shown}"] if shown else []


def _figures(line: Line, draft: Draft) -> set[float]:
    """Those that are no part of a name or a unit."""
    text = line.text
    own_names = [found for found in own_names_in(text) if found[0] in draft.chapter.profiles]
    for _, start, end in reversed(profiles_in(text) or own_names):
        text = f"{text[:start]} {text[end:]}"
    return set(map(small_number, re.findall(NUMBER, _UNITS_WITH_DIGITS.sub("", text))))


def _limits(text: str, draft: Draft) -> Iterator[float]:
    yield from facts.speed_limits([text]).values()
    yield from map(abs, facts.temperature_range_c([text]) or ())
    if not draft.pulley_sheet:
        yield from filter(None, [facts.teeth_in_mesh([text], "", welded=False)])
        return
    yield from draft.pulley_sheet.captions.get(text, ())
    if "mesh" in text.lower():
        yield from (row["teeth_in_mesh"] for row in draft.pulley_sheet.factors["mesh_factors"][-1:])


def _minima(lines: list[Line], pitch_mm: float | None) -> set[float]:
    cords = read_minima(lines, pitch_mm)
    return {size for cord in cords for size in cord.values() if not isinstance(size, str | bool)}
