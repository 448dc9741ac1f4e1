import json
from pathlib import Path

import pytest

RELEASES = sorted((Path(__file__).parents[1] / "formats").glob("release-*"))
assert RELEASES


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of a release's samples, which capture.py wrote."""
    return request.param


@pytest.fixture
def sample(release):
    return lambda name: json.loads((release / f"{name}.json").read_text(encoding="utf-8"))
