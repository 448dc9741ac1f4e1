"""Read one cell: a number in any common spelling, or a clock time with or without its date."""

import math
import re
from datetime import date

from beltguard._text.cells import AMBIGUOUS, DecimalMark, shown_mark, ungrouped, with_point

SECONDS_PER_DAY = 86_400

_MISSING = {"", "nan", "-nan", "+nan", "-nan(ind)", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—"}
# What an instrument writes for a value beyond its range.
_INFINITE = {
    *("inf", "infinity", "∞", "1.#inf", "over", "overflow", "overload", "overrange", "over range"),
    *("out of range", "ol", "o.l", "ovf", "ovl", "ovld", "ovr", "oor", "sat", "saturated", "clip", "clipped"),
    *("überlauf", "overrun", "underrange", "under range", "outofrange", "out_of_range", "over_range"),
}
_NUMBER = re.compile(r"([+-]?)([.,]?[0-9][0-9.,]*)(e[+-]?[0-9]+)?")
_BEYOND = re.compile(r"(?:[>≥]=? *\+?|[<≤]=? *-)[0-9.,]+|\+{3,}|#{3,}")
_LEDGER_NEGATIVE = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")
_TIMESTAMP = re.compile(
    r"(?:(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
    r"|\w{1,9}[-/. ]+\w{1,9}[-/., ]+\d{2,4}|\d+ days?),?[T _]+)?"
    r"(?:(?P<hours>\d{1,4}):(?=\d\d:)|(?=\d\d?:\d\d[.,]))(?P<minutes>[0-5]?\d):"
    r"(?P<seconds>[0-6]\d)(?:(?:[.,]|:(?=\d{3}))(?P<fraction>\d+))?"
    r"\s*(?P<half>[AP]M)?\s*(?:Z|UTC|(?P<zone_sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE,
)


class AmbiguousNumberError(Exception):
    """The cell's one mark could be a decimal mark or a thousands separator."""


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_value(cell: str) -> bool:
    """Whether the cell is what a row of data holds, rather than a heading: a number, a time or NaN."""
    plain = _plain(cell).removesuffix("%").rstrip()
    return bool(
        plain.lstrip("+-") in ("nan", "inf", "infinity", "∞")
        or (_NUMBER.fullmatch(plain) and not re.fullmatch(r"\d\d?\.\d\d?\.\d{2,4}", plain))
        or _TIMESTAMP.fullmatch(cell)
    )


def is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not (is_value(cell) or is_missing(cell))


def decimal_mark_of(cell: str) -> DecimalMark | None:
    """The decimal mark that this cell proves, as 0,5 and 1.000,5 do and 1,000 does not."""
    number = _NUMBER.fullmatch(_plain(cell))
    return shown_mark(number[2]) if number and (number[3] or not AMBIGUOUS.fullmatch(number[2])) else None


def read_number(cell: str, mark: DecimalMark | None, *, stated: bool = False) -> float:
    """The cell's value, or NaN. Only a `mark` that the user `stated` makes the other one a separator."""
    plain = _plain(cell)
    if plain.lstrip("+-") in _INFINITE or _BEYOND.fullmatch(plain):
        return math.inf
    number = _NUMBER.fullmatch(plain)
    if not number:
        return math.nan
    sign, digits, exponent = number.groups("")
    if digits.isdigit():
        return float(plain)
    if proven := decimal_mark_of(cell):
        mark = proven
    elif not AMBIGUOUS.fullmatch(digits):
        return math.nan
    elif mark is None or not (mark in digits or stated):
        raise AmbiguousNumberError
    return float(sign + with_point(digits, mark) + exponent)


def read_timestamp(cell: str, origin_day: int) -> float:
    """Seconds since the start of `origin_day`, or NaN.

    Only a date that starts with its year counts, since 01/02/2024 may be in January or in February.
    """
    stamp = _TIMESTAMP.fullmatch(cell.strip())
    if not stamp:
        return math.nan
    hours, minutes = int(stamp["hours"] or 0), int(stamp["minutes"])
    if stamp["half"]:
        hours = hours % 12 + (12 if stamp["half"].upper() == "PM" else 0)
    if stamp["zone_sign"]:
        minutes -= int(stamp["zone_sign"] + "1") * (
            int(stamp["zone_hours"]) * 60 + int(stamp["zone_minutes"] or 0)
        )
    days = day - origin_day if (day := _day(stamp)) else 0
    seconds = float(f"{stamp['seconds']}.{stamp['fraction'] or 0}")
    return days * SECONDS_PER_DAY + hours * 3600 + minutes * 60 + seconds


def timestamp_day(cell: str) -> int | None:
    """The ordinal of a timestamp's day, 0 where it has none that counts, and None for any other cell."""
    stamp = _TIMESTAMP.fullmatch(cell)
    return _day(stamp) if stamp else None


def _day(stamp: re.Match[str]) -> int:
    if not stamp["year"]:
        return 0
    try:
        return date(int(stamp["year"]), int(stamp["month"]), int(stamp["day"])).toordinal()
    except ValueError:
        return 0


def _plain(cell: str) -> str:
    plain = ungrouped(cell.lower().replace("−", "-").replace("–", "-"))
    negative = _LEDGER_NEGATIVE.fullmatch(plain)
    return f"-{negative[1] or negative[2]}" if negative else plain
