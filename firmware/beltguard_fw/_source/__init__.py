"""The word layouts and the hot algorithms, each written once. None of this is installed on a controller.

`python3 run.py generate` makes a viper form and a bytecode form from each subclass of `Hot`. The source is
plain Python that runs as it stands, within what both forms can do:

- Every value is an int within ±(2**30 - 1), intermediate results too, or a buffer.
- The statements are assignment, `if`, `while` and `return`. `abs`, `min` and `max` are the only built-ins.
- Helper functions cost nothing in viper, since they are inlined. One may return a tuple, and may return
  early from a branch of an `if`, but not from a loop.
- A word that can be negative is read through `signed`.
- Viper checks no index, no shift count and no divisor.
"""

from array import array
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    Words = array[int]
else:
    Words = array
_Method = TypeVar("_Method", bound=Callable[..., Any])


class Hot:
    """Methods over one array of words, the state.

    A subclass may declare one more attribute, its link: another array, or the guard. Viper keeps the link's
    address in the first two words of the state.
    """

    def __init__(self, state: Words) -> None:
        self._state = state

    def link(self, target: object) -> None:
        (name,) = type(self).__annotations__
        setattr(self, name, target)


def once_a_tick(method: _Method) -> _Method:
    """Marks a method that never interrupts itself, so that bytecode may keep its variables on the object."""
    return method


def signed(word: int) -> int:
    """Viper on a 64-bit CPU reads a word as unsigned."""
    return word
