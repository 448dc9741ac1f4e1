"""The guard in SI floats, for a slow loop. Floats allocate, so this is not for a hard interrupt."""

from . import _image
from ._compat import const
from ._guard import Guard
from ._table import MAX_COUNT

# Copied from _source/layout.py by `run.py generate`.
_TOP_SPEED = const(0)
_MASS_GAIN = const(4)
_ROTOR_GAIN = const(6)

_RAD_S_PER_RPM = 0.10471975511965977


class SiGuard:
    """Speeds in rad/s, torques in Nm and accelerations in rad/s², all at the motor shaft.

    `guard` is the guard beneath, with the statistics.
    """

    def __init__(self, source: "bytes | Guard", units: "tuple[float, ...] | None" = None) -> None:
        """From an image, or around a guard, with the rpm, rpm/s and Nm of one of its counts."""
        if isinstance(source, Guard) and units:
            self.guard = source
        elif isinstance(source, Guard) or units:
            raise ValueError("give an image alone, or a guard and its units")
        else:
            self.guard = Guard(source)
            units = _image.scales(source)[:3]
        rpm, rpm_s, self._nm = units
        self._rad_s = rpm * _RAD_S_PER_RPM
        self._rad_s2 = rpm_s * _RAD_S_PER_RPM

    def check(self, speed_rad_s: float, torque_nm: float, accel_rad_s2: float) -> float:
        """The torque that may be applied. NaN or infinity is an overload, and a NaN torque gives 0."""
        torque = _counts(torque_nm / self._nm)
        speed = _counts(speed_rad_s / self._rad_s)
        # A NaN acceleration becomes the greatest, which is an overload wherever accelerations are judged.
        table = self.guard._table
        is_unnoticed = accel_rad_s2 != accel_rad_s2 and not table[_MASS_GAIN] | table[_ROTOR_GAIN]
        if (
            speed_rad_s - speed_rad_s != 0  # neither NaN nor infinity is a speed
            or torque_nm != torque_nm
            or (is_unnoticed and abs(speed) <= table[_TOP_SPEED])
        ):
            # Braking from overspeed always counts towards a trip, and keeps a torque that any speed allows.
            speed = MAX_COUNT if torque < 0 else -MAX_COUNT
        applied = self.guard.check(speed, torque, _counts(accel_rad_s2 / self._rad_s2))
        if torque_nm != torque_nm:
            return 0.0
        return torque_nm if applied == torque else applied * self._nm

    def flags(self) -> int:
        return self.guard.flags()

    def trip(self) -> int:
        return self.guard.trip()

    def reset(self) -> None:
        self.guard.reset()

    def torque_limit_nm(self, speed_rad_s: float) -> float:
        return self.guard.torque_limit(_counts(speed_rad_s / self._rad_s)) * self._nm

    def accel_max_rad_s2(self, speed_rad_s: float) -> float:
        return self.guard.accel_max(_counts(speed_rad_s / self._rad_s)) * self._rad_s2

    def accel_min_rad_s2(self, speed_rad_s: float) -> float:
        return self.guard.accel_min(_counts(speed_rad_s / self._rad_s)) * self._rad_s2


def _counts(value: float) -> int:
    """Rounded away from zero, which is the safe side, and saturated. NaN gives the maximum."""
    size = abs(value)
    counts = min(MAX_COUNT, -int(-size // 1)) if size < MAX_COUNT else MAX_COUNT
    return -counts if value < 0 else counts
