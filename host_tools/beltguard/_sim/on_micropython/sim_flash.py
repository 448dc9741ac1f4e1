"""A power cut in the middle of a flash write."""

import builtins

_open = builtins.open


class PowerCut(BaseException):
    """No handler in the firmware sees it, and nothing more is written after it."""


class _FailingFile:
    bytes_left = 0

    def __init__(self, path: str) -> None:
        self._file = _open(path, "wb")

    def __enter__(self) -> "_FailingFile":
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def write(self, data: bytes) -> int:
        written = self._file.write(data[: _FailingFile.bytes_left])
        _FailingFile.bytes_left -= written
        if written < len(data):
            builtins.open = _open
            raise PowerCut
        return written


def cut_power_after(size: "int | None") -> None:
    """The power fails once this many more bytes have been written. None calls that off."""
    _FailingFile.bytes_left = size or 0
    builtins.open = _open if size is None else _open_to_fail


def _open_to_fail(path: str, mode: str = "r") -> object:
    return _FailingFile(path) if "w" in mode else _open(path, mode)
