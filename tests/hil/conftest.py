import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import pytest


@dataclass
class Run:
    status: int
    out: str
    err: str
    results: Path

    @property
    def cases(self):
        suite = ElementTree.parse(self.results / "junit.xml")
        return {case.get("name"): case for case in suite.iter("testcase")}

    def figures(self, test):
        found = self.cases[test].iter("property")
        return {figure.get("name"): float(figure.get("value").split()[0].rstrip(";")) for figure in found}

    def having(self, outcome):
        """The names of the tests whose JUnit case has a "failure", an "error" or is "skipped"."""
        return {name for name, case in self.cases.items() if case.find(outcome) is not None}


@pytest.fixture
def hil(tmp_path):
    """Runs `beltguard hil` in a scratch folder. Without `page`, the time for its charts is saved."""

    def run(*arguments, page=False):
        command = [sys.executable, "-m", "beltguard", "hil", *map(str, arguments)]
        command += [] if page else ["--beltguard-html="]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert "Traceback" not in done.stderr, done.stderr
        return Run(done.returncode, done.stdout, done.stderr, tmp_path / "hil-results")

    return run
