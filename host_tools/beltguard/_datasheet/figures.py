"""Cells that hold a figure: decimal commas, thousands, powers of ten, footnote marks and dashes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from beltguard._datasheet.markup import SUPERSCRIPTS, lowered
from beltguard._text.cells import AMBIGUOUS, other_mark, shown_mark, ungrouped, with_point

NUMBER = r"\d+(?:[.,]\d+)?"
_MARK = rf"[{SUPERSCRIPTS}]+[)⁾]?|[*†‡]+\)?|\[[*†‡\d]\]|\([\da-z]\)|(?<= )[\da-z]\)|[a-z]\)"
_FIGURE = re.compile(
    r"(?P<digits>[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*|[.,]\d+)"
    rf"(?: ?[·x×*⋅∙•] ?10 ?(?P<power>⁻?[{SUPERSCRIPTS}]{{1,2}}|[3-7]|\[\d\])"
    r"|e(?P<exponent>[-+]?0?\d{1,2}))?"
    r"(?: ?(?P<unit>mm|\"|k?n|kg/m|rpm|n/[cm]m))?(?P<twin> ?\(\d[\d.,]+\))?"
    rf"(?: ?(?P<mark>{_MARK}))?",
    re.IGNORECASE,
)
_DASH = re.compile(r"[-–—−/]{1,3}|n[./]?a\.?|k\. ?a\.|on request|auf anfrage", re.IGNORECASE)
_MAX_FIGURE_LENGTH = 40


class Exact(str):
    """A number that a workbook stores as one, so that its point is a decimal point."""


@dataclass(frozen=True)
class Figure:
    """A figure as printed. `place` names its line. A twin is the same in other units, as in 25 (0.98)."""

    digits: str
    power: int
    unit: str
    mark: str
    exact: bool
    has_twin: bool
    place: str

    @property
    def doubtful_mark(self) -> str | None:
        """The point or comma of 1.000 or 1,000, which could mark decimals or thousands."""
        doubtful = not self.exact and not self.power and AMBIGUOUS.fullmatch(self.digits)
        return self.digits[-4] if doubtful else None

    @property
    def decimal_mark(self) -> str | None:
        """The decimal mark that this figure proves its author to use."""
        return None if self.exact or self.doubtful_mark else shown_mark(self.digits)

    def value(self, doubtful_is_decimal: bool) -> Decimal | None:
        """None where the separators fit no convention, as in 1,2,3, or may part a list, as in 25,50,100."""
        mark = shown_mark(self.digits)
        if re.search(r"[.,]\d\d[.,]" if mark else "[.,]", self.digits):
            return None
        if self.doubtful_mark and not doubtful_is_decimal:
            mark = other_mark(self.doubtful_mark)
        return Decimal(with_point(ungrouped(self.digits), mark or ".")).scaleb(self.power)


def read_figure(cell: str, place: str = "") -> Figure | None:
    match = _FIGURE.fullmatch(cell) if len(cell) <= _MAX_FIGURE_LENGTH else None
    if not match:
        return None
    power = int(lowered(match["power"] or match["exponent"] or "0").strip("[]"))
    mark = lowered(match["mark"] or "").strip("()[]⁾")
    exact, has_twin = isinstance(cell, Exact), bool(match["twin"])
    unit = (match["unit"] or "").replace('"', "in")
    return Figure(match["digits"], power, unit, mark, exact, has_twin, place)


def is_figure(cell: str) -> bool:
    return len(cell) <= _MAX_FIGURE_LENGTH and bool(_FIGURE.fullmatch(cell))


def is_dash(cell: str) -> bool:
    return bool(_DASH.fullmatch(cell))


def is_entry(cell: str) -> bool:
    """Whether the cell fills a place in a table: with a figure, or a dash for a missing one."""
    return is_figure(cell) or is_dash(cell)


def rejoin_thousands(cells: Sequence[str], count: int) -> tuple[str, ...]:
    """Undo the split of 1 000 at its space, where only one way of doing so leaves `count` cells."""
    joined: list[str] = []
    for cell in cells:
        if joined and re.fullmatch(r"[1-9]\d? \d{3}", f"{joined[-1]} {cell}"):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return tuple(joined if len(joined) == count else cells)


def decimal_marks(figures: Iterable[Figure | None]) -> set[str]:
    return {mark for figure in figures if figure and (mark := figure.decimal_mark)}


def small_number(digits: str) -> float:
    """A pitch, diameter or belt speed in running text. These never reach thousands."""
    return float(digits.replace(",", "."))
