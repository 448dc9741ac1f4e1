"""A controller at the other end of a serial port."""

from beltguard._device.device import Device, PushResult, Verification
from beltguard._device.errors import LinkError, RefusedError
from beltguard._device.ports import PortInfo, list_ports
from beltguard._device.records import StoredAxis, Trip
from beltguard._device.samples import Flags, Sample
from beltguard._device.status import AxisStatus, Hello, ImageStatus, Status

__all__ = [
    "AxisStatus",
    "Device",
    "Flags",
    "Hello",
    "ImageStatus",
    "LinkError",
    "PortInfo",
    "PushResult",
    "RefusedError",
    "Sample",
    "Status",
    "StoredAxis",
    "Trip",
    "Verification",
    "list_ports",
]
