"""Read the small tables of factors for a belt's length and for its teeth in mesh."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from beltguard._datasheet.figures import NUMBER, small_number
from beltguard._datasheet.lines import Line
from beltguard._errors import InputError, shorten
from beltguard.catalog._columns import Row

_FACTOR = r"factor|faktor|fattore|facteur|multiplier|coefficient|correction"
_LENGTH = r"length|länge|lunghezza|longueur"
_WIDTH = r"width|breite|larghezza|largeur"
_MESH = r"mesh|eingriff|eingreifend|in presa|en prise"
_LENGTH_FACTOR = re.compile(rf"(?:{_LENGTH})\D{{0,25}}(?:{_FACTOR})|(?:{_FACTOR})\D{{0,25}}(?:{_LENGTH})")
_BAND = re.compile(
    r"(<|≤|up to|under|below|bis)? ?=? ?(?<![\w.,])(\d+)(?: ?(?:[-–…]|to|bis) ?(\d+))?(?![.,]?\d)"
)
_FACTORS = (0.1, 1.7)
_LINES_TO_FACTORS = 10

_Band = tuple[float, float | None]
_Table = tuple[list[tuple[_Band, float]], list[Line]]


@dataclass(frozen=True)
class Factors:
    """Rows for a belt file, and the lines that they came from."""

    rows: list[Row] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def length_factors(prose: list[Line], sheet: list[Line], pitch_mm: float | None) -> Factors:
    """A short belt carries less than the grid says, so they must be read if the `sheet` speaks of any."""
    in_mm = [table for table in _tables(prose, _LENGTH) if re.search(r"\bmm\b", table[1][0].text)]
    tables = [table for table in in_mm or _stock_lengths(sheet, pitch_mm) if _never_fall(table[0])]
    if tables and all(pairs == tables[0][0] for pairs, _ in tables):
        pairs, lines = tables[0][0], [line for _, lines in tables for line in lines]
        ends = [{"to_mm": end} if end else {} for (_, end), _ in pairs]
        rows = [{"from_mm": band[0], **end, "factor": k} for (band, k), end in zip(pairs, ends, strict=True)]
        return Factors(rows, lines)
    texts = [line.text.lower() for line in sheet]
    for line, text, below in zip(sheet, texts, [*texts[1:], ""], strict=False):
        if _LENGTH_FACTOR.search(text) or (re.search(_LENGTH, text) and re.match(_FACTOR, below)):
            raise InputError(
                f'{line.place}: "{shorten(line.text)}" speaks of length factors, but no single table of them '
                'could be read. Give it rows such as "Belt length [mm] 200-399 400-799" and "Factor 0.9 1".'
            )
    return Factors()


def mesh_factors(prose: list[Line]) -> Factors:
    """From a table, or else from a sentence such as "6 or more teeth in mesh"."""
    for pairs, lines in _tables(prose, _MESH):
        if _never_fall(pairs := sorted(pairs, key=lambda pair: pair[0][0])) and pairs[-1][1] == 1:
            return Factors(
                [{"teeth_in_mesh": teeth, "factor": factor} for (teeth, _), factor in pairs], lines
            )
    pattern = rf"(?<![\w.,])([6-9]|1\d)\+? (?:or more )?(?:teeth|grooves|zähnen?) (?:\w+ ){{0,3}}(?:{_MESH})"
    counts = [int(count) for line in prose for count in re.findall(pattern, line.text.lower())]
    return Factors([{"teeth_in_mesh": max(counts), "factor": 1}] if counts else [])


def factor_lines(lines: list[Line]) -> set[Line]:
    """Those of the tables of factors, which would pass for more rows of the table above them."""
    return {line for subject in (_LENGTH, _MESH) for _, table in _tables(lines, subject) for line in table}


def _stock_lengths(prose: list[Line], pitch_mm: float | None) -> Iterator[_Table]:
    """Belts listed with teeth and factor, as in "5M-300 60 0.8". The pitch proves each, wherever it is."""
    pairs, lines = set(), []
    for line in prose:
        for length_mm, teeth, factor in re.findall(
            r"(?<![\d.,])(\d{3,4})(?:-\w+)? (\d{2,3}) ([01][.,]\d\d?)\b", line.text
        ):
            if int(length_mm) == int(teeth) * (pitch_mm or 0):
                pairs.add((int(length_mm), small_number(factor)))
                lines.append(line)
    if len(pairs) > 2:
        yield [((length_mm, None), factor) for length_mm, factor in sorted(pairs)], lines


def _tables(prose: list[Line], subject: str) -> Iterator[_Table]:
    """Each table under a heading that names the subject, whether it runs across the page or down it."""
    end = 0
    for index, line in enumerate(prose):
        text = line.text.lower()
        if index < end or not re.search(subject, text):
            continue
        below = range(index + 1, min(len(prose), index + _LINES_TO_FACTORS))
        last = next((at for at in below if re.search(_FACTOR, prose[at].text.lower())), None)
        if last and len(_bands(text)) > 1 and not re.search(_WIDTH, prose[last].text.lower()):
            # Of a row of "from" and one of "to", the first will do.
            lines, bands, factors = prose[index : last + 1], _bands(text), _numbers(prose[last].text)
        elif re.search(_FACTOR, text):
            rows = list(takewhile(_is_row, prose[index + 1 : index + 100]))
            lines, factors = [line, *rows], [_numbers(row.text)[-1] for row in rows]
            bands = _bands("; ".join(_band_of(row) for row in rows))
        else:
            continue
        if len(bands) == len(factors) > 1 and _FACTORS[0] <= min(factors) <= max(factors) <= _FACTORS[1]:
            end = index + len(lines)
            yield list(zip(bands, factors, strict=True)), lines


def _is_row(line: Line) -> bool:
    return len(_numbers(line.text)) > 1 and not re.search(r"[^\W\d]{6}", line.text)


def _band_of(row: Line) -> str:
    """The row without its factor. Two figures in columns of their own are from and to."""
    return re.sub(r"(?<=\d) (?=\d)", "-", re.sub(rf"{NUMBER}\D*$", "", row.text.lower()))


def _bands(text: str) -> list[_Band]:
    """A lone figure counts as a band's start, which gives the lower factor whatever was meant."""
    bands: list[_Band] = []
    for below, first, last in _BAND.findall(text):
        if below:
            start = (bands[-1][1] or bands[-1][0]) + 1 if bands else 1
            bands.append((start, int(first) - (below in ("<", "under", "below"))))
        else:
            start = max(1, int(first)) + bool(bands and bands[-1][1] == int(first))
            bands.append((start, int(last) if last else None))
    return bands


def _numbers(text: str) -> list[float]:
    return [small_number(digits) for digits in re.findall(rf"(?<![^\W\d])(?<![\d.,]){NUMBER}", text)]


def _never_fall(pairs: list[tuple[_Band, float]]) -> bool:
    return all(a[0] <= (a[1] or a[0]) < b[0] and low <= high for (a, low), (b, high) in pairwise(pairs))
