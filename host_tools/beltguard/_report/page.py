"""Fill the report's template. Everything but the charts is escaped."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from beltguard._axis import Axis, axis_limits, wording
from beltguard._axis.pretension import pluck_span_mm, tensioning
from beltguard._compiler import compile_axis
from beltguard._report import figures
from beltguard._sizing.pulleys import stock_pulleys
from beltguard._text.files import PathLike, write_file
from beltguard.catalog import audit_belt
from beltguard.pages import render_page
from beltguard_fw import __version__


def write_report(axis: Axis, path: PathLike) -> tuple[str, ...]:
    """Writes the page, and returns the warnings that stand at its top."""
    content = _content(axis)
    write_file(path, _render(content))
    return tuple(content["warnings"])


def render_report(axis: Axis) -> str:
    """The page as HTML. It states the image's checksum, so the axis must compile."""
    return _render(_content(axis))


def _render(content: dict[str, Any]) -> str:
    return render_page(
        Path(__file__).with_suffix(".html"),
        content,
        at_most=wording.at_most,
        at_least=wording.at_least,
        figure=_figure,
    )


def _content(axis: Axis) -> dict[str, Any]:
    from beltguard._report import charts  # matplotlib is slow to import

    compiled, limits = compile_axis(axis), axis_limits(axis)
    bands, springs = figures.binding_bands(axis), figures.springs(axis)
    resonances = figures.resonances(axis, springs)
    pretensions_n = {"Best": axis.best_pretension_n(), "In the axis file": axis.pretension_n}
    if suggested_n := limits.pretension_suggested_n:
        pretensions_n |= {"The handbook's least": suggested_n[0], "The handbook's most": suggested_n[1]}
    return {
        "axis": axis,
        "version": __version__,
        "compiled": compiled,
        "description": wording.describe(axis),
        "warnings": [*compiled.warnings, *(_resonance_warning(axis, r) for r in resonances if r.reached)],
        "inputs": dict(_inputs(axis)),
        "limits": limits,
        "points": wording.points_table(limits),
        "notes": wording.table_notes(axis, limits),
        "bands": bands,
        "torque_chart": charts.torque_chart(axis, bands),
        "accel_chart": charts.accel_chart(axis, bands) if axis.mechanics else None,
        "tensionings": {label: tensioning(axis, n) for label, n in pretensions_n.items() if n},
        "pluck_span_mm": pluck_span_mm(axis),
        "springs": springs[:: max(1, len(springs) // 4)],
        "stroke_chart": charts.stroke_chart(springs) if len(springs) > 1 else None,
        "resonances": resonances,
        "near_percent": round(100 * figures.NEAR_RESONANCE),
        "move": figures.fastest_move(axis),
        "crash": wording.crash_note(axis, limits),
        "stock_pulleys": stock_pulleys(axis),
        "findings": audit_belt(axis.belt),
    }


def _resonance_warning(axis: Axis, resonance: figures.Resonance) -> str:
    to_rpm = min(resonance.to_rpm, axis.top_speed_rpm)
    return (
        f"the {resonance.source.lower()} can excite the load's resonance on the belt from "
        f"{resonance.from_rpm:.0f} to {to_rpm:.0f} rpm. If the axis hums there, cruise at another speed."
    )


def _inputs(axis: Axis) -> Iterator[tuple[str, dict[str, str]]]:
    """Each section's keys as the file gives them, and all of the guard's."""
    given: dict[str, Any] = axis.file.model_dump(exclude_unset=True, exclude={"name"}) | {
        "guard": vars(axis.guard)
    }
    for section, tables in given.items():
        if section == "wheel":
            yield from ((f"wheel {number}", _settings(table)) for number, table in enumerate(tables, 1))
        else:
            yield section, _settings(tables)


def _settings(table: dict[str, object]) -> dict[str, str]:
    return {key: _setting(value) for key, value in table.items()}


def _setting(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else wording.printable(str(value))


def _figure(value: float | None, unit: str = "") -> str:
    """Three significant digits, or the whole number."""
    if value is None:
        return "not known"
    return (
        f"{value:.0f} {unit}".strip() if abs(value) >= 99.95 or not value else f"{value:#.3g} {unit}".strip()
    )
