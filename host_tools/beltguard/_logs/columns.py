"""Decide which column is which signal, and in what unit: from the options, or where there is no doubt."""

import difflib
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from beltguard._errors import InputError
from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.options import LogOptions
from beltguard._logs.patterns import rising_columns
from beltguard._logs.units import Signal, Unit, parse_unit, unit_names

_OWN_NAMES: dict[Signal, str] = {
    "time": "time_s",
    "speed": "speed_rpm",
    "torque": "torque_nm",
    "accel": "accel_rpm_s",
}
_TIMESTAMPS = Unit("clock time", 1, "motor")
_MAX_LISTED_COLUMNS = 80
_MAX_SUGGESTIONS = 4
_MAX_SHOWN_CHARS = 100
_FACTOR_EXAMPLES: dict[Signal, str] = {
    "time": "0.25ms",
    "speed": "300rpm for a volt",
    "torque": "0.024Nm for a percent of 2.4 Nm",
    "accel": "9.81m/s2 for a g",
}
_OTHERWISE: dict[Signal, str] = {
    "time": "or --dt SECONDS, where the rows are evenly spaced",
    "torque": "or --torque none, for a stepper, which has no torque signal",
}


@dataclass(frozen=True)
class Column:
    heading: Heading
    unit: Unit

    def __str__(self) -> str:
        return f"{self.heading.name or self.heading.label} [{self.unit.text}]"


class _DoubtError(Exception):
    """One signal's column or unit is not certain. The text shows the option to add."""


def choose_columns(layout: Layout, options: LogOptions, path: Path) -> dict[Signal, Column]:
    """The column of each signal that the log has. All doubts are reported at once."""
    columns: dict[Signal, Column] = {}
    doubts: dict[Signal, str] = {}
    for signal in _OWN_NAMES:
        option: str | None = getattr(options, signal)
        if (signal == "time" and options.dt_s) or (signal in ("torque", "accel") and _is_none(option)):
            continue
        try:
            columns[signal] = _pick(layout, signal) if option is None else _look_up(layout, signal, option)
        except _DoubtError as doubt:
            if signal != "accel" or option is not None:
                doubts[signal] = str(doubt)
    # With every column accounted for, no torque can be hiding in the log.
    if options.torque is None and len(columns) == len(layout.headings):
        doubts.pop("torque", None)
    if doubts:
        problems = "\n".join(doubts.values())
        raise InputError(f"{path}: say which column is what.\n{problems}\n{_list_columns(layout)}")
    if len({column.heading.index for column in columns.values()}) < len(columns):
        chosen = ", ".join(f"{signal} is {column}" for signal, column in columns.items())
        raise InputError(f"{path}: one column is given for two signals ({chosen}).\n{_list_columns(layout)}")
    return columns


def option_for(heading: Heading, signal: Signal, layout: Layout, unit: str | None = None) -> str:
    """The option that picks this column, ready for a shell."""
    name = heading.name
    if not re.fullmatch(r"\w[\w .+/()\[\]-]{0,59}", name) or _matches(layout, name) != [heading]:
        name = str(heading.index + 1)
    if unit is None and not _own_unit(layout, heading, signal):
        unit = "UNIT"
    value = f"{name}:{unit}" if unit else name
    return f"--{signal} {value}" if re.fullmatch(r"[\w.:/+-]+", value) else f'--{signal} "{value}"'


def _is_none(option: str | None) -> bool:
    return option is not None and option.strip().lower() == "none"


def _own_unit(layout: Layout, heading: Heading, signal: Signal) -> Unit | None:
    if heading.index in layout.origin_days:
        return _TIMESTAMPS if signal == "time" else None
    unit = parse_unit(heading.unit, signal)
    # A drive's "counts" need not be the axis file's: only the user can say so.
    return None if unit and unit.basis == "counts" else unit


def _pick(layout: Layout, signal: Signal) -> Column:
    headings = layout.headings
    stamps = [heading for heading in headings if signal == "time" and heading.index in layout.origin_days]
    named = [heading for heading in headings if heading.signal == signal or heading in stamps]
    certain = [h for h in named if (h.plain or h in stamps) and _own_unit(layout, h, signal)]
    # A current stands in for the torque only where no column is surely the torque itself.
    direct = [heading for heading in named if not heading.current]
    candidates = (
        [heading for heading in certain if heading.text.lower() == _OWN_NAMES[signal]]
        or (direct if len(direct) == 1 and direct[0] in certain else named)
        or [heading for heading in headings if _own_unit(layout, heading, signal)]
    )
    if (
        len(candidates) == 1
        and candidates[0] in certain
        and (unit := _own_unit(layout, candidates[0], signal))
    ):
        return Column(candidates[0], unit)

    if not candidates:
        cause = "no column is named like it"
        candidates = rising_columns(layout) if signal == "time" else []
    elif len(candidates) > 1:
        cause = f"{len(candidates)} columns could be it"
    elif _own_unit(layout, candidates[0], signal):
        cause = f"{candidates[0].label} may be something else"
    else:
        cause = _no_unit(candidates[0], signal)
    likeliest = sorted(candidates, key=lambda h: (h.current, not h.plain))[:_MAX_SUGGESTIONS]
    choices = [option_for(heading, signal, layout) for heading in likeliest]
    if len(candidates) > len(choices):
        choices.append("another of the columns below")
    raise _DoubtError(_advice(signal, cause, choices or [f"--{signal} COL:UNIT"]))


def _look_up(layout: Layout, signal: Signal, option: str) -> Column:
    name, unit_text = option, ""
    if ":" in option and not _matches(layout, option):
        name, _, unit_text = option.rpartition(":")
    found = _matches(layout, name)
    if len(found) != 1:
        names = {heading.name.lower(): heading for heading in layout.headings}
        close = found or [names[near] for near in difflib.get_close_matches(name.lower(), names, n=1)]
        cause = f"{len(found)} columns are called {name!r}" if found else f"there is no column {name!r}"
        choices = [option_for(h, signal, layout, unit_text or None) for h in close[:_MAX_SUGGESTIONS]]
        raise _DoubtError(_advice(signal, cause, choices or [f"--{signal} COL:UNIT"]))
    heading = found[0]
    if unit_text and heading.index not in layout.origin_days:
        unit, cause = parse_unit(unit_text, signal), f"{unit_text!r} is no unit of {signal}"
    else:
        unit, cause = _own_unit(layout, heading, signal), _no_unit(heading, signal)
    if unit is None or (signal == "time" and unit.size < 0):
        raise _DoubtError(_advice(signal, cause, [option_for(heading, signal, layout, "UNIT")]))
    return Column(heading, unit)


def _matches(layout: Layout, name: str) -> list[Heading]:
    name = " ".join(name.split())
    loose = name.casefold().replace(" ", "")
    headings = [heading for heading in layout.headings if heading.text]
    return (
        [heading for heading in headings if heading.text == name]
        or [h for h in headings if loose in (t.casefold().replace(" ", "") for t in (h.text, h.name))]
        or [heading for heading in layout.headings if str(heading.index + 1) == name]
    )


def _no_unit(heading: Heading, signal: Signal) -> str:
    if heading.unit:
        return f"the unit of {heading.label} is not a known unit of {signal}"
    return f"{heading.label} states no unit"


def _advice(signal: Signal, cause: str, choices: list[str]) -> str:
    lines = [f"  {signal}: {cause}. Add", *(f"    {'or ' * bool(n)}{text}" for n, text in enumerate(choices))]
    if any("UNIT" in choice for choice in choices):
        lines.append(f"    with UNIT one of {', '.join(unit_names(signal))},")
        lines.append(f"      after a factor if need be, as in {_FACTOR_EXAMPLES[signal]}")
    if signal in _OTHERWISE:
        lines.append(f"    {_OTHERWISE[signal]}")
    return "\n".join(lines)


def _list_columns(layout: Layout) -> str:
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
