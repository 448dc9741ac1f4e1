"""Read text as people save it, and write files whole or not at all."""

import codecs
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from beltguard._errors import BeltguardError, InputError

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_FOREIGN_WORD = re.compile(rb"[\xa1-\xff]{4}")


def detect_encoding(head: bytes, *, whole: bool = True) -> str:
    """The encoding of a text that starts with `head`, or that is `head` if `whole`."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    # Statistics cannot tell code pages apart from a lone ° or ü, so the common one goes first,
    # unless there are whole words outside ASCII, as in Cyrillic or Chinese.
    for encoding in ("utf-8",) if _FOREIGN_WORD.search(head) else ("utf-8", "cp1252"):
        try:
            codecs.getincrementaldecoder(encoding)().decode(head, final=whole)
        except UnicodeDecodeError:
            continue
        return encoding

    from charset_normalizer import from_bytes

    # The ASCII lines would only dilute the statistics.
    sample = b"\n".join(line for line in head.splitlines()[: None if whole else -1] if not line.isascii())
    guess = from_bytes(sample, cp_isolation=_WINDOWS_CODE_PAGES).best()
    return guess.encoding if guess else "latin-1"


def read_bytes(path: PathLike, *, max_bytes: int) -> bytes:
    """The file's content. A larger file than `max_bytes` is refused without being read to its end."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path.") from None
    if len(data) > max_bytes:
        raise InputError(f"{path} is over the limit of {max_bytes // 1024} KiB. Is it the right file?")
    return data


def decode_text(data: bytes, origin: PathLike) -> str:
    """`data` as text with LF line ends, whatever its encoding."""
    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{origin}: byte {error.start} is not {encoding}. Save the file as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{origin} is not a text file. Is it the right file?")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: PathLike, *, max_bytes: int) -> str:
    """The file's text with LF line ends, whatever its encoding."""
    return decode_text(read_bytes(path, max_bytes=max_bytes), path)


def write_file(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one."""
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


@contextmanager
def replacing(path: PathLike, *, keep_partial: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete.

    With `keep_partial`, what was written outlasts any error but a failed write that would cost an old file.
    """
    target = Path(path)
    try:
        # A pipe or a device must not be replaced, and a new file has nothing to lose.
        if not target.is_file() and (keep_partial or target.exists()):
            with target.open("wb") as file:
                yield file
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as file:
                try:
                    yield file
                except BeltguardError:
                    if keep_partial:
                        _put_in_place(file, draft, target)
                    raise
                _put_in_place(file, draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another path.") from None


def _put_in_place(file: BinaryIO, draft: Path, target: Path) -> None:
    file.flush()
    os.fsync(file.fileno())  # some file systems tell of a full disk only now
    file.close()
    with suppress(OSError):
        shutil.copymode(target, draft)
    draft.replace(target)
