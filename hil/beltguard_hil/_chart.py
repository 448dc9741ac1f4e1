"""A scenario's belt force against its rating, above the load's speed, as SVG for the page."""

import numpy as np
from matplotlib.figure import Figure

from beltguard.pages import chart_svg
from beltguard_hil._loop import Trace
from beltguard_hil._model import first_trip

# Told apart with any colour vision.
_ON, _OFF, _READING, _RATING = "#0072b2", "#d55e00", "#009e73", "#444444"


def scenario_chart(on: Trace, off: Trace, name: str) -> str:
    figure = Figure(figsize=(8.6, 3.3))
    margins = {"left": 0.09, "right": 0.99, "top": 0.9, "bottom": 0.14, "hspace": 0.12}
    force, speed = figure.subplots(2, 1, sharex=True, height_ratios=(5, 2), gridspec_kw=margins)
    for trace, colour, label, width in ((off, _OFF, "guard off", 1.0), (on, _ON, "guard on", 1.6)):
        time_ms = 1000 * trace.tick_s * np.arange(1, len(trace.belt_n) + 1)
        force.plot(time_ms, 100 * np.array(trace.utilisation), color=colour, linewidth=width, label=label)
        speed.plot(time_ms, trace.speed_m_s, color=colour, linewidth=width)
    reading = [step.utilisation / 10 for step in on.steps]
    force.plot(time_ms, reading, color=_READING, linewidth=0.8, label="the guard's reading", zorder=1.5)
    force.axhspan(0, 100, color=_RATING, alpha=0.07, linewidth=0)
    force.axhline(100, color=_RATING, linewidth=1.2, label="rating")
    for axes in (force, speed):
        if trip := first_trip(on.steps):
            axes.axvline(
                1000 * on.tick_s * (trip - 1), color=_RATING, linestyle="--", linewidth=1, label="trip"
            )
        axes.grid(alpha=0.25)
        axes.margins(x=0)
        axes.spines[["top", "right"]].set_visible(False)
    force.set_ylim(bottom=0)
    force.set_ylabel("belt force [%]")
    force.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, frameon=False, fontsize="small")
    speed.set_ylabel("load [m/s]")
    speed.set_xlabel("time [ms]")
    figure.align_ylabels()
    return chart_svg(figure, name)
