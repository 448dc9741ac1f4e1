"""The belt makers' design formulas, as plain functions of floats.

Numbers 1 to 14 are those of BRECO's linear technology chapter. Every name carries its unit, which is
the catalog's. Where the catalog rounds a constant (9550, 19100), the exact one is used.
"""

import math
from fractions import Fraction
from typing import Literal

GRAVITY_M_S2 = 9.81

# --- Teeth and pulleys


def pitch_diameter_mm(teeth: int, pitch_mm: float) -> float:
    """The diameter at which the cords run: z·t/π."""
    return teeth * pitch_mm / math.pi


def wrap_deg(small_diameter_mm: float, large_diameter_mm: float, centre_mm: float) -> float:
    """The angle over which a two-pulley drive's belt lies on the smaller pulley."""
    return 2 * math.degrees(math.acos((large_diameter_mm - small_diameter_mm) / (2 * centre_mm)))


def teeth_in_mesh(teeth: int, wrap_deg: float = 180, at_most: int = 12) -> int:
    """The whole teeth that carry load: z·wrap/360, rounded down and capped."""
    # In fractions, since 150 · 21.6 / 360 is 9 and floats must not make it 8 or 10.
    return min(at_most, math.floor(teeth * Fraction(str(wrap_deg)) / 360))


def belt_length_mm(small_diameter_mm: float, large_diameter_mm: float, centre_mm: float) -> float:
    """The length of a belt round two pulleys."""
    half_wrap = math.radians(wrap_deg(small_diameter_mm, large_diameter_mm, centre_mm)) / 2
    arcs_mm = small_diameter_mm * half_wrap + large_diameter_mm * (math.pi - half_wrap)
    return 2 * centre_mm * math.sin(half_wrap) + arcs_mm


def centre_distance_mm(small_diameter_mm: float, large_diameter_mm: float, length_mm: float) -> float:
    """The centre distance at which a belt fits. ValueError if it cannot go round the larger pulley."""
    if length_mm <= math.pi * large_diameter_mm:
        raise ValueError(f"a belt of {length_mm:g} mm does not go round {large_diameter_mm:g} mm")
    near, far = (large_diameter_mm - small_diameter_mm) / 2, length_mm / 2
    while near < (middle := (near + far) / 2) < far:
        if belt_length_mm(small_diameter_mm, large_diameter_mm, middle) > length_mm:
            far = middle
        else:
            near = middle
    return near


# --- Formula 1, and the width formulas for torque and power


def tooth_force_n(rating_n_cm: float, teeth_in_mesh: int, width_mm: float) -> float:
    """Formula 1: the force that the teeth in mesh may carry."""
    return rating_n_cm * teeth_in_mesh * width_mm / 10


def width_for_force_mm(force_n: float, rating_n_cm: float, teeth_in_mesh: int) -> float:
    """Formula 1: the width whose teeth carry a force."""
    return 10 * force_n / (rating_n_cm * teeth_in_mesh)


def width_for_torque_mm(torque_nm: float, rating_ncm_cm: float, teeth: int, teeth_in_mesh: int) -> float:
    """The width whose teeth carry a torque at the small pulley."""
    return 10 * 100 * torque_nm / (teeth * teeth_in_mesh * rating_ncm_cm)


def width_for_power_mm(power_kw: float, rating_w_cm: float, teeth: int, teeth_in_mesh: int) -> float:
    """The width whose teeth carry a power, with the teeth of the small pulley."""
    return 10 * 1000 * power_kw / (teeth * teeth_in_mesh * rating_w_cm)


def specific_torque_ncm_cm(rating_n_cm: float, pitch_mm: float) -> float:
    """A force rating as a torque rating, per tooth of the pulley: F·t/2π."""
    return rating_n_cm * pitch_mm / 10 / math.tau


def specific_power_w_cm(rating_n_cm: float, pitch_mm: float, speed_rpm: float) -> float:
    """A force rating as a power rating, per tooth of the pulley: F·n·t/60000."""
    return rating_n_cm * speed_rpm * pitch_mm / 60_000


# --- Formula 2: force, torque and power


def force_from_torque_n(torque_nm: float, diameter_mm: float) -> float:
    """Formula 2: the belt force of a torque on a pulley."""
    return 2000 * torque_nm / diameter_mm


def torque_from_force_nm(force_n: float, diameter_mm: float) -> float:
    """Formula 2: the pulley torque of a belt force."""
    return force_n * diameter_mm / 2000


def power_kw(torque_nm: float, speed_rpm: float) -> float:
    """Formula 2: the power of a torque at a speed."""
    return torque_nm * angular_speed_rad_s(speed_rpm) / 1000


# --- Formula 3: motion


def angular_speed_rad_s(speed_rpm: float) -> float:
    """Formula 3: π·n/30."""
    return math.pi * speed_rpm / 30


def pulley_speed_rpm(speed_m_s: float, diameter_mm: float) -> float:
    """Formula 3: the pulley's speed at a belt speed."""
    return 60_000 * speed_m_s / (math.pi * diameter_mm)


def belt_speed_m_s(speed_rpm: float, diameter_mm: float) -> float:
    """Formula 3: the belt's speed at a pulley speed."""
    return math.pi * diameter_mm * speed_rpm / 60_000


def speed_after_m_s(distance_mm: float, accel_m_s2: float) -> float:
    """Formula 3: the speed reached from rest over a distance."""
    return math.sqrt(2 * distance_mm * accel_m_s2 / 1000)


def accel_time_s(speed_m_s: float, accel_m_s2: float) -> float:
    """Formula 3: the time to reach a speed from rest, or to stop from it."""
    return speed_m_s / accel_m_s2


def accel_distance_mm(speed_m_s: float, accel_m_s2: float) -> float:
    """Formula 3: the distance to reach a speed from rest, or to stop from it."""
    return 1000 * speed_m_s**2 / (2 * accel_m_s2)


def cruise_time_s(distance_mm: float, speed_m_s: float) -> float:
    """Formula 3: the time for a distance at constant speed."""
    return distance_mm / (1000 * speed_m_s)


def cruise_distance_mm(speed_m_s: float, time_s: float) -> float:
    """Formula 3: the distance covered at constant speed."""
    return 1000 * speed_m_s * time_s


def move_time_s(speed_m_s: float, accel_m_s2: float, cruise_time_s: float) -> float:
    """Formula 3: the time to speed up, cruise and stop."""
    return 2 * accel_time_s(speed_m_s, accel_m_s2) + cruise_time_s


def move_distance_mm(speed_m_s: float, accel_m_s2: float, cruise_distance_mm: float) -> float:
    """Formula 3: the distance to speed up, cruise and stop."""
    return 2 * accel_distance_mm(speed_m_s, accel_m_s2) + cruise_distance_mm


# --- Formulas 4 to 6: force and mass


def tangential_force_n(
    mass_kg: float, accel_m_s2: float, friction: float = 0, incline_deg: float = 0
) -> float:
    """Formula 4: the force to accelerate, lift and overcome friction. An incline of 90° is vertical.

    Friction acts on the whole weight at any incline, as in the catalog.
    """
    return mass_kg * (accel_m_s2 + GRAVITY_M_S2 * (math.sin(math.radians(incline_deg)) + friction))


def moved_mass_kg(load_kg: float, belt_kg: float, *reduced_kg: float) -> float:
    """Formula 5: load, belt, and the reduced masses of pulleys and idlers."""
    return load_kg + belt_kg + sum(reduced_kg)


def wheel_mass_kg(outer_mm: float, bore_mm: float, width_mm: float, density_kg_dm3: float) -> float:
    """Formula 6: the mass of a pulley or idler."""
    return (outer_mm**2 - bore_mm**2) * math.pi * width_mm * density_kg_dm3 / 4e6


def reduced_mass_kg(mass_kg: float, outer_mm: float, bore_mm: float) -> float:
    """Formula 6: the mass on the belt that resists acceleration as the turning wheel does."""
    return mass_kg / 2 * (1 + (bore_mm / outer_mm) ** 2)


def inertia_as_mass_kg(inertia_kgm2: float, diameter_mm: float) -> float:
    """The mass on the belt that equals an inertia on a pulley's shaft: J/r²."""
    return inertia_kgm2 / (diameter_mm / 2000) ** 2


# --- Formulas 7 to 10: pretension


def min_pretension_n(force_n: float) -> float:
    """Formula 7: the least pretension that keeps a linear drive's slack span tight."""
    return abs(force_n)


def max_span_force_n(pretension_n: float, force_n: float) -> float:
    """Formula 8: the force in the tight span."""
    return pretension_n + abs(force_n)


def tensile_reserve_n(tensile_n: float, span_force_n: float) -> float:
    """Formula 9: what is left of the admissible tensile load. It must not be negative."""
    return tensile_n - span_force_n


def shaft_load_n(pretension_n: float, wrap_deg: float = 180) -> float:
    """Formula 10: the load on a pulley's shaft at rest, which is twice the pretension at 180°."""
    return 2 * pretension_n * math.sin(math.radians(wrap_deg) / 2)


def tensioning_distance_mm(
    pretension_n: float,
    length_mm: float,
    stiffness_n: float,
    layout: Literal["slide", "table", "trolley", "corexy", "rotary"],
) -> float:
    """How far the tensioner moves from just taut: a pulley in a slide or rotary drive, else a belt end."""
    spans_stretched = {"slide": 2, "rotary": 2, "table": 1, "trolley": 1, "corexy": 1}[layout]
    return pretension_n * length_mm / (spans_stretched * stiffness_n)


def pretension_from_pluck_n(weight_kg_m: float, span_mm: float, pluck_hz: float) -> float:
    """The force in a free span that sounds at a frequency: 4·m·L²·f²."""
    return 4 * weight_kg_m * (span_mm / 1000 * pluck_hz) ** 2


def pluck_frequency_hz(weight_kg_m: float, span_mm: float, pretension_n: float) -> float:
    """The frequency at which a free span sounds."""
    return math.sqrt(pretension_n / weight_kg_m) / (2 * span_mm / 1000)


# --- Formulas 11 to 14: elasticity


def stiffness_n_mm(stiffness_n: float, first_span_mm: float, second_span_mm: float) -> float:
    """Formula 11: the spring rate at the load, from the belt's specific stiffness and its two spans."""
    return stiffness_n * (first_span_mm + second_span_mm) / (first_span_mm * second_span_mm)


def min_stiffness_n_mm(stiffness_n: float, length_mm: float) -> float:
    """Formula 12: the spring rate where both spans are equal, which is the least."""
    return 4 * stiffness_n / length_mm


def position_error_mm(force_n: float, stiffness_n_mm: float) -> float:
    """Formula 13: how far a force moves the load against the belt."""
    return force_n / stiffness_n_mm


def natural_frequency_hz(stiffness_n_mm: float, mass_kg: float) -> float:
    """Formula 14: the frequency at which the load rings on the belt, with the pulley held."""
    return math.sqrt(1000 * stiffness_n_mm / mass_kg) / math.tau


# --- optibelt's nominal figures, whose ratings are per mm of width


def nominal_power_kw(rating_w_mm: float, teeth: int, teeth_in_mesh: int, width_mm: float) -> float:
    """The power that a belt may carry, with the teeth of the small pulley."""
    return rating_w_mm * teeth * teeth_in_mesh * width_mm / 1000


def nominal_torque_nm(power_kw: float, speed_rpm: float) -> float:
    """The torque of a power at a speed."""
    return 1000 * power_kw / angular_speed_rad_s(speed_rpm)


def nominal_force_n(rating_n_mm: float, teeth_in_mesh: int, width_mm: float) -> float:
    """The force that a belt's teeth may carry."""
    return rating_n_mm * teeth_in_mesh * width_mm


def specific_force_n_mm(rating_w_mm: float, speed_rpm: float, pitch_mm: float) -> float:
    """A power rating as a force rating: P·60000/(n·t)."""
    return rating_w_mm * 60_000 / (speed_rpm * pitch_mm)
