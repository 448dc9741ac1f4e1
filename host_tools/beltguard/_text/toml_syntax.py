"""Turn TOML as people type it into a dict, and explain what is wrong where it is no TOML."""

import re
import sys
from typing import Any

from beltguard._errors import InputError, shorten

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MAX_SYNTAX_ERRORS = 10
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_BOOLEAN = re.compile(r"^[ \t]*[\w.]+[ \t]*=[ \t]*(true|false)\b", re.IGNORECASE | re.MULTILINE)
_KEY_WITHOUT_EQUALS = re.compile(r"\w+_\w+\b|\w+\s*:?\s*[\"']")

# Tried in order on the value of a line that does not parse.
_VALUE_FAULTS = (
    (r".*[“”„‘’«»].*", 'these are typographic quotes. Use straight ones: "..."'),
    (r"[-+]?[1-9]\d{0,2},\d{3}", "the comma could mark thousands or decimals. Write {whole} or {decimal}"),
    (r"[-+]?\d+,\d+([eE][-+]?\d+)?", "this is a decimal comma. Write {decimal}"),
    (r"[-+]?\d{1,3}([,.'’ ]\d{3})+([.,]\d+)?", "leave out thousands separators, and use a decimal point"),
    (r"[−–—]\s*[\d.].*", "this is a typographic minus. Use a hyphen: -"),
    (r"[-+]?(\.\d+|\d+\.)", "a decimal point needs a digit on each side, as in 0.5 or 5.0"),
    (r"[-+]?0\d[\d.]*", "a number cannot start with a zero. Leave it out"),
    (r"[-+]?[\d.]+\s*[/*:]\s*[\d.]+", "a value cannot be a calculation. Write its result"),
    (r"[-+]?[\d.,]+\s*([^\W\d]|[°%])\S*", "the key carries the unit. Write the number alone, in that unit"),
    (r"(?i:yes|no|on|off)", "write true or false"),
    (r'".*\\.*"', "a backslash starts an escape. Use / in a path, or single quotes"),
    (r"([\"'])((?!\1).)*", "the closing quote is missing. Add it"),
    (r"", "the value is missing. Give one, or remove the line"),
    (r"[^\"'\[{].*", 'text needs quotes. Write "{value}"'),
)


class PointedFloat(float):
    """A number written like 2.500, which is 2500 in much of Europe."""


def parse_toml(text: str, origin: object) -> dict[str, Any]:
    """The tables of `text`, with every key in small letters. `origin` names the file in messages."""
    text = _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)).replace("\r\n", "\n")
    lines = _without_title(_BOOLEAN.sub(lambda setting: setting[0].lower(), text).split("\n"))
    faults: list[str] = []
    while len(faults) < _MAX_SYNTAX_ERRORS:
        try:
            data = tomllib.loads("\n".join(lines), parse_float=_parse_float)
        except (ValueError, RecursionError) as error:
            index, fault = _explain(error, lines)
            faults.append(fault)
            if index is None:
                break
            lines[index] = ""  # and look for the next one
        else:
            if not faults:
                return _fold_keys(data, origin)
            break
    raise mistakes_error(origin, faults)


def mistakes_error(origin: object, mistakes: list[str]) -> InputError:
    """One error that lists all of a file's mistakes."""
    if len(mistakes) == 1:
        return InputError(f"{origin}: {mistakes[0]}")
    return InputError("\n  ".join([f"{origin} has {len(mistakes)} mistakes:", *mistakes]))


def _parse_float(literal: str) -> float:
    return PointedFloat(literal) if re.fullmatch(r"[1-9]\d?\.\d{3}", literal) else float(literal)


def _without_title(lines: list[str]) -> list[str]:
    """Blanks the prose above the first key or section, keeping line numbers."""
    for index, line in enumerate(lines):
        content = line.partition("#")[0].strip()
        if "=" in content or content.startswith("[") or _KEY_WITHOUT_EQUALS.match(content):
            return [""] * index + lines[index:]
    return lines


def _explain(error: Exception, lines: list[str]) -> tuple[int | None, str]:
    """The index of the faulty line, if parsing can go on without it, and the message."""
    if not isinstance(error, tomllib.TOMLDecodeError):
        return None, "a value is too long or too deeply nested. Is it the right file?"
    cause = str(error).partition(" (at ")[0]
    place = re.search(r"\(at line (\d+)", str(error))
    index = int(place[1]) - 1 if place else len(lines) - 1
    line = lines[index].strip()
    where = f"line {index + 1}: {shorten(line)}"
    if cause.startswith(("Cannot overwrite", "Cannot declare")):
        return None, f"{where}: this is given twice. Keep one."
    if re.match(r"[\w. -]+=", line):
        remedy = _value_fault(line.partition("=")[2].partition("#")[0].strip())
        if remedy:
            return index, f"{where}: {remedy}."
    return None, f"{where}: {cause}. A line is [section], key = value, or # comment."


def _value_fault(value: str) -> str | None:
    value = shorten(value)
    for pattern, remedy in _VALUE_FAULTS:
        if re.fullmatch(pattern, value) and not _is_value(value):
            return remedy.format(value=value, whole=value.replace(",", ""), decimal=value.replace(",", "."))
    return None


def _is_value(value: str) -> bool:
    try:
        tomllib.loads(f"key = {value}")
    except tomllib.TOMLDecodeError:
        return False
    return True


def _fold_keys(table: dict[str, Any], origin: object, depth: int = 0) -> dict[str, Any]:
    if depth > 16:
        raise InputError(f"{origin}: sections are too deeply nested. Is it the right file?")
    folded: dict[str, Any] = {}
    for key, value in table.items():
        name = key.strip().lower()
        if name in folded:
            raise InputError(f"{origin}: {shorten(name)} is given twice, in different letter case. Keep one.")
        if isinstance(value, dict):
            value = _fold_keys(value, origin, depth + 1)
        elif isinstance(value, list):
            value = [_fold_keys(row, origin, depth + 1) if isinstance(row, dict) else row for row in value]
        folded[name] = value
    return folded
