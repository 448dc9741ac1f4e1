# The public names. Type checkers read this file, and so does the lazy loader in __init__.py.

from . import bench as bench, catalog as catalog, formulas as formulas, pages as pages, plant as plant
from ._axis import (
    Axis as Axis,
    GuardSettings as GuardSettings,
    LimitPoint as LimitPoint,
    Limits as Limits,
    Units as Units,
    axis_limits as axis_limits,
    axis_template as axis_template,
    load_axis as load_axis,
    parse_axis as parse_axis,
    torque_ramp_s as torque_ramp_s,
)
from ._compiler import CompiledAxis as CompiledAxis, compile_axis as compile_axis, write_image as write_image
from ._demo import DemoResult as DemoResult, run_demo as run_demo
from ._device import (
    AxisStatus as AxisStatus,
    Device as Device,
    Flags as Flags,
    Hello as Hello,
    ImageStatus as ImageStatus,
    LimitChange as LimitChange,
    LinkError as LinkError,
    PortInfo as PortInfo,
    PushResult as PushResult,
    Recording as Recording,
    RefusedError as RefusedError,
    Sample as Sample,
    Status as Status,
    StoredAxis as StoredAxis,
    Trip as Trip,
    Verification as Verification,
    compare_images as compare_images,
    list_ports as list_ports,
    record as record,
)
from ._device.install import Installation as Installation, install_firmware as install_firmware
from ._errors import BeltguardError as BeltguardError, DeviceError as DeviceError, InputError as InputError
from ._identify import (
    Figure as Figure,
    ForceTrace as ForceTrace,
    Identification as Identification,
    identify as identify,
    plot_identification as plot_identification,
)
from ._logs import LogOptions as LogOptions
from ._replay import (
    LoadTrace as LoadTrace,
    Overload as Overload,
    ReplayResult as ReplayResult,
    plot_replay as plot_replay,
    replay as replay,
)
from ._report import render_report as render_report, write_report as write_report
from ._sim import Simulator as Simulator
from ._sizing import (
    BeltChoice as BeltChoice,
    LinearDuty as LinearDuty,
    RotaryDuty as RotaryDuty,
    Sizing as Sizing,
    size_belt as size_belt,
)

__version__: str
