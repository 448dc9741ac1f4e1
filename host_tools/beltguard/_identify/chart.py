"""The picture of the measured force against the fitted one."""

from beltguard._identify.result import Identification
from beltguard._plots import BLUE, RED, save_chart, two_charts
from beltguard._text.files import PathLike


def plot_identification(result: Identification, path: PathLike, *, title: str) -> None:
    """Draw both forces above the speed, as png, svg or pdf by the suffix of `path`."""
    trace = result.trace
    figure, force_axes, speed_axes = two_charts(title)
    force_axes.plot(trace.time_s, trace.measured_n, color=BLUE, linewidth=2.6, alpha=0.5, label="measured")
    force_axes.plot(trace.time_s, trace.fitted_n, color=RED, linewidth=1.1, label="fitted, while it moves")
    force_axes.set_ylabel("belt force, smoothed [N]")
    speed_axes.plot(trace.time_s, trace.speed_m_s, color=BLUE, linewidth=1.1)
    speed_axes.set_ylabel("belt speed [m/s]")
    save_chart(figure, path)
