"""Least squares on the balance of forces at the load, with the belt as a spring.

    F = m·a + friction·sign(v) + viscous·v + steady − F″/ω²

F is the belt force, v and a are the motor's, and ω is the load's ringing against a motor that is held. The
last term is what the belt's stretch takes from the load's acceleration. All are linear in the unknowns.
"""

import math
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from beltguard._identify.result import Figure, ForceTrace
from beltguard._identify.signals import Bell, Mask, Motion
from beltguard._logs.rows import Floats

_MOVING = 0.02  # of the greatest speed. Below it, friction may hold any force
_BLOCKS = 16  # of the log, each of which is left out in turn to find the uncertainty
_COVERAGE = 2.5  # standard errors
_MIN_WIDTHS = 6  # of the bell, that the usable rows must span
_MIN_ROWS = 24
_MIN_CHANGE = 0.2  # of the greatest speed
_ABOVE_NOISE = 5
_MIN_SHARE_EACH_WAY = 0.03


@dataclass(frozen=True)
class Drive:
    """What lies between the logged force and the belt."""

    rotor_kg: float
    efficiency: float


@dataclass(frozen=True)
class Fit:
    width_s: float
    terms: dict[str, Figure]
    """The factor of each term: mass, friction, viscous, steady and softness, which is 1/ω²."""
    unexplained: float
    trace: ForceTrace
    accel_m_s2: Floats
    is_used: Mask

    @property
    def is_one_way(self) -> bool:
        return "steady" not in self.terms


def fit_motion(motion: Motion, drive: Drive, width_s: float, *, find_rotor: bool = False) -> Fit | None:
    """The fit at one degree of smoothing, or None where too little motion is left for it.

    Softness is right only if the drive has its rotor, or with `find_rotor`. The other terms do not need that.
    """
    bell = Bell(width_s, motion.step_s)
    speed, accel, jerk, snap = (bell.smooth(motion.speed_m_s, order) for order in range(4))
    least_m_s = _MOVING * np.abs(speed).max()
    ways = [bell.throughout(way * speed > least_m_s, 2.5) for way in (1, -1)]
    ways = [rows & bell.throughout(motion.is_known, 4.5) for rows in ways]
    ways = [rows for rows in ways if rows.sum() > _MIN_SHARE_EACH_WAY * (ways[0].sum() + ways[1].sum())]
    is_used = np.logical_or.reduce([*ways, np.zeros(len(speed), bool)])
    if is_used.sum() < max(_MIN_ROWS, _MIN_WIDTHS * width_s / motion.step_s):
        return None
    noise_m_s = np.std((motion.speed_m_s - speed)[is_used])
    if np.ptp(speed[is_used]) < max(_ABOVE_NOISE * noise_m_s, _MIN_CHANGE * np.abs(speed).max()):
        return None

    # The jerk takes up a delay between the two signals. A rotor of unknown mass adds the snap.
    columns = {"mass": accel, "friction": np.sign(speed), "viscous": speed, "delay": jerk}
    if len(ways) > 1:
        columns["steady"] = np.ones(len(speed))
    if find_rotor:
        columns["rotor"] = snap
    delay_s = 0.0
    for _ in range(2):
        force = bell.smooth(motion.force_n, 0, delay_s) - drive.rotor_kg * accel
        gear = np.where(force * speed > 0, drive.efficiency, 1 / drive.efficiency)
        if drive.efficiency < 1:  # which is a guess, so the gear may lose more or less
            columns["gear"] = np.abs(force) * np.sign(speed)
        # Noise that is on both sides of an equation would pass for softness. Alternate rows share none.
        sides = []
        for half in _halves(motion.force_n):
            columns["softness"] = gear * (drive.rotor_kg * snap - bell.smooth(half, 2, delay_s))
            belt_n = gear * (bell.smooth(half, 0, delay_s) - drive.rotor_kg * accel)
            sides.append(np.column_stack([*columns.values(), belt_n]))
        solved = _solve(sides[0][is_used], sides[1][is_used])
        if solved is None:
            return None
        terms = dict(zip(columns, solved, strict=True))
        lead_s = terms["delay"].value / ((terms["mass"].value + drive.rotor_kg) or math.inf)
        delay_s = min(max(lead_s, -width_s), width_s)

    terms = _without_idle_terms(terms, [side[is_used] for side in sides])
    table = np.mean(sides, axis=0)
    measured_n, fitted_n = table[:, -1], table[:, :-1] @ [term.value for term in terms.values()]
    unexplained = np.linalg.norm((measured_n - fitted_n)[is_used]) / (
        np.linalg.norm(measured_n[is_used]) or 1
    )
    speed, measured_n = (np.where(motion.is_known, values, np.nan) for values in (speed, measured_n))
    trace = ForceTrace(motion.time_s, speed, measured_n, np.where(is_used, fitted_n, np.nan))
    return Fit(width_s, terms, float(unexplained), trace, accel, is_used)


def _without_idle_terms(terms: dict[str, Figure], sides: list[Floats]) -> dict[str, Figure]:
    """A term that the log cannot tell from none would only blur the dry friction. Its uncertainty stays."""
    viscous, gear = terms["viscous"], terms.get("gear", Figure(0, 0))
    is_idle = {"viscous": viscous.value < viscous.uncertainty / 2, "gear": abs(gear.value) < gear.uncertainty}
    is_kept = [not is_idle.get(key) for key in terms]
    refit = _solve(*(side[:, [*is_kept, True]] for side in sides))
    if refit is None:
        return terms
    values = dict(zip(compress(terms, is_kept), (term.value for term in refit), strict=True))
    return {key: replace(term, value=values.get(key, 0.0)) for key, term in terms.items()}


def _halves(values: Floats) -> list[Floats]:
    is_odd = np.arange(len(values)) % 2
    return [2 * values * is_odd, 2 * values * (1 - is_odd)]


def _solve(one: Floats, other: Floats) -> list[Figure] | None:
    """Fits the last column from the rest, given two copies of the table whose noise is independent.

    The uncertainty is the jackknife's, which allows for errors that last over many rows.
    """
    scales = np.sqrt(np.mean(one**2, axis=0))
    if not scales.all():
        return None
    blocks = zip(np.array_split(one / scales, _BLOCKS), np.array_split(other / scales, _BLOCKS), strict=True)
    products = np.array([a.T @ b + b.T @ a for a, b in blocks])
    whole = products.sum(axis=0)
    systems = np.concatenate(([whole], whole - products))
    if np.linalg.cond(whole[:-1, :-1]) > 1e9:
        return None
    factors = (np.linalg.pinv(systems[:, :-1, :-1]) @ systems[:, :-1, -1:])[..., 0] * scales[-1] / scales[:-1]
    errors = _COVERAGE * np.sqrt((_BLOCKS - 1) * factors[1:].var(axis=0))
    return [Figure(*pair) for pair in zip(factors[0].tolist(), errors.tolist(), strict=True)]
