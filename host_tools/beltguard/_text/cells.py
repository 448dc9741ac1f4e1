"""Delimiters and decimal marks, as logs and datasheets both have them."""

import csv
import re
from functools import partial
from typing import Literal

DecimalMark = Literal[".", ","]
DECIMAL_MARKS: dict[str | None, DecimalMark] = {"point": ".", "comma": ","}

# The one mark of 1,000 or 2.500 could be a decimal mark or a thousands separator.
AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPS = re.compile(r"[1-9][0-9]{0,2}([.,])(?:[0-9]{2,3}\1)*[0-9]{3}(?:(?!\1)([.,])[0-9]*)?")
_GROUP_SPACE = re.compile(r"(?<=[0-9])[ \u00a0\u2009\u202f'’](?=[0-9]{3}(?![0-9]))")

csv_rows = partial(csv.reader, skipinitialspace=True)


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """The cells of a line, trimmed and unquoted. No delimiter means runs of spaces."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv_rows([line.strip(" ")], delimiter=delimiter or " "))
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def ungrouped(text: str) -> str:
    """Without the spaces and apostrophes that group thousands."""
    return _GROUP_SPACE.sub("", text)


def other_mark(mark: str) -> DecimalMark:
    return "," if mark == "." else "."


def shown_mark(digits: str) -> DecimalMark | None:
    """The decimal mark of digits that are not `AMBIGUOUS`. None if they have no mark, or fit no custom."""
    if digits.count(".") + digits.count(",") == 1:
        return "." if "." in digits else ","
    groups = _GROUPS.fullmatch(digits)
    return other_mark(groups[1]) if groups else None


def with_point(digits: str, mark: str) -> str:
    """The digits as Python writes them, given their decimal mark."""
    return digits.replace(other_mark(mark), "").replace(",", ".")
