"""A guard's ticks in engineering units, and as CSV that `replay` reads."""

import enum
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import beltguard_fw as fw
from beltguard_fw import _image
from beltguard_fw import _protocol as p

CSV_HEADER = "time_s,speed_rpm,torque_nm,accel_rpm_s,applied_nm,limit_nm,utilisation,flags"


class Flags(enum.IntFlag):
    """The guard's flags, by name."""

    WARN = fw.WARN
    TORQUE = fw.TORQUE
    ACCEL = fw.ACCEL
    SHOCK = fw.SHOCK
    OVERSPEED = fw.OVERSPEED
    TOOTH = fw.TOOTH
    TENSION = fw.TENSION
    SLACK = fw.SLACK
    NO_IMAGE = fw.NO_IMAGE

    @property
    def names(self) -> list[str]:
        return [name for name, flag in Flags.__members__.items() if self & flag]

    @property
    def causes(self) -> list[str]:
        """The overloads among the flags."""
        return Flags(self & fw.OVERLOAD).names

    @property
    def limited_by(self) -> str | None:
        """The limit that binds: "tooth", "tension" or "slack"."""
        binding = Flags(self & (fw.TOOTH | fw.TENSION | fw.SLACK)).names
        return binding[0].lower() if binding else None


@dataclass(frozen=True)
class Sample:
    """One tick, at the motor shaft. `load_nm` is the greatest demand on the belt, expressed as a torque."""

    time_s: float
    speed_rpm: float
    torque_nm: float
    accel_rpm_s: float
    applied_nm: float
    load_nm: float
    limit_nm: float
    flags: Flags

    @property
    def utilisation(self) -> float:
        """1.0 is the limit."""
        return self.load_nm / self.limit_nm if self.limit_nm else 0.0

    def csv_row(self) -> str:
        signals = (self.speed_rpm, self.torque_nm, self.accel_rpm_s, self.applied_nm, self.limit_nm)
        cells = [f"{self.time_s:.6f}", *(f"{value:.10g}" for value in signals), f"{self.utilisation:.4f}"]
        return ",".join([*cells, " ".join(self.flags.names)])


class Scales(NamedTuple):
    """What one count and one tick mean."""

    rpm_per_count: float
    rpm_s_per_count: float
    nm_per_count: float
    tick_hz: float

    @classmethod
    def unpack(cls, data: bytes, offset: int) -> "Scales":
        return cls(*struct.unpack_from(_image.SCALES, data, offset))

    def samples(self, packed: bytes, torque_shift: int, first_tick: int, stride: int = 1) -> Iterator[Sample]:
        nm_per_load = self.nm_per_count / 2**torque_shift
        for number, (speed, torque, accel, applied, load, limit) in enumerate(
            struct.iter_unpack(p.SAMPLE, packed)
        ):
            yield Sample(
                time_s=(first_tick + number * stride) / (self.tick_hz or 1),
                speed_rpm=speed * self.rpm_per_count,
                torque_nm=torque * self.nm_per_count,
                accel_rpm_s=accel * self.rpm_s_per_count,
                applied_nm=applied * self.nm_per_count,
                load_nm=load * nm_per_load,
                limit_nm=(limit & ~p.FLAG_BITS) * nm_per_load,
                flags=Flags(limit & p.FLAG_BITS),
            )
