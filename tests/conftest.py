import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from beltguard._cli import main

pytest.register_assert_rewrite("support")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder beside the checkout that holds the vendors' sheets and third-party logs."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "datasheets").is_dir():
        pytest.skip("../shared is absent: its datasheets and logs belong to others and are not shipped")
    return folder


@dataclass
class CliResult:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs a beltguard command in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return CliResult(stop.value.code or 0, *capsys.readouterr())

    return run
