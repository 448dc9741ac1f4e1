"""What can go wrong with a controller, each with its remedy."""

from beltguard._errors import DeviceError
from beltguard_fw import _protocol as p

_REFUSALS = {
    p.UNKNOWN_COMMAND: (
        "unknown_command",
        "the controller does not know this command. Update its firmware with `beltguard install`.",
    ),
    p.BAD_REQUEST: ("bad_request", "the controller rejected a malformed request. {}"),
    p.FAILED: (
        "failed",
        "the controller failed to carry out the command: {}. If it is short of memory, use fewer axes or "
        "smaller rings.",
    ),
    p.MOVING: (
        "moving",
        "axis {!r} is moving. Stop it and try again. If it is at rest, its speed signal is noisier than "
        "guard.still_rpm.",
    ),
    p.HOLDING: (
        "holding",
        "this would cut the torque that axis {!r} is applying, and a load could fall. Close the brake and "
        "switch the drive off, so that the application declares it safe, and try again.",
    ),
    p.LOCKED: (
        "locked",
        "the application has locked the configuration. Unlock it at the machine (a key switch, say) "
        "and try again.",
    ),
    p.UNKNOWN_AXIS: ("unknown_axis", "the controller has no axis {!r}. `beltguard status` lists its axes."),
    p.FULL: ("full", f"the controller already has {p.MAX_AXES} axes. Take one off with `beltguard remove`."),
    p.BAD_IMAGE: ("bad_image", "the controller rejected the image: {}. Correct that, and push it again."),
    p.UNITS_DIFFER: (
        "units_differ",
        "this file changes the units: the controller counts in {}. The application would then misread every "
        "limit. Correct [units], or push with --force if the application changes too.",
    ),
}


class LinkError(DeviceError):
    """The port cannot be used, or the controller does not answer."""


class RefusedError(DeviceError):
    """The controller answered, and changed nothing. `reason` is a word such as "moving" or "locked"."""

    def __init__(self, result: int, detail: str = "") -> None:
        self.reason, message = _REFUSALS.get(
            result, ("other", f"the controller refused (result {result}). {{}}")
        )
        super().__init__(message.format(detail).strip())
