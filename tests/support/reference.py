"""The belt model in floats, written apart from the product's: the judge of the guard's limits.

It takes an axis file as a dictionary, and of the product only a urethane belt's figures.
"""

import math

import numpy as np

from beltguard.catalog import find_belt
from support.handbook import Handbook

G_M_S2 = 9.81
INCH_PITCHES_MM = (2.032, 5.08, 9.525, 12.7, 22.225)


class Reference:
    """Speeds are counts, as numbers or arrays. So are the results, unrounded, unless a name has a unit."""

    def __init__(self, spec):
        self._belt_keys, self._drive, self._load = spec["belt"], spec["drive"], spec.get("load")
        self._wheels = spec.get("wheel", [])
        self._belt = find_belt(spec["belt"]["type"])
        self._is_rotary = self._drive["layout"] == "rotary"
        self._ratio = self._drive.get("gear_ratio", 1)
        self._efficiency = self._drive.get("gear_efficiency", 1)
        self._rotor_kgm2 = self._drive.get("motor_inertia_kgm2", 0)
        self.radius_m = (
            self._pitch_radius_m(self._drive["pulley_teeth"])
            if self._belt.pitch_mm
            else self._drive["pulley_diameter_mm"] / 2000
        )
        self._m_s_per_rpm = 2 * math.pi * self.radius_m / 60 / self._ratio
        self._set_mesh()
        self._set_ratings()
        self._set_units(spec["units"])

    @property
    def top_speed_rpm(self):
        belt = self._belt
        speeds_m_s = [belt.max_speed_m_s, None if self._is_rotary else belt.max_linear_speed_m_s]
        tops = [speed / self._m_s_per_rpm for speed in speeds_m_s if speed]
        if self._rpms:
            tops.append(self._rpms[-1] / self._table_rpm_per_rpm)
        return min([*tops, self._drive.get("max_speed_rpm", math.inf)])

    @property
    def top_speed(self):
        return self.top_speed_rpm / self.rpm_per_count

    def forces_n(self, speed):
        """Each of the three limits, before the safety factor."""
        pretension_n = self._belt_keys.get("pretension_n")
        listed_n = (width.tensile_n for width in self._belt.widths if width.width_mm <= self._width_mm)
        tensile_n = min(max(listed_n, default=math.inf), self._belt_keys.get("tensile_n", math.inf))
        if not self._is_rotary:
            tension_n, slack_n = tensile_n - pretension_n, pretension_n
        elif pretension_n is None:
            tension_n, slack_n = tensile_n, math.inf
        else:
            tension_n, slack_n = min(tensile_n, 2 * (tensile_n - pretension_n)), 2 * pretension_n
        table_rpm = np.abs(speed) * self.rpm_per_count * self._table_rpm_per_rpm
        tooth_n = np.full(np.shape(speed), math.inf)
        if self._rpms:
            tooth_n = np.interp(table_rpm, self._rpms, self._tooth_n)
        return {"tooth": tooth_n, "tension": min(tension_n, self._working_tension_n), "slack": slack_n}

    def force_n(self, speed):
        forces = self.forces_n(speed)
        least = np.minimum(forces["tooth"], min(forces["tension"], forces["slack"]))
        return least / self._belt_keys.get("safety_factor", 1)

    def torque(self, speed):
        return self.force_n(speed) * self.radius_m * self._efficiency / self._ratio / self.nm_per_count

    def rotor_torque(self, accel):
        return self._rotor_kgm2 * accel * self.rpm_s_per_count * math.pi / 30 / self.nm_per_count

    def accel(self, speed, way, share=1.0):
        """The size beyond which ACCEL is due, for `way` +1 or -1, with this share of the force limit."""
        return self._accel(share * self.force_n(speed), way, self._mass_kg)

    def planner_accel(self, speed, way, share=1.0):
        rotor_kg = self._rotor_kgm2 * (self._ratio / self.radius_m) ** 2
        return self._accel(share * self.force_n(speed) * self._efficiency**2, way, self._mass_kg + rotor_kg)

    def motor_torque(self, accel):
        """The most that a motor needs for this acceleration, with all the drag and the gear's loss."""
        way = 1 if accel >= 0 else -1
        size_m_s2 = abs(accel) * self.rpm_s_per_count * self._m_s_per_rpm
        force_n = self._mass_kg * size_m_s2 + self._static_n(way)
        belt_nm = max(force_n / self._efficiency, force_n * self._efficiency) * self.radius_m / self._ratio
        return way * belt_nm / self.nm_per_count + self.rotor_torque(accel)

    def _accel(self, force_n, way, mass_kg):
        return (force_n - self._static_n(way)) / mass_kg / self._m_s_per_rpm / self.rpm_s_per_count

    def _static_n(self, way):
        load = self._load
        if self._is_rotary:
            return load.get("torque_nm", 0) / self._pitch_radius_m(self._drive["driven_teeth"])
        climb = way * math.sin(math.radians(load.get("incline_deg", 0)))
        weight_n = (self._mass_kg if climb > 0 else load["mass_kg"]) * G_M_S2 * climb
        return weight_n + load.get("friction", 0) * self._mass_kg * G_M_S2 + load.get("process_force_n", 0)

    @property
    def _mass_kg(self):
        if self._is_rotary:
            mass_kg = self._load["inertia_kgm2"] / self._pitch_radius_m(self._drive["driven_teeth"]) ** 2
        else:
            mass_kg = self._load["mass_kg"]
        if self._drive["layout"] != "trolley":
            listed = {width.width_mm: width.weight_kg_m for width in self._belt.widths}
            weight_kg_m = self._belt_keys.get("weight_kg_m", listed.get(self._width_mm))
            mass_kg += weight_kg_m * self._length_m
        for wheel in self._wheels:
            outer_mm, bore_mm = wheel["outer_mm"], wheel["bore_mm"]
            litres = (outer_mm**2 - bore_mm**2) * math.pi / 4 * wheel["width_mm"] / 1e6
            mass_kg += litres * wheel["density_kg_dm3"] / 2 * (1 + (bore_mm / outer_mm) ** 2)
        return mass_kg

    @property
    def _length_m(self):
        if not self._is_rotary:
            return self._belt_keys["length_mm"] / 1000
        centre_m, driven_m = (
            self._drive["centre_mm"] / 1000,
            self._pitch_radius_m(self._drive["driven_teeth"]),
        )
        step_m = driven_m - self.radius_m
        spans_m = 2 * math.sqrt(centre_m**2 - step_m**2)
        return spans_m + math.pi * (driven_m + self.radius_m) + 2 * step_m * math.asin(step_m / centre_m)

    def _pitch_radius_m(self, teeth):
        return teeth * self._belt.pitch_mm / 2000 / math.pi

    def _set_mesh(self):
        drive = self._drive
        teeth = drive.get("pulley_teeth", 0)
        self._table_rpm_per_rpm = 1 / self._ratio
        in_mesh = teeth * drive.get("wrap_deg", 180) / 360
        if self._is_rotary:
            small, large = sorted((teeth, drive["driven_teeth"]))
            self._table_rpm_per_rpm *= teeth / small
            cosine = (large - small) * self._belt.pitch_mm / (2 * math.pi * drive["centre_mm"])
            in_mesh = small / 180 * math.degrees(math.acos(cosine))
        most = 6 if self._belt.id.startswith("breco-v/") else 12
        self._teeth_in_mesh = min(math.floor(in_mesh + 1e-9), most)

    def _set_ratings(self):
        belt, keys, drive = self._belt, self._belt_keys, self._drive
        self._width_mm, self._working_tension_n = keys["width_mm"], math.inf
        if belt.pitch_mm in INCH_PITCHES_MM:
            near = [mm for mm in belt.listed_widths_mm if abs(mm - self._width_mm) <= 0.06]
            self._width_mm = min(near, default=self._width_mm)
        if belt.id.startswith("sdp-si/"):
            book = Handbook(belt.path)
            self._rpms, forces_n = book.forces_n(
                min(drive["pulley_teeth"], drive.get("driven_teeth", math.inf))
            )
            factor = book.factor(self._width_mm, 1000 * self._length_m, self._teeth_in_mesh, self._is_rotary)
            self._tooth_n = forces_n * factor / keys.get("service_factor", 1.5)
            self._working_tension_n = book.working_tension_n(self._width_mm)
        else:
            self._rpms = [rpm for rpm, _ in belt.ratings]
            tooth_cm = self._teeth_in_mesh * self._width_mm / 10 / keys.get("service_factor", 1)
            self._tooth_n = [rating_n_cm * tooth_cm for _, rating_n_cm in belt.ratings]

    def _set_units(self, units):
        if "counts_per_rev" in units:
            self.rpm_per_count = 60 * units.get("speed_divisor", 1) / units["counts_per_rev"]
            self.rpm_s_per_count = 60 * units.get("accel_divisor", 1) / units["counts_per_rev"]
        else:
            self.rpm_per_count, self.rpm_s_per_count = units["speed_rpm"], units["accel_rpm_s"]
        self.nm_per_count = units.get("torque_nm") or units["torque_constant_nm_a"] / 1000
