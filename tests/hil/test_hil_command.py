"""`beltguard hil` as a user runs it."""

import re

import pytest

from beltguard._axis import load_axis
from beltguard._compiler import compile_axis
from beltguard._micropython import interpreter
from beltguard._sim import Simulator
from beltguard_hil._settings import EXAMPLE_AXIS
from support.axes import EXAMPLES, slide_spec
from support.axis_files import axis_text

BELT_TESTS = "conformance or trip_rules or closed_loop"
PLANNED = ("test_too_hard_move", "test_emergency_stop", "test_runaway", "test_stepper_without_torque_signal")
ODD_AXES = {
    "descending, zero on a trip, slow": slide_spec(
        load={"incline_deg": -90}, guard={"on_trip": "zero", "tick_hz": 250, "trip_on_clamp": False}
    ),
    "flat belt, no load or length, fast": slide_spec(
        belt={"type": "breco-m/F1.0", "width_mm": 12, "pretension_n": 200, "length_mm": None},
        drive={"pulley_teeth": None, "pulley_diameter_mm": 60, "max_speed_rpm": 2000},
        load=None,
        guard={"tick_hz": 2500, "trip_after_ms": 0.1},
    ),
}


def test_the_default_run(hil, tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option\n")
    (tmp_path / "conftest.py").write_text("raise SystemExit")
    run = hil(page=True)
    assert run.status == 0, run.out
    assert "No board was tested" in run.out
    assert len(run.cases) >= 44
    assert run.having("skipped") <= (
        set()
        if interpreter().is_micropython
        else {"test_tick_allocates_nothing", "test_whole_tick_allocates_nothing"}
    )

    figures = {
        (name, figure.get("name")): figure.get("value")
        for name, case in run.cases.items()
        for figure in case.iter("property")
    }
    assert figures["test_sustained_overload[TORQUE]", "trip on tick"] == "20; limit: 20"
    assert figures["test_soak", "wraps of ticks_us"].startswith("1;")
    assert figures["test_tick_time", "worst"].endswith("(emulated, not judged)")
    for scenario in PLANNED:
        figures = run.figures(scenario)
        assert figures["peak load, guard on"] <= 100 < 140 < figures["peak load, guard off"]
    assert re.search(r"Beyond protection: test_crash_into_end_stop, at \d{3} %", run.out)
    assert "axes that fit at 1000 ticks a second" in run.out and "assumed" not in run.out

    page = (run.results / "report.html").read_text(encoding="utf-8")
    assert f"{compile_axis(load_axis(EXAMPLE_AXIS)).checksum:08x}" in page
    assert "<dd>simulator</dd>" in page and '<dd class="passed">' in page
    assert page.count("<svg") == 9
    assert not re.search(r'(src|href)="(?!#|data:)', page)
    assert re.search(
        r"tx \{.*\n.* rx ~<", (run.results / "traffic/test_1_conformance.test_overspeed.log").read_text()
    )


@pytest.mark.parametrize("name", ["slide", "stepper", "rotary", *ODD_AXES])
def test_a_sound_firmware_passes_with_any_axis(name, hil, tmp_path):
    path = EXAMPLES / f"{name}.toml"
    if name in ODD_AXES:
        path = tmp_path / "odd.toml"
        path.write_text(axis_text(ODD_AXES[name]))
    run = hil("--axis", path, "-k", BELT_TESTS)
    assert run.status == 0, run.out
    assert {"test_jam", "test_overspeed", *PLANNED} <= run.cases.keys() - run.having("skipped")
    assert ('assumed motor = "servo"' in run.out) == (name in ODD_AXES)


def test_a_run_in_which_every_test_skips_is_no_pass(hil):
    run = hil("--axis", EXAMPLES / "slide.toml", "-k", "test_vertical_axis_holds")
    assert (run.status, "nothing was tested" in run.err) == (2, True)


def test_the_bench_program_makes_a_device_under_test(hil, cli, tmp_path):
    (tmp_path / "flash").mkdir()
    assert cli("hil", "--bench-main", tmp_path / "flash/main.py").status == 0
    (tmp_path / "odd.toml").write_text(axis_text(slide_spec(name="<b>x</b>")))
    with Simulator(tmp_path / "flash", test_mode=False) as simulator:
        choice = "test_overspeed or test_trip_delay or power_faults"
        run = hil(
            "--port", simulator.port, "--axis", "odd.toml", "-k", choice, "--html", "a/b.html", page=True
        )
    assert run.status == 0, run.out
    assert run.cases.keys() - run.having("skipped") == {
        "test_overspeed",
        "test_trip_delay",
        "test_damaged_push",
    }
    assert "the rig has no power_cycle command" in run.out
    page = (tmp_path / "a/b.html").read_text(encoding="utf-8")
    assert "<b>" not in page and re.search(r"3 passed, 6 skipped, \d+ not selected", page)


def test_the_bench_program_replaces_no_file(cli, tmp_path):
    (tmp_path / "main.py").write_text("mine")
    assert cli("hil", "--bench-main", tmp_path / "main.py").status == 2
    assert (tmp_path / "main.py").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--axis", "none.toml"], "cannot read"),
        (["--soak", "nan"], "the soak must last"),
        (["--no-such-option"], "unrecognized arguments"),
    ],
)
def test_bad_input_writes_nothing(arguments, message, hil, tmp_path):
    run = hil(*arguments, page=True)
    assert run.status == 2
    assert message in run.err
    assert not list(tmp_path.iterdir())


def test_a_missing_port_is_an_error_and_no_failed_test(hil, tmp_path):
    run = hil("--port", tmp_path / "ttyNone", page=True)
    assert (run.status, len(run.having("error")), run.having("failure")) == (3, 1, set())
    assert "there is no such port" in run.err
    assert '<dd class="incomplete">' in (run.results / "report.html").read_text(encoding="utf-8")
