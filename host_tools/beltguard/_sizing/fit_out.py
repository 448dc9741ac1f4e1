"""What an axis file needs and a duty does not say: a tick, units, and guesses at unlisted figures."""

import math
from dataclasses import replace

from beltguard import formulas
from beltguard._axis import Axis, Units
from beltguard._axis.elastic import rotor_period_s, stiffest_n_m
from beltguard._axis.motion import count_m
from beltguard._compiler import finest_units
from beltguard._compiler.resolution import check_units
from beltguard._compiler.sensing import MIN_PERIOD_TICKS, check_sensing
from beltguard._errors import InputError
from beltguard._sizing.duty import Tables
from beltguard.catalog import Belt

# For each mm of width and each mm of pitch. They make a belt heavier and softer than those on sale.
_GUESSED_KG_M, _GUESSED_STIFFNESS_N = 0.001, 1000
_GUESSED_ROTOR_RAD_S2 = 20_000  # what a light rotor reaches on its own. A light guess errs on the safe side

_TICKS_HZ = (1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
_FEWEST_COUNTS = {"stepper": 3200, "servo": 16_384}
_DOUBLINGS = 14
_STEP_SHARE = 0.05  # of the limit: the stretch of one step where the belt is stiffest


def guessed_weight_kg_m(belt: Belt, width_mm: float) -> float:
    return _two_digits(_GUESSED_KG_M * width_mm * (belt.pitch_mm or 0))


def guessed_resonance_hz(axis: Axis) -> float:
    assert axis.mechanics and axis.length_mm and axis.belt.pitch_mm
    stiffness_n = _GUESSED_STIFFNESS_N * axis.width_mm * axis.belt.pitch_mm * axis.belt_count
    stiffness_n_mm = formulas.min_stiffness_n_mm(stiffness_n, axis.length_mm)
    return _two_digits(formulas.natural_frequency_hz(stiffness_n_mm, axis.mechanics.mass_kg))


def guessed_rotor_kgm2(torque_nm: float) -> float:
    return _two_digits(torque_nm / _GUESSED_ROTOR_RAD_S2)


def sensing_tables(axis: Axis) -> Tables:
    """The slowest usual tick and the fewest counts with which the axis compiles. InputError if none do."""
    assert axis.motor
    for tick_hz in _TICKS_HZ:
        if _shortest_period_s(axis) * tick_hz < MIN_PERIOD_TICKS:
            continue
        ticking = replace(axis, guard=replace(axis.guard, tick_hz=tick_hz))
        for counts_per_rev in (_FEWEST_COUNTS[axis.motor] << doubling for doubling in range(_DOUBLINGS)):
            if units := _units_table(ticking, counts_per_rev):
                return {"units": units, "guard": {"tick_hz": tick_hz} if tick_hz != _TICKS_HZ[0] else {}}
    raise InputError("no encoder and no tick can follow this belt's ringing.")


def _shortest_period_s(axis: Axis) -> float:
    """Of the load on its belt, or of a servo's rotor against a blocked load."""
    period_s = axis.ringing_period_s or math.inf
    return min(period_s, rotor_period_s(axis)) if axis.motor == "servo" else period_s


def _units_table(axis: Axis, counts_per_rev: int) -> dict[str, float] | None:
    """[units] with these counts, or None where they do not work."""
    top_rpm, rpm_per_count = axis.top_speed_rpm, 60 / counts_per_rev
    axis = replace(axis, units=replace(axis.units, counts_per_rev=counts_per_rev))
    step_n = count_m(axis) * stiffest_n_m(axis) if axis.motor == "stepper" else 0
    if step_n > _STEP_SHARE * axis.force_limit_n(top_rpm):
        return None
    try:
        check_sensing(axis)
        finest = finest_units(axis)
        speed_divisor, accel_divisor = (
            2 ** max(0, math.ceil(math.log2(scale / rpm_per_count)))
            for scale in (finest.rpm_per_count, finest.rpm_s_per_count)
        )
        torque_nm = max(
            10.0 ** math.floor(math.log10(min(0.001, axis.torque_limit_nm(top_rpm) / 1000))),
            10.0 ** math.ceil(math.log10(finest.nm_per_count)),
        )
        units = Units(rpm_per_count * speed_divisor, rpm_per_count * accel_divisor, torque_nm, counts_per_rev)
        check_units(replace(axis, units=units))
    except InputError:
        return None
    divisors = {"speed_divisor": speed_divisor, "accel_divisor": accel_divisor}
    table = {"counts_per_rev": counts_per_rev, "torque_nm": torque_nm}
    return table | {key: divisor for key, divisor in divisors.items() if divisor > 1}


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")
