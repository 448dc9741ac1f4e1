"""Timing-belt limits for motor controllers: the host library.

The names in `__all__`, and the modules whose names start with no underscore, are public. Each is imported on
first use, which keeps the command line quick.
"""

import importlib
from typing import TYPE_CHECKING

from beltguard._errors import BeltguardError, DeviceError, InputError
from beltguard_fw import __version__

if TYPE_CHECKING:
    from beltguard._axis import (
        Axis,
        GuardSettings,
        LimitPoint,
        Limits,
        Units,
        axis_limits,
        axis_template,
        load_axis,
        parse_axis,
        torque_ramp_s,
    )
    from beltguard._compiler import CompiledAxis, compile_axis, write_image
    from beltguard._demo import DemoResult, run_demo
    from beltguard._device import (
        AxisStatus,
        Device,
        Flags,
        Hello,
        ImageStatus,
        LimitChange,
        LinkError,
        PortInfo,
        PushResult,
        Recording,
        RefusedError,
        Sample,
        Status,
        StoredAxis,
        Trip,
        Verification,
        compare_images,
        list_ports,
        record,
    )
    from beltguard._device.install import Installation, install_firmware
    from beltguard._logs import LogOptions
    from beltguard._replay import LoadTrace, Overload, ReplayResult, plot_replay, replay
    from beltguard._report import render_report, write_report
    from beltguard._sim import Simulator
    from beltguard._sizing import BeltChoice, LinearDuty, RotaryDuty, Sizing, size_belt

__all__ = [
    "Axis",
    "AxisStatus",
    "BeltChoice",
    "BeltguardError",
    "CompiledAxis",
    "DemoResult",
    "Device",
    "DeviceError",
    "Flags",
    "GuardSettings",
    "Hello",
    "ImageStatus",
    "InputError",
    "Installation",
    "LimitChange",
    "LimitPoint",
    "Limits",
    "LinearDuty",
    "LinkError",
    "LoadTrace",
    "LogOptions",
    "Overload",
    "PortInfo",
    "PushResult",
    "Recording",
    "RefusedError",
    "ReplayResult",
    "RotaryDuty",
    "Sample",
    "Simulator",
    "Sizing",
    "Status",
    "StoredAxis",
    "Trip",
    "Units",
    "Verification",
    "__version__",
    "axis_limits",
    "axis_template",
    "compare_images",
    "compile_axis",
    "install_firmware",
    "list_ports",
    "load_axis",
    "parse_axis",
    "plot_replay",
    "record",
    "render_report",
    "replay",
    "run_demo",
    "size_belt",
    "torque_ramp_s",
    "write_image",
    "write_report",
]

_PUBLIC_MODULES = ("bench", "catalog", "formulas", "pages", "plant")

# Searched in this order, lightest first.
_MODULES = (
    "_axis",
    "_compiler",
    "_sizing",
    "_device",
    "_sim",
    "_device.install",
    "_logs",
    "_replay",
    "_report",
    "_demo",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return importlib.import_module(f"beltguard.{name}")
        for module_name in _MODULES if name in __all__ else ():
            module = importlib.import_module(f"beltguard.{module_name}")
            if hasattr(module, name):
                return getattr(module, name)
        raise AttributeError(f"module 'beltguard' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_PUBLIC_MODULES]
