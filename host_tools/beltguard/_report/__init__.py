"""One self-contained HTML page that documents an axis."""

from beltguard._report.page import render_report, write_report

__all__ = ["render_report", "write_report"]
