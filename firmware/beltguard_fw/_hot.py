"""Gives a class the viper form of its hot methods where that runs, and the bytecode form elsewhere."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_tick_is_viper = True  # the other pieces reach the table through the address that the viper tick keeps


def choose(owner: "Any", piece: str) -> str:
    """Set `owner._form` from the module `<piece>_viper` or `<piece>_bytecode`, and say which it is."""
    global _tick_is_viper
    if _tick_is_viper:
        try:
            owner._form = _form(piece + "_viper")
            return "viper"
        # CPython; no native emitter; a .mpy for another CPU.
        except (ImportError, AttributeError, SyntaxError, ValueError):
            _tick_is_viper = bool(piece)
    owner._form = _form(piece + "_bytecode")
    return "bytecode"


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


def _form(module: str) -> "Any":
    return __import__("beltguard_fw." + module, None, None, ["Form"]).Form
