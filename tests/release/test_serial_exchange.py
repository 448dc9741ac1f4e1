"""The released host works with today's firmware, and today's host with the released firmware."""

import re
import struct

import serial

from beltguard import Device
from support import release_exchange as wire
from support.bench import wait_for
from support.engines import require_micropython


class ReleasedHost:
    """Sends the frames that the release sent."""

    def __init__(self, port):
        self._port, self._heard = port, ""

    def frames(self):
        self._heard += self._port.read(self._port.in_waiting or 1).decode()
        return re.findall("~<.*?>", self._heard)

    def ask(self, request):
        self._heard, number = "", wire.unframe(request)[1]
        self._port.write(request.encode())

        def replies():
            return [
                (r, data)
                for r, n, data in map(wire.unframe, self.frames())
                if n == number and r != wire.SAMPLES
            ]

        return wait_for(replies, "a reply")[0]


def samples_in(payloads):
    return {(data[:2], sample) for data in payloads for sample in struct.iter_unpack("<6i", data[6:])}


def test_the_released_host_understands_todays_firmware(sample, tmp_path):
    require_micropython()
    with wire.machine(tmp_path) as simulator, serial.serial_for_url(simulator.port, timeout=0.002) as port:
        host = ReleasedHost(port)
        for name, scene in sample("exchange").items():
            wire.SCENES[name][0](simulator)
            for request, *reply in wire.pairs(scene):
                command, _, payload = wire.unframe(request)
                if command in (wire.AXIS, wire.RESET):
                    wire.let_it_tick(simulator)
                now = wire.as_released_host_reads(command, *host.ask(request))
                assert now == wire.as_released_host_reads(command, *reply), f"command {command} of {name!r}"
                if command == wire.WATCH and payload[2]:
                    arrived = wait_for(lambda: wire.telemetry(host.frames()), "samples")
                    assert samples_in(arrived) == samples_in(wire.telemetry(scene["replies"]))


def without_additions(now, was):
    """`now`, with only the fields that the release had."""
    if isinstance(was, dict) and isinstance(now, dict):
        return {key: without_additions(now[key], was[key]) for key in was if key in now}
    if isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        return list(map(without_additions, now, was))
    return now


def test_todays_host_understands_the_released_firmware(release, sample):
    scenes = sample("exchange")
    firmware = wire.ReleasedFirmware(scenes)
    with Device(firmware.port, retry_after_s=3, timeout_s=20) as device:
        for name, scene in scenes.items():
            firmware.play(name)
            result = wire.plain(wire.SCENES[name][1](device, release / "examples"))
            assert without_additions(result, scene["result"]) == scene["result"], name
            assert wire.staged_record(firmware.requests) == wire.staged_record(scene["requests"])
