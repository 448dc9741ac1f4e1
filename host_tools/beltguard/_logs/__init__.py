"""Read a drive's log, as drives, scopes and spreadsheets save it, into motor-shaft signals of any length."""

from beltguard._logs.log import Log, Samples
from beltguard._logs.options import LogOptions

__all__ = ["Log", "LogOptions", "Samples"]
