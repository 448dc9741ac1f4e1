"""Make a belt file of a draft, from what the sheet says and what the user adds."""

import re
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from beltguard._datasheet import facts
from beltguard._datasheet.drafts import Draft
from beltguard._datasheet.errors import OptionNeededError
from beltguard._datasheet.lines import Line
from beltguard._datasheet.minima import read_minima
from beltguard._datasheet.profiles import profiles_in
from beltguard._datasheet.pulley_sheets import PulleySheet
from beltguard._datasheet.sheet import ReadSheet
from beltguard._datasheet.unused import unused_lines
from beltguard._errors import InputError
from beltguard.catalog._columns import quantity_of
from beltguard.catalog._forces import read_forces

_PITCH_TOLERANCE = 0.01  # T5 and XL are 1.6 % apart
_UNKNOWN_VENDOR = "not named"


@dataclass(frozen=True)
class Given:
    """What the user says of the belts, beside the sheet."""

    belt_id: str | None
    pitch_mm: float | None
    vendor: str | None
    endless: bool | None


class Assembled(NamedTuple):
    """The data of a belt's file, remarks on what the sheet does not say, and the lines that were not used."""

    data: dict[str, Any]
    remarks: list[str]
    unused: list[Line]


def slug(family: str) -> str:
    return re.sub(r"[\W_]+", "-", family.lower()).strip("-")


def assemble(draft: Draft, belt_id: str, sheet: ReadSheet, given: Given, title: str) -> Assembled:
    introduction = [] if _is_guest(draft, sheet) else draft.chapter.introduction
    all_texts = [line.text for line in introduction + draft.chapter.lines]
    is_alone = all(other.chapter is draft.chapter for other in sheet.drafts)
    prose = (introduction if is_alone else []) + draft.chapter.prose
    own_texts = [line.text for line in prose]

    flat = _is_flat(draft, own_texts)
    pitch_mm = None if flat else _pitch_mm(draft, belt_id, own_texts, given.pitch_mm, is_alone)
    endless = facts.is_endless(own_texts, draft.variant) if given.endless is None else given.endless
    if endless is None and draft.pulley_sheet:
        endless = True  # such a grid rates a drive of two pulleys
    welded = facts.is_welded(own_texts, draft.variant, draft.chapter.title)
    teeth = facts.teeth_in_mesh(all_texts, draft.variant, welded)
    name = re.sub("-GEN-", " GEN ", draft.profile.name) if draft.profile else belt_id.rpartition("/")[2]
    aliases = [draft.profile.alias] if draft.profile and draft.profile.alias else []
    tables = {
        "title": title,
        "ratings": draft.ratings,
        "widths": draft.widths,
        "layout_notes": [note for table in draft.chapter.tables for note in table.layout_notes],
    }
    data: dict[str, Any] = {
        "id": belt_id,
        "vendor": given.vendor or draft.vendor or _UNKNOWN_VENDOR,
        "product": " ".join([draft.family, name, *draft.chapter.edition]).strip(),
        "aliases": aliases + facts.former_names(own_texts),
        "pitch_mm": pitch_mm,
        "flat": flat,
        "endless": bool(endless),
        "max_teeth_in_mesh": teeth or facts.MOST_TEETH_IN_MESH,
        "temperature_c": facts.temperature_range_c(all_texts),
        "details": facts.details(own_texts),
        "minima": read_minima(prose, pitch_mm),
        "sheet": [tables],
        **facts.speed_limits(all_texts),
    }
    if draft.pulley_sheet:
        data["pulley_sheet"] = {"title": title, **draft.pulley_sheet.keys()}
        data["sheet"] = [tables] if draft.widths else []
        del data["max_teeth_in_mesh"]
    unused = unused_lines(draft, draft.chapter.introduction + draft.chapter.lines, prose, pitch_mm)
    return Assembled(data, list(_gaps(draft, given, flat, endless, teeth)), list(unused))


def _gaps(draft: Draft, given: Given, flat: bool, endless: bool | None, teeth: int | None) -> Iterator[str]:
    if not (given.vendor or draft.vendor):
        yield "no vendor is named. Give --vendor to record one."
    if endless is None:
        yield (
            "it is not said to be endless, so it counts as an open length, which a rotary drive refuses. "
            "Give --endless if it is a loop."
        )
    texts = [line.text for line in draft.chapter.prose]
    said = facts.is_endless(texts, draft.variant)
    if given.endless and (said is False or (said is None and facts.mentions_welding(texts))):
        yield "the sheet seems to rate an open length. Welded into a loop, a belt carries about half as much."
    if draft.pulley_sheet:
        yield from _gaps_in_factors(draft.pulley_sheet)
        return
    if teeth is None and draft.ratings:
        yield (
            f"no limit on the teeth in mesh was found, so the usual {facts.MOST_TEETH_IN_MESH} count. "
            "Lower max_teeth_in_mesh in the file for a welded belt."
        )
    if not flat and not draft.ratings:
        yield "no table of tooth force was found: only its tensile limit is rated."
    if not any("tensile_n" in row for row in draft.widths):
        yield "no allowable tensile force was found. Give tensile_n in the axis file."


def _gaps_in_factors(sheet: PulleySheet) -> Iterator[str]:
    if not sheet.factors["widths"]:
        yield f"no width factors were found, so it is rated at {sheet.base_width_mm:g} mm alone."
    if not sheet.factors["length_factors"]:
        yield "no length factors were found. If the vendor has some, add them: a short belt carries less."
    if not sheet.factors["mesh_factors"]:
        yield "the grid is taken to be for 6 or more teeth in mesh, as is usual. Fewer are refused."


def naming_request(draft: Draft, given: Given) -> str:
    """Asks for the id, and at once for the pitch if that is missing too."""
    if given.pitch_mm or facts.stated_pitches_mm([line.text for line in draft.chapter.prose]):
        return "the sheet does not name its belt. Give --id, as in acme/AT10."
    return f"the sheet names neither its belt nor its pitch. Give --id NAME and {_pitch_option(draft)}."


def refuse_shared_pitch(drafts: Iterable[Draft]) -> None:
    """--pitch is one profile's."""
    unknown = {
        draft.profile.name
        for draft in drafts
        if draft.profile and draft.is_rated and not draft.profile.pitch_mm
        if not facts.stated_pitches_mm([line.text for line in draft.chapter.prose])
    }
    if len(unknown) > 1:
        raise OptionNeededError(
            f"the sheet gives no pitch for {', '.join(sorted(unknown))}. "
            "Import one at a time, with --id and --pitch."
        )


def _pitch_option(draft: Draft) -> str:
    implied = _implied_pitch_mm(draft)
    return "--pitch MM" + (f" (its columns agree with each other at {implied:.3g} mm)" if implied else "")


def _is_guest(draft: Draft, sheet: ReadSheet) -> bool:
    """Another brand's belt with no speeds of its own, to which the introduction must not lend a rating."""
    own, hosts = (slug("".join(one.chapter.brand[:1])) for one in (draft, sheet.drafts[0]))
    return own != hosts and not draft.is_rated


def _is_flat(draft: Draft, texts: list[str]) -> bool:
    is_called_flat = any(re.search(r"flat ?belt|flachriemen", text, re.IGNORECASE) for text in texts)
    return is_called_flat and not draft.is_rated and not (draft.profile and draft.profile.pitch_mm)


def _pitch_mm(draft: Draft, belt_id: str, texts: list[str], given_mm: float | None, is_alone: bool) -> float:
    """The pitch that the user, the text and the profile's name agree on."""
    stated = facts.stated_pitches_mm(texts)
    named = draft.profile.pitch_mm if draft.profile else None
    implied = _implied_pitch_mm(draft)
    if named in stated or len(stated) > 1:
        stated = set()
    claims = {"the text": next(iter(stated), None), "the profile's name": named}
    if is_alone or not any(claims.values()):
        claims = {"--pitch": given_mm} | claims
    if not any(claims.values()) and implied:
        claims = {"--id": next((one.pitch_mm for one, _, _ in profiles_in(belt_id.rpartition("/")[2])), None)}
    known = {source: pitch for source, pitch in claims.items() if pitch}
    if not known:
        raise OptionNeededError(
            f"the sheet does not give the pitch of {belt_id}. Give {_pitch_option(draft)}."
        )
    source, pitch_mm = next(iter(known.items()))
    for other, other_mm in (known | {"the ratio of its columns": implied}).items():
        if other_mm and abs(other_mm / pitch_mm - 1) > _PITCH_TOLERANCE:
            raise InputError(
                f"{source} gives {belt_id} a pitch of {pitch_mm:g} mm, but {other} gives {other_mm:.3g} mm. "
                "Check the pitch, and the units in the headings."
            )
    return pitch_mm


def _implied_pitch_mm(draft: Draft) -> float | None:
    """From M = F·t/2π or P = F·n·t/60000, where a row prints the force beside them finely enough."""
    ratios = [
        other.force / force.force
        for readings in read_forces(draft.ratings, pitch_mm=1)
        for force in readings
        for other in readings
        if quantity_of(force.column) == "force"
        and other.is_derived
        and other.rounding / other.force + force.rounding / force.force < _PITCH_TOLERANCE
    ]
    return statistics.median(ratios) if len(ratios) > 2 else None
