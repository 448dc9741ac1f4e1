"""The plugin's options and the rig file, merged and checked before anything is touched."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from beltguard import CompiledAxis, InputError, StoredAxis
from beltguard.bench import RigFile, load_rig_file

SIMULATOR = "sim"
EXAMPLE_AXIS = Path(__file__).parent / "bench" / "example.toml"

_MAX_SOAK_S = 366 * 24 * 3600


@dataclass(frozen=True)
class Settings:
    rig: RigFile  # with the options' port and baud rate
    rig_folder: Path  # where its commands run
    axis_path: Path
    stored: StoredAxis
    compiled: CompiledAxis
    soak_s: float
    out: Path
    firmware: Path | None


def read_settings(config: pytest.Config) -> Settings:
    """An option overrides the rig file."""

    def path(name: str) -> Path | None:
        given: str | None = config.getoption(f"beltguard_{name}")
        return config.invocation_params.dir / given if given else None

    rig_path, firmware, soak_s = path("rig"), path("firmware"), config.getoption("beltguard_soak")
    rig = load_rig_file(rig_path) if rig_path else RigFile(port=SIMULATOR)
    rig_folder = rig_path.parent if rig_path else config.invocation_params.dir
    given = {key: config.getoption(f"beltguard_{key}") for key in ("port", "baud")}
    rig = rig.model_copy(update={key: value for key, value in given.items() if value is not None})
    if not rig.port:
        raise InputError("the port is empty. Name one, or leave the option out for the simulator.")
    if rig.baud < 1200:
        raise InputError(f"the baud rate must be 1200 or more, not {rig.baud}.")
    if not 0 < soak_s <= _MAX_SOAK_S:
        raise InputError(f"the soak must last more than 0 s and at most a year, not {soak_s:g} s.")
    if firmware and (rig.port != SIMULATOR or not (firmware / "link.py").is_file()):
        raise InputError("--beltguard-firmware is for the simulator, and names a copy of beltguard_fw.")

    axis_path = path("axis") or (rig_folder / rig.axis if rig.axis else EXAMPLE_AXIS)
    stored, compiled = StoredAxis.from_file(axis_path)
    out = path("out") or config.invocation_params.dir
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is not a folder. Choose another for the results.")
    for report in filter(None, (path("html"), config.getoption("xmlpath", None))):
        if Path(report).exists() and any(map(Path(report).samefile, filter(None, (axis_path, rig_path)))):
            raise InputError(f"{report} is an input of this command. Choose another output path.")
        parent = next(folder for folder in Path(report).resolve().parents if folder.exists())
        if Path(report).is_dir() or not parent.is_dir():
            raise InputError(f"cannot write a report to {report}. Name a file, in a folder.")
    return Settings(rig, rig_folder, axis_path, stored, compiled, soak_s, out, firmware)
