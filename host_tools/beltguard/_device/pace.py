"""How long an answer may be expected to take, from the round trips measured so far."""

from collections import deque
from dataclasses import dataclass

_REMEMBERED = 4  # round trips: few, so that one pause is soon forgotten


@dataclass
class _RoundTrip:
    sequence: int
    frame_bytes: int
    duration_s: float


class Pace:
    """A request that was repeated measures nothing by itself, since its first frame may have been lost.

    A second answer to it shows that the controller was only slow, and then it counts.
    """

    def __init__(self) -> None:
        self._measured: deque[_RoundTrip] = deque(maxlen=_REMEMBERED)
        self._doubtful: _RoundTrip | None = None

    def expected_s(self, frame_bytes: int) -> float:
        """A controller reads a few bytes in each poll, so a longer frame may take longer in proportion."""
        return max(
            (trip.duration_s * max(1, frame_bytes / trip.frame_bytes) for trip in self._measured), default=0.0
        )

    def answered(self, sequence: int, frame_bytes: int, duration_s: float, *, was_repeated: bool) -> None:
        trip = _RoundTrip(sequence, frame_bytes, duration_s)
        self._doubtful = trip if was_repeated else None
        if not was_repeated:
            self._measured.append(trip)

    def answered_again(self, sequence: int) -> None:
        if self._doubtful and self._doubtful.sequence == sequence:
            self._measured.append(self._doubtful)
            self._doubtful = None
