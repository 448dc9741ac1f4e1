"""Writes the samples of a release, which the tests beside this file hold every later version to.

Run it once, at the release: `PYTHONPATH=tests python tests/release/capture.py`. Never edit its samples.
"""

import json
import os
import shutil
import tempfile
from pathlib import Path

import beltguard
from support import release_commands, release_exchange, release_names


def write(path, entries):
    """One entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


def capture(samples, scratch):
    shutil.copytree(Path(beltguard.__file__).parents[2] / "examples", samples / "examples")
    for path in list((samples / "examples").glob("*.toml")):
        path.with_suffix(".bin").write_bytes(beltguard.compile_axis(beltguard.load_axis(path)).image)
    write(samples / "names.json", release_names.public_names())
    write(samples / "flags.json", release_commands.flags())
    write(samples / "exchange.json", release_exchange.capture(samples / "examples", scratch / "exchange"))
    os.chdir(scratch)
    write(samples / "json-keys.json", release_commands.json_keys(samples, scratch))
    os.chdir(samples)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        capture(
            Path(__file__).resolve().parents[1] / f"formats/release-{beltguard.__version__}", Path(scratch)
        )
