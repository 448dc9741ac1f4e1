"""Turn an axis into the image that the guard loads."""

import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

from beltguard._axis import Axis, motion_profile, rigid_warnings
from beltguard._compiler.fixed_point import encode_constants, encode_curve, limit_array
from beltguard._compiler.resolution import check_units, estimator_warnings, finest_units
from beltguard._compiler.sensing import check_sensing, sensing_warnings
from beltguard._compiler.spring import spring_words
from beltguard._errors import InputError
from beltguard._text.files import PathLike, write_file
from beltguard_fw import Guard, _image

__all__ = ["CompiledAxis", "compile_axis", "finest_units", "write_image"]

_BYTES_A_LINE = 24


@dataclass(frozen=True)
class CompiledAxis:
    """An axis with its image, which `beltguard_fw.Guard` takes."""

    axis: Axis
    image: bytes
    warnings: tuple[str, ...]

    @property
    def checksum(self) -> int:
        """The CRC-32 that ends the image."""
        return _image.checksum(self.image)


def compile_axis(axis: Axis) -> CompiledAxis:
    """InputError where the units are too coarse or too fine, with a scale that would work."""
    check_units(axis)
    check_sensing(axis)
    version = _image.VERSION if axis.motor else _image.RIGID_VERSION
    is_observed = axis.motor and axis.units.counts_per_rev
    profile = motion_profile(axis) if is_observed else None
    array = limit_array(axis)
    units = axis.units
    body = b"".join(
        [
            struct.pack(_image.HEADER, _image.MAGIC, version, len(array.data) // struct.calcsize(_image.ROW)),
            struct.pack(
                _image.SCALES,
                units.rpm_per_count,
                units.rpm_s_per_count,
                units.nm_per_count,
                axis.guard.tick_hz,
            ),
            encode_constants(axis),
            encode_curve(axis, array),
            array.data,
        ]
    )
    if axis.motor:
        words = spring_words(axis, profile)
        body += struct.pack(_image.SPRING_COUNT, len(words)) + struct.pack(f"<{len(words)}i", *words)
    image = body + struct.pack("<I", zlib.crc32(body))
    try:
        Guard(image)
    except ValueError:
        raise InputError(
            f"the limit falls from {axis.force_limit_n(0):.4g} N to "
            f"{axis.force_limit_n(axis.top_speed_rpm):.4g} N, which is more than the guard can resolve. "
            "Lower drive.max_speed_rpm, or check the belt's table."
        ) from None
    noise = sensing_warnings(axis, profile) if is_observed else estimator_warnings(axis)
    return CompiledAxis(axis, image, (*axis.warnings, *rigid_warnings(axis), *noise))


def write_image(compiled: CompiledAxis, path: PathLike) -> None:
    """A `.py` path gets a module that defines IMAGE, to import or freeze. Any other gets the bytes."""
    write_file(path, _as_module(compiled) if Path(path).suffix.lower() == ".py" else compiled.image)


def _as_module(compiled: CompiledAxis) -> str:
    axis, image = compiled.axis, compiled.image
    lines = [
        "# An axis image, written by `beltguard compile`. Do not edit.",
        f"# One count: {axis.units.rpm_per_count:.6g} rpm, {axis.units.rpm_s_per_count:.6g} rpm/s, "
        f"{axis.units.nm_per_count:.6g} Nm. Ticks a second: {axis.guard.tick_hz:g}.",
        f"NAME = {axis.name!a}",
        f"BELT = {axis.belt.id!a}",
        "IMAGE = (",
    ]
    for start in range(0, len(image), _BYTES_A_LINE):
        escaped = "".join(f"\\x{byte:02x}" for byte in image[start : start + _BYTES_A_LINE])
        lines.append(f'    b"{escaped}"')
    return "\n".join([*lines, ")", ""])
