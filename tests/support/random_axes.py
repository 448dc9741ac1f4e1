"""Seeded axis files that use every key that bears on a limit."""

import math

from beltguard._axis import parse_axis
from beltguard._compiler import compile_axis, resolution
from beltguard._errors import InputError
from beltguard.catalog import list_belts
from support.axes import widths_of
from support.axis_files import axis_text
from support.reference import Reference

PLAIN_UNITS = {"speed_rpm": 1, "accel_rpm_s": 1, "torque_nm": 0.001}


def compile_spec(spec):
    return compile_axis(parse_axis(axis_text(spec)))


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def random_machine(rng, belt=None):
    """A sound axis, in units that may not suit it."""
    for _ in range(100):
        spec = _draw_machine(rng, belt or rng.choice(list_belts()))
        try:
            parse_axis(axis_text(spec))
        except InputError:  # too steep for its belt, or a pulley too small
            continue
        return spec
    raise AssertionError("the axis file's reader refuses every axis")


def random_axis(rng, belt=None):
    """A sound axis, in units from the coarsest to the finest that are allowed, and given in every way."""
    spec = random_machine(rng, belt)
    axis = parse_axis(axis_text(spec))
    rpm, rpm_s, nm = (
        _draw_scale(rng, scales(axis))
        for scales in (resolution._speed_scales, resolution._accel_scales, resolution._torque_scales)
    )
    return spec | {"units": units_in_any_way(rng, rpm, rpm_s, nm)}


def units_in_any_way(rng, rpm, rpm_s, nm):
    torque = rng.choice([{"torque_nm": nm}, {"torque_constant_nm_a": 1000 * nm}])
    if rng.random() < 0.5:
        return {"speed_rpm": rpm, "accel_rpm_s": rpm_s, **torque}
    counts = rng.choice([200, 3200, 4096, 1 << 17, 1 << 23])
    divisors = {"speed_divisor": rpm * counts / 60, "accel_divisor": rpm_s * counts / 60}
    return {"counts_per_rev": counts, **divisors, **torque}


def _draw_scale(rng, scales):
    finest, coarsest = max(scales.finest, 1e-9) * 1.000001, min(scales.coarsest, 1e6) * 0.999999
    return rng.choice([finest, coarsest, log_uniform(rng, finest, coarsest)])


def _draw_machine(rng, belt):
    widths = widths_of(belt)
    width = rng.choice(widths)
    keys = {"type": belt.id, "width_mm": width.width_mm}
    if width is not widths[-1] and rng.random() < 0.3:
        keys["width_mm"] += rng.choice([0.05, 0.5])
    if keys["width_mm"] != width.width_mm or width.weight_kg_m is None:
        keys["weight_kg_m"] = 0.004 * width.width_mm
    keys |= _sometimes(
        rng,
        safety_factor=rng.uniform(1, 3),
        service_factor=rng.uniform(1, 2),
        tensile_n=width.tensile_n * rng.uniform(0.7, 1.2),
    )

    drive = _sometimes(
        rng,
        gear_ratio=log_uniform(rng, 0.3, 100),
        gear_efficiency=rng.uniform(0.5, 1),
        max_speed_rpm=log_uniform(rng, 30, 30_000),
    )
    teeth = belt.pulley_ratings.teeth if belt.pulley_ratings else (12, 72)
    if belt.pitch_mm:
        drive["pulley_teeth"] = rng.randint(teeth[0], teeth[-1])
    else:
        drive["pulley_diameter_mm"] = rng.uniform(40, 200)
    pretension = {"pretension_n": width.tensile_n * rng.uniform(0.05, 0.69)}
    if belt.endless and rng.random() < 0.6:
        drive |= {"layout": "rotary", "driven_teeth": rng.randint(teeth[0], 120)}
        drive["centre_mm"] = belt.pitch_mm * rng.uniform(32, 120)
        keys |= _sometimes(rng, **pretension)
    else:
        drive |= {"layout": rng.choice(["slide", "table", "trolley"])}
        drive |= _sometimes(rng, wrap_deg=rng.uniform(max(60, 1081 / drive.get("pulley_teeth", 99)), 220))
        shortest_mm = 90 * belt.pitch_mm if belt.pulley_ratings else 1200
        keys |= {"length_mm": log_uniform(rng, shortest_mm, 12_000), **pretension}

    spec = {"name": "x", "belt": keys, "drive": drive, "units": PLAIN_UNITS}
    if math.isinf(Reference(spec).top_speed_rpm):
        drive["max_speed_rpm"] = 3000
    return spec | _draw_load(rng, spec)


def _draw_load(rng, spec):
    reference, drive = Reference(spec), spec["drive"]
    force_n = float(reference.force_n(reference.top_speed))
    mass_kg = force_n / log_uniform(rng, 10, 1000)
    if rng.random() < 0.6:
        lever_m = reference.radius_m / drive.get("gear_ratio", 1)
        drive["motor_inertia_kgm2"] = mass_kg * lever_m**2 * log_uniform(rng, 0.01, 10)
    if rng.random() < 0.1:
        return {}
    if drive["layout"] == "rotary":
        lever_m = reference.radius_m * drive["driven_teeth"] / drive["pulley_teeth"]
        load = {"inertia_kgm2": mass_kg * lever_m**2}
        load |= _sometimes(rng, torque_nm=force_n * lever_m * rng.uniform(0, 0.9))
    else:
        load = {"mass_kg": mass_kg} | _sometimes(
            rng,
            friction=rng.uniform(0, 0.3),
            incline_deg=rng.choice([90, -90, rng.uniform(-90, 90)]),
            process_force_n=force_n * rng.uniform(0, 0.6),
        )
    wheel = {"outer_mm": rng.uniform(250, 300), "bore_mm": rng.uniform(0, 240), "width_mm": 10}
    wheels = [wheel | {"density_kg_dm3": rng.uniform(0.2, 8)} for _ in range(rng.randint(0, 2))]
    return {"load": load, "wheel": wheels}


def _sometimes(rng, **keys):
    return {key: value for key, value in keys.items() if rng.random() < 0.5}
