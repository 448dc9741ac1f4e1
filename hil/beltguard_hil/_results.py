"""What is kept of one test."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pytest

from beltguard_hil.measure import Measure

if TYPE_CHECKING:
    from beltguard_hil._loop import Trace


@dataclass
class Result:
    module: str
    name: str
    purpose: str
    log_name: str
    outcome: str = "interrupted"  # or passed, failed, skipped, error
    message: str = ""
    measure: Measure = field(default_factory=lambda: Measure(is_simulator=False))
    traces: "tuple[Trace, Trace] | None" = None  # with the guard on, and off
    beyond_protection: str = ""  # why no controller could keep the belt within its rating

    def add(self, report: pytest.TestReport) -> None:
        if report.failed:
            self.outcome = "failed" if report.when == "call" else "error"
            self.message += report.longreprtext + "\n"
        elif report.skipped:
            self.outcome = "skipped"
            reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else ""
            self.message = reason.removeprefix("Skipped: ")
        elif report.when == "call":
            self.outcome = "passed"
