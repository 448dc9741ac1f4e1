"""Fit a log at several degrees of smoothing, and keep what the log can vouch for."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from beltguard._axis import Axis
from beltguard._errors import InputError
from beltguard._identify.compare import changed_keys, figures_in_file, understatements
from beltguard._identify.fit import Drive, Fit, fit_motion
from beltguard._identify.result import Figure, Identification
from beltguard._identify.signals import MAX_ROWS, Motion, read_motion
from beltguard._logs import Log, LogOptions
from beltguard._text.files import PathLike

_NARROWEST_ROWS, _NARROWEST_S, _WIDEST_S, _WIDER = 1.5, 0.002, 0.08, 1.5
_MAX_MASS_DOUBT = 0.15
_MAX_RINGING_DOUBT = 0.2
_MOST_ROWS = 0.7
_POOR_FIT = 0.25
_WIDE_ENOUGH = 0.8  # radians of the ringing. A narrower bell sees the encoder's steps more than the belt
# What no scatter shows, being the same all through a log: shares of each figure, and of the peak force.
_LEAST_DOUBT = {
    "mass_kg": 0.015,
    "friction_n": 0.1,
    "viscous_n_s_m": 0.1,
    "steady_n": 0.015,
    "resonance_hz": 0.04,
}
_LEAST_FORCE_DOUBT = 0.002


def identify(axis: Axis, log: PathLike, options: LogOptions | None = None) -> Identification:
    """Fit the moved mass, friction, steady force and ringing to a CSV log of ordinary moves.

    InputError where the log has no torque, or too little motion to tell.
    """
    source = Log(Path(log), axis, options or LogOptions())
    if not (source.has("torque") and source.has_motion):
        raise InputError(
            _needs_a_torque(source) if source.has_motion else "identify needs a speed or a position."
        )
    motion = read_motion(source, axis)
    is_thinned = source.is_record and motion.step_s * axis.guard.tick_hz > 1.5
    if not motion.force_n.any():
        raise InputError(_needs_a_torque(source))
    is_force = any(column.unit.basis == "force" for column in source.columns)
    rotor_kg = (axis.motor_inertia_kgm2 or 0) / axis.lever_m**2 / axis.motor_count
    drive = Drive(rotor_kg, 1 if is_force else axis.gear_efficiency)
    fits = _fits(motion, drive)
    ringing = _ringing(fits if rotor_kg else _fits(motion, drive, find_rotor=True), motion)
    period_s = 1 / ringing.value if ringing else axis.ringing_period_s or 0
    fit = _best(fits, period_s, source, axis)

    measured = _measured(fit)
    if is_thinned:
        mass = measured["mass_kg"]
        measured["mass_kg"] = Figure(mass.value, max(mass.uncertainty, _MAX_MASS_DOUBT * mass.value))
    elif ringing:
        measured["resonance_hz"] = ringing
    in_file = figures_in_file(axis)
    figures = {
        key: Figure(
            figure.value, max(figure.uncertainty, _LEAST_DOUBT[key] * abs(figure.value)), in_file[key]
        )
        for key, figure in measured.items()
    }
    return Identification(
        figures=figures,
        understated=tuple(understatements(axis, figures, fit)),
        changes=changed_keys(axis, figures, fit),
        unexplained=fit.unexplained,
        rows=source.rows,
        columns=source.describe_columns(),
        warnings=(
            *axis.warnings,
            *source.warnings(),
            *source.doubts(),
            *_warnings(axis, source, fit, drive, is_thinned),
        ),
        trace=fit.trace,
    )


def _fits(motion: Motion, drive: Drive, *, find_rotor: bool = False) -> list[Fit]:
    """From the least smoothing to the most."""
    first_s = max(_NARROWEST_ROWS * motion.step_s, _NARROWEST_S)
    widths_s = takewhile(lambda s: s <= max(_WIDEST_S, 2 * first_s), first_s * _WIDER ** np.arange(12))
    fits = (fit_motion(motion, drive, float(width_s), find_rotor=find_rotor) for width_s in widths_s)
    return [fit for fit in fits if fit]


def _best(fits: list[Fit], period_s: float, log: Log, axis: Axis) -> Fit:
    """The one that leaves the least doubt about the force."""

    def doubt_n(fit: Fit) -> float:
        accel_m_s2 = float(np.abs(fits[-1].accel_m_s2[fits[-1].is_used]).mean())
        return fit.terms["mass"].uncertainty * accel_m_s2 + fit.terms["friction"].uncertainty

    sure = [
        fit for fit in fits if fit.terms["mass"].uncertainty < _MAX_MASS_DOUBT * abs(fit.terms["mass"].value)
    ]
    if not sure:
        raise InputError(f"{log.path} has too little motion to tell the mass. {_move_that_would_do(axis)}")
    sure = [fit for fit in sure if not fit.is_one_way] or sure
    sure = [fit for fit in sure if math.tau * fit.width_s > _WIDE_ENOUGH * period_s] or sure
    # A wide bell leaves only the middle of each move, where dry and viscous friction look alike.
    sure = [fit for fit in sure if fit.is_used.sum() > _MOST_ROWS * sure[0].is_used.sum()]
    fit = min(sure, key=doubt_n)
    if fit.terms["mass"].value < 0:
        raise InputError(
            f"{log.path} gives a negative mass. If its torque has the other sign than its speed, put a minus"
            " before the torque's unit, as in --torque COL:-Nm. If not, check motor_inertia_kgm2 in [drive]."
        )
    if fit.is_one_way and axis.file.load and axis.file.load.incline_deg:
        raise InputError(
            f"{log.path} moves one way only, in which weight and friction cannot be told apart."
            f" {_move_that_would_do(axis)}"
        )
    # The least of several uncertainties is partly luck.
    usual = {key: statistics.median(other.terms[key].uncertainty for other in sure) for key in fit.terms}
    terms = {key: Figure(term.value, max(term.uncertainty, usual[key])) for key, term in fit.terms.items()}
    return replace(fit, terms=terms)


def _measured(fit: Fit) -> dict[str, Figure]:
    least_n = _LEAST_FORCE_DOUBT * float(np.abs(fit.trace.measured_n[fit.is_used]).max())
    friction, steady = fit.terms["friction"], fit.terms.get("steady", Figure(0.0, 0.0))
    return {
        "mass_kg": fit.terms["mass"],
        "friction_n": Figure(max(0.0, friction.value), max(friction.uncertainty, least_n)),
        "viscous_n_s_m": fit.terms["viscous"],
        "steady_n": Figure(steady.value, max(steady.uncertainty, least_n)),
    }


def _ringing(fits: list[Fit], motion: Motion) -> Figure | None:
    """The surest frequency that the next two wider fits bear out. Noise gives each width another."""
    found = []
    for at, fit in enumerate(fits):
        softness = fit.terms["softness"]
        wider = [other.terms["softness"] for other in fits[at + 1 : at + 3]]
        if softness.value <= 0 or not wider:
            continue
        omega, doubt = softness.value**-0.5, softness.uncertainty / softness.value / 2
        shifts = [abs(other.value - softness.value) for other in wider]
        is_borne_out = all(
            shift < 0.15 * softness.value + other.uncertainty / 2
            for shift, other in zip(shifts, wider, strict=True)
        )
        if (
            is_borne_out
            and omega * fit.width_s > _WIDE_ENOUGH
            and omega * motion.step_s < 1
            and doubt < _MAX_RINGING_DOUBT
        ):
            found.append(
                (doubt + shifts[0] / softness.value / 2, Figure(omega / math.tau, doubt * omega / math.tau))
            )
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _needs_a_torque(log: Log) -> str:
    return (
        f"{log.path} has no torque, and the mass follows from torque and acceleration. Name a torque, current"
        " or force with --torque. A stepper tells none: weigh its load."
    )


def _move_that_would_do(axis: Axis) -> str:
    limits_m_s2 = axis.planner_accel_limits_m_s2(axis.top_speed_rpm)
    accel_m_s2 = min(map(abs, limits_m_s2 or (0,))) / 3 or axis.top_speed_rpm * axis.m_s_per_rpm
    reach_m_s = math.sqrt(accel_m_s2 * axis.stroke_mm / 4000) if axis.stroke_mm else math.inf
    speed_rpm = min(axis.top_speed_rpm / 2, reach_m_s / axis.m_s_per_rpm)
    ramp_s = speed_rpm * axis.m_s_per_rpm / accel_m_s2
    return (
        f"Record a move out and back that reaches about {float(f'{speed_rpm:.2g}'):g} rpm in {ramp_s:.2g} s,"
        " holds that speed for as long, and stops."
        f" Log a row every {min(ramp_s / 30, 0.01) * 1000:.2g} ms or faster."
    )


def _warnings(axis: Axis, log: Log, fit: Fit, drive: Drive, is_thinned: bool) -> Iterator[str]:
    if is_thinned:
        yield "the record keeps only the worst tick of each stride, which skews the fit. Leave out --every."
    if log.rows >= MAX_ROWS and log.progress < 1:
        yield f"only the first {log.rows:,} rows were fitted."
    if fit.is_one_way:
        yield "the log moves one way only, so any steady force counts as friction. Record the way back too."
    if fit.unexplained > _POOR_FIT:
        yield (
            f"the fit leaves {100 * fit.unexplained:.0f} % of the force unexplained. Look at --plot for a"
            " collision, a load that changes, or noise."
        )
    if not drive.rotor_kg:
        yield "the axis file gives no motor_inertia_kgm2, so the mass includes the motor's rotor."
    if axis.layout == "corexy":
        yield "these figures hold for a move along Y, in which both motors turn alike. Other moves give less."
