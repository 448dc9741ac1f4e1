"""What a controller stored with each released format opens whole."""

import shutil
from pathlib import Path

import pytest

from beltguard import Flags, load_axis
from support.bench import inspect

FORMATS = Path(__file__).parents[1] / "formats"


def test_flash_of_version_1(start, tmp_path):
    """x was pushed twice and has a latched trip. y has its own belt file, and a trip that was reset."""
    simulator, device = start(shutil.copytree(FORMATS / "flash-1", tmp_path / "flash"))
    x, y = (inspect(simulator, name) for name in "xy")
    assert (x["torque_limit"], x["problem"]) == (95_492, "a trip is latched")
    assert (y["torque_limit"], y["problem"]) == (95_492, None)

    trips = device.trips()
    assert [(trip.axis, trip.number, trip.is_latched) for trip in trips] == [("x", 1, True), ("y", 1, False)]
    for trip in trips:
        assert trip.flags == Flags.WARN | Flags.TORQUE | Flags.TOOTH
        assert [round(1000 * sample.time_s) for sample in trip.samples] == list(range(-23, 9))
        assert (trip.samples[23].speed_rpm, trip.samples[23].torque_nm) == (1000, 90)
        assert trip.samples[23].limit_nm == pytest.approx(72.6, abs=0.02)

    for name in "xy":
        device.pull(name).write(tmp_path / f"{name}.toml")
        assert load_axis(tmp_path / f"{name}.toml").force_limit_n(1000) == pytest.approx(1900.8)
