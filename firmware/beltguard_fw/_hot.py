"""Gives a class the viper form of its hot methods where that runs and is right, or else bytecode."""

import sys
from array import array

from ._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Why some piece is bytecode on a port that has viper.
WRONG_ANSWER = const(1)
NO_ROOM = const(2)
fallbacks = 0

_tick_is_viper = True  # the other pieces reach the table through the address that the viper tick keeps


def choose(owner: "Any", piece: str) -> str:
    """Set `owner._form` from the module `<piece>_viper` or `<piece>_bytecode`, and say which it is."""
    global _tick_is_viper
    if _tick_is_viper and has_viper(owner, piece):
        return "viper"
    _tick_is_viper = _tick_is_viper and bool(piece)
    owner._form = _module(piece + "_bytecode").Form
    return "bytecode"


def has_viper(owner: "Any", piece: str) -> bool:
    """Whether the piece loads and gives its known answers. No version number tells a faulty compiler."""
    global fallbacks
    try:
        owner._form = _module(piece + "_viper").Form
        if _module("_self_test").passes(owner, piece):
            return True
        fallbacks |= WRONG_ANSWER
    except (ImportError, AttributeError, SyntaxError, ValueError):
        pass  # CPython; no native emitter; a .mpy for another CPU
    except MemoryError:  # an ESP32 keeps native code in a small memory of its own
        fallbacks |= NO_ROOM
    finally:
        _unload("_self_test")
    owner._form = None
    _unload(piece + "_viper")
    return False


def words(count: int) -> "array[int]":
    """A state of zeros. An array copies a bytearray, for which the heap would need a second free block."""
    state = array("i", range(count))
    for at in range(count):
        state[at] = 0
    return state


def attach(instance: "Any", owner: "Any", state: "array[int]") -> "Any":
    """The hot object over a state. Its methods replace the owner's, which would cost one call more."""
    hot = instance._form(state)
    for name in instance._form.__dict__:
        # A subclass's own method stays, and reaches the hot one through the owner's.
        if name[0] != "_" and hasattr(owner, name) and getattr(type(instance), name) is getattr(owner, name):
            setattr(instance, name, getattr(hot, name))
    return hot


def _module(name: str) -> "Any":
    return __import__("beltguard_fw." + name, None, None, ["Form"])


def _unload(name: str) -> None:
    sys.modules.pop("beltguard_fw." + name, None)
    if hasattr(sys.modules["beltguard_fw"], name):
        delattr(sys.modules["beltguard_fw"], name)
