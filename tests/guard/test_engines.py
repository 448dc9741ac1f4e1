"""Every engine gives the same results, and nothing that is safe in an interrupt allocates."""

import ast
import random
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import pytest

import beltguard._replay
from beltguard import InputError
from beltguard._micropython import FIRMWARE_FOLDER
from beltguard.catalog import list_belts
from beltguard_fw import ACCEL, OVERSPEED, SHOCK, SLACK, TENSION, TOOTH, TORQUE, WARN, Guard, _probe, _table
from beltguard_fw._source.tick import Tick
from support.axes import belt_spec, slide_spec, sprung_spec
from support.engines import SCRIPTS, run_unix
from support.on_micropython.scenario import play
from support.random_axes import compile_spec, random_axis
from support.scenarios import (
    MICROPYTHONS,
    OTHER_ENGINES,
    allocations,
    first_difference,
    played,
    write_images,
    write_scenario,
)

SETTINGS = [
    {"trip_after_ms": 5},
    {"trip_after_ms": 1},
    {"trip_after_ms": 8, "action": "monitor", "warn_at": 0.5},
    {"trip_after_ms": 4, "on_trip": "zero", "still_rpm": 500},
    {"trip_after_ms": 6, "trip_on_clamp": False, "accel_window_ms": 256},
]


def random_images(rng, count):
    return [compile_spec(random_axis(rng) | {"guard": SETTINGS[at % 5]}).image for at in range(count)]


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("scenario"), random.Random(1)
    write_scenario(folder, rng, random_images(rng, 50), ticks_each=2000)
    return folder, played("CPython", folder)


def test_the_scenario_meets_every_flag(scenario):
    ticks = [[int(word) for word in line.split()] for line in scenario[1] if line[-1].isdigit()]
    assert len(ticks) == 100_000
    for flag in (WARN, TORQUE, ACCEL, SHOCK, OVERSPEED, TOOTH, TENSION, SLACK):
        assert 1000 < sum(bool(flags & flag) for _, flags, *_ in ticks) < 90_000
    assert 10_000 < sum(bool(trip) for _, _, trip, *_ in ticks) < 90_000


@pytest.mark.parametrize("engine", OTHER_ENGINES)
def test_it_agrees_with_cpython(engine, scenario):
    folder, expected = scenario
    assert first_difference(played(engine, folder), expected) is None


def test_xtensa_code_agrees_too(tmp_path):
    """Fewer ticks, since its interpreter is slow."""
    rng = random.Random(4)
    write_scenario(tmp_path, rng, random_images(rng, 10), ticks_each=200)
    assert first_difference(played("viper on xtensa", tmp_path), played("CPython", tmp_path)) is None


def sprung_images(rng, count):
    """With coarse and very fine counts, slow and fast ticks, and now and then without `motor`."""
    images = []
    while len(images) < count:
        spec = sprung_spec(
            rng.choice(("servo", "stepper", "servo", "stepper", None)),
            load={"mass_kg": 10 ** rng.uniform(0, 3), "incline_deg": rng.choice((0, 0, 90, -20))},
            units={"counts_per_rev": rng.choice((3200, 16384, 16384, 1 << 20, 1 << 23)), "accel_divisor": 64},
            guard=rng.choice(SETTINGS)
            | {"tick_hz": rng.choice((250, 1000, 1000, 10_000)), "accel_window_ms": 8},
        )
        with suppress(InputError):
            images.append(compile_spec(spec).image)
    return images


@pytest.fixture(scope="module")
def motion(tmp_path_factory):
    folder = tmp_path_factory.mktemp("motion")
    write_images(folder, sprung_images(random.Random(5), 20))
    return folder


@pytest.mark.parametrize(
    ("engine", "ticks_each"), [*((engine, 250) for engine in OTHER_ENGINES), ("viper on xtensa", 12)]
)
def test_the_observer_and_the_planner_agree_too(engine, ticks_each, motion):
    expected = played("CPython", motion, "motion", ticks_each)
    assert len(set(expected)) > 12 * ticks_each
    assert first_difference(played(engine, motion, "motion", ticks_each), expected) is None


@pytest.mark.parametrize("engine", MICROPYTHONS)
def test_nothing_allocates(engine, tmp_path):
    write_images(tmp_path, random_images(random.Random(2), 8) + sprung_images(random.Random(2), 12))
    assert allocations(engine, tmp_path, estimator_ticks=300) == ({}, 20)


def test_a_ring_needs_only_one_free_block_of_its_size(tmp_path):
    """It takes 1 MiB."""
    script = (
        f"from beltguard_fw import Guard; print(Guard({compile_spec(slide_spec()).image!r}, 16384).trip())"
    )
    assert run_unix(script, tmp_path, heap="1800K").split() == ["0"]


CALLS = """
from beltguard_fw import Guard, _probe

class Doubling(Guard):
    def check(self, speed, torque, accel):
        return 2 * super().check(speed, torque, accel)

image = open("image.bin", "rb").read()
guard = Guard(image)
for tick in ((1.0, 0, 0), (0, 1.0, 0), (0, 0, 1.0), (0, None, 0)):
    try:
        guard.check(*tick)
    except TypeError:
        print("TypeError")
print(_probe.last_tick(guard), Doubling(image).check(0, 21, 0))
"""


@pytest.mark.parametrize("engine", MICROPYTHONS)
def test_a_float_is_refused_and_a_subclass_may_wrap_the_tick(engine, tmp_path):
    (tmp_path / "image.bin").write_bytes(compile_spec(slide_spec()).image)
    run, preamble, _ = MICROPYTHONS[engine]
    assert run(preamble + CALLS, tmp_path).split() == ["TypeError"] * 4 + ["0", "42"]


def constants_of(path):
    """The module's const() values, which can use those before them."""
    values = {}
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.value).startswith("const("):
            values[node.targets[0].id] = eval(ast.unparse(node.value), {"const": int}, values)
    return values


def test_the_copies_of_each_constant_are_equal():
    names = (
        "_flags",
        "_protocol",
        "_frames",
        "link",
        "_table",
        "_guard",
        "_bytecode",
        "_viper",
        "_probe",
        "estimator",
    )
    paths = [FIRMWARE_FOLDER / f"{name}.py" for name in names]
    paths.append(Path(beltguard._replay.__file__).parent / "on_micropython/judge.py")
    paths.append(SCRIPTS / "allocations.py")
    copies = defaultdict(dict)
    for path in paths:
        for name, value in constants_of(path).items():
            copies[name.lstrip("_")][path.name] = value
    assert len(copies["TORQUE"]) >= 3
    assert {name: values for name, values in copies.items() if len(set(values.values())) > 1} == {}


def test_a_look_up_steps_over_two_segments_at_most():
    """The benchmark's worst tick rests on this."""
    rng = random.Random(3)
    plain = [belt_spec(belt) for belt in list_belts()]
    for spec in plain + [random_axis(rng) for _ in range(150)]:
        table = _probe.unfold(compile_spec(spec).image)
        index = table.tobytes()
        for number, end in enumerate(table[_table._SEGMENTS :: 4]):
            if end <= table[_table._FINE_TOP]:
                first = index[_table._FINE_INDEX + (end >> table[_table._FINE_SHIFT])]
            else:
                first = index[_table._COARSE_INDEX + (end >> table[_table._COARSE_SHIFT])]
            assert 0 <= number - first <= 2, spec


def test_the_source_run_as_it_stands_agrees_with_its_forms(scenario):
    class SourceGuard(Guard):
        _form = Tick

    folder, expected = scenario
    assert first_difference(list(play(str(folder), SourceGuard)), expected) is None
