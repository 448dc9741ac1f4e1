"""A link that misbehaves. Whatever it does, an overload trips on its tick and the host says what is wrong."""

import os
import random
import shutil
import struct
import sys
import threading
import time
import zlib
from types import SimpleNamespace

import pytest
import serial

from beltguard import Device, LinkError, RefusedError, Simulator
from beltguard._device import session
from beltguard._device.ports import open_port
from beltguard._device.session import ReplyParser, request_frame
from beltguard._micropython import FIRMWARE_FOLDER
from beltguard_fw import _frames
from beltguard_fw import _protocol as p
from support.bench import assert_trips_on_its_tick, inspect, push_and_save, wait_for, write_axis

# Command 64 appends its payload to a running checksum, and answers with the count of commands so far.
COUNTING_PROGRAM = """
import binascii, struct
from beltguard_fw.controller import Controller
from beltguard_fw.link import Link

count = crc = 0

def note(request):
    global count, crc
    if request:
        count += 1
        crc = binascii.crc32(request, crc)
    return struct.pack("<II", count, crc)

link = Link(Controller())
link.extend(64, note)
while True:
    link.poll()
"""


def mangler(seed, rate):
    """Drops, flips and doubles bytes, repeats whole pieces, and splits everything at random."""
    rng = random.Random(seed)

    def mangle(data):
        out = bytearray()
        for byte in data:
            fault = rng.randrange(3) if rng.random() < rate else None
            flipped = byte ^ 1 << rng.randrange(8) if fault == 0 else byte
            out += bytes([flipped]) * {1: 0, 2: 2}.get(fault, 1)
        out *= 2 if rng.random() < 0.02 else 1
        cut = rng.randrange(len(out) + 1)
        return [bytes(out[:cut]), bytes(out[cut:])]

    return mangle


def test_ten_thousand_commands_run_once_each_over_a_bad_link(start, tmp_path):
    (tmp_path / "main.py").write_text(COUNTING_PROGRAM)
    simulator, device = start(tmp_path, use_socket=sys.platform != "linux")  # macOS ptys refuse the rate
    device._session.retry_after_s, device._session.port.baudrate = 0.002, 4_000_000
    simulator._relay.to_board, simulator._relay.to_host = mangler(1, 0.002), mangler(2, 0.002)
    rng, crc = random.Random(3), 0
    for count in range(1, 10_001):
        payload = rng.randbytes(rng.randint(1, 20))
        crc = zlib.crc32(payload, crc)
        assert struct.unpack("<II", device.request(64, payload)) == (count, crc)
    assert device._session.retries > 500
    assert min(device.status().damaged_frames, device._session.parser.damaged_frames) > 100


def test_a_push_gets_through_a_bad_link_whole(simulator, device, tmp_path):
    simulator._relay.to_board, simulator._relay.to_host = mangler(4, 0.003), mangler(5, 0.003)
    device._session.retry_after_s = 0.005
    loose = write_axis(tmp_path, belt={"pretension_n": 2400})
    device.push(loose)
    assert device.verify(loose).matches
    assert_trips_on_its_tick(simulator)


def test_a_command_is_not_run_again_after_a_reboot(simulator, device):
    simulator.power_cycle()
    assert_trips_on_its_tick(simulator)
    with pytest.raises(LinkError, match=r"restarted.*`beltguard status`"):
        device.request(p.RESET, b"\0")
    assert inspect(simulator)["trip"]


def test_every_byte_value_passes_and_the_wire_stays_printable(simulator, device):
    traffic = bytearray()
    device._session.tap = lambda direction, data: traffic.extend(data)
    for payload in (bytes(range(128)), bytes(range(128, 256)), b"\x03" * p.MAX_PAYLOAD, b"", b"a", b"ab"):
        assert device.request(p.ECHO, payload) == payload
    assert all(0x20 < byte < 0x7F for byte in traffic)
    assert all((byte ^ 3).bit_count() > 1 for byte in traffic), "one flipped bit must not make a Ctrl-C"
    assert_trips_on_its_tick(simulator)


@pytest.mark.parametrize("line_end", [b"\r", b"\n", b"\r\n", b"\r\r\n"])
def test_line_ends_rewritten_or_added_do_no_harm(simulator, port, axis_file, line_end):
    def rewrite(data):
        return [data.replace(b"\n", line_end), line_end]

    simulator._relay.to_board = simulator._relay.to_host = rewrite
    lines = []
    with Device(port, console=lines.append) as device:
        simulator._call("say", "homing done")
        assert device.verify(axis_file).matches
    assert lines == ["homing done"]
    assert_trips_on_its_tick(simulator)


def test_a_host_that_stops_reading_stalls_nothing(simulator, device):
    with device.stream():
        start = device.status().axes[0].tick
        time.sleep(0.5)
        assert device._session.port.in_waiting < 4000  # the controller stopped at its credit
        assert_trips_on_its_tick(simulator)
    assert device.status().axes[0].tick > start


def test_a_host_that_asks_and_never_reads_stalls_nothing(simulator, device):
    port, session_id = device._session.port, device._session._id
    port.write_timeout = 30
    for number in range(1000, 1400):
        port.write(request_frame(p.ECHO, session_id, number, bytes(p.MAX_PAYLOAD)))
    assert_trips_on_its_tick(simulator)
    assert device.reconnect().axes == ("x",)


@pytest.mark.parametrize("start_of_junk", [b"", b"{"])
def test_junk_with_no_line_end_leaves_memory_bounded(simulator, device, start_of_junk):
    heap_bytes = inspect(simulator)["heap_bytes"]
    device._session.port.write_timeout = 30
    device._session.port.write(start_of_junk + b"AT+GCAP" * 10_000)
    assert_trips_on_its_tick(simulator)
    assert device.request(p.ECHO, b"next") == b"next"
    assert inspect(simulator)["heap_bytes"] < heap_bytes + 10_000  # the trip's record is 3 KiB


def test_the_host_keeps_little_of_endless_junk():
    lines = []
    parser = ReplyParser(lines.append)
    for _ in range(1000):
        assert parser.feed(b"~<" + b"A" * 999) == []
    assert len(parser._held) + len(parser._line) < 6000
    assert parser.feed(b"~<" + _frames.encode(b"message") + b">") == [b"message"]


def test_prints_pass_through_whatever_they_look_like():
    lines = []
    parser = ReplyParser(lines.append)
    data = b'{"a": 1}\r\nhalf ~<' + _frames.encode(b"message") + b">a line ~ <b>\r\n"
    assert [message for byte in data for message in parser.feed(bytes([byte]))] == [b"message"]
    assert lines == ['{"a": 1}', "half a line ~ <b>"]


def test_a_reset_on_opening_with_slow_boot_chatter(simulator, port):
    chatter = (
        "import time\nfor n in range(15):\n    print('I (%d) boot: {waiting}' % n)\n    time.sleep_ms(100)\n"
    )
    (simulator.state / "main.py").write_text(chatter)
    lines = []
    simulator.power_cycle()
    with Device(port, console=lines.append, timeout_s=20) as device:
        assert device.hello.axes == ("x",)
    assert lines[-1] == "I (14) boot: {waiting}"
    assert_trips_on_its_tick(simulator)


def test_the_port_vanishes_in_the_middle_of_a_push(simulator, device, tmp_path):
    def unplug_while_staging(data):
        if len(data) > 200:
            threading.Thread(target=simulator.unplug).start()
            return []
        return [data]

    simulator._relay.to_board = unplug_while_staging
    with pytest.raises(LinkError, match=r"went away.*Check the cable"):
        device.push(write_axis(tmp_path, belt={"pretension_n": 1000}))
    assert inspect(simulator)["torque_limit"] == 95_492
    assert_trips_on_its_tick(simulator)


def test_a_busy_port(simulator, device, cli):
    result = cli("status", "--port", simulator.port)
    assert result.status == 3
    assert "busy. Close the program" in result.err
    assert_trips_on_its_tick(simulator)
    assert device.status().axes[0].trip


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permissions on ports")
def test_a_forbidden_port(simulator, port, cli):
    cli("status", "--port", port)  # imports everything while that is still allowed
    os.chmod(port, 0)  # noqa: PTH101
    is_root = os.geteuid() == 0
    if is_root:
        os.seteuid(65534)
    try:
        result = cli("status", "--port", port)
    finally:
        if is_root:
            os.seteuid(0)
    assert result.status == 3
    assert "permission denied. Add your user" in result.err
    assert_trips_on_its_tick(simulator)


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        ("raise RuntimeError", "at the REPL"),
        ("import time\nwhile True:\n    time.sleep(1)", "no beltguard is listening"),
        ("import time\nwhile True:\n    print('$GPGGA')\n    time.sleep(0.05)", "GPGGA"),
    ],
    ids=["stopped", "silent", "something else"],
)
def test_a_port_with_no_beltguard_behind_it(start, tmp_path, program, cause):
    (tmp_path / "main.py").write_text(program)
    with Simulator(tmp_path) as simulator, pytest.raises(LinkError, match=cause):
        Device(simulator.port, timeout_s=2)


@pytest.fixture
def clock(monkeypatch):
    """The host's, which moves only when the test says so."""
    clock = SimpleNamespace(now_s=0.0, monotonic=lambda: clock.now_s)
    monkeypatch.setattr(session, "time", clock)
    return clock


@pytest.mark.parametrize(("cause", "within_s"), [("no beltguard is listening", 4), ("takes no data", 5)])
def test_by_default_the_host_gives_up_within_five_seconds(monkeypatch, clock, cause, within_s):
    port = open_port("loop://", 115200)

    def read(size):
        clock.now_s += port.timeout
        return b""

    def write(frame):
        if cause == "takes no data":
            clock.now_s += port.write_timeout
            raise serial.SerialTimeoutException

    monkeypatch.setattr(port, "read", read)
    monkeypatch.setattr(port, "write", write)
    with pytest.raises(LinkError, match=cause):
        Device(port)
    assert 3 < clock.now_s < within_s


def test_a_pc_that_pauses_in_a_write_does_not_blame_the_board(monkeypatch, device, clock):
    """pyserial then reports a timeout, though the frame has gone out."""
    port = device._session.port

    def write(frame, write=port.write):
        write(frame)
        wait_for(lambda: port.in_waiting > 0, "the answer")
        clock.now_s += 60
        raise serial.SerialTimeoutException

    monkeypatch.setattr(port, "write", write)
    assert device.request(p.ECHO, b"patience") == b"patience"


@pytest.mark.parametrize(
    ("name", "cause"), [("missing", "no such port"), ("file", "Check that it is a serial port")]
)
def test_a_port_that_is_none(cli, tmp_path, name, cause):
    (tmp_path / "file").touch()
    result = cli("status", "--port", tmp_path / name)
    assert result.status == 3
    assert cause in result.err


@pytest.mark.parametrize(
    ("version", "remedy"), [(0, "Update the controller"), (2, "Update beltguard on this PC")]
)
def test_a_version_mismatch_says_which_side_to_update(start, tmp_path, version, remedy):
    firmware = shutil.copytree(FIRMWARE_FOLDER, tmp_path / "firmware")
    with (firmware / "_protocol.py").open("a") as file:
        file.write(f"\nglobals()['VERSION'] = {version}\n")
    with pytest.raises(LinkError, match=remedy):
        start(firmware=firmware)


def test_an_unknown_command_asks_for_an_update(device):
    with pytest.raises(RefusedError, match="beltguard install"):
        device.request(63)


def test_a_socket_serves_where_there_are_no_ptys(start, axis_file):
    simulator, device = start(use_socket=True)
    assert simulator.port.startswith("socket://127.0.0.1:")
    push_and_save(simulator, device, axis_file)
    device.close()
    with Device(simulator.port, timeout_s=20) as again:
        assert again.verify(axis_file).matches


def test_without_micropython_the_simulator_runs_on_cpython_and_says_so(monkeypatch, axis_file):
    monkeypatch.setenv("BELTGUARD_ENGINE", "cpython")
    with Simulator(use_socket=True) as simulator, Device(simulator.port, timeout_s=20) as device:
        assert simulator.description.startswith("CPython, because")
        assert device.hello.tick_kind == "bytecode"
        push_and_save(simulator, device, axis_file)
        simulator.power_cycle()
        assert_trips_on_its_tick(simulator)
        device.reconnect()
        assert wait_for(device.trips)[0].flags.causes == ["TORQUE"]


@pytest.mark.skipif(os.name == "nt", reason="Windows shares no descriptors")
def test_a_closed_port_is_free_though_a_starting_child_holds_its_descriptor(simulator, device):
    inherited = os.dup(device._session.port.fileno())
    device.close()
    with Device(simulator.port, timeout_s=20) as again:
        assert again.hello.axes == ("x",)
    os.close(inherited)
