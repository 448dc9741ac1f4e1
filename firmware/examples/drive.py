"""Stands in for your hardware, so that the examples run on a bare board. Replace it with your own.

Nothing here allocates, as befits code that an interrupt calls.
"""

COUNTS_A_TURN = 24_000


class Drive:
    """A rigid flywheel. Each `set_torque` moves it on by one tick."""

    def __init__(self, inertia_kgm2: float, tick_hz: int) -> None:
        self.is_enabled = False
        self._rad_s = 6.2832 * tick_hz / COUNTS_A_TURN / 4096
        self._gain = round(0.001 / inertia_kgm2 / tick_hz / self._rad_s * 1024)
        self._position = self._speed = 0  # in 4096ths of a count, and of a count a tick

    def position(self) -> int:
        """The encoder's counter, which has 16 bits."""
        return self._position >> 12

    def speed_rad_s(self) -> float:
        """A float allocates, so this is for a slow loop."""
        return self._speed * self._rad_s

    def set_torque(self, torque_mnm: int) -> None:
        self._speed = speed = self._speed + (torque_mnm * self._gain + 512 >> 10)
        self._position = self._position + speed & 0xFFFFFFF

    def enable(self) -> None:
        """Power the motor and release the brake."""
        self.is_enabled = True

    def disable(self) -> None:
        """Close the brake, then cut the power."""
        self.is_enabled = False
        self._speed = 0
