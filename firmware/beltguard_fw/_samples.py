"""Samples from a guard's ring in their packed form. The work is done in _source/sampler.py."""

from . import _hot
from ._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._source.sampler import Sampler

# Copied from _source/sampler.py by `run.py generate`.
_SEEN_TICK = const(3)
_KEPT = const(17)
_BATCH_WORDS = const(65)


class Samples:
    def __init__(self, words: int = _BATCH_WORDS) -> None:
        self.state = _hot.words(words)
        self.hot: Sampler = _hot.attach(self, Samples, self.state)

    def follow(self, guard: "Guard") -> None:
        self._guard = guard
        self.hot.link(guard)


_hot.choose(Samples, "_sampler")
_single = Samples(_KEPT)  # a batch without room for a frame


def pack_sample(guard: "Guard", tick: int, into: bytearray, offset: int, torque_shift: int) -> bool:
    """False if the ring no longer holds that tick."""
    _single.follow(guard)
    _single.state[_SEEN_TICK] = tick
    return _single.hot.pack(offset, into, torque_shift)
