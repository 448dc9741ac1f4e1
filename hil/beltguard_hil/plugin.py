"""The pytest plugin: options and fixtures. It does nothing until a test asks for one of them.

pytest imports this in every run, so the rest of beltguard is imported only where it is needed.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from beltguard import Axis, Device
    from beltguard.bench import ScratchGuard
    from beltguard_hil._recorder import Recorder
    from beltguard_hil.measure import Measure
    from beltguard_hil.rig import Rig


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("beltguard", "beltguard's HIL rig").addoption
    add("--beltguard-port", metavar="PORT", help="A serial device or pyserial URL. Default: the simulator.")
    add("--beltguard-baud", metavar="BAUD", type=int, help="Default: 115200.")
    add("--beltguard-axis", metavar="FILE", help="The axis under test. Default: an example.")
    add(
        "--beltguard-rig", metavar="FILE", help="A rig file, with the port and commands to restart the board."
    )
    add("--beltguard-soak", metavar="SECONDS", type=float, default=4.0, help="Default: 4.")
    add("--beltguard-out", metavar="FOLDER", default="hil-results", help="For traffic and backups.")
    add("--beltguard-html", metavar="FILE", help="Write the results as a page.")
    add("--beltguard-firmware", metavar="FOLDER", help="Another copy of beltguard_fw, for the simulator.")


@pytest.fixture(scope="session")
def _beltguard_recorder(pytestconfig: pytest.Config) -> "Recorder":
    from beltguard_hil._recorder import recorder_of

    return recorder_of(pytestconfig)


@pytest.fixture(scope="session")
def _beltguard_connection(
    _beltguard_recorder: "Recorder", record_testsuite_property: Callable[[str, object], None]
) -> Iterator["Rig"]:
    from beltguard_hil.rig import Rig

    rig = Rig(_beltguard_recorder.settings)
    try:
        _beltguard_recorder.identify(rig, record_testsuite_property)
        yield rig
    finally:
        with _beltguard_recorder.reporting_trouble():
            rig._close()


@pytest.fixture(scope="session")
def beltguard_axis(_beltguard_recorder: "Recorder") -> "Axis":
    """The axis under test."""
    return _beltguard_recorder.settings.compiled.axis


@pytest.fixture
def beltguard_rig(
    request: pytest.FixtureRequest, _beltguard_recorder: "Recorder", _beltguard_connection: "Rig"
) -> Iterator["Rig"]:
    """The rig. The test's traffic is saved, and the stored configuration is put back after it."""
    _beltguard_connection._begin_test(_beltguard_recorder.result_of(request.node).log_name)
    yield _beltguard_connection
    with _beltguard_recorder.reporting_trouble():
        _beltguard_connection._put_back()


@pytest.fixture
def beltguard_device(beltguard_rig: "Rig") -> "Device":
    """The controller."""
    return beltguard_rig.device


@pytest.fixture
def beltguard_guard(beltguard_rig: "Rig") -> "ScratchGuard":
    """A fresh scratch guard on the controller, loaded with the axis under test."""
    beltguard_rig.guard.load(beltguard_rig.axis)
    return beltguard_rig.guard


@pytest.fixture
def beltguard_measure(
    request: pytest.FixtureRequest, _beltguard_recorder: "Recorder", beltguard_rig: "Rig"
) -> "Measure":
    """Records a figure beside its limits, and fails the test if it is outside them."""
    measure = _beltguard_recorder.result_of(request.node).measure
    measure.is_simulator = beltguard_rig.is_simulator
    return measure
