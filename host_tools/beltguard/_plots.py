"""The picture of a belt's force against its limit, for a replayed log, a trip record or the demo."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from beltguard._errors import InputError
from beltguard._text.files import PathLike, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Series = NDArray[Any]

_FORMATS = ("png", "svg", "pdf")
# Told apart with any colour vision.
BLUE, GREEN, RED, GREY = "#0072b2", "#009e73", "#d55e00", "#444444"
_MAX_TITLE_CHARS = 90


def plot_format(path: PathLike) -> str:
    """The format that the suffix of `path` asks for. Call it before long work, to refuse a bad one early."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _FORMATS:
        raise InputError(f"cannot tell which kind of picture {path} is. End its name in .png, .svg or .pdf.")
    return suffix


def plot_load(
    path: PathLike,
    *,
    title: str,
    time_s: Series,
    speed_rpm: Series,
    load_nm: Series,
    limit_nm: Series,
    overloaded: Series,
    applied_nm: Series | None = None,
    trip_time_s: float | None = None,
    after_gap: Series | None = None,
) -> None:
    """Draw the belt force against its limit, both as torque at the motor, above the motor's speed."""
    figure, load_axes, speed_axes = two_charts(title)
    if after_gap is not None and (gaps := np.flatnonzero(after_gap)).size:
        _mark_gaps(load_axes, time_s, gaps)
        # A NaN breaks a line, so a row between two gaps needs a dot.
        is_lone = after_gap & np.append(after_gap[1:], True)
        load_axes.plot(time_s[is_lone], np.abs(load_nm[is_lone]), ".", color=BLUE, markersize=3)
        time_s, speed_rpm, load_nm, limit_nm = (
            np.insert(series, gaps, np.nan) for series in (time_s, speed_rpm, load_nm, limit_nm)
        )
        overloaded = np.insert(overloaded, gaps, False)
        applied_nm = None if applied_nm is None else np.insert(applied_nm, gaps, np.nan)
    load_axes.fill_between(time_s, limit_nm, color=GREY, alpha=0.07, linewidth=0)
    load_axes.plot(time_s, limit_nm, color=GREY, linewidth=1.4, label="limit", alpha=0.8)
    load_axes.plot(time_s, np.abs(load_nm), color=BLUE, linewidth=1.1, label="belt force")
    if applied_nm is not None:
        # Wide, pale and underneath, since it mostly coincides with the load or the limit.
        band: dict[str, Any] = {"color": GREEN, "linewidth": 5, "alpha": 0.4, "zorder": 1.5}
        load_axes.plot(time_s, np.abs(applied_nm), label="applied torque", **band)
    _mark_overloads(load_axes, time_s, np.abs(load_nm), limit_nm, np.asarray(overloaded, dtype=bool))
    load_axes.set_ylim(bottom=0)
    load_axes.set_ylabel("torque at the motor [Nm]")

    speed_axes.plot(time_s, speed_rpm, color=BLUE, linewidth=1.1)
    speed_axes.set_ylabel("speed [rpm]")
    if trip_time_s is not None:
        for axes in (load_axes, speed_axes):
            axes.axvline(trip_time_s, color=RED, linestyle="--", linewidth=1.2, label="trip")
    save_chart(figure, path)


def two_charts(title: str) -> tuple["Figure", "Axes", "Axes"]:
    """A tall chart above a low one, against the same time."""
    from matplotlib.figure import Figure  # slow to import, and needs no display without pyplot

    figure = Figure(figsize=(10, 5.6), layout="constrained")
    upper, lower = figure.subplots(2, 1, sharex=True, height_ratios=(5, 2))
    if len(title) > _MAX_TITLE_CHARS:
        title = title[: _MAX_TITLE_CHARS // 2] + "…" + title[-_MAX_TITLE_CHARS // 2 :]
    upper.set_title(title, loc="left", parse_math=False)
    lower.set_xlabel("time [s]")
    for axes in (upper, lower):
        axes.grid(alpha=0.25)
        axes.margins(x=0.01)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, upper, lower


def save_chart(figure: "Figure", path: PathLike) -> None:
    """Add the upper chart's legend, and write the picture."""
    kind = plot_format(path)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False
    )
    figure.align_ylabels()

    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure.savefig(picture, format=kind, dpi=130)
    write_file(path, picture.getvalue())


def _mark_gaps(axes: "Axes", time_s: Series, gaps: Series) -> None:
    spans = [(time_s[row - 1], max(0, time_s[row] - time_s[row - 1])) for row in gaps.tolist()]
    style: dict[str, Any] = {"facecolor": "none", "edgecolor": "#bbbbbb", "hatch": "//", "linewidth": 0}
    axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), label="no rows", **style)


def _mark_overloads(axes: "Axes", time_s: Series, load: Series, limit: Series, overloaded: Series) -> None:
    if not overloaded.any():
        return
    axes.fill_between(time_s, limit, load, where=overloaded.tolist(), color=RED, alpha=0.25, linewidth=0)
    # Dots as well, since an overload of one sample has no width to fill.
    axes.plot(time_s[overloaded], load[overloaded], ".", color=RED, markersize=4, label="overload", zorder=4)
