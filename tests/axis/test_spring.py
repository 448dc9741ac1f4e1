"""The belt as a spring: `motor`, `resonance_hz`, and the figures that follow from them."""

import math

import pytest
from pytest import approx

from beltguard import InputError, compile_axis
from beltguard._axis import stiffness_n_mm
from support.axis_files import ROTARY, SLIDE, changed, make_axis

SERVO = {"motor": "servo", "motor_inertia_kgm2": 0.02}
STEPPER = {"motor": "stepper"}
# The T5 sheet gives no stiffness.
NO_STIFFNESS = changed(ROTARY, belt={"weight_kg_m": 0.04}, load={"inertia_kgm2": 0.001})


def test_the_period_is_that_of_the_moved_mass_on_two_equal_spans():
    axis = make_axis(drive=STEPPER)
    spring_n_m = 2 * axis.stiffness_n / 3
    assert axis.ringing_period_s == approx(math.tau * math.sqrt(axis.mechanics.mass_kg / spring_n_m))


def test_a_measured_resonance_comes_before_the_catalog():
    axis = make_axis(drive=STEPPER, load={"resonance_hz": 12.5})
    assert axis.ringing_period_s == approx(0.08)
    softer = (make_axis().ringing_period_s / 0.08) ** 2
    assert stiffness_n_mm(axis, 700) == approx(softer * stiffness_n_mm(make_axis(), 700))


def test_a_measured_resonance_does_for_a_belt_with_no_stiffness():
    assert make_axis(NO_STIFFNESS).ringing_period_s is None
    assert make_axis(NO_STIFFNESS, drive=STEPPER, load={"resonance_hz": 50}).ringing_period_s == approx(0.02)


@pytest.mark.parametrize(
    ("base", "changes", "expected"),
    [
        (SLIDE, {"drive": {"motor": "servo"}}, "motor_inertia_kgm2 is missing.*datasheet"),
        (SLIDE, {"drive": SERVO | {"motor_inertia_kgm2": 0}}, "motor_inertia_kgm2 is missing"),
        (SLIDE, {"drive": STEPPER, "load": None}, r"Add a \[load\] section"),
        (NO_STIFFNESS, {"drive": STEPPER}, "resonance_hz is missing.*stiffness_n"),
        (SLIDE, {"drive": {"motor": "bldc"}}, "servo.*stepper"),
    ],
)
def test_a_motor_whose_belt_force_cannot_be_known_is_refused(base, changes, expected):
    with pytest.raises(InputError, match=expected):
        make_axis(base, **changes)


def test_a_servo_needs_the_stiffness_only_to_plan():
    (warning,) = make_axis(NO_STIFFNESS, drive=SERVO).warnings
    assert "planner" in warning and "resonance_hz" in warning


def test_only_an_axis_without_a_motor_is_said_to_be_rigid():
    assert "taken as rigid" in " ".join(compile_axis(make_axis()).warnings)
    assert "rigid" not in " ".join(compile_axis(make_axis(drive=SERVO)).warnings)
