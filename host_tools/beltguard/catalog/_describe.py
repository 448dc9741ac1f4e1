"""Belts and findings as tables of text, for people."""

from collections.abc import Iterable
from dataclasses import astuple
from itertools import chain, zip_longest

from beltguard.catalog._audit import Finding
from beltguard.catalog._belt import Belt
from beltguard.catalog._pulleys import Pulley

TextTable = tuple[list[str], list[list[str]]]  # headings and rows

_MISSING = "–"
_RATING_BLOCKS = 4
_WIDTH_HEADINGS = (
    "Width mm",
    "Tensile N",
    "Stiffness N",
    "Weight kg/m",
    "Pulley width mm",
    "Min length mm",
    "Max length mm",
)
_MINIMA_LABELS = (
    "Pulley, teeth",
    "Pulley with contraflexure, teeth",
    "Pulley, mm",
    "Pulley with contraflexure, mm",
    "Idler on the teeth, mm",
    "Idler on the back, mm",
)


def overview(belts: Iterable[Belt]) -> TextTable:
    rows = [
        [
            belt.id,
            _pitch(belt),
            _form(belt),
            _span(width.width_mm for width in belt.widths),
            _span(width.tensile_n for width in belt.widths),
            _span(rpm for rpm, _ in belt.ratings),
        ]
        for belt in belts
    ]
    return ["Belt", "Pitch mm", "Form", "Widths mm", "Tensile N", "Rated rpm"], rows


def details(belt: Belt) -> list[TextTable]:
    """Every figure that is used."""
    tables = (_facts(belt), _widths(belt), _minima(belt), _ratings(belt))
    return [(headings, rows) for headings, rows in tables if rows]


def findings_table(findings: Iterable[Finding]) -> TextTable:
    rows = [[one.belt_id, one.rule, "safe" if one.corrected else "OPEN", one.message] for one in findings]
    return ["Belt", "Rule", "State", "Finding"], rows


def pulleys_table(pulleys: Iterable[Pulley]) -> TextTable:
    rows = [[str(one.teeth), *map(_figure, astuple(one)[2:]), one.order_code] for one in pulleys]
    diameters = ["Pitch", "Outside", "Flange", "Hub", "Stock bore", "Max bore"]
    return ["Teeth", *(f"{name} mm" for name in diameters), "Order code"], rows


def _figure(value: float | None) -> str:
    return _MISSING if value is None else f"{value:.10g}"


def _span(values: Iterable[float]) -> str:
    figures = list(values)
    return f"{_figure(min(figures))} to {_figure(max(figures))}" if figures else _MISSING


def _pitch(belt: Belt) -> str:
    return _figure(belt.pitch_mm)


def _form(belt: Belt) -> str:
    return ("endless" if belt.endless else "open length") + ("" if belt.pitch_mm else ", flat")


def _facts(belt: Belt) -> TextTable:
    facts = {
        "Vendor": belt.vendor,
        "Product": belt.product,
        "Also called": ", ".join(belt.aliases),
        "Form": _form(belt),
        "Pitch": belt.pitch_mm and f"{_pitch(belt)} mm",
        "Teeth in mesh": belt.ratings and f"at most {belt.max_teeth_in_mesh} count",
        "Speed": belt.max_speed_m_s and f"at most {belt.max_speed_m_s:g} m/s",
        "Speed, linear layouts": belt.max_linear_speed_m_s and f"at most {belt.max_linear_speed_m_s:g} m/s",
        "Temperature": belt.temperature_c and f"{_span(belt.temperature_c)} °C",
    }
    rows = [[label, str(text)] for label, text in facts.items() if text]
    for detail in belt._printed.details if belt._printed else []:
        label, _, text = detail.rpartition(": ")
        rows.append([label, text])
    return ["Belt", belt.id], rows


def _widths(belt: Belt) -> TextTable:
    columns = zip(_WIDTH_HEADINGS, *map(astuple, belt.widths), strict=True)
    given = [(heading, figures) for heading, *figures in columns if any(figures)]
    rows = zip(*(figures for _, figures in given), strict=True)
    return [heading for heading, _ in given], [list(map(_figure, row)) for row in rows]


def _minima(belt: Belt) -> TextTable:
    by_part = zip(_MINIMA_LABELS, *map(astuple, belt.minima.values()), strict=False)
    rows = [[label, *map(_figure, figures)] for label, *figures in by_part if any(figures)]
    if not all(least.teeth_idler_recommended for least in belt.minima.values()):
        advice = (
            "" if least.teeth_idler_recommended else "not recommended" for least in belt.minima.values()
        )
        rows.append(["Idler on the teeth", *advice])
    return ["Smallest", *(f"{cord} cord" for cord in belt.minima)], rows


def _ratings(belt: Belt) -> TextTable:
    cells = [(f"{rpm:g}", f"{force:.2f}") for rpm, force in belt.ratings]
    height = max(8, -(-len(cells) // _RATING_BLOCKS))
    blocks = [cells[start : start + height] for start in range(0, len(cells), height)]
    rows = [list(chain(*row)) for row in zip_longest(*blocks, fillvalue=("", ""))]
    return ["rpm", "N/cm a tooth"] * len(blocks), rows
