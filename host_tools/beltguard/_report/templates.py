"""How every HTML page is filled: everything is escaped, and a missing figure is an error."""

from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, Template

from beltguard._axis import wording


def load_template(package: str, name: str, filters: Mapping[str, Callable[..., Any]]) -> Template:
    """A template of `package`. It may include the report's files, such as its style sheet."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package, ""), PackageLoader("beltguard._report", "")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"printable": wording.printable, **filters}
    return environment.get_template(name)
