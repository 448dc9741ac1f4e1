"""The rig file: where the board is, and how to reset it and cut its power."""

import shlex
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from beltguard._errors import InputError
from beltguard._text.files import read_text
from beltguard._text.toml import StrictModel, parse_toml, validate

VERSION = 1
_MAX_BYTES = 64 * 1024


def _split(command: Any) -> Any:
    """Quotes group words. A backslash is an ordinary character, as Windows paths need."""
    if isinstance(command, str):
        words = shlex.shlex(command, posix=True, punctuation_chars=False)
        words.whitespace_split, words.escape, words.commenters = True, "", ""
        command = list(words)
        if shell_words := {"|", "||", "&&", ";", ">", "<", "&"}.intersection(command):
            raise ValueError(f"no shell runs it, so {min(shell_words)} has no meaning. Call a script")
    if not isinstance(command, list) or not command or not all(isinstance(word, str) for word in command):
        raise ValueError('must be a command, as "program argument" or ["program", "argument"]')
    return command


Command = Annotated[tuple[str, ...], BeforeValidator(_split)]
Text = Annotated[str, Field(min_length=1, max_length=4096)]


class RigFile(StrictModel):
    version: int = Field(default=VERSION, ge=1)
    port: Text = Field(description='the board\'s serial device, a pyserial URL, or "sim"')
    baud: int = Field(default=115200, ge=1200, le=12_000_000)
    axis: Text | None = None
    reset: Command | None = None
    power_cycle: Command | None = None
    boot_s: float = Field(default=15, ge=0.1, le=600)


def load_rig_file(path: Path) -> RigFile:
    data = parse_toml(read_text(path, max_bytes=_MAX_BYTES), str(path))
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise InputError(f"{path} is a rig file of version {data['version']}. Update beltguard to read it.")
    return validate(RigFile, data, path)
