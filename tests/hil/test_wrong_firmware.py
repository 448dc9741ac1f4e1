"""The suite must fail each of these firmwares, on the test that is meant to catch it."""

import shutil
import textwrap

import pytest

from beltguard._micropython import FIRMWARE_FOLDER, interpreter


def wrapped_check(body):
    """Replaces Guard.check, so the patch does not depend on how the tick is written."""
    head = "_real = Guard.check\ndef _wrong(self, speed, torque, accel):\n"
    return "__init__.py", head + textwrap.indent(textwrap.dedent(body), "    ") + "\nGuard.check = _wrong\n"


def changed_table(statement):
    return "_table.py", (
        "_real = _assemble\n"
        f"def _assemble(words, segments):\n    {statement}\n    return _real(words, segments)\n"
    )


LIMIT_2_PERCENT_HIGH = changed_table(
    "for at in range(1, len(segments), 4): segments[at] += segments[at] // 50"
)

# The module, what is added to its end, and the tests that must fail.
WRONG = {
    "limit 2 % high": (*LIMIT_2_PERCENT_HIGH, {"test_planner_limits", "test_limit_edges[TORQUE]"}),
    "no limit when braking": (
        *wrapped_check(
            "applied = _real(self, speed, torque, accel)\nreturn torque if speed * torque < 0 else applied"
        ),
        {"test_limit_edges[TORQUE]", "test_emergency_stop"},
    ),
    "sign ignored in overspeed": (
        *wrapped_check("return _real(self, abs(speed), torque, accel)"),
        {"test_overspeed"},
    ),
    "trip does not latch": (
        *wrapped_check("""
            applied = _real(self, speed, torque, accel)
            if self.trip() and not self.flags() & OVERLOAD:
                self.reset()
            return applied"""),
        {"test_trip_latches"},
    ),
    "allocation in the tick": (
        *wrapped_check("return _real(self, *[speed, torque, accel])"),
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
        *wrapped_check("applied = _real(self, speed, torque, accel)\nreturn 0 if self.trip() else applied"),
        {"test_vertical_axis_holds"},
    ),
    "acceleration ignored": (
        *wrapped_check("return _real(self, speed, torque, 0)"),
        {"test_stepper_without_torque_signal", "test_crash_trips_at_once"},
    ),
    "warning 2 % late": (*changed_table("words[_WARN_1024THS] += 20"), {"test_limit_edges[WARN]"}),
    "exception in the tick": (
        *wrapped_check("assert speed < 1 << 29\nreturn _real(self, speed, torque, accel)"),
        {"test_extreme_inputs"},
    ),
    "allocation in the estimator": (
        "estimator.py",
        "_Real = Estimator\nclass Estimator(_Real):\n"
        "    def update(self, speed):\n        return [self._hot.update(speed)][0]\n",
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
        environment.setenv("PYTHONPATH", str(tmp_path / "wrong"))
        run = hil("-k", "test_limit_edges and TORQUE")
    figures = {p.get("name"): p.get("value") for p in run.cases["test_limit_edges[TORQUE]"].iter("property")}
    assert run.status == 1
    assert figures["differences from the host"].startswith("0;")
    assert not figures["faults by the model"].startswith("0;")
