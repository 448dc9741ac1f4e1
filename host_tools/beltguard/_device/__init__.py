"""A controller at the other end of a serial port."""

from beltguard._device.compare import LimitChange, compare_images
from beltguard._device.device import Device, PushResult, Verification
from beltguard._device.errors import LinkError, RefusedError
from beltguard._device.ports import PortInfo, list_ports
from beltguard._device.recording import Recording, record
from beltguard._device.records import StoredAxis, Trip
from beltguard._device.samples import Flags, Sample
from beltguard._device.status import AxisStatus, Hello, ImageStatus, Status

__all__ = [
    "AxisStatus",
    "Device",
    "Flags",
    "Hello",
    "ImageStatus",
    "LimitChange",
    "LinkError",
    "PortInfo",
    "PushResult",
    "Recording",
    "RefusedError",
    "Sample",
    "Status",
    "StoredAxis",
    "Trip",
    "Verification",
    "compare_images",
    "list_ports",
    "record",
]
