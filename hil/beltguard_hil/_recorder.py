"""Keeps each test's outcome and measurements, and tells trouble with the rig from a failed belt test."""

import contextlib
import inspect
import re
import sys
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pytest

from beltguard import BeltguardError, DeviceError, InputError, RefusedError
from beltguard_fw import __version__
from beltguard_hil._results import Result
from beltguard_hil._settings import EXAMPLE_AXIS, Settings, read_settings

if TYPE_CHECKING:
    from beltguard_hil.rig import Rig

_NAME = "beltguard-recorder"
_MAX_LOG_NAME = 100
_TIMING_TEST = "test_axes_that_fit"  # whose figures the summary repeats


def recorder_of(config: pytest.Config) -> "Recorder":
    if not config.pluginmanager.has_plugin(_NAME):
        config.pluginmanager.register(Recorder(config), _NAME)
    recorder = config.pluginmanager.get_plugin(_NAME)
    assert isinstance(recorder, Recorder)
    return recorder


class Recorder:
    """A plugin of its own, registered by the first fixture that needs it."""

    def __init__(self, config: pytest.Config) -> None:
        self.results: dict[str, Result] = {}
        self.trouble: list[BeltguardError] = []
        self.assumed_keys: list[str] = []  # that the scenarios have added to the axis file
        self._config = config
        self._identity: dict[str, str] = {}
        self._page = ""
        self._is_interrupted = False

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self._config)

    def identify(self, rig: "Rig", record_property: Callable[[str, object], None]) -> None:
        hello, settings = rig.device.hello, self.settings
        self._identity = {
            "device": "simulator" if rig.is_simulator else "board",
            "board": hello.board,
            "interpreter": f"{hello.interpreter} on {hello.platform}",
            "firmware": f"{hello.firmware_version}, {hello.tick_kind} tick",
            "port": "sim" if rig.simulator else f"{settings.rig.port} at {settings.rig.baud} baud",
            "axis": rig.axis.name,
            "axis file": "the built-in example"
            if settings.axis_path == EXAMPLE_AXIS
            else settings.axis_path.name,
            "image checksum": f"{settings.compiled.checksum:08x}",
            "host": f"beltguard {__version__}",
        }
        for name, value in self._identity.items():
            record_property(name, value)

    def result_of(self, item: pytest.Item) -> Result:
        if item.nodeid not in self.results:
            log_name = re.sub(r"[^\w.]+", "-", item.nodeid.replace(".py::", ".")).strip("-")
            if len(log_name) > _MAX_LOG_NAME or log_name in (r.log_name for r in self.results.values()):
                log_name = f"{log_name[-_MAX_LOG_NAME:]}-{zlib.crc32(item.nodeid.encode()):08x}"
            purpose = inspect.cleandoc(getattr(item, "function", None).__doc__ or "")
            self.results[item.nodeid] = Result(item.path.stem, item.name, purpose, log_name)
        return self.results[item.nodeid]

    @contextlib.contextmanager
    def reporting_trouble(self) -> Iterator[None]:
        """After Ctrl-C no test is left to take an error from a teardown, so the last lines say it."""
        try:
            yield
        except BeltguardError as error:
            self.trouble.append(error)
            if not self._is_interrupted:
                raise

    def pytest_keyboard_interrupt(self) -> None:
        self._is_interrupted = True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        yield
        if result := self.results.get(item.nodeid):
            missed = [f"{m.name}: {m}" for m in result.measure.measurements if m.has_failed]
            if missed:
                pytest.fail("\n".join([*missed, *result.measure.notes]), pytrace=False)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if not _uses_rig(item):
            return report
        result, error = self.result_of(item), call.excinfo and call.excinfo.value
        errors: Sequence[Any] = getattr(error, "exceptions", [error])  # teardowns' errors come as a group
        if report.failed and all(_is_trouble(each, call.when) for each in errors):
            self.trouble += errors
            report.longrepr = "\n".join(dict.fromkeys(map(str, errors)))
            if call.when == "call":
                report.when = "setup"  # what pytest and JUnit count as an error
        if call.when == "teardown":
            report.user_properties += [(m.name, str(m)) for m in result.measure.measurements]
        result.add(report)
        return report

    @pytest.hookimpl(trylast=True)  # after Ctrl-C, pytest's own hook closes the rig
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        page = self._config.getoption("beltguard_html")
        if not page or "settings" not in vars(self):
            return
        from beltguard_hil._page import write_page

        path, axis = self._config.invocation_params.dir / page, self.settings.compiled.axis
        unfinished = sum(_uses_rig(item) and item.nodeid not in self.results for item in session.items)
        statistics = getattr(self._config.pluginmanager.get_plugin("terminalreporter"), "stats", {})
        left_out = {
            "not run": unfinished,
            "not selected": sum(map(_uses_rig, statistics.get("deselected", ()))),
        }
        try:
            results = [*self.results.values()]
            write_page(path, axis, self._identity, results, self._messages(), left_out, self._caveat())
            self._page = page
        except InputError as error:
            self.trouble.append(error)

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        terminalreporter.section("beltguard")
        for name, value in (self._identity | ({"report": self._page} if self._page else {})).items():
            terminalreporter.line(f"{name:16}{value}")
        for result in self.results.values():
            if result.name == _TIMING_TEST:
                for figure in result.measure.measurements:
                    terminalreporter.line(f"{figure.name}: {figure.reading}")
        for result in self.results.values():
            if result.traces and result.beyond_protection:
                share = 100 * result.traces[0].peak_share
                terminalreporter.line(
                    f"Beyond protection: {result.name}, at {share:.0f} % of the rating: "
                    f"{result.beyond_protection}."
                )
        if self.assumed_keys:
            terminalreporter.line(self._caveat())
        if self._identity.get("device") == "simulator":
            terminalreporter.line("No board was tested. Times on the simulator are emulated, and not judged.")

    def pytest_unconfigure(self) -> None:
        sys.stdout.flush()
        for message in self._messages():
            print(f"error: {message}", file=sys.stderr)

    def _caveat(self) -> str:
        if not self.assumed_keys:
            return ""
        return (
            "The axis file does not give all that the observer and the planner need, so the scenarios "
            f"assumed {', '.join(self.assumed_keys)}. Their results hold only once the file has the true "
            "figures, and the application moves by the planner."
        )

    def _messages(self) -> list[str]:
        return list(dict.fromkeys(map(str, self.trouble)))


def _is_trouble(error: object, phase: str) -> bool:
    """An exception in the firmware under test is a fault of that firmware, unless the board is too small."""
    if phase != "call":
        return isinstance(error, DeviceError | InputError)
    if isinstance(error, RefusedError) and error.reason == "failed":
        return "MemoryError" in str(error)
    return isinstance(error, DeviceError)


def _uses_rig(item: pytest.Item) -> bool:
    return "_beltguard_recorder" in getattr(item, "fixturenames", ())
