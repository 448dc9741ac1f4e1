"""Timing-belt limits for motor controllers: the host library.

`__init__.pyi` lists the public names and modules. Modules that start with an underscore are private.
Each name is imported on first use, which keeps the command line quick.
"""

import lazy_loader

from beltguard_fw import __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ += ["__version__"]
