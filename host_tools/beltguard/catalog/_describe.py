"""Belts and findings as tables of text, for people."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple
from itertools import chain, zip_longest

from beltguard.catalog._advice import Advice
from beltguard.catalog._audit import Finding
from beltguard.catalog._belt import Belt
from beltguard.catalog._pulley_ratings import PulleyRatings
from beltguard.catalog._pulleys import Pulley

TextTable = tuple[list[str], list[list[str]]]  # headings and rows

_MISSING = "–"
_RATING_BLOCKS = 4
_PULLEYS_A_TABLE = 8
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
            _span(belt.listed_widths_mm),
            _span(width.tensile_n for width in belt.widths),
            _span(_rated_rpms(belt)),
        ]
        for belt in belts
    ]
    return ["Belt", "Pitch mm", "Form", "Widths mm", "Tensile N", "Rated rpm"], rows


def details(belt: Belt) -> list[TextTable]:
    """Every figure that is used."""
    tables = [_facts(belt), _widths(belt), _minima(belt), _ratings(belt)]
    if belt.pulley_ratings:
        tables += _pulley_tables(belt.pulley_ratings)
    if belt.advice:
        tables.append(_advice(belt.advice))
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


def _rated_rpms(belt: Belt) -> list[float]:
    curves = [column.ratings for column in belt.pulley_ratings.columns] if belt.pulley_ratings else []
    return sorted({rpm for rpm, _ in chain(belt.ratings, *curves)})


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
        "Service factor": belt.pulley_ratings and f"{belt.pulley_ratings.service_factor:g} by default",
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


def _pulley_tables(ratings: PulleyRatings) -> Iterator[TextTable]:
    tensions_n = (ratings.working_tension_n(width.width_mm) for width in ratings.widths)
    yield (
        ["Width mm", "Width factor", "Working tension N"],
        [
            [_figure(width.width_mm), _figure(width.factor), f"{tension_n:.1f}" if tension_n else _MISSING]
            for width, tension_n in zip(ratings.widths, tensions_n, strict=True)
        ],
    )
    bands = [[_figure(band.from_mm), _figure(band.factor)] for band in ratings.length_bands]
    yield ["From length mm", "Length factor"], bands
    yield (
        ["From teeth in mesh", "Mesh factor"],
        [list(map(_figure, astuple(m))) for m in ratings.mesh_factors],
    )
    for start in range(0, len(ratings.columns), _PULLEYS_A_TABLE):
        columns = ratings.columns[start : start + _PULLEYS_A_TABLE]
        curves = [dict(column.ratings) for column in columns]
        rows = [
            [
                f"{rpm:g}",
                *(f"{n[rpm] * ratings.base_width_mm / 10:.1f}" if rpm in n else _MISSING for n in curves),
            ]
            for rpm in sorted(set(chain(*curves)))
        ]
        yield [f"N for {ratings.base_width_mm:g} mm, at rpm", *(f"{c.teeth} teeth" for c in columns)], rows


def _advice(advice: Advice) -> TextTable:
    rows = [[f"Smallest pulley up to {row.max_rpm:g} rpm", f"{row.teeth} teeth"] for row in advice.pulleys]
    idlers = (
        ("toothed idler", advice.toothed_idler_teeth, "teeth"),
        ("smooth idler on the teeth", advice.teeth_idler_mm, "mm"),
        ("idler on the back", advice.back_idler_mm, "mm"),
    )
    rows += [[f"Smallest {part}", f"{size:g} {unit}"] for part, size, unit in idlers if size]
    rows += [
        [f"Pretension at {row.width_mm:g} mm", f"{row.pretension_n:.0f} N"] for row in advice.pretensions
    ]
    if advice.pretensions and max(advice.positioning_factors) > 1:
        rows.append(["Pretension for positioning", f"{_span(advice.positioning_factors)} times as much"])
    return ["The vendor advises", ""], rows
