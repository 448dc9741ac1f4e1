"""No limit is above the catalog's, and none wastes over 0.5 % of the force limit plus one count."""

import math
import random

import numpy as np
import pytest

from beltguard.catalog import list_belts
from beltguard_fw import ACCEL, MAX_COUNT, OVERLOAD, OVERSPEED, SHOCK, SLACK, TENSION, TOOTH, TORQUE, Guard
from support.axes import belt_spec, slide_spec, widths_of
from support.random_axes import PLAIN_UNITS, compile_spec, random_axis
from support.reference import Reference

KEPT = 0.995  # of the force limit
FLOAT_ERROR = 1 + 1e-13  # of the reference itself
KINDS = {TOOTH: "tooth", TENSION: "tension", SLACK: "slack"}
every_belt = pytest.mark.parametrize("belt", list_belts(), ids=lambda belt: belt.id)


class Trial:
    """A guard and the reference for one axis, compared at some speeds."""

    def __init__(self, spec, some_speeds=None):
        self.spec = spec
        self.reference = Reference(spec)
        self.guard = Guard(compile_spec(spec).image)
        self.top_speed = top = math.floor(self.reference.top_speed * FLOAT_ERROR)
        self.speeds = list(range(top + 1)) if some_speeds is None else self._draw_speeds(some_speeds)
        self.speeds[1::2] = [-speed for speed in self.speeds[1::2]]

    def _draw_speeds(self, count):
        """Both ends, and most of the rest where the rows are dense."""
        rng, top = random.Random(self.top_speed), self.top_speed
        return [0, 1, top - 1, top, top, *(round(top * rng.random() ** 3) for _ in range(count))]

    def flags(self, speed, torque, accel):
        self.guard.check(speed, torque, accel)
        return self.guard.flags()

    def assert_between(self, found, least, most):
        found = np.array(found)
        for wrong, what in ((found > most * FLOAT_ERROR, "above"), (found < least - 1, "wasteful")):
            assert not wrong.any(), (what, np.array(self.speeds)[wrong][:5], self.spec)

    def judge_torque(self):
        limits = [self.guard.torque_limit(speed) for speed in self.speeds]
        true = self.reference.torque(self.speeds)
        self.assert_between(limits, KEPT * true, true)
        for speed, limit in zip(self.speeds, limits, strict=True):
            way = 1 if speed & 2 else -1
            assert self.guard.check(speed, way * (limit + 1), 0) == way * limit
            assert self.guard.flags() & OVERLOAD == TORQUE

    def judge_top_speed(self):
        for way in (1, -1):
            assert not self.flags(way * self.top_speed, 0, 0) & OVERLOAD
            assert self.flags(way * (self.top_speed + 1), 0, 0) & OVERLOAD == OVERSPEED
            assert self.guard.torque_limit(way * (self.top_speed + 1)) == 0

    def judge_binding_limit(self):
        for speed in self.speeds:
            forces_n = self.reference.forces_n(speed)
            kind = KINDS[self.flags(speed, 0, 0) & (TOOTH | TENSION | SLACK)]
            assert forces_n[kind] == pytest.approx(min(forces_n.values())), (speed, self.spec)

    def judge_accel_flag(self):
        for way in (1, -1):
            too_much = self.reference.accel(self.speeds, way) * FLOAT_ERROR + 1
            bearable = self.reference.accel(self.speeds, way, KEPT) - 1
            for speed, high, low in zip(self.speeds, too_much.tolist(), bearable.tolist(), strict=True):
                assert self.flags(speed, 0, way * int(high)) & ACCEL, (speed, self.spec)
                assert not self.flags(speed, 0, way * math.ceil(low)) & ACCEL, (speed, self.spec)

    def judge_shock_flag(self):
        torque_per_accel = self.reference.rotor_torque(1)
        for at, speed in enumerate(self.speeds):
            true, limit = float(self.reference.torque(speed)), self.guard.torque_limit(speed)
            applied = (0, limit, -limit, limit // 3)[at % 4]
            torque = 2 * applied if abs(applied) == limit else applied  # what is applied counts
            for way in (1, -1):
                too_much = int((true + way * applied) / torque_per_accel * FLOAT_ERROR) + 1
                bearable = math.ceil((KEPT * true + way * applied) / torque_per_accel) - 1
                if too_much <= MAX_COUNT:
                    assert self.flags(speed, torque, way * too_much) & SHOCK, (speed, self.spec)
                bearable = max(0, min(bearable, MAX_COUNT))
                assert not self.flags(speed, torque, way * bearable) & SHOCK, (speed, self.spec)

    def judge_planner_limits(self):
        for way, limit in ((1, self.guard.accel_max), (-1, self.guard.accel_min)):
            self.assert_between(
                [way * limit(speed) for speed in self.speeds],
                self.reference.planner_accel(self.speeds, way, KEPT),
                np.maximum(0, self.reference.planner_accel(self.speeds, way)),
            )

    def judge_obedient_planner(self):
        for speed in self.speeds:
            accels = self.guard.accel_min(speed), self.guard.accel_max(speed)
            if all(accels):  # or else the gear's loss leaves too little torque even to hold the load
                for accel in accels:
                    torque = int(self.reference.motor_torque(accel))
                    assert not self.flags(speed, torque, accel) & OVERLOAD, (speed, accel, self.spec)

    def judge_all(self):
        self.judge_torque()
        self.judge_top_speed()
        self.judge_binding_limit()
        if "motor_inertia_kgm2" in self.spec["drive"]:
            self.judge_shock_flag()
        if "load" in self.spec:
            self.judge_accel_flag()
            self.judge_planner_limits()
            self.judge_obedient_planner()


@every_belt
def test_every_listed_width(belt):
    for width in widths_of(belt):
        Trial(belt_spec(belt, width), some_speeds=20).judge_all()


@every_belt
def test_every_integer_speed(belt):
    trial = Trial(belt_spec(belt))
    trial.judge_torque()
    trial.judge_accel_flag()
    trial.judge_planner_limits()


@pytest.mark.parametrize("seed", range(10))
def test_whole_axes(seed):
    rng = random.Random(seed)
    for _ in range(40):
        Trial(random_axis(rng), some_speeds=20).judge_all()


@pytest.mark.parametrize("belt", [belt for belt in list_belts() if belt.pulley_ratings], ids=lambda b: b.id)
def test_rubber_axes_between_the_listed_teeth_widths_and_lengths(belt):
    rng = random.Random(belt.id)
    for _ in range(20):
        Trial(random_axis(rng, belt), some_speeds=20).judge_all()


def rotary_spec(belt, width_mm, pulley_teeth, driven_teeth, centre_mm):
    return {
        "name": "r",
        "belt": {"type": belt, "width_mm": width_mm},
        "drive": {
            "layout": "rotary",
            "pulley_teeth": pulley_teeth,
            "driven_teeth": driven_teeth,
            "centre_mm": centre_mm,
        },
        "units": PLAIN_UNITS,
    }


T5_SLIDE = slide_spec(belt={"type": "breco-m/T5", "width_mm": 20, "pretension_n": 300}, load=None)
T5_SLIDE["drive"]["pulley_teeth"] = 30
T5_RADIUS_M = 30 * 0.005 / (2 * math.pi)
M_S2_PER_COUNT = 0.24 / 60  # of the example slide


@pytest.mark.parametrize(
    ("spec", "rpm", "torque_nm", "kind"),
    [
        (slide_spec(), 0, 95.49, SLACK),
        (slide_spec(), 1000, 72.61, TOOTH),
        (T5_SLIDE, 0, 240 * T5_RADIUS_M, TENSION),
        (rotary_spec("synchroflex/T5", 16, 48, 16, 150), 1000, 5.292, TOOTH),
        (rotary_spec("breco-v/T5", 25, 30, 30, 400), 500, 268.95 * T5_RADIUS_M, TOOTH),
        (rotary_spec("alpha-flex/14M-ST", 55, 32, 64, 900), 800, 382.1, TOOTH),
    ],
)
def test_torques_worked_by_hand(spec, rpm, torque_nm, kind):
    trial = Trial(spec, some_speeds=0)
    assert trial.reference.torque(rpm) / 1000 == pytest.approx(torque_nm, rel=2e-4)
    assert trial.guard.check(rpm, MAX_COUNT, 0) / 1000 == pytest.approx(torque_nm, rel=4e-4)
    assert trial.guard.flags() & kind


@pytest.mark.parametrize(
    ("spec", "way", "flagged_m_s2", "planned_m_s2"),
    [
        (slide_spec(), 1, 36.99, 36.99),
        (slide_spec(), -1, 36.99, 36.99),
        (slide_spec(load={"incline_deg": 90}), 1, 27.18, 27.18),
        (slide_spec(load={"incline_deg": 90}), -1, 46.59, 46.59),
        (slide_spec(load={"incline_deg": -90}), 1, 46.59, 46.59),
        (slide_spec(drive={"motor_inertia_kgm2": 0.02}), 1, 36.99, 29.17),
    ],
)
def test_accelerations_worked_by_hand(spec, way, flagged_m_s2, planned_m_s2):
    trial = Trial(spec, some_speeds=0)
    assert trial.reference.accel(1000, way) * M_S2_PER_COUNT == pytest.approx(flagged_m_s2, abs=0.005)
    assert trial.flags(1000, 0, way * round((flagged_m_s2 + 0.01) / M_S2_PER_COUNT)) & ACCEL
    assert not trial.flags(1000, 0, way * round((flagged_m_s2 - 0.05) / M_S2_PER_COUNT)) & ACCEL
    planned = trial.guard.accel_max(1000) if way > 0 else -trial.guard.accel_min(1000)
    assert planned_m_s2 - 0.05 < planned * M_S2_PER_COUNT < planned_m_s2 + 0.005


@pytest.mark.parametrize(
    ("spec", "top_rpm"), [(slide_spec(), 2500), (rotary_spec("alpha-flex/14M-ST", 55, 32, 64, 900), 5357)]
)
def test_top_speeds_worked_by_hand(spec, top_rpm):
    trial = Trial(spec, some_speeds=0)
    assert trial.top_speed == top_rpm
    trial.judge_top_speed()
