"""Start pytest on the suite, and turn its outcome into the command's exit status."""

import os
import signal
import sys
import traceback
from pathlib import Path

import pytest

from beltguard import DeviceError, InputError

_SUITE = Path(__file__).parent / "_suite"
EXIT_FAILED, EXIT_BAD_INPUT, EXIT_DEVICE, EXIT_INTERRUPTED = 1, 2, 3, 130


class _Supervisor:
    """Refuses bad input before any file is written, and stops once the rig is beyond use."""

    def __init__(self) -> None:
        self.trouble: list[Exception] = []
        self.has_errors = self.is_interrupted = False
        self.passed = self.skipped = 0

    @pytest.hookimpl(tryfirst=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> int | None:
        from beltguard_hil._settings import read_settings

        try:
            read_settings(config)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            return pytest.ExitCode.USAGE_ERROR
        return None

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self._session = session
        # The way from the working folder into the installed package would stand before each test's name.
        session.config.cwd_relative_nodeid = lambda nodeid: nodeid  # type: ignore[method-assign]

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.passed += report.passed and report.when == "call"
        self.skipped += report.skipped
        if report.failed and report.when != "call":
            self.has_errors = True
            self._session.shouldfail = "stopping after trouble with the rig"

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.is_interrupted = excinfo.type is KeyboardInterrupt

    def pytest_unconfigure(self, config: pytest.Config) -> None:
        from beltguard_hil._recorder import recorder_of

        self.trouble += recorder_of(config).trouble


def main(arguments: list[str]) -> int:
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS"):
        os.environ.pop(name, None)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a cancelled job puts things back too

    supervisor = _Supervisor()
    own = [
        str(_SUITE),
        f"--config-file={_SUITE / 'pytest.ini'}",
        f"--rootdir={_SUITE}",
        f"--confcutdir={_SUITE}",
    ]
    try:
        code = pytest.main([*own, *arguments], [supervisor])
    except Exception:  # left to Python, this would be status 1, as for a failed belt test
        traceback.print_exc()
        return EXIT_DEVICE
    if any(isinstance(error, DeviceError) for error in supervisor.trouble):
        return EXIT_DEVICE
    if supervisor.is_interrupted:
        return EXIT_INTERRUPTED
    if supervisor.trouble or code in (pytest.ExitCode.USAGE_ERROR, pytest.ExitCode.NO_TESTS_COLLECTED):
        return EXIT_BAD_INPUT
    if code == pytest.ExitCode.TESTS_FAILED and not supervisor.has_errors:
        return EXIT_FAILED
    if not code and supervisor.skipped and not supervisor.passed:
        print("error: every test was skipped, so nothing was tested. The list says why.", file=sys.stderr)
        return EXIT_BAD_INPUT
    return EXIT_DEVICE if code else 0
