"""A damaged image is refused. One with a valid checksum is refused or harmless. A stored one still loads."""

import json
import random
import struct
import zlib
from pathlib import Path

import pytest

from beltguard._compiler import write_image
from beltguard_fw import Guard, _image
from beltguard_fw._crc import slow_crc32
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner
from support.axes import slide_spec, sprung_spec
from support.engines import RUNNERS
from support.random_axes import compile_spec, random_axis
from support.scenarios import (
    MICROPYTHONS,
    OTHER_ENGINES,
    allocations,
    first_difference,
    is_accepted,
    played,
    write_images,
    write_scenario,
)

FORMATS = Path(__file__).parents[1] / "formats"
IMAGE = compile_spec(slide_spec(drive={"motor_inertia_kgm2": 0.02})).image

EVERY_DAMAGE = """
import gc
from beltguard_fw import Guard

image = open("image.bin", "rb").read()
Guard(image)

def damaged():
    yield image + b"\\0"
    for at in range(len(image)):
        yield image[:at]
        for bit in range(8):
            yield image[:at] + bytes([image[at] ^ 1 << bit]) + image[at + 1 :]

def is_refused(wrong):
    try:
        Guard(wrong, 4)
    except ValueError:
        return True
    return False

refused = 0
for wrong in damaged():
    refused += is_refused(wrong)
    if refused % 50 == 0:
        gc.collect()
print(refused)
"""


def sealed(body):
    return bytes(body) + struct.pack("<I", zlib.crc32(body))


@pytest.mark.parametrize("engine", RUNNERS)
def test_every_bit_flip_and_truncation_is_refused(engine, tmp_path):
    (tmp_path / "image.bin").write_bytes(IMAGE)
    assert int(RUNNERS[engine](EVERY_DAMAGE, tmp_path)) == 9 * len(IMAGE) + 1


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (b"", "not an axis image"),
        (b"name = 'x'", "not an axis image"),
        (sealed(IMAGE[:2] + bytes([_image.VERSION + 1]) + IMAGE[3:-4]), "newer"),
        (IMAGE[:-1], "wrong length"),
        (IMAGE[:-4] + bytes(4), "damaged"),
    ],
    ids=["empty", "text", "newer", "cut", "checksum"],
)
def test_the_error_names_the_cause(image, cause):
    with pytest.raises(ValueError, match=cause):
        Guard(image)


def test_the_crc_for_small_ports_is_zlibs():
    assert slow_crc32(IMAGE[100:], slow_crc32(IMAGE[:100])) == zlib.crc32(IMAGE)


def mutated(rng, image, start=None):
    """With a few words replaced by awkward ones, most of them constants, and a checksum to match."""
    body = bytearray(image[:-4])
    for _ in range(rng.choice((1, 1, 2, 3))):
        at = rng.randrange(_image.CONSTANTS_AT, rng.choice((_image.ROWS_AT, _image.ROWS_AT, len(body))), 4)
        at = at if start is None else rng.randrange(start, rng.choice((start + 108, len(body))), 4)
        power = 1 << rng.choice((rng.randint(0, 5), rng.randint(24, 31), rng.randint(0, 31)))
        word = rng.choice((0, power, power - 1, -power, rng.randrange(power)))
        struct.pack_into("<I", body, at, word & 0xFFFFFFFF)
    return sealed(body)


@pytest.fixture(scope="module")
def fuzz(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("fuzz"), random.Random(1)
    sound = [compile_spec(random_axis(rng)).image for _ in range(20)]
    images = [IMAGE, *(mutated(rng, rng.choice(sound)) for _ in range(600))]
    write_scenario(folder, rng, images, ticks_each=30)
    accepted = [image for image in images if is_accepted(image)]
    assert 150 < len(accepted) < 450
    return folder, played("CPython", folder), accepted


@pytest.mark.parametrize("engine", OTHER_ENGINES)
def test_a_fuzzed_image_is_refused_or_runs_alike_everywhere(engine, fuzz):
    """CPython would raise where viper leaves its arrays or divides by 0, and differ where it overflows."""
    folder, expected, _ = fuzz
    assert first_difference(played(engine, folder), expected) is None


@pytest.mark.parametrize("engine", MICROPYTHONS)
def test_no_fuzzed_image_makes_a_guard_allocate(engine, fuzz, tmp_path):
    write_images(tmp_path, fuzz[2])
    assert allocations(engine, tmp_path, estimator_ticks=70)[0] == {}


@pytest.fixture(scope="module")
def sprung_fuzz(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("sprung"), random.Random(2)
    sound = [compile_spec(sprung_spec(motor, load={"mass_kg": 20})).image for motor in ("servo", "stepper")]
    images = [
        mutated(rng, image, len(image) - 4 * len(_image.spring_words(image)) - 4) for image in sound * 100
    ]
    assert 40 < sum(map(is_accepted, images)) < 160
    write_images(folder, filter(is_accepted, images))
    return folder


def test_no_fuzzed_plan_overflows_or_allocates(sprung_fuzz):
    expected = played("CPython", sprung_fuzz, "motion", 60)
    assert first_difference(played("viper on armv6m", sprung_fuzz, "motion", 60), expected) is None
    assert allocations("32-bit bytecode", sprung_fuzz, estimator_ticks=60)[0] == {}


def test_an_image_written_as_a_module_is_the_same_image(tmp_path):
    compiled, names = compile_spec(slide_spec(name='"; é')), {}
    write_image(compiled, tmp_path / "x.py")
    exec((tmp_path / "x.py").read_text(encoding="ascii"), names)
    assert (names["IMAGE"], names["NAME"]) == (compiled.image, compiled.axis.name)


@pytest.mark.parametrize("path", sorted(FORMATS.glob("image-*.bin")), ids=lambda path: path.stem)
def test_a_stored_image_gives_its_recorded_limits(path):
    image, record = path.read_bytes(), json.loads(path.with_suffix(".json").read_text())
    guard = Guard(image)
    assert list(_image.scales(image)) == record["scales"]
    for speed, *limits in record["speed, torque_limit, accel_max, accel_min"]:
        assert [guard.torque_limit(speed), guard.accel_max(speed), guard.accel_min(speed)] == limits
    for *tick, applied, flags in record["speed, torque, accel, applied, flags"]:
        assert [guard.check(*tick), guard.flags()] == [applied, flags]


def test_each_version_of_the_format_has_a_stored_image():
    stored = {path.read_bytes()[2] for path in FORMATS.glob("image-*.bin")}
    assert stored == set(range(1, _image.VERSION + 1))


def test_a_stored_image_of_version_2_still_makes_its_move():
    rows = json.loads((FORMATS / "image-2.json").read_text())["a move: tick, position, force"]
    guard = Guard((FORMATS / "image-2.bin").read_bytes())
    observer, planner, played_rows = Observer(guard), Planner(guard), []
    planner.move_to(rows[-1][1])
    for tick in range(1, rows[-1][0] + 1):
        position = planner.step()
        observer.step(position, 0)
        played_rows.append([tick, position, observer.force()])
    assert [played_rows[tick - 1] for tick, _, _ in rows] == rows
