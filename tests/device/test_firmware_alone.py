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


@pytest.mark.parametrize("module", ["controller", "link"])
def test_an_import_leaves_no_garbage_to_split_the_heap(module, tmp_path):
    script = f"""
import gc, beltguard_fw.{module}
before = gc.mem_alloc()
gc.collect()
print(gc.mem_alloc() / before)
"""
    assert float(run_unix(script, tmp_path)) > 0.75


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


def test_a_poll_does_bounded_work_and_never_writes_to_a_full_port(folder):
    script = """
from link_memory import host, link, stream, p, struct, x
host.ask(p.WATCH, struct.pack(p.WATCH_REQUEST, 0, 16, 1))
flood = b"".join(host.frame(p.ECHO, bytes(size)) for size in (0, 150) * 3)
for stream.is_writable in (False, True):
    stream.give(flood)
    most_read = most_written = 0
    for _ in range(30):
        read, written = stream.at, stream.bytes_written
        for _ in range(20):
            x.guard.check(0, 0, 0)
        link.poll()
        most_read = max(most_read, stream.at - read)
        most_written = max(most_written, stream.bytes_written - written)
    print(most_read, most_written)
"""
    assert run_unix(script, folder).split() == ["64", "0", "64", "219"]


def test_a_trip_is_latched_in_flash_though_memory_runs_out(folder):
    script = """
import micropython
from link_memory import Controller, controller, link, x
from beltguard_fw import _trip_log

def no_memory(size):
    raise MemoryError

_trip_log.bytearray = no_memory
for _ in range(30):
    x.guard.check(0, 1 << 29, 0)
micropython.heap_lock()
link.poll()
micropython.heap_unlock()
controller.declare_safe()
while controller.unsaved():
    link.poll()
print(Controller("flash").add_axis("x").problem())
"""
    assert run_unix(script, folder).strip() == "a trip is latched"


def test_a_push_is_refused_if_the_axis_starts_while_it_is_unfolded(folder):
    script = """
from link_memory import host, p, x
from beltguard_fw import _probe

def unfold_while_starting(image, place, unfold=_probe.unfold):
    x.guard.check(100, 0, 0)
    return unfold(image, place)

_probe.unfold = unfold_while_starting
print(host.push(open("x.bin", "rb").read()) == p.MOVING)
"""
    assert run_unix(script, folder).strip() == "True"


def test_a_faulty_extension_fails_its_command_and_nothing_else(folder):
    script = """
from link_memory import host, link, p

def refuse_badly(request):
    raise p.Refused(5, 123)

for command, handler in enumerate((lambda _: None, lambda _: "text", lambda _: bytes(151), refuse_badly), 96):
    link.extend(command, handler)
    print(host.ask(command)[0] == p.FAILED)
"""
    assert run_unix(script, folder).split() == ["True"] * 4
