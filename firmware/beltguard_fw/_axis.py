"""An axis of a controller: its guard, its stored images, its trip log, and whether it moves.

`ready`, `problem` and `select` are safe in a hard interrupt.
"""

from . import _probe
from ._compat import const
from ._protocol import VALID
from ._stored_image import StoredImage
from ._trip_log import TripLog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._stored_image import Units

_SETTLE_MS = const(100)  # longer than a reversal takes to pass through standstill
_SILENT_MS = const(1000)  # without a tick for this long, `check` is not being called
_RATE_WINDOW_MS = const(1000)
_LONG_MS = const(60_000)  # the timers stop here, so that they never wrap

# By an image's state.
_PROBLEMS = (
    None,
    "no image has been pushed",
    "the stored image is damaged",
    "the stored image is newer than this firmware",
    "the stored image is not in the units that the application declares",
)


class Axis:
    """Made by `Controller.add_axis`. `guard` stays the same object whatever is pushed or selected."""

    _blank: "Any" = None  # the table that allows no torque: one serves all axes

    def __init__(
        self, folder: str, name: str, images: "tuple[str, ...]", units: "Units | None", ring_ticks: int
    ) -> None:
        self.name = name
        self.guard = _probe.blank_guard(ring_ticks)
        Axis._blank = Axis._blank or self.guard._table
        self._units = units
        self._is_declared = True
        self._image_names = images
        self._images = [StoredImage(folder, image, units) for image in images]
        self._selected = self._images[0]
        self._trips = TripLog(folder, name, self.guard)
        self._tick = self._still_ms = self._rate_ms = self._rate_ticks = self._tick_hz = 0
        self._silent_ms = _SILENT_MS
        self._was_moving = self._has_moved = False
        self._install()

    def ready(self) -> bool:
        """Whether the drive may be enabled and the brake released: a valid image, and no trip."""
        return self._has_image() and not self.guard.trip()

    def problem(self) -> "str | None":
        """Why the axis is not ready."""
        return _PROBLEMS[self._selected.state] or ("a trip is latched" if self.guard.trip() else None)

    def select(self, image: str) -> bool:
        """Use another of the axis's images from the next tick on.

        False, and nothing changes, if the axis has no valid image of that name.
        """
        if image not in self._image_names:
            return False
        stored = self._images[self._image_names.index(image)]
        if stored.state != VALID:
            return False
        self._selected = stored
        self._install()
        return True

    def _install(self) -> None:
        while True:
            selected = self._selected
            _probe.swap(self.guard, selected.table or self._blank)
            if selected is self._selected:  # else an interrupt has selected another meanwhile
                return

    def _expected_units(self) -> "Units | None":
        """Those that the application declares, or else those of the images that it runs with."""
        if self._units:
            return self._units
        for image in self._images:
            if image.state == VALID:
                return image.units()
        return None

    def _is_moving(self) -> bool:
        return self._has_moved and self._still_ms < _SETTLE_MS

    def _has_image(self) -> bool:
        """Without one, any speed counts as motion. That must not keep out the first push, or a save."""
        return self._selected.state == VALID

    def _is_ticking(self) -> bool:
        return self._silent_ms < _SILENT_MS

    def _poll(self, elapsed_ms: int) -> None:
        ticks = _probe.last_tick(self.guard) - self._tick & _probe.TICK_MASK
        self._tick = self._tick + ticks & _probe.TICK_MASK
        self._silent_ms = 0 if ticks else min(self._silent_ms + elapsed_ms, _LONG_MS)
        # Between two slow ticks the axis is taken to do what it did at the first.
        if ticks or not self._is_ticking():
            self._was_moving = _probe.take_motion(self.guard)
        if self._was_moving:
            self._has_moved = True
            self._still_ms = 0
        else:
            self._still_ms = min(self._still_ms + elapsed_ms, _LONG_MS)
        self._measure_rate(ticks, elapsed_ms)
        self._trips.poll(self._selected, self._is_ticking())

    def _measure_rate(self, ticks: int, elapsed_ms: int) -> None:
        self._rate_ticks = min(self._rate_ticks + ticks, 1_000_000)
        self._rate_ms += elapsed_ms
        if self._rate_ms >= _RATE_WINDOW_MS:
            self._tick_hz = self._rate_ticks * 1000 // self._rate_ms
            self._rate_ticks = self._rate_ms = 0
