"""What users stored with a release opens whole.

The sample of each format has a further test beside its reader: the flash in device/test_stored_formats.py,
the image in guard/test_image.py, and the axis, belt and rig files in axis/, catalog/ and hil/.
"""

import pytest

from beltguard import Device, compile_axis, load_axis
from beltguard.catalog import find_belt
from beltguard_fw import Guard
from support.engines import require_micropython
from support.release_exchange import machine, plain


@pytest.mark.parametrize("name", ["slide", "vertical", "stepper", "rotary"])
def test_an_example_axis_compiles_to_the_same_image(release, name):
    image = (release / f"examples/{name}.bin").read_bytes()
    assert compile_axis(load_axis(release / f"examples/{name}.toml")).image == image
    assert Guard(image).torque_limit(0) > 0


def test_a_flash_keeps_its_latched_trip_its_trip_records_and_its_files(sample, tmp_path):
    require_micropython()
    scenes = sample("exchange")
    with machine(tmp_path) as simulator, Device(simulator.port, timeout_s=20) as device:
        assert [bool(axis.trip) for axis in device.status().axes] == [True, False]
        for now, was in zip(plain(device.trips()), scenes["trips"]["result"], strict=True):
            assert all(
                new.items() >= old.items()
                for new, old in zip(now["samples"], was.pop("samples"), strict=True)
            )
            assert now.items() >= was.items()
        stored = device.pull("y")
    assert plain(stored).items() >= scenes["pull"]["result"].items()

    axis_file, belt_file = stored.write(tmp_path / "y.toml")
    assert compile_axis(load_axis(axis_file)).image == stored.image
    assert find_belt(str(belt_file)).pitch_mm == 10
