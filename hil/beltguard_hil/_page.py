"""The results as one self-contained HTML page. Everything but the charts is escaped."""

import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from beltguard import Axis, InputError
from beltguard.pages import render_page
from beltguard.plant import Machine
from beltguard_hil._results import Result


def write_page(
    path: Path,
    axis: Axis,
    identity: dict[str, str],
    results: Sequence[Result],
    trouble: Sequence[str],
    left_out: dict[str, int],
    caveat: str,
) -> None:
    tally = Counter(result.outcome for result in results) + Counter(left_out)
    is_incomplete = bool(
        trouble or tally["not run"] or tally["error"] or tally["interrupted"] or not tally["passed"]
    )
    content = {
        "verdict": "failed" if tally["failed"] else "incomplete" if is_incomplete else "passed",
        "tally": tally,
        "trouble": trouble,
        "caveat": caveat,
        "identity": identity,
        "axis": axis,
        "assumptions": _assumptions(axis),
        "results": results,
        "charts": _charts(results),
        "date": time.strftime("%Y-%m-%d %H:%M %z"),
    }
    page = render_page(Path(__file__).with_name("results.html"), content, title_of=_title)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(page.encode())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another path.") from None


def _title(name: str) -> str:
    """test_3_closed_loop is "Closed loop", and test_limit_edges[TORQUE] is "Limit edges: TORQUE"."""
    words = (
        name.removeprefix("test_")
        .lstrip("0123456789_")
        .removesuffix("]")
        .replace("[", ": ")
        .replace("_", " ")
    )
    return words[:1].upper() + words[1:]


def _assumptions(axis: Axis) -> list[str]:
    machine = Machine.from_axis(axis)
    damping = f"{100 * machine.damping_ratio:g} % damping"
    return [*machine.assumptions, damping, "a servo as strong as it is asked to be"]


def _charts(results: Sequence[Result]) -> dict[str, str]:
    if not any(result.traces for result in results):
        return {}
    from beltguard_hil._chart import scenario_chart  # matplotlib is slow to import

    return {r.log_name: scenario_chart(*r.traces, f"chart{at}") for at, r in enumerate(results) if r.traces}
