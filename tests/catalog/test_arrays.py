"""The lookup arrays, and the catalog_compiled package that holds them."""

import ast
import shutil
import struct
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import mpy_cross
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import catalog_compiled.breco_m_at10
from beltguard._errors import InputError
from beltguard.catalog import belt_array, build_compiled, find_belt, list_belts
from support.engines import run_unix

PACKAGE = Path(catalog_compiled.__file__).parent


def share_of_rating(belt, teeth=None):
    """The array's figure over the belt's, at every whole speed."""
    array, curve = belt_array(belt, teeth), belt.curve(teeth)
    speeds, counts = np.array(list(struct.iter_unpack("<HH", array.data))).T
    assert len(speeds) <= 64
    assert (speeds[0], speeds[-1]) == (0, curve[-1][0])
    assert (np.diff(speeds) > 0).all()
    assert (np.diff(counts) <= 0).all()
    every = np.arange(speeds[-1] + 1)
    return np.interp(every, speeds, counts) * array.n_cm_per_count / np.interp(every, *np.array(curve).T)


@pytest.mark.parametrize("belt", list_belts(), ids=lambda belt: belt.id)
def test_never_above_the_rating_and_hardly_below(belt):
    listed = belt.pulley_ratings and belt.pulley_ratings.teeth
    if belt.rates_teeth:
        for teeth in range(listed[0], listed[-1] + 1) if listed else [None]:
            share = share_of_rating(belt, teeth)
            assert 1 - 0.0003 < share.min() <= share.max() <= 1 + 1e-12
    else:
        assert belt_array(belt).data == b""


def test_a_long_table_is_thinned_with_little_loss():
    ratings = tuple((rpm, 74 - 20 * np.log10(1 + rpm / 100)) for rpm in range(0, 10_000, 10))
    share = share_of_rating(replace(find_belt("AT10"), ratings=ratings))
    assert 0.999 < share.min() <= share.max() <= 1 + 1e-12


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(1, 300), st.floats(0.9, 1)), min_size=65, max_size=200))
def test_any_thinned_table_stays_below(steps):
    rows = accumulate(steps, lambda row, step: (row[0] + step[0], row[1] * step[1]), initial=(0, 100.0))
    assert share_of_rating(replace(find_belt("AT10"), ratings=tuple(rows))).max() <= 1 + 1e-12


def test_a_stale_array_is_refused(monkeypatch):
    monkeypatch.setattr(catalog_compiled.breco_m_at10, "N_CM_PER_COUNT", 1.0)
    with pytest.raises(InputError, match="catalog build"):
        belt_array(find_belt("AT10"))


def test_the_package_is_reproduced_byte_for_byte(cli, tmp_path):
    assert cli("catalog", "build", "--check").status == 0
    build_compiled(tmp_path)
    built, kept = (
        {path.name: path.read_bytes() for path in folder.glob("*.py")} for folder in (tmp_path, PACKAGE)
    )
    assert (len(built), built) == (39, kept)


def test_check_finds_and_build_mends(cli, tmp_path):
    build_compiled(tmp_path)
    (tmp_path / "breco_m_h.py").rename(tmp_path / "old.py")
    (tmp_path / "breco_m_l.py").write_bytes((tmp_path / "breco_m_xl.py").read_bytes())
    result = cli("catalog", "build", "--check", "-o", tmp_path, "--json")
    assert result.status == 1
    assert [result.json[key] for key in ("stale", "missing", "extra")] == [
        ["breco_m_l.py"],
        ["breco_m_h.py"],
        ["old.py"],
    ]
    assert [cli("catalog", "build", "-o", tmp_path, *check).status for check in ([], ["--check"])] == [0, 0]


@pytest.mark.parametrize("name", ["main.py", "__init__.py"])
def test_build_spares_other_files(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert cli("catalog", "build", "-o", tmp_path).status == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_modules_hold_only_constants():
    for path in PACKAGE.glob("*.py"):
        for statement in ast.parse(path.read_text()).body:
            values = statement.value.elts if isinstance(statement.value, ast.Tuple) else [statement.value]
            assert all(isinstance(value, ast.Constant) for value in values)


@pytest.mark.parametrize("precompiled", [False, True])
def test_micropython_imports_every_module(tmp_path, precompiled):
    """Freezing takes the same .mpy files."""
    copy = shutil.copytree(
        PACKAGE, tmp_path / "catalog_compiled", ignore=shutil.ignore_patterns("__pycache__")
    )
    names = [path.stem for path in copy.glob("[a-z]*.py")]
    for path in list(copy.iterdir()) if precompiled else []:
        assert mpy_cross.run(str(path)).wait() == 0
        path.unlink()
    program = f"""
for name in {names}:
    belt = getattr(__import__("catalog_compiled." + name), name)
    print((belt.ID, belt.DATA, belt.N_CM_PER_COUNT, belt.__file__.endswith(".mpy")))
"""
    seen = set(map(ast.literal_eval, run_unix(program, tmp_path).splitlines()))
    assert seen == {(belt.id, *all_arrays(belt), precompiled) for belt in list_belts()}


def all_arrays(belt):
    arrays = [
        belt_array(belt, teeth) for teeth in (belt.pulley_ratings.teeth if belt.pulley_ratings else [None])
    ]
    return b"".join(array.data for array in arrays), arrays[0].n_cm_per_count
