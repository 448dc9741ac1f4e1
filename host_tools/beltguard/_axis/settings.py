"""What a count means, and how the guard behaves: the [units] and [guard] sections."""

import math
from dataclasses import dataclass
from typing import Literal

from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import GuardSection, UnitsSection
from beltguard_fw.estimator import MAX_WINDOW_TICKS


@dataclass(frozen=True)
class Units:
    """One count of each signal, at the motor shaft."""

    rpm_per_count: float
    rpm_s_per_count: float
    nm_per_count: float
    counts_per_rev: float | None = None
    torque_constant_nm_a: float | None = None


@dataclass(frozen=True)
class GuardSettings:
    """The [guard] section, with its defaults filled in."""

    action: Literal["clamp", "monitor"]
    tick_hz: float
    trip_after_ms: float
    warn_at: float
    trip_on_clamp: bool
    accel_window_ms: float
    on_trip: Literal["limit", "zero"]
    still_rpm: float

    @property
    def trip_ticks(self) -> int:
        """The overloaded ticks in a row that trip."""
        return max(1, math.ceil(round(self.trip_after_ms * self.tick_hz / 1000, 6)))

    @property
    def accel_window_ticks(self) -> int:
        return min(MAX_WINDOW_TICKS, max(1, round(self.accel_window_ms * self.tick_hz / 1000)))


def read_units(section: UnitsSection, remarks: Remarks) -> Units | None:
    motion, torque = _motion_scales(section, remarks), _torque_scale(section, remarks)
    if motion is None or torque is None:
        return None
    return Units(*motion, torque, section.counts_per_rev, section.torque_constant_nm_a)


def _motion_scales(section: UnitsSection, remarks: Remarks) -> tuple[float, float] | None:
    given = section.model_fields_set
    if section.counts_per_rev:
        for key in sorted(given & {"speed_rpm", "accel_rpm_s"}):
            remarks.wrong(f"units.{key}", "counts_per_rev already sets this unit. Keep one of the two.")
        rpm_per_count_s = 60 / section.counts_per_rev
        return rpm_per_count_s * section.speed_divisor, rpm_per_count_s * section.accel_divisor
    if not remarks.sound("units.counts_per_rev"):
        return None
    for key in sorted(given & {"speed_divisor", "accel_divisor"}):
        remarks.wrong(f"units.{key}", "it scales counts_per_rev, which is not given. Remove it.")
    if section.speed_rpm is None:
        remarks.missing("units.speed_rpm", "Give the rpm of one speed count, or counts_per_rev.")
    if section.accel_rpm_s is None:
        remarks.missing("units.accel_rpm_s", "Give the rpm/s of one acceleration count, or counts_per_rev.")
    return (section.speed_rpm, section.accel_rpm_s) if section.speed_rpm and section.accel_rpm_s else None


def _torque_scale(section: UnitsSection, remarks: Remarks) -> float | None:
    if section.torque_constant_nm_a:
        if section.torque_nm:
            remarks.wrong(
                "units.torque_nm", "torque_constant_nm_a already sets this unit. Keep one of the two."
            )
        return section.torque_constant_nm_a / 1000
    if section.torque_nm is None and remarks.sound("units.torque_constant_nm_a"):
        remarks.missing("units.torque_nm", "Give the Nm of one torque count, or torque_constant_nm_a for mA.")
    return section.torque_nm


def read_guard(section: GuardSection, remarks: Remarks) -> GuardSettings:
    if section.action == "monitor" and section.on_trip == "zero":
        remarks.wrong(
            "guard.on_trip", '"zero" changes the torque, which "monitor" never does. Use action = "clamp".'
        )
    longest_ms = 1000 * MAX_WINDOW_TICKS / section.tick_hz
    if "accel_window_ms" in section.model_fields_set and section.accel_window_ms > longest_ms:
        remarks.wrong(
            "guard.accel_window_ms",
            f"the estimator holds {MAX_WINDOW_TICKS} ticks. At {section.tick_hz:g} Hz, "
            f"give at most {math.floor(longest_ms * 100) / 100:g}.",
        )
    return GuardSettings(**dict(section))
