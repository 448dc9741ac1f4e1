"""Self-contained HTML pages in the style of beltguard's reports.

A Jinja template may include "page.css", and use the filters `printable`, for users' text, and `describe`,
for an axis in one line. Everything is escaped, and a missing figure is an error.
"""

import io
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from beltguard._axis import wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["chart_svg", "render_page"]


def render_page(template: Path, content: Mapping[str, Any], **filters: Callable[..., Any]) -> str:
    environment = Environment(
        loader=FileSystemLoader([template.parent, Path(__file__).parent / "_report"]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"printable": wording.printable, "describe": wording.describe, **filters}
    return environment.get_template(template.name).render(content)


def chart_svg(figure: "Figure", name: str) -> str:
    """A figure as SVG for a page. `name` keeps its ids apart from those of the page's other charts."""
    import matplotlib  # slow to import

    for index, artist in enumerate(figure.findobj()):
        artist.set_gid(f"{name}-{index}")
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": name, "svg.fonttype": "none"}):
        figure.savefig(picture, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = picture.getvalue()
    return re.sub(r' xmlns(:\w+)?="[^"]*"', "", svg[svg.index("<svg") :])  # HTML needs no namespaces
