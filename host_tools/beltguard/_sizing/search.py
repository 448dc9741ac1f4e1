"""Go through the belts, widths and pulleys, and rank those that carry the duty."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from beltguard._axis.advice import advised_pulley_teeth
from beltguard._axis.belt import length_problem
from beltguard._axis.bending import bends_both_ways, smallest_pulley
from beltguard._axis.order_code import find_ordered_belt
from beltguard._errors import InputError
from beltguard._sizing.choice import BeltChoice, Candidate
from beltguard._sizing.duty import Duty, LinearDuty
from beltguard.catalog import Belt, list_belts

_COMMON_TEETH = (10, 12, 14, 15, 16, 18, 20, 22, 24, 25, 28, 30, 32, 36, 40, 44, 48, 60, 72)
# With 180° of wrap, the smallest pulley that has the 12 teeth in mesh that count.
_FULL_MESH_TEETH = 24
_USUAL_RUBBER_TEETH = 20
_NO_WEIGHT = "no weight is listed: try each with --belt and --weight-kg-m"
_THIN_MARGIN = 0.1  # a new axis warns at 90 % of its limit


@dataclass(frozen=True)
class Sizing:
    """`choices` pass, best first. `left_out` says, by belt, why one has no choice."""

    choices: tuple[BeltChoice, ...]
    left_out: dict[str, str]
    nearest_miss: BeltChoice | None

    def as_dict(self) -> dict[str, Any]:
        """The result as plain data, fit for JSON."""
        return {
            "choices": [choice.as_dict() for choice in self.choices],
            "left_out": self.left_out,
            "nearest_miss": self.nearest_miss.as_dict() if self.nearest_miss else None,
        }


def size_belt(duty: Duty, belts: Iterable[str] | None = None) -> Sizing:
    """Every belt and listed width that carries the duty, each with the smallest good pulley.

    `belts` holds ids or paths of belt files, and defaults to the whole catalog. The best choice is the most
    compact, by width times pulley diameter. Those with under 10 % of margin follow the others, and those
    that the motor is too weak for come last.
    """
    candidates = [find_ordered_belt(name) for name in belts] if belts else list_belts()
    if isinstance(duty, LinearDuty) and duty.weight_kg_m and len(candidates) > 1:
        raise InputError("a weight per metre is one belt's. Name that belt, and no other.")
    if len(candidates) == 1 and _unusable(duty, candidates[0]) == _NO_WEIGHT:
        raise InputError(f"{candidates[0].id} lists no weight. Weigh the belt, and give --weight-kg-m.")
    choices, misses, left_out = [], [], {}
    for belt in dict.fromkeys(candidates):
        if reason := _unusable(duty, belt):
            left_out[belt.id] = reason
            continue
        tried = [
            choice for width_mm in belt.listed_widths_mm if (choice := _best_pulley(duty, belt, width_mm))
        ]
        choices += [choice for choice in tried if choice.margin >= 0]
        misses += [choice for choice in tried if choice.margin < 0]
        if not tried:
            left_out[belt.id] = "no pulley suits the speed, the steady load and the belt's length"
        elif all(choice.margin < 0 for choice in tried):
            left_out[belt.id] = "too weak at every width"
    return Sizing(
        tuple(sorted(choices, key=_rank)), left_out, max(misses, key=lambda miss: miss.margin, default=None)
    )


def _unusable(duty: Duty, belt: Belt) -> str | None:
    if not (belt.pitch_mm and belt.rates_teeth):
        return "slip or tooth force is not rated"
    if not isinstance(duty, LinearDuty):
        return None if belt.endless else "an open length"
    listed = any(width.weight_kg_m for width in belt.widths)
    weighed = listed or duty.weight_kg_m is not None or belt.pulley_ratings  # a rubber belt's is guessed
    return None if weighed or duty.layout == "trolley" else _NO_WEIGHT


def _rank(choice: BeltChoice) -> tuple[tuple[bool, ...], float, float]:
    return _flaws(choice), choice.width_mm * choice.axis.geometry.rated.circumference_mm, -choice.margin


def _flaws(choice: BeltChoice) -> tuple[bool, ...]:
    """The gravest first."""
    return choice.margin < 0, choice.motor_suffices is False, choice.margin < _THIN_MARGIN


def _best_pulley(duty: Duty, belt: Belt, width_mm: float) -> BeltChoice | None:
    """The first pulley without a flaw, or else the one with the least."""
    tried, too_weak = [], []
    for candidate in _candidates(duty, belt, width_mm):
        if candidate.rigid_margin < 0:  # ringing only makes it worse, and is slow to work out
            too_weak.append(candidate)
        elif choice := candidate.choice():
            if not any(_flaws(choice)):
                return choice
            tried.append(choice)
    if too_weak and not tried:
        return max(too_weak, key=lambda candidate: candidate.rigid_margin).choice()
    return min(tried, key=lambda choice: (_flaws(choice), -min(choice.margin, 0)), default=None)


def _candidates(duty: Duty, belt: Belt, width_mm: float) -> Iterator[Candidate]:
    for teeth in [duty.pulley_teeth] if duty.pulley_teeth else _pulleys(duty, belt):
        tables = duty.tables(teeth, belt.pitch_mm or 0)
        if tables is None:
            continue
        try:
            candidate = Candidate(duty, belt, width_mm, tables)
        except InputError:
            continue
        axis = candidate.rigid
        too_fast = axis.overspeed(candidate.demands[0].motor_rpm)
        too_small = not duty.pulley_teeth and (axis.geometry.rated.teeth or 0) < advised_pulley_teeth(axis)
        if not (too_fast or too_small or length_problem(belt, width_mm, axis.length_mm or 0)):
            yield candidate


def _pulleys(duty: Duty, belt: Belt) -> list[int]:
    """Upwards from a full mesh, and then downwards, for where space or the motor's torque is short."""
    least = smallest_pulley(belt.minima["standard"], True, bends_both_ways(duty.layout, {})) or 0
    allowed = [teeth for teeth in _COMMON_TEETH if teeth >= least]
    first = _USUAL_RUBBER_TEETH if belt.pulley_ratings else _FULL_MESH_TEETH
    return sorted(allowed, key=lambda teeth: (teeth < first, abs(teeth - first)))
