"""Read a drive's log, as drives, scopes and spreadsheets save it, into motor-shaft signals of any length."""

from beltguard._logs.log import Log
from beltguard._logs.options import LogOptions
from beltguard._logs.samples import Samples

__all__ = ["Log", "LogOptions", "Samples"]
