"""Record an axis's ticks to a CSV file that `replay` reads."""

import contextlib
import time
from dataclasses import dataclass
from typing import Literal

from beltguard._device.device import Device
from beltguard._device.errors import LinkError
from beltguard._device.ports import is_native_usb
from beltguard._device.samples import CSV_HEADER
from beltguard._device.session import Session
from beltguard._errors import InputError
from beltguard._text.files import PathLike, replacing
from beltguard._text.outputs import RECORDING, check_output

Culprit = Literal["noise", "line", "host", "controller"]

_ROWS_A_FRAME = 6
_BITS_A_BYTE = 10
_FULL_LINE = (0.7, 1.05)  # of the baud rate. More than all of it shows that the port has no such limit
_REMEDIES = {
    "noise": "Frames arrived damaged. Check the cable, and keep it away from the motor's",
    "line": "The line was full. Use a higher --baud on both ends, or --every",
    "host": "This PC stopped reading for a while. Close other programs, or use --every",
    "controller": "The line had room, so the controller was too busy to send them. Call link.poll() more "
    "often, give the axis more ring_ticks, or use --every",
}


@dataclass
class Recording:
    rows: int = 0
    rows_lost: int = 0
    duration_s: float = 0.0
    peak_utilisation: float = 0.0
    lost_to: Culprit | None = None  # what has cost the lost rows

    def warnings(self) -> list[str]:
        return [f"{self.rows_lost} rows were lost. {_REMEDIES[self.lost_to]}."] if self.lost_to else []


class _Traffic:
    """What a session has been through since this was made."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._start = self._now()

    def culprit(self, result: Recording) -> Culprit:
        took_s, size, damaged, paused_s = (
            now - then for now, then in zip(self._now(), self._start, strict=True)
        )
        port, lost_share = self._session.port, result.rows_lost / (result.rows + result.rows_lost)
        if damaged * _ROWS_A_FRAME >= result.rows_lost / 2:
            return "noise"
        line_share = _BITS_A_BYTE * size / port.baudrate / max(took_s - paused_s, 1e-3)
        if _FULL_LINE[0] <= line_share <= _FULL_LINE[1] and not is_native_usb(port.port or ""):
            return "line"
        return "host" if paused_s >= lost_share * took_s / 2 else "controller"

    def _now(self) -> tuple[float, ...]:
        session = self._session
        return time.monotonic(), session.received_bytes, session.parser.damaged_frames, session.paused_s


def record(
    device: Device, path: PathLike, axis: str | None = None, *, seconds: float | None = None, every: int = 1
) -> Recording:
    """For `seconds` of the controller's ticks, or until Ctrl-C. Rows already written survive any failure.

    With `every`, each row is the worst of so many ticks.
    """
    if seconds is not None and not seconds > 0:
        raise InputError(f"the duration must be above 0 seconds, not {seconds:g}.")
    check_output(path, RECORDING, force=True)
    result = Recording()
    with device.stream(axis, every=every) as stream:
        samples = iter(stream)
        sample = next(samples)  # an axis that does not tick must not cost an older recording
        traffic = _Traffic(device._session)
        try:
            with (
                replacing(path, keep_partial=True) as file,
                contextlib.suppress(KeyboardInterrupt),
            ):
                file.write(f"{CSV_HEADER}\n".encode())
                while seconds is None or sample.time_s < seconds:
                    file.write(f"{sample.csv_row()}\n".encode())
                    result.rows += 1
                    result.rows_lost = stream.lost
                    result.duration_s = sample.time_s
                    result.peak_utilisation = max(result.peak_utilisation, sample.utilisation)
                    sample = next(samples)
        except LinkError as error:
            raise LinkError(f"{error} The {result.rows} rows so far are in {path}.") from None
        result.lost_to = traffic.culprit(result) if result.rows_lost else None
    return result
