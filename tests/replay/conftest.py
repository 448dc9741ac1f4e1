from pathlib import Path

import numpy as np
import pytest

from beltguard._axis import load_axis
from beltguard._logs import Log, LogOptions
from beltguard._replay.readings import Rigid

SLIDE = Path(__file__).parents[1] / "formats" / "release-0.1.0" / "examples" / "slide.toml"  # a rigid belt


@pytest.fixture(scope="session")
def slide_file():
    """50 kg on AT10: 95.49 Nm at rest, 72.61 Nm at 1000 rpm, 2500 rpm at most, 4 mm/s an rpm."""
    return SLIDE


@pytest.fixture(scope="session")
def slide():
    return load_axis(SLIDE)


@pytest.fixture
def write_log(tmp_path):
    def write(content):
        path = tmp_path / "log.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(slide, write_log):
    """Reads a log's text without the guard, and returns the Log with each whole signal as an attribute."""

    def read_log(content, axis=slide, **options):
        log = Log(write_log(content), axis, LogOptions(**options))
        parts = list(log.samples())
        reading = Rigid(axis, log)
        log.accel_rpm_s = np.concatenate([reading.accel_rpm_s(part) for part in parts]).tolist()
        for name in ("lines", "time_s", "speed_rpm", "torque_nm"):
            setattr(log, name, np.concatenate([getattr(part, name) for part in parts]).tolist())
        log.said = "\n".join(log.warnings() + log.doubts())
        return log

    return read_log
