"""The records that a controller stores: an axis with its source files, and a trip."""

import json
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from beltguard._axis import load_axis
from beltguard._compiler import CompiledAxis, compile_axis
from beltguard._device.samples import CSV_HEADER, Flags, Sample, Scales
from beltguard._errors import DeviceError, InputError
from beltguard._text.files import PathLike, decode_text, read_bytes, write_file
from beltguard._text.outputs import AXIS_FILE, check_output
from beltguard_fw import _protocol as p
from beltguard_fw._stored_image import split_record

_MAX_SOURCE_BYTES = 1 << 20


@dataclass(frozen=True)
class StoredAxis:
    """An image with the files that it was compiled from, byte for byte."""

    name: str
    image: bytes
    axis_file: bytes
    belt_path: str | None = None  # of a user's belt file, as the axis file names it
    belt_file: bytes | None = None

    @classmethod
    def from_file(cls, path: PathLike) -> tuple["StoredAxis", CompiledAxis]:
        compiled = compile_axis(load_axis(path))
        name, belt_path = compiled.axis.name, compiled.axis.file.belt.type
        if len(name.encode()) > p.MAX_NAME_BYTES or not name.isprintable():
            raise InputError(
                f"{path}: name: a controller takes {p.MAX_NAME_BYTES} bytes of printable text. Shorten it."
            )
        axis_file = read_bytes(path, max_bytes=_MAX_SOURCE_BYTES)
        if not belt_path or not (Path(path).parent / belt_path).is_file():
            return cls(name, compiled.image, axis_file), compiled
        belt_file = read_bytes(Path(path).parent / belt_path, max_bytes=_MAX_SOURCE_BYTES)
        return cls(name, compiled.image, axis_file, belt_path, belt_file), compiled

    @classmethod
    def unpack(cls, record: bytes) -> "StoredAxis":
        try:
            _, name, image = split_record(record)
            packed = record[p.AXIS_RECORD_BYTES + len(name.encode()) + len(image) :]
            source = json.loads(zlib.decompress(packed)) if packed else {"axis": ""}
            belt_file = source["belt"].encode("latin-1") if "belt" in source else None
            return cls(name, image, source["axis"].encode("latin-1"), source.get("belt_path"), belt_file)
        except (ValueError, KeyError, zlib.error):
            raise DeviceError(
                "the controller's record of this axis cannot be read. Push the axis again."
            ) from None

    def pack(self) -> bytes:
        # Latin-1 maps every byte to one character, so any encoding survives the trip through JSON.
        source = {"axis": self.axis_file.decode("latin-1")}
        if self.belt_path and self.belt_file is not None:
            source |= {"belt_path": self.belt_path, "belt": self.belt_file.decode("latin-1")}
        name = self.name.encode()
        header = struct.pack(p.AXIS_RECORD, 0, len(name), len(self.image))
        record = header + name + self.image + zlib.compress(json.dumps(source).encode(), 9)
        if len(record) > p.MAX_RECORD_BYTES:
            raise InputError(
                f"axis {self.name!r} takes {len(record)} bytes even when compressed, and a controller stores "
                f"{p.MAX_RECORD_BYTES}. Shorten the comments in its files."
            )
        return record

    @property
    def text(self) -> str:
        return decode_text(self.axis_file, f"the stored file of axis {self.name!r}")

    def write(self, path: PathLike, *, overwrite: bool = False) -> list[Path]:
        """Write the axis file, and its belt file beside it. Returns what was written."""
        files = {Path(path): self.axis_file}
        if self.belt_path and self.belt_file is not None:
            belt_path = PureWindowsPath(self.belt_path)  # knows both separators
            # A path from a controller is not trusted to leave the folder.
            stays_inside = not belt_path.anchor and ".." not in belt_path.parts
            files[Path(path).parent.joinpath(*(belt_path.parts if stays_inside else [belt_path.name]))] = (
                self.belt_file
            )
        for target, content in files.items():
            check_output(target, AXIS_FILE, force=overwrite, content=content)
        for target, content in files.items():
            if Path(path).parent.is_dir():
                target.parent.mkdir(parents=True, exist_ok=True)
            write_file(target, content)
        return list(files)


@dataclass(frozen=True)
class Trip:
    """An axis's last trip, with the ticks around it. Their times count from the tick that tripped."""

    axis: str
    number: int
    flags: Flags
    is_latched: bool
    image_checksum: int
    samples: tuple[Sample, ...]

    @classmethod
    def unpack(cls, axis: str, record: bytes, latched_number: int | None) -> "Trip":
        number, flags, place, torque_shift, checksum = struct.unpack_from(p.TRIP_HEADER, record)
        scales = Scales.unpack(record, p.TRIP_HEADER_BYTES)
        samples = scales.samples(record[p.TRIP_HEADER_BYTES + p.SCALES_BYTES :], torque_shift, -place)
        return cls(axis, number, Flags(flags), number == latched_number, checksum, tuple(samples))

    @property
    def peak_utilisation(self) -> float:
        return max((sample.utilisation for sample in self.samples), default=0.0)

    def write_csv(self, path: PathLike) -> None:
        write_file(path, "\n".join([CSV_HEADER, *(sample.csv_row() for sample in self.samples), ""]))

    def plot(self, path: PathLike) -> None:
        from beltguard._device.plot import plot_samples

        title = f"Axis {self.axis}: trip {self.number}, {', '.join(self.flags.causes)}"
        plot_samples(path, title, self.samples, trip_time_s=0.0)
