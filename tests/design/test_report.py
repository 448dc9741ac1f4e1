"""The report: its figures, and the page that holds them."""

import math
import re
from html.parser import HTMLParser

from pytest import approx, mark

from beltguard._axis import axis_limits, axis_template, parse_axis
from beltguard._axis.pretension import tensioning
from beltguard._compiler import compile_axis
from beltguard._report import figures, render_report
from beltguard.catalog import audit_belt
from support.axis_files import ROTARY, SLIDE, axis_text, make_axis


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.pieces = [], [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.pieces.append(data)


def test_the_page_is_complete_and_stands_alone(cli, tmp_path):
    (tmp_path / "x.toml").write_text(axis_text())
    result = cli("report", tmp_path / "x.toml", "-o", tmp_path / "x.html")
    assert result.status == 0
    assert "tooth mesh can excite" in result.err
    html = (tmp_path / "x.html").read_text(encoding="utf-8")
    page = Page(html)
    for expected in (
        "95.49 Nm",
        "The slack limit binds from 0 to 197 rpm",
        "Best 2750 N 6.02 mm 60.8 Hz 5500 N",
        "2700 mm 916 N/mm 2.73 mm 21.3 Hz",
        "Driving pulley 24 teeth 15 teeth passes",
        "-30 to +80 °C",
        f"{compile_axis(make_axis()).checksum:08x}",
    ):
        assert expected in page.text
    assert page.tags.count("svg") == 3
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))
    assert not re.search(r"https?:|<script|\bsrc=", html)
    assert html == render_report(make_axis())


def test_users_text_stays_text():
    name = '</title><script>alert("x")</script> {{ 6*7 }} $\\frac$ & Ü'
    page = Page(render_report(make_axis(name=name, load=None, belt={"length_mm": None})))
    assert "script" not in page.tags
    assert f"Axis {name}" in page.text


@mark.parametrize(
    ("base", "changes", "expected"),
    [
        (ROTARY, {}, "Weight is not rated"),
        (
            ROTARY,
            {"belt": {"weight_kg_m": 0.04, "stiffness_n": 1e5}, "load": {"inertia_kgm2": 0.001}},
            "Driven pulley's turn",
        ),
        (
            SLIDE,
            {
                "belt": {"type": "F2.0", "pretension_n": 1000},
                "drive": {"pulley_teeth": None, "pulley_diameter_mm": 100},
            },
            "Slip is not rated",
        ),
    ],
)
def test_other_kinds_of_axis(base, changes, expected):
    text = Page(render_report(make_axis(base, **changes))).text
    assert expected in text
    assert not re.search(r"\b(None|nan|inf)\b", text)


def test_a_printer_with_rubber_belts():
    axis = parse_axis(axis_template(example="corexy"))
    text = Page(render_report(axis)).text
    for expected in (
        "Natural frequency 30.0 Hz",
        f"covers the stroke of 300 mm in {math.ceil(1000 * axis_limits(axis).move_time_s) / 1000} s",
        "In a crash, the motor's own force can overload the belt",
        "Toolhead: 15.57 m/s²",
        "The handbook's least 20.0 N",
        "Driving pulley 20 teeth 12 teeth advised passes",
        "An unbranded belt has none",
    ):
        assert expected in text
    assert not re.search(r"\b(None|nan|inf)\b", text)


def test_audit_notes_and_listed_pulleys_are_shown():
    axis = make_axis(belt={"type": "breco-m/T2.5", "width_mm": 10, "pretension_n": 45}, load=None)
    text = Page(render_report(axis)).text
    findings = audit_belt(axis.belt)
    assert findings
    assert "AL 16 T2.5 / 24-2" in text
    assert all(finding.message in text for finding in findings)


def test_a_bad_axis_writes_no_page(cli, tmp_path):
    (tmp_path / "x.toml").write_text(axis_text(units={"torque_nm": 10}))
    assert cli("report", tmp_path / "x.toml", "-o", tmp_path / "x.html").status == 2
    assert not (tmp_path / "x.html").exists()


@mark.parametrize("stroke_mm", [0.5, 50, 2000])
def test_the_fastest_move_at_a_constant_limit_is_a_triangle_or_a_trapezoid(stroke_mm):
    axis = make_axis(
        belt={"pretension_n": 1000},
        load={"incline_deg": 90},
        drive={"stroke_mm": stroke_mm, "max_speed_rpm": 500},
    )
    slowness = sum(1 / abs(limit) for limit in axis.planner_accel_limits_m_s2(0))
    peak_m_s = min(2, math.sqrt(2 * stroke_mm / 1000 / slowness))
    exact_s = stroke_mm / 1000 / peak_m_s + peak_m_s * slowness / 2
    assert figures.fastest_move(axis).time_s == approx(exact_s, rel=1e-3)


def test_resonance_is_warned_of_only_within_reach():
    axis = make_axis(drive={"max_speed_rpm": 500})
    mesh, turn = figures.resonances(axis, figures.springs(axis))
    assert (mesh.reached, turn.reached) == (True, False)
    assert mesh.from_rpm == approx(0.8 * 21.30 * 60 / 24, rel=1e-3)


def test_no_pluck_frequency_is_given_for_an_uncertain_weight():
    assert tensioning(make_axis(belt={"width_mm": 40}), 2500).pluck_hz is None
    assert tensioning(make_axis(belt={"width_mm": 40, "weight_kg_m": 0.25}), 2500).pluck_hz == 50
