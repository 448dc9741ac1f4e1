"""The link and the controller on MicroPython, with no host in the way."""

import json
import random
import zlib

import pytest

from beltguard import StoredAxis
from beltguard_fw import _protocol as p
from beltguard_fw._crc import slow_crc32
from support.bench import write_axis
from support.engines import RUNNERS, run_unix


@pytest.fixture
def folder(tmp_path):
    for name in "xy":
        (tmp_path / f"{name}.bin").write_bytes(
            StoredAxis.from_file(write_axis(tmp_path, name=name))[0].pack()
        )
    return tmp_path


@pytest.mark.parametrize("engine", ["unix", "wasm"])
def test_an_idle_poll_allocates_nothing(folder, engine):
    result = json.loads(RUNNERS[engine]("import link_memory as m; m.print_allocations()", folder))
    assert result["idle"] == result["idle_after_trips"] == result["interrupt_safe"] == 0
    assert result["streamed_bytes"] > 200 * 200
    if engine == "unix":  # the bytecode ports build their frames on the heap
        assert result["streaming"] == 0


def test_no_input_raises_into_the_application(folder):
    outcome = json.loads(run_unix("import link_fuzz", folder))
    results = {int(result): count for result, count in outcome["results"].items()}
    assert min(results[result] for result in (p.OK, p.BAD_REQUEST, p.BAD_IMAGE, p.UNKNOWN_AXIS)) > 100
    assert p.FAILED not in results
    assert outcome["torque_limit"] == 95_492


def test_both_frame_writers_agree(tmp_path):
    script = """
from beltguard_fw import _frames, _frames_viper
for size in range(7, 158):
    message = bytearray((size * 31 + at * 17) % 256 for at in range(size + 6))
    ours, theirs = bytearray(220), bytearray(220)
    assert _frames.write_reply(message, size, theirs) == _frames_viper.write_reply(message, size, ours)
    assert ours == theirs
print(size)
"""
    assert run_unix(script, tmp_path).split() == ["157"]


def test_the_crc_of_small_ports_is_zlibs():
    data = random.Random(1).randbytes(500)
    assert slow_crc32(data[200:], slow_crc32(data[:200])) == zlib.crc32(data)
