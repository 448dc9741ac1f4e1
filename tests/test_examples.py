"""The firmware's examples as they ship: installed on the simulator, and run against the elastic plant."""

import asyncio
import math
import re
import shutil
import sys
import time
from types import SimpleNamespace

import pytest
import serial

from beltguard import Device, Simulator, StoredAxis, compile_axis, install_firmware, load_axis
from beltguard.plant import Drive, Machine, Plant
from beltguard_fw import controller as controller_module
from beltguard_fw import link as link_module
from support.axes import EXAMPLES
from support.bench import wait_for
from support.engines import require_micropython

PROGRAMS = EXAMPLES.parent / "firmware/examples"


@pytest.fixture
def board():
    require_micropython()
    with Simulator() as simulator:
        yield simulator


def example_with(folder, name, **keys):
    """An example's axis file with some keys changed. A new key goes into [load]."""
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    for key, value in keys.items():
        text, count = re.subn(rf"(?m)^{key} = .*", f"{key} = {value}", text)
        text = text if count else text.replace("[load]", f"[load]\n{key} = {value}")
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("program", "axis_file", "cruise_rpm", "wrong_keys"),
    [
        ("servo_timer.py", "slide.toml", 900, {"mass_kg": 10}),
        ("rotary_drive.py", "rotary.toml", 600, {"pretension_n": 150, "inertia_kgm2": 6}),
    ],
)
def test_an_installed_drive_runs_once_pushed_and_stops_on_a_trip(
    board, tmp_path, program, axis_file, cruise_rpm, wrong_keys
):
    assert install_firmware(board.port, main=PROGRAMS / program).program_state == "answers"
    with Device(board.port, timeout_s=20) as device:

        def axis():
            return device.status().axes[0]

        device.push(EXAMPLES / axis_file)
        wait_for(lambda: (sample := axis().sample) and sample.speed_rpm > cruise_rpm, "cruising")
        assert axis().overloaded_ticks["any"] == 0
    shutil.rmtree(board.state / "beltguard", ignore_errors=True)
    board.power_cycle()
    with Device(board.port, timeout_s=20) as device:
        device.push(example_with(tmp_path, axis_file, **wrong_keys))
        wait_for(lambda: axis().trip and not device.status().is_unsaved, "the stop after a trip")
        assert not axis().is_moving


def test_the_installed_stepper_goes_out_and_back(cli, board, tmp_path):
    assert cli("compile", EXAMPLES / "stepper.toml", "-o", tmp_path / "stepper_axis.py").status == 0
    shutil.copy(PROGRAMS / "stepper_planner.py", tmp_path)
    install_firmware(board.port, main=tmp_path / "stepper_planner.py")
    with serial.serial_for_url(board.port, timeout=30) as port:
        board.power_cycle()
        printed = port.read_until(b"trip: 0").decode()
    assert re.search(r"at step 0 with a peak of \d\d\.\d % of the limit; trip: 0", printed)


class Finished(Exception):
    pass


class Bench:
    """The plant in place of a board. Its time passes only while the program polls or sleeps."""

    def __init__(self, monkeypatch, axis_path, stiffness_share, duration_ms):
        self.axis = axis = load_axis(axis_path)
        machine = Machine.from_axis(axis, stiffness_share=stiffness_share, damping_ratio=0.02)
        self.plant = Drive(axis, Plant(machine))
        self.now_ms, self.duration_ms = 0, duration_ms
        self.is_enabled, self.callback = False, None
        record = bytearray(StoredAxis.from_file(axis_path)[0].pack())
        clock = {"ticks_ms": lambda: self.now_ms, "ticks_us": lambda: 0, "sleep_ms": self.pass_ms}
        clock |= {"ticks_diff": lambda a, b: a - b, "ticks_add": lambda a, b: a + b, "sleep_us": int}
        for name, function in clock.items():
            monkeypatch.setattr(time, name, function, raising=False)
        monkeypatch.setattr(asyncio, "sleep_ms", self.sleep_ms, raising=False)
        monkeypatch.setattr(
            controller_module.Controller, "_save", lambda _, record: setattr(record, "pending", None)
        )

        def link(controller, *_):
            controller._push(record, False)

            async def run():
                while True:
                    controller.poll()
                    await asyncio.sleep(0)

            return SimpleNamespace(poll=lambda: (self.pass_ms(1), controller.poll()), run=run)

        monkeypatch.setattr(link_module, "Link", link)
        modules = {
            "micropython": {"const": int, "alloc_emergency_exception_buf": int},
            "machine": {"Timer": self.start_timer, "UART": lambda *_: None},
            "drive": {"Drive": lambda **_: self},
            "stepper_axis": {"IMAGE": compile_axis(axis).image},
        }
        for name, members in modules.items():
            monkeypatch.setitem(sys.modules, name, SimpleNamespace(**members))

    def run(self, program, *replacement):
        source, self.names = (PROGRAMS / program).read_text(encoding="utf-8"), {"bench": self}
        assert not replacement or replacement[0] in source
        exec(source.replace(*replacement or ("", "")), self.names)

    def start_timer(self, _, freq, callback, hard):
        self.callback = callback
        return self

    def deinit(self):
        self.callback = None

    def pass_ms(self, duration_ms):
        for _ in range(duration_ms):
            self.now_ms += 1
            if self.callback:
                self.callback(self)
        if self.now_ms > self.duration_ms:
            raise Finished

    async def sleep_ms(self, duration_ms):
        self.pass_ms(duration_ms)
        await asyncio.sleep(0)

    def position(self):
        return self.plant.position() & 0xFFFF

    def speed_rad_s(self):
        return self.plant.plant.motor_m_s / self.axis.m_s_per_rpm * math.pi / 30

    def set_torque(self, torque_mnm):
        self.plant.apply(torque_mnm / 1000 / self.axis.units.nm_per_count)

    def enable(self):
        self.is_enabled = True

    def disable(self):
        self.is_enabled = False
        self.plant.plant.motor_m_s = self.plant.plant.load_m_s = 0.0


@pytest.mark.parametrize("stiffness_share", [0.6, 1])
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"mass_kg": 6},
        {"mass_kg": 400},
        {"mass_kg": 2000, "friction": 0.002},
        {"incline_deg": 90},
        {"incline_deg": -30},
    ],
    ids=str,
)
def test_the_servo_goes_out_and_back_within_the_belts_limit(monkeypatch, tmp_path, keys, stiffness_share):
    bench = Bench(monkeypatch, example_with(tmp_path, "slide.toml", **keys), stiffness_share, 60_000)
    moves = []

    def enable():
        moves.append(bench.plant.position())
        bench.is_enabled = True
        if len(moves) == 3:
            raise Finished

    bench.enable = enable
    with pytest.raises(Finished):
        bench.run("servo_timer.py")
    assert moves == pytest.approx([0, 100_000, 0], abs=150 + keys.get("mass_kg", 0))
    assert 0.2 < bench.plant.peak_utilisation <= 1
    assert bench.names["axis"].guard.overloads() == 0


def test_the_servo_starts_from_wherever_its_encoder_is(monkeypatch):
    bench = Bench(monkeypatch, EXAMPLES / "slide.toml", 1, 3000)
    bench.position = lambda: bench.plant.position() - 20_000 & 0xFFFF
    with pytest.raises(Finished):
        bench.run("servo_timer.py")
    assert bench.plant.position() == pytest.approx(120_000, abs=100)
    assert bench.plant.peak_utilisation <= 1


def test_the_servo_brakes_when_its_timer_dies(monkeypatch):
    bench = Bench(monkeypatch, EXAMPLES / "slide.toml", 1, 60_000)
    apply = bench.set_torque
    bench.set_torque = lambda torque: (apply(torque), bench.now_ms >= 1600 and bench.deinit())
    with pytest.raises(RuntimeError, match="has stopped"):
        bench.run("servo_timer.py")
    assert not bench.is_enabled and bench.now_ms <= 1621


def test_a_tick_that_starves_the_main_loop_ends_its_timer(monkeypatch):
    bench = Bench(monkeypatch, EXAMPLES / "slide.toml", 1, 60_000)
    with pytest.raises(RuntimeError, match="has stopped"):
        bench.run("servo_timer.py", "        link.poll()", "        bench.pass_ms(2500); link.poll()")
    assert bench.callback is None


@pytest.mark.parametrize("stiffness_share", [0.6, 1])
@pytest.mark.parametrize(
    "keys", [{}, {"mass_kg": 1}, {"mass_kg": 100, "friction": 0.01}, {"incline_deg": 90}], ids=str
)
def test_the_stepper_goes_out_and_back_within_the_belts_limit(monkeypatch, tmp_path, keys, stiffness_share):
    bench = Bench(monkeypatch, example_with(tmp_path, "stepper.toml", **keys), stiffness_share, 0)
    steps = []
    bench.step_to = lambda position: (steps.append(position), bench.plant.step_to(position))
    bench.run("stepper_planner.py", "        step_to(position)", "        bench.step_to(position)")
    assert (min(steps), max(steps), steps[-1]) == (0, 16_000, 0)
    assert 0.2 < bench.plant.peak_utilisation <= 1
    assert bench.names["guard"].overloads() == 0


@pytest.mark.parametrize("way", ["", "-"])
@pytest.mark.parametrize("inertia_kgm2", [0.1, 0.6, 3])
def test_the_rotary_drive_reaches_its_speed_within_the_belts_limit(monkeypatch, tmp_path, inertia_kgm2, way):
    bench = Bench(monkeypatch, example_with(tmp_path, "rotary.toml", inertia_kgm2=inertia_kgm2), 1, 15_000)
    speeds = []
    apply = bench.set_torque
    bench.set_torque = lambda torque: (apply(torque), speeds.append(bench.speed_rad_s()))
    with pytest.raises(Finished):
        bench.run("rotary_drive.py", "CRUISE_RAD_S = ", f"CRUISE_RAD_S = {way}")
    assert speeds[-1] == pytest.approx(float(f"{way}150"), rel=0.02)
    assert bench.plant.peak_utilisation <= 1
    assert bench.names["axis"].guard.overloads() == 0
