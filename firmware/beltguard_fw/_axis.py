"""An axis of a controller: its guard, its stored images, its trip log, and whether it moves.

`ready`, `problem`, `is_ticking` and `select` are safe in a hard interrupt.
"""

from . import _probe
from ._protocol import VALID, WRONG_UNITS
from ._pulse import Pulse
from ._stored_image import StoredImage
from ._trip_log import TripLog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ._stored_image import Units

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
        self._counts_positions = False
        self._changing: StoredImage | None = None  # the image that the host is replacing or removing
        self.guard._count_positions = self._count_positions  # type: ignore[method-assign]
        self._image_names = images
        self._images = [StoredImage(folder, image, units, place) for place, image in enumerate(images)]
        self._selected = self._images[0]
        self._trips = TripLog(folder, name, self.guard)
        self._pulse = Pulse(self.guard)
        self._install()

    def ready(self) -> bool:
        """Whether the drive may be enabled and the brake released: a valid image, and no trip."""
        return self._has_image() and not self.guard.trip()

    def problem(self) -> "str | None":
        """Why the axis is not ready."""
        return _PROBLEMS[self._selected.state] or ("a trip is latched" if self.guard.trip() else None)

    def is_ticking(self) -> bool:
        """False once `poll` has seen no tick for 10 periods, or for 20 ms if that is longer."""
        return self._pulse.has_ticked(self._selected.silence_ms)

    def select(self, image: str) -> bool:
        """Use another of the axis's images from the next tick on.

        False, and nothing changes, if the axis has no valid image of that name.
        """
        if image not in self._image_names:
            return False
        stored = self._images[self._image_names.index(image)]
        if stored.state != VALID or stored is self._changing:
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

    def _count_positions(self) -> None:
        """A stored image without counts_per_rev must not end the program, or none could be pushed."""
        self._counts_positions = True
        for image in self._images:
            if image.table and not _probe.step_scale(image.table):
                image.forget(WRONG_UNITS)
        self._install()

    def _has_other_steps(self, table: "array[int]", tick_hz: float) -> bool:
        """Whether an observer or a planner would take a position count or a tick for something else."""
        for image in self._images:
            if image.table:
                return image.units()[3] != tick_hz or _probe.step_scale(image.table) != _probe.step_scale(
                    table
                )
        return False

    def _expected_units(self) -> "Units | None":
        """Those that the application declares, or else those of the images that it runs with."""
        if self._units:
            return self._units
        for image in self._images:
            if image.state == VALID:
                return image.units()
        return None

    def _is_moving(self) -> bool:
        return self._pulse.is_moving()

    def _has_image(self) -> bool:
        """Without one, any speed counts as motion. That must not keep out the first push, or a save."""
        return self._selected.state == VALID

    def _log_trip(self) -> None:
        self._trips.poll(self._images, self._pulse.has_ticked())
        self._pulse.mark_logged(self._trips.latched_flags, self._trips.tick)
