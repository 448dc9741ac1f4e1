"""The link's memory and throughput, on the simulator. Exits with 1 if a figure misses its target."""

import itertools
import json
import shutil
import sys
import tempfile
import time
from pathlib import Path

from figures import ROOT, Figure, report

from beltguard import Device, Simulator, StoredAxis, axis_template
from beltguard._device.install import firmware_files
from support.bench import settle
from support.engines import run_unix, run_wasm

BYTECODE_ONLY_BOARD = 6 | 3 << 8
STREAMED_SAMPLES = 10_000
STREAM_BAUD, PUSH_BAUD = 460_800, 115_200
BITS_A_BYTE = 10


def memory_figures(folder: Path, stored: StoredAxis) -> list[Figure]:
    """Both axes are pushed and still unsaved, so their files are in RAM too."""
    for name in "xy":
        (folder / f"{name}.bin").write_bytes(StoredAxis(name, stored.image, stored.axis_file).pack())
    unix = json.loads(run_unix("import link_memory as m; m.print_allocations()", folder))
    wasm = json.loads(run_wasm("import link_memory as m; m.print_allocations()", folder))
    (folder / "lib/beltguard_fw").mkdir(parents=True)
    for name, content in firmware_files(BYTECODE_ONLY_BOARD)[0].items():
        (folder / "lib/beltguard_fw" / name).write_bytes(content)
    start = "import sys; sys.path.insert(0, '/input/lib'); import link_heap as m; "
    shutil.copy(ROOT / "benchmarks/on_micropython/link_heap.py", folder)
    heap_kib = int(run_wasm(start + "m.print_heap()", folder)) / 1024
    tripped_kib = int(run_wasm(start + "m.trip_both(); m.print_heap()", folder)) / 1024
    return [
        Figure("allocated by 200 idle polls, viper, bytes", unix["idle"], at_most=0),
        Figure("allocated by 200 idle polls, 32-bit bytecode, bytes", wasm["idle"], at_most=0),
        Figure("allocated by 200 frames of telemetry, viper, bytes", unix["streaming"]),
        Figure("allocated by 200 frames of telemetry, 32-bit bytecode, bytes", wasm["streaming"]),
        Figure("heap with link, store, two axes, observers, planners, 32-bit, KiB", heap_kib, at_most=80),
        Figure("the same with two unsaved trips, KiB", tripped_kib, at_most=80),
    ]


def stream_figures(stored: StoredAxis) -> list[Figure]:
    """With the ring that a board has by default."""
    traffic = {"rx": 0, "tx": 0}

    def count(direction: str, data: bytes) -> None:
        traffic[direction] += len(data)

    with (
        Simulator(
            axes=[{"name": stored.name, "ring_ticks": 64}],
            baud=STREAM_BAUD,
            use_socket=sys.platform != "linux",
        ) as simulator,
        Device(simulator.port, STREAM_BAUD, tap=count) as device,
    ):
        device.push_stored(stored)
        simulator.move()
        with device.stream() as stream:
            traffic["rx"], start_s = 0, time.perf_counter()
            for _ in itertools.islice(stream, STREAMED_SAMPLES):
                pass
            elapsed_s = time.perf_counter() - start_s
    line_share = traffic["rx"] / STREAMED_SAMPLES * 1000 * BITS_A_BYTE / STREAM_BAUD
    return [
        Figure("samples that arrive a second, from a 1 kHz axis", STREAMED_SAMPLES / elapsed_s),
        Figure(f"samples lost of {STREAMED_SAMPLES}", stream.lost, at_most=0),
        Figure(f"share of {STREAM_BAUD} baud that they take", line_share, at_most=1),
    ]


def push_figure(path: Path) -> Figure:
    """Over an axis that is there already, so the old limits are read too; until it is saved."""
    with Simulator(baud=PUSH_BAUD) as simulator, Device(simulator.port, PUSH_BAUD) as device:
        device.push(path)
        settle(simulator)
        start_s = time.perf_counter()
        assert device.push(path).is_saved
        elapsed_s = time.perf_counter() - start_s
    return Figure(f"push of a {path.stat().st_size}-byte file at {PUSH_BAUD} baud, s", elapsed_s, at_most=1)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        path = Path(name, "x.toml")
        path.write_text(axis_template("slide"), encoding="utf-8")
        stored, _ = StoredAxis.from_file(path)
        figures = [*memory_figures(Path(name), stored), *stream_figures(stored), push_figure(path)]
    report(figures)


if __name__ == "__main__":
    main()
