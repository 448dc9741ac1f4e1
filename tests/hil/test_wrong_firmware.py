"""The suite must fail each of these firmwares, on the test that is meant to catch it."""

import os
import shutil
import textwrap

import pytest

from beltguard._micropython import FIRMWARE_FOLDER, interpreter

WRAPPER = """
def _wrong(self, _real):
    def {method}({arguments}):
{body}
    return {method}

def _init(self, *arguments, **keywords):
    _real_init(self, *arguments, **keywords)
    self.{method} = _wrong(self, self.{method})

_real_init, {owner}.__init__ = {owner}.__init__, _init
"""


def wrapped(module, owner, method, arguments, body):
    """Replaces a method of each instance, so the patch does not depend on how the tick is written."""
    body = textwrap.indent(textwrap.dedent(body), 8 * " ")
    return module, WRAPPER.format(owner=owner, method=method, arguments=arguments, body=body)


def wrapped_check(body):
    return wrapped("__init__.py", "Guard", "check", "speed, torque, accel", body)


def wrapped_observer(body):
    return wrapped("observer.py", "Observer", "step", "position, torque", body)


def changed_table(statement):
    return "_table.py", (
        "_real = _assemble\n"
        f"def _assemble(image, words, segments):\n    {statement}\n    return _real(image, words, segments)\n"
    )


LIMIT_2_PERCENT_HIGH = changed_table(
    "for at in range(1, len(segments), 4): segments[at] += segments[at] // 50"
)

# The module, what is added to its end, and the tests that must fail.
WRONG = {
    "limit 2 % high": (*LIMIT_2_PERCENT_HIGH, {"test_planner_limits", "test_limit_edges[TORQUE]"}),
    "no limit when braking": (
        *wrapped_check(
            "applied = _real(speed, torque, accel)\nreturn torque if speed * torque < 0 else applied"
        ),
        {"test_limit_edges[TORQUE]"},
    ),
    "sign ignored in overspeed": (
        *wrapped_check("return _real(abs(speed), torque, accel)"),
        {"test_overspeed"},
    ),
    "trip does not latch": (
        *wrapped_check("""
            applied = _real(speed, torque, accel)
            if self.trip() and not self.flags() & OVERLOAD:
                self.reset()
            return applied"""),
        {"test_trip_latches"},
    ),
    "allocation in the tick": (
        *wrapped_check("return _real(*[speed, torque, accel])"),
        {"test_tick_allocates_nothing"},
    ),
    "image checksum skipped": ("_image.py", "crc32 = checksum = lambda image: 0\n", {"test_damaged_image"}),
    "frame checksum skipped": (
        "_frames.py",
        "_real = decode\ndecode = lambda text: _real(text) or a2b_base64(text.replace(b'-', b'C'))[:-4]\n",
        {"test_damaged_frame"},
    ),
    "trip one tick late": (
        *changed_table("words[_TRIP_LEVEL] += 2"),
        {"test_sustained_overload[TORQUE]", "test_trip_delay"},
    ),
    "trip on the first sample": (
        *changed_table("words[_TRIP_LEVEL] = 2"),
        {"test_one_sample_spike"},
    ),
    "torque cut on a trip": (
        *wrapped_observer("applied = _real(position, torque)\nreturn 0 if self._guard.trip() else applied"),
        {"test_vertical_axis_holds"},
    ),
    "acceleration ignored": (
        *wrapped_check("return _real(speed, torque, 0)"),
        {"test_crash_trips_at_once"},
    ),
    "observer blind to the position": (
        *wrapped_observer("return _real(0, torque)"),
        {"test_stuck_torque", "test_stepper_without_torque_signal"},
    ),
    "allocation in the planner": (
        *wrapped("planner.py", "Planner", "step", "", "return [_real()][0]"),
        {"test_whole_tick_allocates_nothing"},
    ),
    "a trip is not restored": (
        "_probe.py",
        "latch = lambda guard, flags: None\n",
        {"test_trip_survives[reset]"},
    ),
    "warning 2 % late": (*changed_table("words[_WARN_1024THS] += 20"), {"test_limit_edges[WARN]"}),
    "exception in the tick": (
        *wrapped_check("assert speed < 1 << 29\nreturn _real(speed, torque, accel)"),
        {"test_extreme_inputs"},
    ),
    "allocation in the estimator": (
        *wrapped("estimator.py", "Estimator", "update", "speed", "return [_real(speed)][0]"),
        {"test_tick_allocates_nothing"},
    ),
    "telemetry skips samples": (
        "_telemetry.py",
        "_real = Telemetry.watch\nTelemetry.watch = lambda *arguments: _real(*arguments[:-1], 2)\n",
        {"test_telemetry"},
    ),
    "leak": (
        "_telemetry.py",
        "_kept, _real = [], Telemetry.watch\n"
        "Telemetry.watch = lambda *arguments: (_kept.append(bytes(1500)), _real(*arguments))\n",
        {"test_soak"},
    ),
    "a save is cut short": (
        "_store.py",
        "_real = Record._write\nRecord._write = lambda self, *head: _real(self, *head[:2], head[2][:40])\n",
        {"test_axis_survives[power_cycle]"},
    ),
}


def patched_firmware(folder, module, patch):
    copy = shutil.copytree(
        FIRMWARE_FOLDER, folder / "beltguard_fw", ignore=shutil.ignore_patterns("__pycache__")
    )
    with (copy / module).open("a") as file:
        file.write("\n" + patch)
    return copy


def choice_of(tests):
    return " or ".join(f"({test.replace('[', ' and ').rstrip(']')})" for test in tests)


@pytest.mark.parametrize("fault", WRONG)
def test_the_suite_catches(fault, hil, tmp_path):
    module, patch, tests = WRONG[fault]
    if fault.startswith(("allocation", "leak")) and not interpreter().is_micropython:
        pytest.skip("CPython has no heap to watch")
    firmware = patched_firmware(tmp_path / "wrong", module, patch)
    run = hil(f"--beltguard-firmware={firmware}", "--soak", 0.2, "-k", choice_of(tests))
    assert (run.status, run.having("error")) == (1, set()), run.out
    assert tests <= run.having("failure"), run.out


def test_a_wrong_firmware_cannot_agree_with_itself(hil, tmp_path):
    """Here the copy is the host's firmware as well. The model in floats still objects."""
    module, patch = LIMIT_2_PERCENT_HIGH
    patched_firmware(tmp_path / "wrong", module, patch)
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("PYTHONPATH", str(tmp_path / "wrong"), prepend=os.pathsep)
        run = hil("-k", "test_limit_edges and TORQUE")
    figures = run.figures("test_limit_edges[TORQUE]")
    assert (run.status, figures["differences from the host"]) == (1, 0)
    assert figures["faults by the model"] > 0


def test_a_planner_that_overloads_the_belt_fails_though_it_agrees_with_itself(hil, tmp_path):
    """It leaves out the smoothing, on the host as well. Only the plant's own belt force can object."""
    patch = "\n".join(
        [
            "_real = _image.spring_words",
            "def _unsmoothed(image):",
            "    words, at = list(_real(image)), _PLAN - _MOTOR",
            "    taps = words[at + _TAPS] if words[at:] else 0",
            "    for tap in range(taps):",
            "        words[at + _WEIGHTS + tap] = (tap == 0) << _WEIGHT_BITS",
            "    return words",
            "_image.spring_words = _unsmoothed",
        ]
    )
    patched_firmware(tmp_path / "wrong", "_spring.py", patch)
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("PYTHONPATH", str(tmp_path / "wrong"), prepend=os.pathsep)
        run = hil("-k", "test_stepper_without_torque_signal")
    figures = run.figures("test_stepper_without_torque_signal")
    assert run.status == 1
    assert figures["differences from the host"] == 0
    assert figures["peak load, guard on"] > 110
