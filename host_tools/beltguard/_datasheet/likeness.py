"""Hold a belt that was read against the known belts like it. A wrong unit or basis shows at once."""

import math
import statistics
from collections.abc import Iterator

from beltguard._datasheet.errors import UnlikelyRatingError
from beltguard._datasheet.profiles import profiles_in
from beltguard.catalog._belt import Belt
from beltguard.catalog._curves import Curve, value_at
from beltguard.catalog._find import list_belts

# Times the strongest known belt. A new generation gains a quarter by tooth, and up to double in rubber.
_FAR_ABOVE_BY_TOOTH, _FAR_ABOVE_BY_PULLEY, _FAR_ABOVE_TENSILE = 2, 3, 2.5
_FAR_BELOW = 1 / 4  # times the weakest


def check_likeness(belt: Belt, profile: str, is_per_tooth: bool) -> Iterator[str]:
    """Refuses a rating far above the known ones, unless the sheet insists. Yields the lesser doubts."""
    if not belt.pitch_mm:
        return
    if belt.rates_teeth:
        yield from _ratings(belt, profile, is_per_tooth)
    if belt.widths:
        known = _like(belt, "", [other for other in list_belts() if other.widths and other.ratings])
        ratio, other = min((_tensile(belt) / _tensile(other), other.id) for other in known)
        if ratio > _FAR_ABOVE_TENSILE:
            yield (
                f"its allowable tensile force is {ratio:.1f} times that of {other}, size for size. "
                "Check the unit, and that it is no breaking load."
            )


def _ratings(belt: Belt, profile: str, is_per_tooth: bool) -> Iterator[str]:
    by_pulley = bool(belt.pulley_ratings)
    shape = "" if by_pulley else profile  # one rubber profile is sold in strengths that are far apart
    of_its_kind = [one for one in list_belts() if one.rates_teeth and bool(one.pulley_ratings) == by_pulley]
    ratios = sorted((_ratio(belt, other), other.id) for other in _like(belt, shape, of_its_kind))
    (ratio, strongest), (to_weakest, weakest) = ratios[0], ratios[-1]
    high = f"{ratio:.1f} times that of {strongest}, the strongest known belt like it"
    if by_pulley and ratio > _FAR_ABOVE_BY_PULLEY:
        raise UnlikelyRatingError(
            f"the rating of {belt.id} is {high}. It may be in another unit, or for a wider belt. "
            "Check both above the grid."
        )
    if not by_pulley and ratio > _FAR_ABOVE_BY_TOOTH:
        if not is_per_tooth:
            raise UnlikelyRatingError(
                f"the rating of {belt.id} is {high}. It may be for a whole pulley or for several teeth, or "
                'in another unit. If the vendor does mean one tooth, add "per tooth" to its heading.'
            )
        yield f"its rating is {high}. It was taken because its heading says that it is for one tooth."
    if to_weakest < _FAR_BELOW:
        yield f"its rating is only {to_weakest:.2g} times that of {weakest}. Check the unit."


def _like(belt: Belt, profile: str, known: list[Belt]) -> list[Belt]:
    """Those of the same profile, or else those of the nearest pitches."""
    if same := [other for other in known if _shape(other.id) == _shape(profile) != ""]:
        return same
    steps = [abs(math.log((other.pitch_mm or 1) / (belt.pitch_mm or 1))) for other in known]
    return [other for other, step in zip(known, steps, strict=True) if step < min(steps) + math.log(1.3)]


def _shape(name: str) -> str:
    return next((one.base.removeprefix("HTD") for one, _, _ in profiles_in(name.rpartition("/")[2])), "")


def _ratio(belt: Belt, other: Belt) -> float:
    """At equal speeds, and for equal pitch. The median leaves single misprints to the audit."""
    theirs = _curve(other)
    ratios = (force / value_at(theirs, min(rpm, theirs[-1][0])) for rpm, force in _curve(belt))
    return statistics.median(ratios) * (other.pitch_mm or 1) / (belt.pitch_mm or 1)


def _curve(belt: Belt) -> Curve:
    return belt.curve(statistics.median_low(belt.pulley_ratings.teeth) if belt.pulley_ratings else None)


def _tensile(belt: Belt) -> float:
    return statistics.median(width.tensile_n / width.width_mm for width in belt.widths) / (belt.pitch_mm or 1)
