"""The [belt] section: which belt it is, and its figures at the width that is fitted."""

import math
from dataclasses import dataclass
from pathlib import Path

from beltguard import formulas
from beltguard._axis.order_code import is_order_code, read_order_code
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import BeltSection
from beltguard._errors import InputError
from beltguard.catalog import Belt, Minima, Width, find_belt
from beltguard.catalog._find import namesakes

_LEAST_WEIGHT_KG_M = 1e-5  # less stands for a weight that is left out of account


@dataclass(frozen=True)
class Fitted:
    """A belt's figures at one width. None is a figure that neither the catalog nor the file gives."""

    width_mm: float
    tensile_n: float | None  # the force in one span
    pull_n: float  # the most that the cords allow between the two spans, whatever the pretension
    stiffness_n: float | None
    weight_kg_m: float | None
    pretension_n: float | None
    highest_pretension_n: float | None  # above pretension_n if plucked on a belt of uncertain weight


def identify(section: BeltSection, folder: Path | None, remarks: Remarks) -> tuple[Belt | None, BeltSection]:
    """The belt, and the section with an order code spelled out."""
    try:
        if section.order_code is not None:
            return _from_order_code(section, section.order_code, remarks)
        if not remarks.sound("belt.order_code"):
            return None, section
        if section.width_mm is None:
            remarks.missing("belt.width_mm", "Give the belt's width, or an order_code.")
        if section.type is not None:
            return _from_type(section.type, folder, remarks), section
        remarks.missing("belt.type", "Give an id from `beltguard catalog list`, or a belt file's path.")
    except InputError as error:
        remarks.wrong("belt.type" if section.order_code is None else "belt.order_code", str(error))
    return None, section


def _from_type(name: str, folder: Path | None, remarks: Remarks) -> Belt:
    try:
        belt = find_belt(name, folder)
    except InputError:
        if is_order_code(name):
            raise InputError(f'"{name}" is an order code. Give it as order_code, in place of type.') from None
        raise
    for other in namesakes(name):
        if other.id != belt.id:
            remarks.warn(
                f'type = "{name}" means {belt.id} ({belt.product}), and not {other.id} ({other.product}). '
                "Their ratings differ, so give the whole id."
            )
    return belt


def _from_order_code(section: BeltSection, code: str, remarks: Remarks) -> tuple[Belt, BeltSection]:
    ordered = read_order_code(code)
    given = {"type", "width_mm", "length_mm"} if ordered.length_mm else {"type", "width_mm"}
    for key in sorted(section.model_fields_set & given):
        remarks.wrong(f"belt.{key}", "order_code already gives it. Keep one of the two.")
    if ordered.e_cord and section.cord == "standard":
        remarks.wrong("belt.cord", "order_code names the E cord. Remove cord.")
    cord = "E" if ordered.e_cord else section.cord
    length_mm = ordered.length_mm or section.length_mm
    spelled_out = {"width_mm": ordered.width_mm, "length_mm": length_mm, "cord": cord}
    return ordered.belt, section.model_copy(update=spelled_out)


def cord_minima(belt: Belt, section: BeltSection, remarks: Remarks) -> Minima:
    """The smallest pulleys and idlers for the chosen cord."""
    if section.cord == "E" and "E" not in belt.minima and not belt.id.endswith("-E"):
        remarks.wrong("belt.cord", f"{belt.id} has no E cord to choose. Remove cord.")
    return belt.minima.get(section.cord or "standard", belt.minima["standard"])


def check_pretension_keys(section: BeltSection, rotary: bool | None, remarks: Remarks) -> None:
    if section.pluck_hz and section.pretension_n:
        remarks.wrong("belt.pluck_hz", "pretension_n already gives the pretension. Keep one of the two.")
    elif section.pluck_hz and not section.pluck_span_mm:
        remarks.missing("belt.pluck_span_mm", "Give the free length of the span that was plucked.")
    elif section.pluck_span_mm and not section.pluck_hz:
        remarks.missing("belt.pluck_hz", "Give the frequency of the plucked span, or remove pluck_span_mm.")
    elif (
        rotary is False and not (section.pretension_n or section.pluck_hz) and remarks.sound("belt.pluck_hz")
    ):
        remarks.missing(
            "belt.pretension_n", "Give the force in one span at rest, or pluck_hz and pluck_span_mm."
        )
    if section.pluck_span_mm and section.length_mm and section.pluck_span_mm > section.length_mm:
        remarks.wrong("belt.pluck_span_mm", "it is longer than the belt. Give the free length of one span.")


def fit(belt: Belt, section: BeltSection, remarks: Remarks) -> Fitted | None:
    """The figures at the section's width, each taken from the neighbour that is on the safe side."""
    if section.width_mm is None or not remarks.sound("belt.tensile_n"):
        return None
    width_mm = belt.nominal_width_mm(section.width_mm)
    tensile_n = _tensile_n(belt, width_mm, section.tensile_n, remarks)
    pull_n = _pull_n(belt, width_mm, tensile_n, remarks)
    if pull_n is None:
        return None
    lightest, heaviest = _weights_kg_m(belt, width_mm, section.weight_kg_m, remarks)
    lowest, highest = _pretensions_n(section, lightest, heaviest, remarks)
    if highest and tensile_n and highest >= tensile_n:
        remarks.wrong(
            "belt.pretension_n" if section.pretension_n else "belt.pluck_hz",
            f"a pretension of {highest:g} N leaves nothing of the {tensile_n:g} N that the cords may carry. "
            f"Use at most {tensile_n / 2:g} N, or a wider belt.",
        )
    narrower, _ = _neighbours(belt, width_mm)
    stiffness_n = section.stiffness_n or (narrower.stiffness_n if narrower else None)
    return Fitted(width_mm, tensile_n, pull_n, stiffness_n, heaviest, lowest, highest)


def _pull_n(belt: Belt, width_mm: float, tensile_n: float | None, remarks: Remarks) -> float | None:
    if not belt.pulley_ratings:
        return tensile_n
    try:
        return min(belt.pulley_ratings.greatest_pull_n(width_mm), tensile_n or math.inf)
    except InputError as error:
        remarks.wrong("belt.width_mm", str(error))
        return None


def _tensile_n(belt: Belt, width_mm: float, given_n: float | None, remarks: Remarks) -> float | None:
    if not belt.widths:
        if given_n is None and not belt.pulley_ratings:
            remarks.missing("belt.tensile_n", f"{belt.id} lists no widths: give the vendor's figure.")
        return given_n
    narrowest, widest = belt.widths[0], belt.widths[-1]
    if given_n is None and not narrowest.width_mm <= width_mm <= widest.width_mm:
        remarks.wrong(
            "belt.width_mm",
            f"{belt.id} is rated from {narrowest.width_mm:g} to {widest.width_mm:g} mm, not at {width_mm:g}. "
            "Choose a width in that range, or give the vendor's tensile_n for this one.",
        )
        return None
    if width_mm > widest.width_mm:
        return given_n
    # Cords come in whole numbers, so an in-between width may have no more than the narrower one.
    listed = _neighbours(belt, width_mm)[0] or narrowest
    if given_n and given_n > listed.tensile_n:
        remarks.warn(
            f"belt.tensile_n can only lower the limit: the catalog's {listed.tensile_n:g} N "
            f"for {listed.width_mm:g} mm holds."
        )
    return min(listed.tensile_n, given_n or listed.tensile_n)


def _weights_kg_m(
    belt: Belt, width_mm: float, given_kg_m: float | None, remarks: Remarks
) -> tuple[float | None, float | None]:
    """The least and the most that a metre can weigh."""
    narrower, wider = _neighbours(belt, width_mm)
    lightest, heaviest = (listed.weight_kg_m if listed else None for listed in (narrower, wider))
    if given_kg_m is not None:
        if lightest and given_kg_m < _LEAST_WEIGHT_KG_M:
            remarks.wrong(
                "belt.weight_kg_m", f"the catalog gives {lightest:g} kg/m. Remove it, or correct it."
            )
        elif lightest and given_kg_m < 0.9 * lightest:
            remarks.warn(f"belt.weight_kg_m is well below the catalog's {lightest:g} kg/m. Check it.")
        return given_kg_m, given_kg_m
    if narrower and lightest and not wider:
        heaviest = lightest * width_mm / narrower.width_mm
        remarks.warn(
            f"this width is taken to weigh {heaviest:.3g} kg/m, in proportion. Give belt.weight_kg_m."
        )
    return lightest, heaviest


def _neighbours(belt: Belt, width_mm: float) -> tuple[Width | None, Width | None]:
    """The listed widths at or below this one, and at or above it."""
    narrower = next((listed for listed in reversed(belt.widths) if listed.width_mm <= width_mm), None)
    return narrower, next((listed for listed in belt.widths if listed.width_mm >= width_mm), None)


def _pretensions_n(
    section: BeltSection, lightest_kg_m: float | None, heaviest_kg_m: float | None, remarks: Remarks
) -> tuple[float | None, float | None]:
    """The least and the most that the pretension can be."""
    if not (section.pluck_hz and section.pluck_span_mm):
        return section.pretension_n, section.pretension_n
    if lightest_kg_m is None or heaviest_kg_m is None:
        remarks.missing("belt.weight_kg_m", "pluck_hz needs it, and the catalog has none: weigh the belt.")
        return None, None
    if lightest_kg_m < _LEAST_WEIGHT_KG_M:
        remarks.wrong("belt.weight_kg_m", "pluck_hz needs the belt's true weight. Weigh the belt.")
        return None, None
    lowest, highest = (
        formulas.pretension_from_pluck_n(weight, section.pluck_span_mm, section.pluck_hz)
        for weight in (lightest_kg_m, heaviest_kg_m)
    )
    if lowest < highest:
        remarks.warn(
            f"the catalog has no weight for this width, so pluck_hz means {lowest:.0f} to {highest:.0f} N "
            "and the limits allow for both. Give belt.weight_kg_m."
        )
    return lowest, highest


def check_length(belt: Belt, width_mm: float, length_mm: float, remarks: Remarks) -> None:
    """Warns of a length that the vendor does not make. No rating depends on it."""
    if problem := length_problem(belt, width_mm, length_mm):
        remarks.warn(f"{problem}, not {length_mm:.0f} mm. Check belt.length_mm, or ask the vendor.")


def length_problem(belt: Belt, width_mm: float, length_mm: float) -> str | None:
    """Why the belt is not made in this length, if it is not."""
    _, listed = _neighbours(belt, width_mm)
    if listed is None:
        return None
    if listed.min_length_mm and length_mm < listed.min_length_mm:
        return f"{belt.id} is made from a length of {listed.min_length_mm:g} mm"
    if listed.max_length_mm and length_mm > listed.max_length_mm:
        return f"{belt.id} is made up to a length of {listed.max_length_mm:g} mm"
    return None
