"""Units that do not suit an axis are refused, and each remedy that the compiler names does work."""

import random
import re
from dataclasses import replace
from itertools import pairwise

import pytest

from beltguard._compiler import compile_axis, finest_units
from beltguard._errors import InputError
from beltguard_fw import Guard
from beltguard_fw.estimator import Estimator
from support.axes import slide_spec
from support.random_axes import compile_spec, log_uniform, random_axis, random_machine, units_in_any_way
from support.reference import Reference


def following(units, message):
    """The units after doing as the message says."""
    units = units | {key: float(value) for key, value in re.findall(r"(\w+) = ([\d.e+-]*\d)", message)}
    dropped = re.findall(r"in place of (\w+)", message)
    if "counts_per_rev" in dropped:
        dropped += ["speed_divisor", "accel_divisor"]
    return {key: value for key, value in units.items() if key not in dropped}


def estimator_warning(spec):
    return next((text for text in compile_spec(spec).warnings if "accel_window_ms" in text), None)


@pytest.mark.parametrize(
    ("key", "scale", "cause"),
    [
        ("torque_nm", 1, "too coarse"),
        ("torque_nm", 1e-7, "too fine"),
        ("speed_rpm", 100, "too coarse"),
        ("speed_rpm", 1e-6, "too fine"),
        ("accel_rpm_s", 100, "too coarse"),
        ("accel_rpm_s", 1e-5, "too fine"),
    ],
)
def test_a_refusal_names_key_and_cause(key, scale, cause):
    with pytest.raises(InputError, match=rf"units\.{key}: .*{cause}.* Use {key} = "):
        compile_spec(slide_spec(units={key: scale}))


def test_the_suggested_scale_compiles():
    rng = random.Random(1)
    refused = 0
    for _ in range(300):
        scales = (log_uniform(rng, 1e-9, 1e4) for _ in range(3))
        spec = random_machine(rng) | {"units": units_in_any_way(rng, *scales)}
        try:
            compile_spec(spec)
        except InputError as error:
            refused += 1
            compile_spec(spec | {"units": following(spec["units"], str(error))})
    assert refused > 200


def test_the_finest_units_compile():
    rng = random.Random(2)
    for _ in range(100):
        axis = compile_spec(random_axis(rng)).axis
        fine = compile_axis(replace(axis, units=finest_units(axis)))
        assert Guard(fine.image).torque_limit(0) > 1 << 23


def test_the_suggested_window_silences_the_warning():
    rng = random.Random(3)
    suggested = 0
    for _ in range(200):
        guard = {"tick_hz": rng.choice([333, 1000, 3000, 7000, 20_000])}
        spec = random_axis(rng) | {"guard": guard}
        if window := re.search(r"accel_window_ms = (\S+) would do", estimator_warning(spec) or ""):
            suggested += 1
            guard["accel_window_ms"] = float(window[1])
            assert estimator_warning(spec) is None
    assert suggested > 30


@pytest.mark.parametrize(
    ("units", "guard"),
    [
        ({"counts_per_rev": 4096}, {}),
        ({"counts_per_rev": 3200, "speed_divisor": 16}, {"tick_hz": 10_000, "accel_window_ms": 5}),
        ({"counts_per_rev": 1 << 17}, {"tick_hz": 16_000, "accel_window_ms": 1}),
        ({"speed_rpm": 5, "accel_rpm_s": 1}, {}),
        ({"speed_rpm": 0.004, "accel_rpm_s": 1}, {"tick_hz": 100_000, "accel_window_ms": 0.02}),
    ],
)
def test_the_warning_bounds_the_estimators_noise(units, guard):
    spec = slide_spec(guard=guard) | {"units": units | {"torque_nm": 0.001}}
    reference, estimator = Reference(spec), Estimator(Guard(compile_spec(spec).image))
    stated_share = float(re.search(r"reaches (\S+) %", estimator_warning(spec))[1]) / 100
    limit = reference.accel(reference.top_speed, 1)

    rng, worst = random.Random(4), 0
    for _ in range(150):
        estimator.reset()
        for speed in measured_speeds(rng, rng.uniform(-1, 1) * reference.top_speed, units, guard):
            worst = max(worst, abs(estimator.update(speed)) / limit)
    assert stated_share / 3 < worst <= stated_share + 0.0005  # it is printed to 0.1 %


def measured_speeds(rng, speed, units, guard):
    """A steady speed as a drive reports it: from an encoder's whole counts, or dithered by half a count."""
    if "counts_per_rev" not in units:
        return [round(speed + rng.uniform(-0.5, 0.5)) for _ in range(120)]
    tick_hz, divisor = guard.get("tick_hz", 1000), units.get("speed_divisor", 1)
    positions = [round(tick * speed * divisor / tick_hz) for tick in range(121)]
    return [round((now - before) * tick_hz / divisor) for before, now in pairwise(positions)]
