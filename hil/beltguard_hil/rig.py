"""The rig: one controller in test mode, on a board or in the simulator, and the means to restart it."""

import contextlib
import time

import pytest

from beltguard import DeviceError, InputError, LinkError, PushResult, RefusedError, Simulator, StoredAxis
from beltguard.bench import BenchDevice, ScratchGuard
from beltguard_hil._backup import Backup
from beltguard_hil._command import run_command, uninterrupted
from beltguard_hil._settings import SIMULATOR, Settings
from beltguard_hil._traffic import TrafficLog

__all__ = ["Rig"]

_SIMULATOR_TIMEOUT_S = 20  # a busy PC is no fault of the firmware
_TIMEOUT_S = 3.5
_RETRY_S = 0.1


class Rig:
    """Made by the `beltguard_rig` fixture. `device` stays the same object across restarts."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.axis = settings.compiled.axis
        self.stored_axis = settings.stored  # the axis under test, as a controller stores it
        self.simulator: Simulator | None = None  # only one that the rig has started
        with contextlib.ExitStack() as stack:
            port = settings.rig.port
            if port == SIMULATOR:
                simulator = Simulator(firmware=settings.firmware) if settings.firmware else Simulator()
                self.simulator = stack.enter_context(simulator)
                port = self.simulator.port
            self._traffic = TrafficLog()
            stack.callback(self._traffic.switch_to, None)
            self._log_as("start")
            timeout_s = _SIMULATOR_TIMEOUT_S if self.simulator else _TIMEOUT_S
            self.device = BenchDevice(port, settings.rig.baud, tap=self._traffic.add, timeout_s=timeout_s)
            stack.callback(self.device.close)
            self.guard = ScratchGuard(self.device)
            self._require_bench()
            self._require_current_firmware()
            self._backup = Backup(self.device, settings.out)
            self._cleanup = stack.pop_all()

    @property
    def is_simulator(self) -> bool:
        """Also true of a simulator that was started elsewhere and is reached by its port."""
        return self.device.hello.is_simulator

    def push(self, stored: StoredAxis | None = None) -> PushResult:
        """Push the axis under test, or another. Skips the test if the application does not allow that."""
        stored = stored or self.stored_axis
        status = self.device.status()
        if not status.is_safe_to_write:
            pytest.skip("the application has not declared it safe to write to flash")
        try:
            return self.device.push_stored(stored)
        except InputError as error:
            pytest.skip(str(error))
        except RefusedError as error:
            if error.reason in ("locked", "full", "units_differ"):
                pytest.skip(str(error))
            raise

    def require(self, command: str) -> None:
        """Skip the test unless the rig can do "reset" or "power_cycle"."""
        if not self.simulator and not getattr(self._settings.rig, command):
            pytest.skip(f"the rig has no {command} command: give one in a rig file")

    def reset(self) -> None:
        """Restart the controller and connect again, or skip the test."""
        self._restart("reset")

    def power_cycle(self) -> None:
        """Cut the controller's power and connect again, or skip the test."""
        self._restart("power_cycle")

    def reopen(self) -> None:
        """Close the port and connect again, waiting as long as a boot may take."""
        deadline_s = time.monotonic() + self._settings.rig.boot_s
        while True:
            try:
                self.device.reopen()
                return
            except LinkError:
                if time.monotonic() > deadline_s:
                    raise
                time.sleep(_RETRY_S)

    def _restart(self, command: str) -> None:
        self.require(command)
        self._require_bench()
        self.guard.load(self._settings.compiled.image)
        self._traffic.add("--", command.encode())
        self.device.close()  # should the command fail, putting things back opens it again
        if self.simulator:
            self.simulator.power_cycle()
        else:
            run_command(command, getattr(self._settings.rig, command), self._settings.rig_folder)
        self.reopen()
        # The scratch guard is in RAM alone, so it tells whether there was a restart.
        with contextlib.suppress(RefusedError):
            self.guard.state()
            raise DeviceError(f"the rig's {command} command did not restart the controller. Check it.")

    def _require_bench(self) -> None:
        status = self.device.status()
        if not status.is_test_mode:
            raise DeviceError(
                "the controller's test mode is off, so it may be driving a machine. On a bench, call "
                "TestMode(link) in its program, or get one with `beltguard hil --bench-main main.py`."
            )
        for axis in status.axes:
            if axis.is_moving:
                raise DeviceError(f"axis {axis.name!r} is moving. Stop it, and switch its drive off.")

    def _require_current_firmware(self) -> None:
        if self._settings.compiled.image[2] > self.device.hello.image_version:
            raise DeviceError("the controller's firmware is too old for this axis. Run `beltguard install`.")

    def _log_as(self, name: str) -> None:
        folder = self._settings.out / "traffic"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._traffic.switch_to(folder / f"{name}.log")
        except OSError as error:
            raise InputError(f"cannot write to {folder}: {error.strerror}. Choose another folder.") from None

    def _begin_test(self, log_name: str) -> None:
        self._log_as(log_name)
        self._require_bench()

    def _put_back(self, *, thorough: bool = False) -> None:
        """From whatever state a test or Ctrl-C has left the line and the controller in."""
        with uninterrupted():
            try:
                try:
                    self.device.reconnect()
                except LinkError:
                    self.reopen()
                with contextlib.suppress(RefusedError):  # a restart may have switched test mode off
                    self.guard.load(self._settings.compiled.image)  # ends a run
                self._backup.restore(thorough=thorough)
            except (DeviceError, InputError) as error:
                raise DeviceError(
                    f"the stored configuration may not be as it was: {error} {self._backup.remedy}"
                ) from None

    def _close(self) -> None:
        with self._cleanup:
            self._log_as("end")
            self._put_back(thorough=True)
