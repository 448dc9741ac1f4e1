"""Viper code that gives a wrong answer, or finds no room, gives way to bytecode."""

import json
import shutil

import pytest

from beltguard._micropython import FIRMWARE_FOLDER
from beltguard_fw import _frames, _self_test
from support.cortex_m0 import CortexM0
from support.engines import run_unix
from support.scenarios import PIECES, on_cpu

REPORT = """
import sys, json
sys.path.insert(0, "lib")
import beltguard_fw.link, beltguard_fw.controller
import beltguard_fw.estimator, beltguard_fw.observer, beltguard_fw.planner
from beltguard_fw import _hot
print(json.dumps([_hot.fallbacks, [name[13:] for name in sys.modules if name.endswith(("_viper", "_test"))]]))
"""
VIPER_MODULES = {f"{piece}_viper" for piece in _self_test.ANSWERS}


def test_the_known_answers_are_what_bytecode_gives(monkeypatch):
    """After a change to hot code, copy the answers that this shows into _self_test.py."""
    monkeypatch.setattr(_frames, "_form", _frames.write_reply)
    owners = PIECES | {"_frames": _frames}
    answers = {piece: _self_test.answer(owner, piece) for piece, owner in owners.items()}
    assert answers == _self_test.ANSWERS, answers
    assert {path.stem for path in FIRMWARE_FOLDER.glob("*_viper.py")} == VIPER_MODULES


def test_sound_machine_code_passes():
    with on_cpu(CortexM0()):
        assert [piece for piece, owner in PIECES.items() if not _self_test.passes(owner, piece)] == []


def in_use(folder, module="_viper", old="", new=""):
    """The reasons for falling back and the viper modules left, with one module spoilt."""
    path = shutil.copytree(FIRMWARE_FOLDER, folder / "lib/beltguard_fw") / f"{module}.py"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    fallbacks, modules = json.loads(run_unix(REPORT, folder))
    return fallbacks, set(modules)


def test_sound_code_stays_and_the_test_is_unloaded(tmp_path):
    assert in_use(tmp_path) == (0, VIPER_MODULES)


def test_a_tick_that_never_trips_takes_all_that_rests_on_it_to_bytecode(tmp_path):
    assert in_use(tmp_path, "_viper", "state[_TRIP] = flags", "state[_TRIP] = 0 & flags") == (
        1,
        {"_frames_viper"},
    )


@pytest.mark.parametrize("module", sorted(VIPER_MODULES - {"_viper"}))
def test_a_wrong_piece_falls_back_alone(tmp_path, module):
    assert in_use(tmp_path, module, " + ", " + 1 + ") == (1, VIPER_MODULES - {module})


def test_a_piece_without_room_falls_back(tmp_path):
    no_room = in_use(tmp_path, "_planner_viper", "import micropython\n", "raise MemoryError\n")
    assert no_room == (2, VIPER_MODULES - {"_planner_viper"})
