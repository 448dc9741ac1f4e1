"""What a controller says about itself, decoded."""

import os
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import beltguard_fw
from beltguard._device.errors import LinkError
from beltguard._device.samples import Flags, Sample, Scales
from beltguard_fw import _protocol as p

ImageState = Literal["valid", "missing", "damaged", "newer", "wrong_units"]
Request = Callable[[int, bytes], bytes]

_STATES: dict[int, ImageState] = {
    p.VALID: "valid",
    p.MISSING: "missing",
    p.DAMAGED: "damaged",
    p.NEWER: "newer",
    p.WRONG_UNITS: "wrong_units",
}
_NO_TORQUE = {
    "missing": "no image has been pushed. Push its axis file",
    "damaged": "the stored image is damaged. Push its axis file again",
    "newer": "the stored image is newer than the firmware. Update that with `beltguard install`",
    "wrong_units": "the stored image's units are not the application's. Correct [units] and push again",
}
_FLASH_DAMAGED = (
    "a file in the controller's flash was damaged at boot, by a power cut or a failing chip. Each record has "
    "two files, and the other one is used. Run `beltguard verify` on each axis, and push any that differs."
)
_FALLBACKS = {
    "wrong_answer": "the firmware's viper code failed its self-test, so slower bytecode runs in its place. "
    "Its compiler is faulty: update beltguard and MicroPython, and run `beltguard install`.",
    "no_room": "the board has no room for all the firmware's viper code, so some of it runs as slower "
    "bytecode. Freeze the firmware into MicroPython, or check with `beltguard hil` that it keeps up.",
}
_RATE_TOLERANCE = 0.2


@dataclass(frozen=True)
class Hello:
    protocol_version: int
    image_version: int
    firmware_version: str
    tick_kind: str  # "viper" or "bytecode"
    interpreter: str
    platform: str  # sys.platform, such as "rp2"
    board: str
    axes: tuple[str, ...] = ()

    @property
    def is_simulator(self) -> bool:
        """Whether the firmware runs on a PC."""
        return self.platform in ("linux", "darwin", "win32")


@dataclass(frozen=True)
class ImageStatus:
    """One of the axis files that an axis selects among."""

    name: str
    state: ImageState
    is_unsaved: bool
    checksum: int
    scales: Scales
    torque_shift: int
    record_bytes: int


@dataclass(frozen=True)
class AxisStatus:
    name: str
    images: tuple[ImageStatus, ...]
    image: ImageStatus  # the one in use
    is_moving: bool
    is_ticking: bool  # whether the application has called `check` within the last second
    measured_tick_hz: int  # over the last whole second
    tick: int  # counts the calls of `check`, modulo 2**29
    sample: Sample | None  # the last tick
    peak_utilisation: float
    overloaded_ticks: dict[str, int]  # "any", and by cause
    trip: Flags  # the latched trip's, or none
    trip_count: int
    trip_record_bytes: int
    is_capturing_trip: bool
    is_trip_unsaved: bool

    @property
    def is_ready(self) -> bool:
        return self.image.state == "valid" and not self.trip

    def warnings(self) -> list[str]:
        found = []
        if self.image.state != "valid":
            found.append(f"axis {self.name!r} allows no torque: {_NO_TORQUE[self.image.state]}.")
        if self.trip:
            found.append(
                f"axis {self.name!r} has tripped ({', '.join(self.trip.causes)}). "
                "`beltguard trips` shows why, and `beltguard reset` clears it."
            )
        expected_hz = self.image.scales.tick_hz
        if not self.is_ticking:
            found.append(f"check() is not being called for axis {self.name!r}: its belt is not guarded.")
        elif (
            expected_hz
            and self.measured_tick_hz
            and abs(self.measured_tick_hz / expected_hz - 1) > _RATE_TOLERANCE
        ):
            found.append(
                f"axis {self.name!r} ticks {self.measured_tick_hz} times a second, but guard.tick_hz is "
                f"{expected_hz:g}: the trip delay and the estimator are off by that ratio."
            )
        return found


@dataclass(frozen=True)
class Status:
    axes: tuple[AxisStatus, ...]
    is_locked: bool
    is_safe_to_write: bool  # as the application declares it
    is_unsaved: bool
    is_open_to_new_axes: bool
    is_test_mode: bool
    save_error: str | None
    damaged_frames: int
    dropped_samples: int
    is_flash_damaged: bool = False  # one of a record's two files was found damaged at boot
    fallback: Literal["wrong_answer", "no_room"] | None = None  # why bytecode runs where viper could

    def unsaved_warning(self) -> str | None:
        if not self.is_unsaved:
            return None
        changes = [
            f"the push of {image.name!r}" for axis in self.axes for image in axis.images if image.is_unsaved
        ]
        changes += [f"the trip state of {axis.name!r}" for axis in self.axes if axis.is_trip_unsaved]
        if self.save_error:
            remedy = f"The flash write failed ({self.save_error}): free some space on the board"
        elif not self.is_safe_to_write:
            remedy = (
                "It is written once the application declares that safe: switch the drives off, or brake them"
            )
        else:
            remedy = "It is written once every axis has been still for half a second"
        return f"UNSAVED: a reboot or power cut would lose {' and '.join(changes) or 'a change'}. {remedy}."

    def warnings(self) -> list[str]:
        found = [] if self.axes else ["the controller has no axis, so it guards nothing. Push an axis file."]
        found += [warning for axis in self.axes for warning in axis.warnings()]
        found += [_FLASH_DAMAGED] * self.is_flash_damaged
        found += [_FALLBACKS[self.fallback]] if self.fallback else []
        return [*found, *filter(None, [self.unsaved_warning()])]


def decode_hello(reply: bytes) -> Hello:
    version = reply[0] if reply else 0
    if version != p.VERSION:
        remedy = (
            "Update beltguard on this PC"
            if version > p.VERSION
            else "Update the controller: `beltguard install`"
        )
        raise LinkError(
            f"the controller speaks protocol {version}, and beltguard {beltguard_fw.__version__} on this PC "
            f"speaks {p.VERSION}. {remedy}."
        )
    (_, image_version, _), text = _split(p.HELLO_REPLY, reply)
    firmware, tick_kind, interpreter, platform, board = _text(text).split("\n")[:5]
    return Hello(version, image_version, firmware, tick_kind, interpreter, platform, board)


def read_status(request: Request) -> Status:
    (bits, axis_count, errno, damaged, dropped), _ = _split(p.STATUS_REPLY, request(p.STATUS, b""))
    return Status(
        axes=tuple(_read_axis(request, index) for index in range(axis_count)),
        is_locked=bool(bits & p.IS_LOCKED),
        is_safe_to_write=bool(bits & p.IS_SAFE),
        is_unsaved=bool(bits & p.IS_UNSAVED),
        is_open_to_new_axes=bool(bits & p.IS_OPEN),
        is_test_mode=bool(bits & p.IS_TEST_MODE),
        save_error=os.strerror(errno) if errno else None,
        damaged_frames=damaged,
        dropped_samples=dropped,
        is_flash_damaged=bool(bits & p.IS_FLASH_DAMAGED),
        fallback="wrong_answer"
        if bits & p.IS_VIPER_WRONG
        else "no_room"
        if bits & p.IS_VIPER_TOO_LARGE
        else None,
    )


def _read_axis(request: Request, index: int) -> AxisStatus:
    fields, rest = _split(p.AXIS_REPLY, request(p.AXIS, bytes([index])))
    bits, image_count, selected, trip, peak, trip_bytes, trip_count, tick, tick_hz, *overloads = fields
    images = tuple(_read_image(request, index, number) for number in range(image_count))
    image = images[selected]
    sample = next(image.scales.samples(rest[: p.SAMPLE_BYTES], image.torque_shift, tick))
    return AxisStatus(
        name=_text(rest[p.SAMPLE_BYTES :]),
        images=images,
        image=image,
        is_moving=bool(bits & p.IS_MOVING),
        is_ticking=bool(bits & p.IS_TICKING),
        measured_tick_hz=tick_hz,
        tick=tick,
        sample=sample if sample.limit_nm and sample.flags.limited_by else None,
        peak_utilisation=peak / 1000 if image.state == "valid" else 0.0,
        overloaded_ticks=dict(zip(("any", "TORQUE", "ACCEL", "SHOCK", "OVERSPEED"), overloads, strict=True)),
        trip=Flags(trip),
        trip_count=trip_count,
        trip_record_bytes=trip_bytes,
        is_capturing_trip=bool(bits & p.IS_CAPTURING),
        is_trip_unsaved=bool(bits & p.IS_TRIP_UNSAVED),
    )


def _read_image(request: Request, axis_index: int, number: int) -> ImageStatus:
    (state, unsaved, shift, size, checksum), rest = _split(
        p.IMAGE_REPLY, request(p.IMAGE, bytes([axis_index, number]))
    )
    name = _text(rest[p.SCALES_BYTES :])
    return ImageStatus(
        name, _STATES.get(state, "damaged"), bool(unsaved), checksum, Scales.unpack(rest, 0), shift, size
    )


def _split(layout: str, reply: bytes) -> tuple[tuple[int, ...], bytes]:
    return struct.unpack_from(layout, reply), reply[struct.calcsize(layout) :]


def _text(data: bytes) -> str:
    return data.decode(errors="replace")
