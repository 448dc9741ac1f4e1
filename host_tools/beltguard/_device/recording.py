"""Record an axis's ticks to a CSV file that `replay` reads."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

from beltguard._device.device import Device
from beltguard._device.errors import LinkError
from beltguard._device.samples import CSV_HEADER
from beltguard._errors import InputError
from beltguard._text.files import PathLike


@dataclass
class Recording:
    rows: int = 0
    rows_lost: int = 0
    duration_s: float = 0.0
    peak_utilisation: float = 0.0


def record(
    device: Device, path: PathLike, axis: str | None = None, *, seconds: float | None = None, every: int = 1
) -> Recording:
    """For `seconds` of the controller's ticks, or until Ctrl-C. Rows already written survive any failure."""
    if seconds is not None and not seconds > 0:
        raise InputError(f"the duration must be above 0 seconds, not {seconds:g}.")
    if Path(path).suffix.lower() in (".toml", ".py", ".bin"):
        raise InputError(f"{path} is no name for a recording. End it in .csv.")
    result = Recording()
    with device.stream(axis, every=every) as stream:
        samples = iter(stream)
        sample = next(samples)  # an axis that does not tick must not cost an older recording
        try:
            with (
                Path(path).open("w", encoding="utf-8", newline="") as file,
                contextlib.suppress(KeyboardInterrupt),
            ):
                print(CSV_HEADER, file=file)
                while seconds is None or sample.time_s < seconds:
                    file.write(sample.csv_row() + "\n")
                    result.rows += 1
                    result.rows_lost = stream.lost
                    result.duration_s = sample.time_s
                    result.peak_utilisation = max(result.peak_utilisation, sample.utilisation)
                    sample = next(samples)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}. Choose another path.") from None
        except LinkError as error:
            raise LinkError(f"{error} The {result.rows} rows so far are in {path}.") from None
    return result
