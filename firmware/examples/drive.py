"""Stands in for your hardware, so that the examples run on a bare board. Replace it with your own.

Speed is in rpm and torque in mNm. Nothing here allocates, as befits code that an interrupt calls.
"""


class Drive:
    def __init__(self, inertia_gm2: int, tick_ms: int = 1) -> None:
        self.is_enabled = False
        self._inertia_gm2 = inertia_gm2
        self._tick_ms = tick_ms
        self._speed_mrpm = 0

    def speed(self) -> int:
        return self._speed_mrpm // 1000

    def set_torque(self, torque: int) -> None:
        if self.is_enabled:
            self._speed_mrpm += torque * 955 // (100 * self._inertia_gm2) * self._tick_ms

    def enable(self) -> None:
        """Power the motor and release the brake."""
        self.is_enabled = True

    def disable(self) -> None:
        """Close the brake, then cut the power."""
        self.is_enabled = False
        self._speed_mrpm = 0
