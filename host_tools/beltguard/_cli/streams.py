"""Standard output and error, guarded so that a full disk or a closed pipe never looks like a verdict."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast


class OutputLostError(Exception):
    """It is no OSError, which typer and rich would turn into exit status 1."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"cannot write the output: {cause.strerror}. Send it somewhere else.")
        self.is_closed_pipe = isinstance(cause, BrokenPipeError)


class _Guarded:
    def __init__(self, stream: TextIO, *, is_needed: bool) -> None:
        self._stream = stream
        self._is_needed = is_needed
        self._error: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack ² or µ

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._watched():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._watched():
            self._stream.flush()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # What is still in the buffer would fail again when Python exits.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            self._error = error
        # Again at each later use, since a library may have swallowed the first.
        if self._error and self._is_needed:
            raise OutputLostError(self._error)


@contextmanager
def guarded_errors() -> Iterator[None]:
    """A command goes on without its warnings."""
    with redirect_stderr(cast(TextIO, _Guarded(sys.stderr or io.StringIO(), is_needed=False))):
        yield


@contextmanager
def guarded_output() -> Iterator[None]:
    """OutputLostError as soon as a result cannot be written, and at the latest on the way out."""
    with redirect_stdout(cast(TextIO, _Guarded(sys.stdout or io.StringIO(), is_needed=True))):
        try:
            yield
        finally:
            sys.stdout.flush()
