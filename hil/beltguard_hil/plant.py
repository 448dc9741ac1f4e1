"""The plant under its first name. It lives in `beltguard.plant`."""

from beltguard.plant import Encoder, Machine, Plant

__all__ = ["Encoder", "Machine", "Plant"]
