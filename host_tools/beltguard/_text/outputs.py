"""The one rule for every output: a command replaces a file of its own kind, and another only by force."""

import mimetypes
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from beltguard._errors import InputError
from beltguard._text.files import PathLike

_READ_BYTES = 1 << 16  # at each end of a file
# Formats that the standard library's table lacks, in some of its versions.
_MORE_FORMATS = (
    "toml yaml yml ini cfg md rst log pyi mpy cpp cc cxx hpp hh ino rs java s asm inc hex ihex uf2 elf"
    " xlsx ods docx odt gz bz2 xz 7z webp jsonl parquet npy npz mat"
)


@dataclass(frozen=True)
class Kind:
    """A kind of file that some command writes."""

    name: str
    suffixes: tuple[str, ...]
    """The usual ones."""
    mark: bytes | None = None
    """A pattern that tells such a file by its content. None for what people edit, which is never replaced."""
    also: tuple[str, ...] = ()
    """Other suffixes that promise nothing else."""


AXIS_FILE = Kind("an axis file", (".toml",), also=(".txt",))
BELT_FILE = Kind("a belt file", (".toml",), also=(".txt",))
PROGRAM = Kind("a program", (".py",))
IMAGE = Kind("an image", (".bin", ".py"), rb"\A(BG[\x01-\x08]|# An axis image, written by)")
RECORDING = Kind(
    "a recording", (".csv",), rb"\Atime_s,speed_rpm,torque_nm,accel_rpm_s,applied_nm,", also=(".txt", ".log")
)
PICTURE = Kind("a picture", (".png", ".svg", ".pdf"), rb"\A(\x89PNG|(<\?xml|%PDF).*Matplotlib)")
REPORT = Kind("a report", (".html",), rb"\A\s*<!doctype html>.*Written by beltguard", also=(".htm",))
RIG_REPORT = Kind(
    "a report of the rig", (".html",), rb"\A\s*<!doctype html>.*<title>[^<]*HIL test", also=(".htm",)
)
JUNIT = Kind("a JUnit file", (".xml",), rb"\A<\?xml[^>]*>\s*<testsuite")


def check_output(
    path: PathLike | None,
    kind: Kind,
    *,
    force: bool = False,
    inputs: Iterable[PathLike | None] = (),
    content: bytes | None = None,
) -> None:
    """Call it before any work. InputError unless a file of this kind may be written at `path`.

    A file that already holds `content` loses nothing. Force overrides neither the suffix nor an input.
    """
    if path is None:
        return
    target = Path(path)
    try:
        is_taken = target.is_file()
        if is_taken and any(
            source and Path(source).exists() and target.samefile(source) for source in inputs
        ):
            raise InputError(f"{path} is an input of this command. Choose another output path.")
        _check_suffix(target, kind)
        if force or not is_taken or _may_be_replaced(target, kind, content):
            return
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another path.") from None
    cause = (
        f"is not {kind.name} that beltguard wrote"
        if kind.mark
        else "differs"
        if content
        else "may hold your work"
    )
    raise InputError(
        f"{path} exists already, and {cause}. Choose another name, or add --force to replace it."
    )


def _check_suffix(path: Path, kind: Kind) -> None:
    suffix = path.suffix.lower()
    is_known = suffix[1:] in _MORE_FORMATS.split() or any(
        suffix in t for t in mimetypes.MimeTypes().types_map
    )
    # A picture takes its format from its name, so it needs one of its own.
    if suffix not in kind.suffixes + kind.also and (is_known or kind is PICTURE):
        *others, last = kind.suffixes
        endings = f"{', '.join(others)} or {last}" if others else last
        raise InputError(
            f"{path} is no name for {kind.name}, since it promises another format. End it in {endings}."
        )


def _may_be_replaced(path: Path, kind: Kind, content: bytes | None) -> bool:
    size = path.stat().st_size
    if content is not None and size == len(content) and path.read_bytes() == content:
        return True
    with path.open("rb") as file:
        head = file.read(_READ_BYTES)
        file.seek(max(len(head), size - _READ_BYTES), os.SEEK_SET)
        return not size or bool(kind.mark and re.match(kind.mark, head + file.read(), re.DOTALL))
