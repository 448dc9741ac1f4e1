"""Read the TOML files that users write (axes, belts, rigs), and check them against a schema."""

import difflib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Literal, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, ValidationInfo, field_validator

from beltguard._errors import shorten
from beltguard._text.toml_syntax import PointedFloat
from beltguard._text.toml_syntax import mistakes_error as mistakes_error
from beltguard._text.toml_syntax import parse_toml as parse_toml

Place = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_CAUSES = {
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "string_type": "must be text in quotes",
    "string_too_short": "must not be empty",
    "string_too_long": "must be at most {max_length} characters long",
    "literal_error": "must be {expected}",
    "model_type": "must be a section, headed with single brackets: [...]",
    "list_type": "must be a list, or sections headed with double brackets: [[...]]",
    "tuple_type": "must be a list, or sections headed with double brackets: [[...]]",
    "value_error": "{error}",
}


class StrictModel(BaseModel):
    """A table with no unknown keys, whose numbers are finite and whose words may be in any letter case.

    A field's `description` is shown when the field is missing.
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _read_as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        return _as_typed(value, _allowed(cls, info.field_name or ""))


class Mistake(NamedTuple):
    """Where in the data a mistake is, and its message."""

    place: Place
    message: str

    @property
    def key(self) -> str:
        return _name(self.place)


def no_thousands_point(plausible_up_to: float, *, usually_whole: bool = False) -> BeforeValidator:
    """Annotates a figure that can run to thousands, for which 2.500 is ambiguous.

    The idle zero gives it away. 4.096 counts as ambiguous only for a figure that is `usually_whole`.
    """

    def check(value: Any) -> Any:
        pointed = isinstance(value, PointedFloat) and value * 1000 <= plausible_up_to
        if pointed and (usually_whole or f"{value:.3f}".endswith("0")):
            raise ValueError(f"the point could mark thousands. Write {value * 1000:.0f} or {value:g}")
        return value

    return BeforeValidator(check)


def validate(model: type[Model], data: Mapping[str, Any], origin: object) -> Model:
    """`data` as a `model`, or an InputError that lists every mistake."""
    try:
        return model.model_validate(data)
    except ValidationError:
        raise mistakes_error(origin, [mistake.message for mistake in find_mistakes(model, data)]) from None


def find_mistakes(model: type[BaseModel], data: Mapping[str, Any]) -> list[Mistake]:
    """Every way in which `data` is no `model`, each with key, cause and remedy."""
    try:
        model.model_validate(data)
    except ValidationError as error:
        return [Mistake(fault["loc"], _describe(model, fault)) for fault in error.errors()]
    return []


@cache
def _allowed(model: type[BaseModel], key: str) -> list[Any]:
    return list(_leaves(model.model_fields[key].annotation))


def _leaves(annotation: Any) -> Iterator[Any]:
    """The plain types and literal words that an annotation is made of."""
    arguments = get_args(annotation)
    if get_origin(annotation) is Literal:
        yield from arguments
    elif arguments:
        for argument in arguments:
            yield from _leaves(argument)
    else:
        yield annotation


def _as_typed(value: Any, allowed: list[Any]) -> Any:
    """Keeps pydantic from taking true or "1.000" for a number, and finds a word in any letter case."""
    if isinstance(value, list):
        return [_as_typed(entry, allowed) for entry in value]
    numeric = float in allowed or int in allowed
    if isinstance(value, bool) and numeric and bool not in allowed:
        raise ValueError("must be a number")
    if isinstance(value, str):
        for word in allowed:
            if isinstance(word, str) and word.lower() == value.strip().lower():
                return word
        if numeric and str not in allowed:
            raise ValueError("must be a number, without quotes or a unit")
    return value


def _describe(root: type[BaseModel], fault: Mapping[str, Any]) -> str:
    place, kind = fault["loc"], fault["type"]
    if kind == "extra_forbidden":
        return f"{_name(place)}: unknown key. {_suggest(root, place)}"
    if kind == "missing":
        owner = _model_at(root, place[:-1])
        field = owner.model_fields.get(place[-1]) if owner else None
        remedy = f"Give {field.description}" if field and field.description else "Add it"
        return f"{_name(place)} is missing. {remedy}."
    cause = _CAUSES[kind].format(**fault.get("ctx", {})) if kind in _CAUSES else fault["msg"]
    stop = "" if cause.endswith((".", "?")) else "."
    return f"{_name(place)}{_shown(fault['input'])}: {cause}{stop}".removeprefix(": ")


def _name(place: Place) -> str:
    """As in `wheel[2].bore_mm`, counting from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{shorten(part)}" for part in place)
    return "".join(parts).removeprefix(".")


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return ""
    if isinstance(value, PointedFloat):
        return f" = {value:.3f}"
    if isinstance(value, int) and value.bit_length() > 64:
        return ""  # Python refuses to print the longest of them
    return f' = "{shorten(value)}"' if isinstance(value, str) else f" = {str(value).lower()}"


def _section(model: type[BaseModel], key: str) -> type[BaseModel] | None:
    leaves = _leaves(model.model_fields[key].annotation)
    return next((leaf for leaf in leaves if isinstance(leaf, type) and issubclass(leaf, BaseModel)), None)


def _model_at(root: type[BaseModel], place: Place) -> type[BaseModel] | None:
    model: type[BaseModel] | None = root
    for part in place:
        if model and isinstance(part, str) and part in model.model_fields:
            model = _section(model, part)
    return model


def _suggest(root: type[BaseModel], place: Place) -> str:
    key = str(place[-1])[:60]
    owner = _model_at(root, place[:-1]) or root
    own_keys = [field.alias or name for name, field in owner.model_fields.items()]
    homes = {name: "above the first section" for name in root.model_fields if not _section(root, name)}
    for section in root.model_fields:
        if model := _section(root, section):
            homes = dict.fromkeys(model.model_fields, f"in [{section}]") | homes
    if key in homes:
        return f"It belongs {homes[key]}."
    stem = key.partition("_")[0]
    nearest = difflib.get_close_matches(key, own_keys, 1, 0.7) or [
        name for name in own_keys if name.partition("_")[0] == stem
    ]
    if nearest:
        return f"Did you mean {' or '.join(nearest)}?"
    if nearest := difflib.get_close_matches(key, homes, 1, 0.7):
        return f"Did you mean {nearest[0]}, {homes[nearest[0]]}?"
    return f"The keys here are {', '.join(own_keys)}."
