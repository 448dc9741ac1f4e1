"""init, limits and compile."""

import math
import runpy
import subprocess
import sys
from pathlib import Path

from pytest import approx, fixture, mark

from beltguard._axis import load_axis, schema
from beltguard_fw import Guard
from support.axis_files import ROTARY, axis_text
from support.trial import rigid_optimum_s

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "slide.toml"


@fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text):
    Path("x.toml").write_text(text, encoding="utf-8")
    return "x.toml"


@mark.parametrize("layout", ["slide", "table", "trolley", "corexy", "Rotary"])
def test_init_writes_a_file_that_compiles_cleanly(cli, layout):
    assert cli("init", "--layout", layout).status == 0
    result = cli("compile", "axis.toml", "-o", "x.bin")
    assert (result.status, result.err) == (0, "")
    assert cli("limits", "axis.toml", "--json").json["layout"] == layout.lower()


@mark.parametrize("example", ["gt2", "CoreXY", "joint", "lift"])
def test_init_offers_machines_that_compile_cleanly(cli, example):
    assert "pluck a free span" in cli("init", "--example", example).out
    result = cli("compile", "axis.toml", "-o", "x.bin")
    assert (result.status, result.err) == (0, "")
    cli("compile", ROOT / "examples" / f"{example.lower()}.toml", "-o", "copy.bin")
    assert Path("copy.bin").read_bytes() == Path("x.bin").read_bytes()


def test_the_tone_that_init_gives_sets_the_handbooks_pretension(cli):
    out = cli("init", "--example", "gt2").out
    assert "suggests 20 to 27 N" in out  # 3 lbf, times 1.5 to 2
    assert "span of 200 mm" in out and "140 Hz" in out
    text = Path("axis.toml").read_text().replace("pretension_n = 25", "pluck_hz = 140\npluck_span_mm = 200")
    assert cli("limits", saved(text), "--json").json["pretension_n"] == approx(25, abs=0.1)


@mark.parametrize(
    "options", [("--example", "gt3"), ("--example", "lift", "--layout", "table"), ("--layout", "xy")]
)
def test_init_refuses_what_it_does_not_have(cli, options):
    assert (cli("init", *options).status, Path("axis.toml").exists()) == (2, False)


def test_init_names_the_axis_after_its_file(cli):
    for arguments, file, name in ((["lift.toml"], "lift.toml", "lift"), ([], "axis.toml", "x")):
        cli("init", *arguments)
        assert cli("limits", file, "--json").json["name"] == name


def test_limits_warns_that_an_axis_without_a_motor_is_taken_as_rigid(cli):
    for units in ({}, {"torque_nm": 10}):  # whether it compiles or not
        assert "taken as rigid" in cli("limits", saved(axis_text(units=units))).err


def test_the_guard_defaults_that_init_shows_are_the_real_ones(cli):
    cli("init")
    head, guard = Path("axis.toml").read_text().split("[guard]")
    cli("compile", "axis.toml", "-o", "commented.bin")
    cli("compile", saved(head + "[guard]" + guard.replace("\n# ", "\n")), "-o", "spelled.bin")
    assert Path("spelled.bin").read_bytes() == Path("commented.bin").read_bytes()


def test_init_replaces_a_file_only_when_forced(cli):
    assert cli("init", saved("mine")).status == 2
    assert Path("x.toml").read_text() == "mine"
    assert cli("init", "-o", "x.toml", "--force").status == 0
    assert "[belt]" in Path("x.toml").read_text()


@mark.parametrize("name", ["slide", "vertical", "stepper", "rotary"])
def test_examples_compile_cleanly(cli, name):
    result = cli("compile", ROOT / "examples" / f"{name}.toml", "-o", "x.bin")
    assert (result.status, result.err) == (0, "")


def test_limits_as_json(cli):
    result = cli("limits", EXAMPLE, "--at", 1000, "--at", -3000, "--json").json
    assert result["top_speed_rpm"] == 2500
    assert result["torque_ramp_ms"] == approx(299.2, abs=0.1)
    within, beyond = result["points"]
    figures = {"force_n": 1900.8, "torque_nm": 72.61, "accel_max_m_s2": 29.17, "accel_min_m_s2": -29.17}
    assert within == approx({"motor_rpm": 1000, "speed_m_s": 4, "limited_by": "tooth"} | figures, abs=0.005)
    assert (beyond["torque_nm"], beyond["limited_by"]) == (0, "overspeed")


def test_limits_gives_the_ringing_the_move_and_the_crash(cli):
    result = cli("limits", EXAMPLE, "--json").json
    assert result["natural_frequency_hz"] == approx(math.sqrt(4 * 1.37e6 / 6 / 51.116) / math.tau, rel=0.005)
    rigid_s = rigid_optimum_s(load_axis(EXAMPLE), 2.7)
    assert rigid_s < result["move_time_s"] < 1.1 * rigid_s + 2.5 / result["natural_frequency_hz"]
    out = cli("limits", EXAMPLE).out
    assert "21.3 Hz" in out and "the stroke of 2700 mm takes" in out and "whole up to 0.219 m/s" in out


def test_limits_names_what_it_lacks_for_them(cli):
    result = cli("limits", saved(axis_text(belt={"type": "GT2", "width_mm": 6, "weight_kg_m": 0})))
    assert "move time: not known without resonance_hz" in result.out
    assert "not known without resonance_hz and motor_inertia_kgm2" in result.out


def test_a_printed_limit_is_never_rounded_up(cli):
    row = "1000 4.00 1900.8 72.60 -29.16 29.16 tooth"
    assert row in " ".join(cli("limits", EXAMPLE).out.split())


def test_limits_refuses_a_speed_that_is_no_number(cli):
    assert cli("limits", EXAMPLE, "--at", "nan").status == 2


def test_limits_states_the_pretension_needed_and_what_is_not_rated(cli):
    result = cli("limits", saved(axis_text(ROTARY)))
    assert "Pretension needed: 134.4 N" in result.out
    assert "Weight is not rated" in result.out
    assert "torque alone" in result.err


def test_limits_says_where_the_motor_can_overload_the_belt(cli):
    result = cli("limits", saved(axis_text(drive={"motor_peak_torque_nm": 72.605})), "--json").json
    assert result["motor_overloads_from_rpm"] == approx(1000, abs=0.1)


def test_limits_warns_of_units_that_compile_refuses(cli):
    file = saved(axis_text(units={"torque_nm": 10}))
    result = cli("limits", file)
    assert result.status == 0
    assert "will not compile: units.torque_nm" in result.err
    assert cli("compile", file, "-o", "x.bin").status == 2


def test_a_name_cannot_steer_the_terminal(cli):
    assert cli("limits", saved(axis_text(name="[red]\x1b[2J"))).out.startswith("[red]\\x1b[2J: slide")


def test_limits_needs_no_numpy():
    script = "import sys; sys.modules['numpy'] = None; from beltguard._cli import main; main()"
    assert (
        subprocess.run([sys.executable, "-c", script, "limits", EXAMPLE], capture_output=True).returncode == 0
    )


def test_compile_writes_the_same_image_as_bytes_and_as_a_module(cli):
    assert cli("compile", EXAMPLE, "-o", "x.bin", "--json").json["bytes"] == Path("x.bin").stat().st_size
    cli("compile", EXAMPLE, "-o", "x.py")
    image = runpy.run_path("x.py")["IMAGE"]
    assert image == Path("x.bin").read_bytes()
    assert 72_200 < Guard(image).torque_limit(1000) <= 72_605


def test_compile_touches_nothing_on_a_mistake(cli):
    Path("x.bin").write_text("old")
    result = cli("compile", saved(axis_text(belt={"width_mm": -1})), "-o", "x.bin")
    assert (result.status, result.out, Path("x.bin").read_text()) == (2, "", "old")


def test_compile_does_not_write_over_its_input(cli):
    assert cli("compile", saved(axis_text()), "-o", "x.toml").status == 2
    assert Path("x.toml").read_text() == axis_text()


def test_the_manual_has_every_key():
    page = (ROOT / "docs" / "axis-file.md").read_text(encoding="utf-8")
    sections = [model for name, model in vars(schema).items() if name.endswith("Section")]
    assert [key for model in sections for key in model.model_fields if f"| `{key}` |" not in page] == []
