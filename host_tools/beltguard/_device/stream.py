"""Telemetry: an axis's ticks as they happen."""

import struct
import time
from collections.abc import Iterator

from beltguard._device.errors import LinkError
from beltguard._device.samples import Sample, Scales
from beltguard._device.session import Session
from beltguard_fw import _protocol as p
from beltguard_fw._probe import TICK_MASK

_RENEW_AFTER_FRAMES = p.MAX_CREDIT // 2  # a request costs a board as much as two frames
_RENEW_AFTER_S = 0.25  # also after lost frames, and to notice a controller that has gone
_SILENT_S = 3.0


class SampleStream:
    """Iterate it inside `with`. Times count from the first sample, and `lost` counts the gaps in them.

    The controller sends only as far as this has read, so a slow reader loses samples and stalls nothing.
    """

    def __init__(self, session: Session, axis_index: int, scales: Scales, every: int) -> None:
        self.lost = 0
        self._session = session
        self._axis_index = axis_index
        self._scales = scales
        self._every = every
        self._frames_read = 0
        self._renewed_s = 0.0
        self._next_tick: int | None = None
        self._elapsed_ticks = 0
        self._samples = self._read()

    def __enter__(self) -> "SampleStream":
        self._session.samples.clear()
        self._renew()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if not isinstance(error, LinkError):
            self._session.request(p.WATCH, struct.pack(p.WATCH_REQUEST, self._axis_index, 0, 0))

    def __iter__(self) -> Iterator[Sample]:
        return self._samples

    def _read(self) -> Iterator[Sample]:
        while True:
            yield from self._unpack(self._next_payload())

    def _arrived(self) -> list[Sample]:
        """Those that have come during other requests. It does not wait for more."""
        frames = self._session.samples
        samples = [sample for _ in range(len(frames)) for sample in self._unpack(frames.popleft())]
        self._renew()
        return samples

    def _unpack(self, payload: bytes) -> Iterator[Sample]:
        _, torque_shift, tick = struct.unpack_from(p.SAMPLES_HEADER, payload)
        packed = payload[struct.calcsize(p.SAMPLES_HEADER) :]
        gap = 0 if self._next_tick is None else (tick - self._next_tick) & TICK_MASK
        if gap > TICK_MASK // 2:
            return  # a frame that came twice
        self.lost += gap // self._every
        first_tick = self._elapsed_ticks + gap
        ticks = len(packed) // p.SAMPLE_BYTES * self._every
        self._elapsed_ticks, self._next_tick = first_tick + ticks, tick + ticks
        yield from self._scales.samples(packed, torque_shift, first_tick, self._every)

    def _next_payload(self) -> bytes:
        deadline_s = time.monotonic() + _SILENT_S + 2 * self._every / self._scales.tick_hz
        while True:
            if not self._session.samples:
                self._session.receive()
            if (
                self._frames_read >= _RENEW_AFTER_FRAMES
                or time.monotonic() > self._renewed_s + _RENEW_AFTER_S
            ):
                self._renew()
            if self._session.samples:
                self._frames_read += 1
                return self._session.samples.popleft()
            if time.monotonic() > deadline_s:
                raise LinkError(
                    "no ticks arrive: check() is not being called for this axis. Start its control loop."
                )

    def _renew(self) -> None:
        credit = max(0, p.MAX_CREDIT - len(self._session.samples))
        self._session.request(p.WATCH, struct.pack(p.WATCH_REQUEST, self._axis_index, credit, self._every))
        self._frames_read, self._renewed_s = 0, time.monotonic()
