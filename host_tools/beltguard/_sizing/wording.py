"""A sizing as text."""

import math
from collections import defaultdict
from collections.abc import Sequence

from beltguard import formulas
from beltguard._axis.wording import at_least, describe
from beltguard._sizing.choice import BeltChoice
from beltguard._sizing.pulleys import stock_pulleys
from beltguard._sizing.search import Sizing


def choices_table(choices: Sequence[BeltChoice]) -> tuple[list[str], list[list[str]]]:
    """Headings and rows."""
    headings = ["#", "belt", "width\nmm", "teeth", "length\nmm", "motor\nrpm", "motor\nNm"]
    moves = any(choice.axis.mechanics for choice in choices)
    rows = [
        [
            str(rank),
            choice.belt,
            f"{choice.width_mm:g}",
            ":".join(str(teeth) for teeth in (choice.pulley_teeth, choice.driven_teeth) if teeth),
            f"{choice.length_mm:.0f}",
            f"{choice.motor_rpm:.0f}",
            at_least(choice.motor_torque_nm) + ("*" if choice.motor_suffices is False else ""),
            *([_move_time(choice)] if moves else []),
            *(str(_percent(choice.margins[kind])) for kind in ("tooth", "tension", "slack")),
            choice.limited_by,
        ]
        for rank, choice in enumerate(choices, 1)
    ]
    return [*headings, *["move\ns"] * moves, "tooth\n+%", "tension\n+%", "slack\n+%", "binds"], rows


def footnotes(sizing: Sizing, shown: Sequence[BeltChoice]) -> list[str]:
    lines = []
    if any(choice.motor_suffices is False for choice in shown):
        lines.append("* The belt passes, but this is more than the motor's peak torque. Gear the motor down.")
    if any("resonance_hz" in choice.guessed for choice in shown):
        lines.append("~ The vendor gives no stiffness for this belt, so the time rests on a guess.")
    if more := len(sizing.choices) - len(shown):
        lines.append(f"Another {more} pass. Add --all to see them, and the belts that were left out.")
        return lines
    if not sizing.choices:
        lines.append("No belt passes.")
        if miss := sizing.nearest_miss:
            lines.append(
                f"Nearest: {miss.belt} at {miss.width_mm:g} mm on {miss.pulley_teeth} teeth, whose "
                f"{miss.limited_by} limit is {-_percent(miss.margin)} % short."
            )
    by_reason = defaultdict(list)
    for belt_id, reason in sizing.left_out.items():
        by_reason[reason].append(belt_id)
    return lines + [f"Left out ({reason}): {', '.join(ids)}" for reason, ids in by_reason.items()]


def details(choice: BeltChoice) -> list[str]:
    """What to order for a choice."""
    lines = [f"{describe(choice.axis)}, pretension {choice.pretension_n:g} N."]
    geometry, pitch_mm = choice.axis.geometry, choice.axis.belt.pitch_mm
    if geometry.driven and pitch_mm:
        teeth = math.ceil(round(choice.length_mm / pitch_mm, 6))
        small_mm, large_mm = sorted((geometry.driving.diameter_mm, geometry.driven.diameter_mm))
        centre_mm = formulas.centre_distance_mm(small_mm, large_mm, teeth * pitch_mm)
        lines.append(f"The next whole belt has {teeth} teeth, at centres of {centre_mm:.1f} mm.")
    return lines + stock_pulleys(choice.axis)


def file_notes(choice: BeltChoice) -> list[str]:
    """What a choice's axis file takes for granted."""
    axis = choice.axis
    lines = [
        f'It has motor = "{axis.motor}", {axis.units.counts_per_rev:.0f} counts a turn and '
        f"{axis.guard.tick_hz:.0f} ticks a second. Change these to match your drive."
    ]
    if choice.guessed:
        lines.append(f"It guesses {' and '.join(choice.guessed)}. Put in the true figures before you run it.")
    return lines


def _move_time(choice: BeltChoice) -> str:
    if choice.move_time_s is None:
        return "none"
    return at_least(choice.move_time_s) + ("~" if "resonance_hz" in choice.guessed else "")


def _percent(margin: float) -> int:
    return math.floor(100 * margin)
