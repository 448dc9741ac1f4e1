"""The demo's picture: for each move, the belt's true force, the guard's reading and the limit."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from beltguard._device import Sample, Trip
from beltguard._plots import plot_format
from beltguard._text.files import PathLike, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Told apart with any colour vision.
_TRUE, _READING, _OVER, _LIMIT = "#0072b2", "#009e73", "#d55e00", "#444444"


@dataclass(frozen=True)
class Move:
    title: str
    samples: tuple[Sample, ...]
    belt_nm: Sequence[float]  # the plant's own force in each tick, as a torque at the motor

    @property
    def peak_utilisation(self) -> float:
        return max(
            belt_nm / sample.limit_nm for belt_nm, sample in zip(self.belt_nm, self.samples, strict=True)
        )

    @property
    def time_s(self) -> float:
        return max(sample.time_s for sample in self.samples if sample.speed_rpm)


def plot_moves(path: PathLike, title: str, moves: Sequence[Move], trip: Trip, nm_per_n: float) -> None:
    from matplotlib.figure import Figure  # slow to import, and needs no display without pyplot

    figure = Figure(figsize=(10, 5.2), layout="constrained")
    grid = figure.subplots(2, len(moves), sharex=True, sharey="row", height_ratios=(5, 2))
    figure.suptitle(title, x=0.01, horizontalalignment="left")
    for move, force_axes, speed_axes in zip(moves, *grid, strict=True):
        _draw_forces(force_axes, move, nm_per_n)
        times_s = [sample.time_s for sample in move.samples]
        speed_axes.plot(
            times_s, [abs(sample.speed_rpm) for sample in move.samples], color=_TRUE, linewidth=1.1
        )
        speed_axes.set_xlabel("time [s]")
        trip_s = next((s.time_s for s in move.samples if replace(s, time_s=0) in trip.samples), None)
        for axes in (force_axes, speed_axes):
            if trip_s is not None:
                axes.axvline(trip_s, color=_OVER, linestyle="--", linewidth=1.2, label="trip, here ignored")
            axes.grid(alpha=0.25)
            axes.margins(x=0)
            axes.spines[["top", "right"]].set_visible(False)
    grid[0, 0].set(ylabel="belt force [N]", ylim=(0, None))
    grid[1, 0].set(ylabel="speed [rpm]")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.align_ylabels()
    picture = io.BytesIO()
    figure.savefig(picture, format=plot_format(path), dpi=130)
    write_file(path, picture.getvalue())


def _draw_forces(axes: "Axes", move: Move, nm_per_n: float) -> None:
    time_s = np.array([sample.time_s for sample in move.samples])
    limit_n = np.array([sample.limit_nm for sample in move.samples]) / nm_per_n
    reading_n = np.array([sample.load_nm for sample in move.samples]) / nm_per_n
    belt_n = np.array(move.belt_nm) / nm_per_n
    axes.set_title(f"{move.title}: peak {100 * move.peak_utilisation:.0f} %", loc="left", fontsize="medium")
    axes.plot(time_s, belt_n, color=_TRUE, linewidth=1.2, label="true force")
    # Wide, pale and underneath, since it mostly coincides with the true force.
    axes.plot(time_s, reading_n, color=_READING, linewidth=4, alpha=0.4, zorder=1.5, label="guard's reading")
    axes.plot(time_s, limit_n, color=_LIMIT, linewidth=1.4, label="limit")
    axes.fill_between(time_s, limit_n, color=_LIMIT, alpha=0.07, linewidth=0)
    over_n = np.maximum(belt_n, limit_n)
    axes.fill_between(time_s, limit_n, over_n, color=_OVER, alpha=0.5, linewidth=0, label="overload")
