"""The report's charts, as SVG to be placed in the page. None of them holds users' text."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from beltguard._axis import Axis
from beltguard._report.figures import Band, Spring
from beltguard.pages import chart_svg

# Told apart with any colour vision, and by their dashes in black and white.
_COLOURS = {"tooth": "#0072b2", "tension": "#d55e00", "slack": "#009e73"}
_DASHES = {"tooth": "--", "tension": "-.", "slack": ":"}
_INK, _GREY = "#1a1a1a", "#777777"
_WIDTH_INCHES = 8.6


def torque_chart(axis: Axis, bands: list[Band]) -> str:
    figure = Figure(figsize=(_WIDTH_INCHES, 3.0), layout="constrained")
    axes = figure.subplots()
    speeds_rpm = _speeds_rpm(axis, bands)
    limits_n: dict[str, list[float | None]] = {
        "tooth": [axis.tooth_limit_n(rpm) for rpm in speeds_rpm],
        "tension": [axis.tension_limit_n] * len(speeds_rpm),
        "slack": [axis.slack_limit_n] * len(speeds_rpm),
    }
    for kind, forces_n in limits_n.items():
        if None not in forces_n:
            torques_nm = np.array(forces_n) * axis.nm_per_n
            axes.plot(speeds_rpm, torques_nm, _DASHES[kind], color=_COLOURS[kind], label=f"{kind} limit")
    for band in bands:
        within_rpm = [rpm for rpm in speeds_rpm if band.from_rpm <= rpm <= band.to_rpm]
        torques_nm = np.array([axis.torque_limit_nm(rpm) for rpm in within_rpm])
        colour = _COLOURS[band.kind]
        axes.fill_between(within_rpm, torques_nm, color=colour, alpha=0.15, lw=0, label=f"{band.kind} binds")
        axes.plot(within_rpm, torques_nm, color=colour, linewidth=2.4)
    # A line far above the limit that binds would flatten the curve that matters.
    highest_nm = 2.5 * axis.torque_limit_nm(0)
    if peak_nm := axis.file.drive.motor_peak_torque_nm:
        label = "motor's peak" if peak_nm < highest_nm else "motor's peak (off the chart)"
        axes.axhline(peak_nm, color=_GREY, linewidth=1, label=label)
    axes.set_ylim(0, min(1.05 * axes.get_ylim()[1], highest_nm))
    axes.set_ylabel("torque at the motor [Nm]")
    nm_per_n = axis.nm_per_n
    force_scale = axes.secondary_yaxis(
        "right", functions=(lambda nm: np.divide(nm, nm_per_n), lambda n: np.multiply(n, nm_per_n))
    )
    force_scale.set_ylabel("belt force [N]")
    return _against_speed(figure, axes, axis, "torque")


def accel_chart(axis: Axis, bands: list[Band]) -> str:
    figure = Figure(figsize=(_WIDTH_INCHES, 2.4), layout="constrained")
    axes = figure.subplots()
    speeds_rpm = _speeds_rpm(axis, bands)
    planned = np.array([axis.planner_accel_limits_m_s2(rpm) for rpm in speeds_rpm])
    flagged = np.array([axis.accel_limits_m_s2(rpm) for rpm in speeds_rpm])
    for band in bands:
        within = [band.from_rpm <= rpm <= band.to_rpm for rpm in speeds_rpm]
        axes.fill_between(
            speeds_rpm,
            planned[:, 0],
            planned[:, 1],
            where=within,
            color=_COLOURS[band.kind],
            alpha=0.15,
            lw=0,
        )
    axes.plot(speeds_rpm, planned, color=_INK, linewidth=2)[0].set_label("for planners: accel_max, accel_min")
    if not np.allclose(planned, flagged):
        axes.plot(speeds_rpm, flagged, "--", color=_GREY)[0].set_label("sets the ACCEL flag")
    axes.axhline(0, color=_GREY, linewidth=0.6)
    axes.set_ylabel("belt acceleration [m/s²]")
    return _against_speed(figure, axes, axis, "accel")


def stroke_chart(springs: list[Spring]) -> str:
    curves: dict[str, list[float]] = {
        "stiffness [N/mm]": [spring.stiffness_n_mm for spring in springs],
        "position error [mm]": [spring.error_mm for spring in springs],
    }
    if natural_hz := [spring.natural_hz for spring in springs if spring.natural_hz]:
        curves["natural frequency [Hz]"] = natural_hz
    figure = Figure(figsize=(_WIDTH_INCHES, 2.1), layout="constrained")
    panels = figure.subplots(1, len(curves), gridspec_kw={"wspace": 0.08})
    for axes, (label, values) in zip(panels, curves.items(), strict=True):
        axes.plot([spring.position_mm for spring in springs], values, color=_COLOURS["tooth"], linewidth=2)
        axes.set_ylim(bottom=0)
        axes.set_xlabel("position [mm]")
        axes.set_ylabel(label)
        _tidy(axes)
    return chart_svg(figure, "stroke")


def _speeds_rpm(axis: Axis, bands: list[Band]) -> list[float]:
    corners_rpm = [band.to_rpm for band in bands]
    return sorted({*np.linspace(0, axis.top_speed_rpm, 400).tolist(), *corners_rpm})


def _against_speed(figure: Figure, axes: Axes, axis: Axis, name: str) -> str:
    axes.set_xlim(0, axis.top_speed_rpm)
    axes.set_xlabel("motor speed [rpm]")
    _tidy(axes)
    figure.legend(loc="outside lower center", ncols=6, frameon=False, fontsize="small")
    return chart_svg(figure, name)


def _tidy(axes: Axes) -> None:
    axes.grid(alpha=0.25)
    axes.margins(x=0)
    axes.spines[["top", "right"]].set_visible(False)
