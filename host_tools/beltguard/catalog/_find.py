"""The built-in belts, and finding a belt by the name that a user gives it."""

import difflib
import re
from functools import cache
from pathlib import Path

from beltguard._errors import InputError, shorten
from beltguard.catalog._belt import Belt
from beltguard.catalog._load import load_belt

BELTS_FOLDER = Path(__file__).with_name("belts")


def list_belts() -> list[Belt]:
    """Every built-in belt, by family and name."""
    return [built_in(belt_id) for belt_id in built_in_ids()]


def find_belt(name: str, folder: Path | None = None) -> Belt:
    """The belt with this id, alias or profile, or the one in this belt file, relative to `folder`."""
    name = name.strip()
    if name.lower().endswith(".toml"):
        return load_belt(_path(name, folder))
    wanted = folded(name)
    matches = [belt_id for belt_id in built_in_ids() if wanted in _names(belt_id)]
    if not matches:
        matches = [belt.id for belt in list_belts() if wanted in _names(belt.id, *belt.aliases)]
    if len(matches) == 1:
        return built_in(matches[0])
    if matches:
        raise InputError(f'the belt "{name}" is ambiguous. Choose one of {", ".join(matches)}.')
    if _is_file(_path(name, folder)):
        return load_belt(_path(name, folder))
    raise InputError(
        f'there is no belt "{shorten(name)}".{_suggestion(wanted)} '
        "`beltguard catalog list` shows the ids; the name of a belt file ends in .toml."
    )


@cache
def built_in_ids() -> tuple[str, ...]:
    ids = (f"{path.parent.name}/{path.stem}" for path in BELTS_FOLDER.glob("*/*.toml"))
    return tuple(sorted(ids, key=_natural_order))


@cache
def built_in(belt_id: str) -> Belt:
    return load_belt(BELTS_FOLDER / f"{belt_id}.toml")


def _natural_order(belt_id: str) -> list[tuple[str, float]]:
    return [(text, float(number or 0)) for text, number in re.findall(r"(\D*)(\d+\.?\d*)?", belt_id)]


def folded(name: str) -> str:
    return re.sub(r"""[\s"'″”_-]""", "", name).replace(",", ".").upper()


def _names(belt_id: str, *aliases: str) -> set[str]:
    """A belt goes by its name and by its profile (T10 for T10-RF), with or without its family."""
    family, _, name = belt_id.partition("/")
    short_names = (name, name.partition("-")[0], *aliases)
    return {folded(prefix + short) for short in short_names for prefix in ("", f"{family}/")}


def _path(name: str, folder: Path | None) -> Path:
    if "\0" in name:
        raise InputError(f'"{shorten(name)}" is no belt and no path. Check the name.')
    # An axis file that was written on Windows must work elsewhere too.
    return (folder or Path()) / name.replace("\\", "/")


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # too long for a path
        return False


def _suggestion(wanted: str) -> str:
    names = [(name, belt_id) for belt_id in built_in_ids() for name in _names(belt_id)]
    close = difflib.get_close_matches(wanted[:60], {name for name, _ in names}, 3, 0.6)
    nearest = dict.fromkeys(belt_id for match in close for name, belt_id in names if name == match)
    return f" Did you mean {' or '.join(list(nearest)[:3])}?" if nearest else ""
