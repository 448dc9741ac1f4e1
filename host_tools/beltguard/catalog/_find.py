"""The built-in belts, and finding a belt by the name that a user gives it."""

import re
from functools import cache
from pathlib import Path

from beltguard._errors import InputError, shorten
from beltguard.catalog._belt import Belt
from beltguard.catalog._load import load_belt

BELTS_FOLDER = Path(__file__).with_name("belts")
_KEPT_NAMES = {"XL": "breco-m/XL"}  # axis files used it before a second belt had this profile
# A profile's letters are at most four, as in SFAT. What is longer is a word.
_MAKES_AND_FILLERS = re.compile(r"^\D*/|\b(?:[a-z]{5,}|belt)\b", re.IGNORECASE)
_LOOK_ALIKES = str.maketrans("OI", "01")


def list_belts() -> list[Belt]:
    """Every built-in belt, by family and name."""
    return [built_in(belt_id) for belt_id in built_in_ids()]


def find_belt(name: str, folder: Path | None = None) -> Belt:
    """The belt with this id, alias or profile, or the one in this belt file, relative to `folder`."""
    name = name.strip()
    if name.lower().endswith(".toml"):
        return load_belt(_path(name, folder))
    name = _KEPT_NAMES.get(folded(name), name)
    matches = namesakes(name) or [belt for belt in list_belts() if folded(name) in _all_names(belt)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        ids = ", ".join(belt.id for belt in matches)
        raise InputError(f'the belt "{name}" is ambiguous. Choose one of {ids}.')
    if _is_file(_path(name, folder)):
        return load_belt(_path(name, folder))
    raise InputError(
        f'there is no belt "{shorten(name)}".{_suggestion(name)} '
        "`beltguard catalog list` shows the ids; the name of a belt file ends in .toml."
    )


def namesakes(name: str) -> list[Belt]:
    """The built-in belts whose id has this name or profile."""
    return [built_in(belt_id) for belt_id in built_in_ids() if folded(name) in _names(belt_id)]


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


def _all_names(belt: Belt) -> set[str]:
    return _names(belt.id, *belt.aliases)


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


def _suggestion(name: str) -> str:
    """Only belts of the very profile that was named: one letter or digit apart is another belt altogether."""
    profile = folded(_MAKES_AND_FILLERS.sub("", name[:60])).translate(_LOOK_ALIKES)
    if same := [belt.id for belt in list_belts() if profile in _all_names(belt)]:
        return f" Did you mean {' or '.join(same)}? Its ratings hold for that make alone."
    return (
        " No built-in belt goes by that name, and another profile's ratings do not carry over: "
        "`beltguard catalog import` reads your belt's own datasheet."
    )
