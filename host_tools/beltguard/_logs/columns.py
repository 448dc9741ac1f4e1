"""A column with its unit: the one that an option names, and the option that would name one."""

import difflib
import re
import textwrap
from dataclasses import dataclass

from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.units import Signal, Unit, parse_unit, unit_names

_TIMESTAMPS = Unit("clock time", 1, "motor")
_MAX_LISTED_COLUMNS = 80
MAX_SUGGESTIONS = 4
_MAX_SHOWN_CHARS = 100
_FACTOR_EXAMPLES: dict[Signal, str] = {
    "time": "0.25ms",
    "speed": "300rpm for a volt",
    "position": "0.09deg for a count of 4000 a turn",
    "torque": "0.024Nm for a percent of 2.4 Nm",
    "accel": "9.81m/s2 for a g",
}


@dataclass(frozen=True)
class Column:
    signal: Signal
    heading: Heading
    unit: Unit

    def __str__(self) -> str:
        return f"{self.heading.name or self.heading.label} [{self.unit.text}]"


class DoubtError(Exception):
    """One signal's column or unit is not certain. The text shows the option to add."""


def option_for(heading: Heading, signal: Signal, layout: Layout, unit: str | None = None) -> str:
    """The option that picks this column, ready for a shell."""
    name = heading.name
    if not re.fullmatch(r"\w[\w .+/()\[\]-]{0,59}", name) or matches(layout, name) != [heading]:
        name = str(heading.index + 1)
    if unit is None and not own_unit(layout, heading, signal):
        unit = "A" if heading.current and not heading.unit else "UNIT"
    value = f"{name}:{unit}" if unit else name
    return f"--{signal} {value}" if re.fullmatch(r"[\w.:/+-]+", value) else f'--{signal} "{value}"'


def own_unit(layout: Layout, heading: Heading, signal: Signal) -> Unit | None:
    if heading.index in layout.origin_days:
        return _TIMESTAMPS if signal == "time" else None
    unit = parse_unit(heading.unit, signal)
    if unit and unit.basis == "force" and not heading.is_force:
        return None
    # A drive's "counts" need not be the axis file's: only the user can say so.
    return None if unit and unit.basis == "counts" else unit


def look_up(layout: Layout, signal: Signal, option: str) -> Column:
    name, unit_text = option, ""
    if ":" in option and not matches(layout, option):
        name, _, unit_text = option.rpartition(":")
    found = matches(layout, name)
    if len(found) != 1:
        names = {heading.name.lower(): heading for heading in layout.headings}
        close = found or [names[near] for near in difflib.get_close_matches(name.lower(), names, n=1)]
        cause = f"{len(found)} columns are called {name!r}" if found else f"there is no column {name!r}"
        choices = [option_for(h, signal, layout, unit_text or None) for h in close[:MAX_SUGGESTIONS]]
        raise DoubtError(advice(signal, cause, choices or [f"--{signal} COL:UNIT"]))
    heading = found[0]
    if signal == "speed" and heading.signal == "position" and "tachometer" not in heading.words:
        cause = f"{heading.label} is a position, and a position is no speed"
        raise DoubtError(advice("position", cause, [option_for(heading, "position", layout)]))
    if unit_text and heading.index not in layout.origin_days:
        unit, cause = parse_unit(unit_text, signal), f"{unit_text!r} is no unit of {signal}"
    else:
        unit, cause = own_unit(layout, heading, signal), no_unit(heading, signal)
    if unit is None or (signal == "time" and unit.size < 0):
        raise DoubtError(advice(signal, cause, [option_for(heading, signal, layout, "UNIT")]))
    return Column(signal, heading, unit)


def matches(layout: Layout, name: str) -> list[Heading]:
    name = " ".join(name.split())
    loose = name.casefold().replace(" ", "")
    headings = [heading for heading in layout.headings if heading.text]
    return (
        [heading for heading in headings if heading.text == name]
        or [h for h in headings if loose in (t.casefold().replace(" ", "") for t in (h.text, h.name))]
        or [heading for heading in layout.headings if str(heading.index + 1) == name]
    )


def no_unit(heading: Heading, signal: Signal) -> str:
    if heading.unit:
        return f"the unit of {heading.label} is not a known unit of {signal}"
    return f"{heading.label} states no unit"


def advice(signal: Signal, cause: str, choices: list[str], otherwise: str = "") -> str:
    lines = [f"  {signal}: {cause}. Add", *(f"    {'or ' * bool(n)}{text}" for n, text in enumerate(choices))]
    if any("UNIT" in choice for choice in choices):
        lines.append(f"    with UNIT one of {', '.join(unit_names(signal))},")
        lines.append(f"      after a factor if need be, as in {_FACTOR_EXAMPLES[signal]}")
    if otherwise:
        lines.append(f"    {'or ' * bool(choices)}{otherwise}")
    return "\n".join(lines)


def list_columns(layout: Layout) -> str:
    if not any(heading.text for heading in layout.headings):
        advice = f"It has no header: give its columns by number, 1 to {len(layout.headings)}."
        shown = [f"\nA row's cells: {' | '.join(row)[:_MAX_SHOWN_CHARS]!r}" for row in layout.first_rows[:1]]
        return "".join([advice, *shown])
    listed = [f"{h.index + 1} {h.label if h.text else '(no name)'}" for h in layout.headings]
    if len(listed) > _MAX_LISTED_COLUMNS:
        listed[_MAX_LISTED_COLUMNS:] = [f"and {len(listed) - _MAX_LISTED_COLUMNS} more"]
    unbroken = ", ".join(entry.replace(" ", "\0") for entry in listed)
    wrapped = textwrap.fill(f"Its columns: {unbroken}", 110, subsequent_indent="  ", break_on_hyphens=False)
    return wrapped.replace("\0", " ")
