"""The limits of two images side by side, as the guard itself computes them."""

from bisect import bisect_left
from dataclasses import dataclass

from beltguard._device.samples import Scales
from beltguard_fw import MAX_COUNT, Guard, _image

_STEPS = 4


@dataclass(frozen=True)
class ImageLimits:
    """At the motor shaft. The accelerations are None where the axis file has no [load]."""

    torque_nm: float
    accel_max_rpm_s: float | None
    accel_min_rpm_s: float | None


@dataclass(frozen=True)
class LimitChange:
    motor_rpm: float
    old: ImageLimits | None
    new: ImageLimits


class _Curve:
    def __init__(self, image: bytes) -> None:
        self._guard = Guard(image)
        self._scales = Scales.unpack(image, _image.SCALES_AT)
        speeds = range(MAX_COUNT)
        self._top_speed = bisect_left(speeds, True, key=lambda speed: not self._guard.torque_limit(speed)) - 1
        self.top_rpm = self._top_speed * self._scales.rpm_per_count

    def at(self, rpm: float) -> ImageLimits:
        speed = round(rpm / self._scales.rpm_per_count)
        if speed > self._top_speed:
            return ImageLimits(0.0, 0.0, 0.0)
        highest, lowest = (
            None if abs(counts) == MAX_COUNT else counts * self._scales.rpm_s_per_count
            for counts in (self._guard.accel_max(speed), self._guard.accel_min(speed))
        )
        return ImageLimits(self._guard.torque_limit(speed) * self._scales.nm_per_count, highest, lowest)


def compare_images(old_image: bytes | None, new_image: bytes) -> list[LimitChange]:
    """From standstill to each image's top speed."""
    old, new = _Curve(old_image) if old_image else None, _Curve(new_image)
    rpms = {new.top_rpm * step / _STEPS for step in range(_STEPS + 1)} | {(old or new).top_rpm}
    return [LimitChange(rpm, old.at(rpm) if old else None, new.at(rpm)) for rpm in sorted(rpms)]
