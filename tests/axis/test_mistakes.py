"""A bad axis file gets its key, cause and remedy."""

import contextlib
import math
from dataclasses import asdict

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx, mark, raises

from beltguard._axis import axis_limits, parse_axis, schema
from beltguard._errors import InputError
from support.axis_files import ROTARY, SLIDE, axis_text, make_axis

IDLER = {"outer_mm": 120, "width_mm": 40, "density_kg_dm3": 2.7}
ARAMID = {"type": "synchroflex-aramid/T2", "width_mm": 10, "pretension_n": 40}


def message_of(base=SLIDE, **changes):
    with raises(InputError) as error:
        make_axis(base, **changes)
    return str(error.value)


@mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"belt": {"type": "T10"}},
            'belt.type: the belt "T10" is ambiguous. Choose one of alpha-flex/T10-RF',
        ),
        ({"belt": {"type": None}}, "belt.type is missing"),
        ({"belt": {"width_mm": 200}}, "belt.width_mm: breco-m/AT10 is rated from 25 to 150 mm"),
        ({"belt": {"width_mm": True}}, "belt.width_mm = true: must be a number"),
        ({"belt": {"width_mm": math.nan}}, "belt.width_mm = nan: must be a finite number"),
        ({"belt": {"width_mm": "32 mm"}}, "without quotes or a unit"),
        ({"belt": {"pretension_n": 5500}}, "belt.pretension_n: a pretension of 5500 N leaves nothing"),
        ({"belt": {"pretension_n": None}}, "belt.pretension_n is missing"),
        ({"belt": {"pluck_hz": 50, "pluck_span_mm": 1000}}, "belt.pluck_hz: pretension_n already"),
        ({"belt": {"pretension_n": None, "pluck_hz": 50}}, "belt.pluck_span_mm is missing"),
        ({"belt": {"length_mm": None}}, "belt.length_mm is missing"),
        ({"belt": {"length_mm": 6}}, "Is it in mm?"),
        ({"belt": {"safety_factor": 0.9}}, "belt.safety_factor = 0.9: must be at least 1"),
        ({"belt": {"type": "AT20", "cord": "E"}}, "belt.cord: breco-m/AT20 has no E cord"),
        ({"belt": {"type": "synchroflex/T5", "pretension_n": 600}}, "belt.weight_kg_m is missing"),
        (
            {"belt": {"type": "breco-m/T2.5", "width_mm": 25, "pretension_n": 99}},
            "belt.weight_kg_m is missing",
        ),
        ({"belt": ARAMID, "load": None}, "drive.max_speed_rpm is missing"),
        ({"drive": {"layout": "gantry"}}, "drive.layout = \"gantry\": must be 'slide', 'table'"),
        ({"drive": {"pulley_teeth": 14}}, "drive.pulley_teeth: breco-m/AT10 needs at least 15 teeth"),
        ({"drive": {"pulley_teeth": 24.5}}, "must be a whole number"),
        ({"drive": {"layout": "trolley"}}, "at least 25 teeth where it also bends backwards"),
        ({"drive": {"pulley_diameter_mm": 76}}, "drive.pulley_diameter_mm: breco-m/AT10 is a toothed belt"),
        ({"drive": {"wrap_deg": 10}}, "drive.wrap_deg: a wrap of 10° leaves no whole tooth"),
        ({"drive": {"centre_mm": 500}}, 'drive.centre_mm: it has no meaning with layout = "slide"'),
        (
            {"drive": {"stroke_mm": 3000}},
            "drive.stroke_mm: a slide with 6000 mm of belt moves less than 3000",
        ),
        ({"drive": {"mass_kg": 5}}, "drive.mass_kg: unknown key. It belongs in [load]"),
        ({"load": {"frictoin": 0.1}}, "load.frictoin: unknown key. Did you mean friction?"),
        ({"load": {"torque_nm": 1}}, "load.torque_nm: a slide load has friction"),
        ({"load": {"mass_kg": 300, "incline_deg": -90}}, "so no max_speed_rpm passes. Use more pretension"),
        ({"wheel": [IDLER | {"side": "back"}]}, "drive.pulley_teeth: breco-m/AT10 needs at least 25"),
        (
            {"wheel": [IDLER, IDLER | {"outer_mm": 40}]},
            "wheel[2].outer_mm: breco-m/AT10 needs at least 50 mm",
        ),
        ({"wheel": [IDLER | {"outer_mm": 40, "teeth": 30}]}, "wheel[1].teeth: 30 teeth need about 95 mm"),
        ({"wheel": [IDLER | {"bore_mm": 120}]}, "wheel[1].bore_mm: it must be smaller"),
        ({"wheel": [IDLER | {"density_kg_dm3": 2700}]}, "must be at most 25"),
        ({"wheel": IDLER}, "double brackets"),
        ({"units": None}, "units is missing. Give a [units] section"),
        ({"units": {"accel_rpm_s": None}}, "units.accel_rpm_s is missing"),
        ({"units": {"torque_constant_nm_a": 0.1}}, "units.torque_nm: torque_constant_nm_a already"),
        ({"units": {"speed_divisor": 4}}, "units.speed_divisor: it scales counts_per_rev"),
        ({"units": {"counts_per_rev": 4096, "accel_rpm_s": None}}, "units.speed_rpm: counts_per_rev already"),
        ({"guard": {"action": "monitor", "on_trip": "zero"}}, "guard.on_trip"),
        ({"guard": {"accel_window_ms": 300}}, "At 1000 Hz, give at most 256"),
    ],
)
def test_one_mistake_gets_one_message(changes, expected):
    message = message_of(**changes)
    assert expected in message
    assert "\n" not in message


@mark.parametrize(
    ("changes", "expected"),
    [
        ({"belt": {"type": "breco-m/T5"}}, "breco-m/T5 is an open length"),
        ({"drive": {"centre_mm": 50}}, "the pulleys overlap. Give more than 50.9 mm"),
        ({"drive": {"centre_mm": None}}, "drive.centre_mm is missing"),
        ({"drive": {"driven_teeth": None}}, "drive.driven_teeth is missing"),
        ({"drive": {"wrap_deg": 180}}, "drive.wrap_deg: it has no meaning"),
        ({"belt": {"length_mm": 400}}, "take 464 mm of belt, not 400 mm"),
        ({"belt": {"weight_kg_m": 0.04}, "load": {"torque_nm": 1}}, "load.inertia_kgm2 is missing"),
        (
            {"belt": {"type": "T10-RF"}, "drive": {"driven_teeth": 14}},
            "drive.driven_teeth: alpha-flex/T10-RF needs",
        ),
    ],
)
def test_rotary_mistakes(changes, expected):
    assert expected in message_of(ROTARY, **changes)


def test_mistakes_in_keys_and_between_keys_come_together():
    message = message_of(
        belt={"pretension_n": 9000, "safety_factor": "2"},
        drive={"pulley_teeth": 10, "gear_ration": 2},
        units={"torque_nm": None},
        guard={"warn_at": 90},
    )
    keys = {line.split()[0].rstrip(":") for line in message.splitlines()[1:]}
    assert keys == {
        *("belt.pretension_n", "belt.safety_factor", "drive.pulley_teeth", "drive.gear_ration"),
        *("units.torque_nm", "guard.warn_at"),
    }


def test_a_load_that_could_run_away_gets_the_highest_speed_that_passes():
    load = {"mass_kg": 160, "incline_deg": 90}
    rpm = int(message_of(load=load).split("max_speed_rpm = ")[1].split()[0])
    axis = make_axis(load=load, drive={"max_speed_rpm": rpm})
    assert axis.mechanics.static_n == approx(0.9 * axis.force_limit_n(rpm), rel=1e-3)
    assert "could run away" in message_of(load=load, drive={"max_speed_rpm": rpm + 1})


def test_the_e_cord_allows_smaller_pulleys_and_changes_no_limit():
    assert make_axis(belt={"cord": "e"}, drive={"pulley_teeth": 12}).teeth_in_mesh == 6
    assert axis_limits(make_axis(belt={"cord": "E"})) == axis_limits(make_axis())


def test_a_listed_pulley_is_judged_by_its_teeth():
    assert make_axis(wheel=[IDLER | {"outer_mm": 46, "teeth": 15}]).warnings == ()


@mark.parametrize(
    ("base", "changes", "expected"),
    [
        (SLIDE, {"load": None}, "torque alone"),
        (SLIDE, {"belt": {"tensile_n": 9000}}, "can only lower"),
        (SLIDE, {"belt": {"width_mm": 300, "tensile_n": 40000}}, "taken to weigh 1.68 kg/m"),
        (SLIDE, {"load": {"incline_deg": 90}, "guard": {"on_trip": "zero"}}, "fall"),
        (SLIDE, {"belt": ARAMID, "load": None, "drive": {"max_speed_rpm": 500}}, "tooth force is not rated"),
        (ROTARY, {"belt": {"type": "T10-RF"}}, "is made from a length of 1100 mm"),
        (ROTARY, {"belt": {"length_mm": 600}}, "does not lessen the wrap"),
    ],
)
def test_warnings(base, changes, expected):
    assert expected in " ".join(make_axis(base, **changes).warnings)


SECTIONS = {
    "belt": schema.BeltSection,
    "drive": schema.DriveSection,
    "load": schema.LoadSection,
    "units": schema.UnitsSection,
    "guard": schema.GuardSection,
}
KEYS = st.sampled_from([(name, key) for name, model in SECTIONS.items() for key in model.model_fields])
VALUES = st.none() | st.floats() | st.integers() | st.integers(0, 100) | st.floats(0, 2) | st.text(max_size=8)


@given(st.sampled_from([SLIDE, ROTARY]), st.dictionaries(KEYS, VALUES, max_size=3))
def test_any_values_give_finite_limits_or_a_message(base, edits):
    changes = {}
    for (section, key), value in edits.items():
        changes.setdefault(section, {})[key] = value
    with contextlib.suppress(InputError):
        for point in axis_limits(parse_axis(axis_text(base, **changes))).points:
            assert point.force_n > 0
            assert all(math.isfinite(value) for value in asdict(point).values() if isinstance(value, float))
