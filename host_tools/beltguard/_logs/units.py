"""The units that a column may be in, and what each is worth at the motor shaft."""

import math
import re
from dataclasses import dataclass
from typing import Literal

Signal = Literal["time", "speed", "position", "torque", "accel"]
Basis = Literal["motor", "belt", "electrical", "current", "force", "counts"]

_RPM_PER_RAD_S = 30 / math.pi
_N_PER_LBF = 4.4482216152605
_NM_PER_LBF_IN = _N_PER_LBF * 0.0254

# Signal -> unit -> its size in s, rpm, turns, Nm or rpm/s. Another basis has m, erpm, A, N or counts.
_UNITS: dict[Signal, dict[str, tuple[float, Basis]]] = {
    "time": {
        "s": (1, "motor"),
        "ms": (1e-3, "motor"),
        "us": (1e-6, "motor"),
        "ns": (1e-9, "motor"),
        "min": (60, "motor"),
    },
    "speed": {
        "rpm": (1, "motor"),
        "krpm": (1000, "motor"),
        "rad/s": (_RPM_PER_RAD_S, "motor"),
        "turns/s": (60, "motor"),
        "deg/s": (1 / 6, "motor"),
        "erpm": (1, "electrical"),
        "m/s": (1, "belt"),
        "cm/s": (1e-2, "belt"),
        "mm/s": (1e-3, "belt"),
        "in/s": (0.0254, "belt"),
        "m/min": (1 / 60, "belt"),
        "mm/min": (1e-3 / 60, "belt"),
        "km/h": (1 / 3.6, "belt"),
        "counts": (1, "counts"),
    },
    "position": {
        "turns": (1, "motor"),
        "deg": (1 / 360, "motor"),
        "rad": (1 / math.tau, "motor"),
        "m": (1, "belt"),
        "cm": (1e-2, "belt"),
        "mm": (1e-3, "belt"),
        "um": (1e-6, "belt"),
        "in": (0.0254, "belt"),
        "counts": (1, "counts"),
    },
    "torque": {
        "Nm": (1, "motor"),
        "kNm": (1000, "motor"),
        "Ncm": (1e-2, "motor"),
        "mNm": (1e-3, "motor"),
        "Nmm": (1e-3, "motor"),
        "kgf-cm": (0.0980665, "motor"),
        "lbf-ft": (_NM_PER_LBF_IN * 12, "motor"),
        "lbf-in": (_NM_PER_LBF_IN, "motor"),
        "oz-in": (_NM_PER_LBF_IN / 16, "motor"),
        "A": (1, "current"),
        "mA": (1e-3, "current"),
        "N": (1, "force"),
        "kN": (1000, "force"),
        "lbf": (_N_PER_LBF, "force"),
        "kgf": (9.80665, "force"),
        "counts": (1, "counts"),
    },
    "accel": {
        "rpm/s": (1, "motor"),
        "rad/s2": (_RPM_PER_RAD_S, "motor"),
        "turns/s2": (60, "motor"),
        "deg/s2": (1 / 6, "motor"),
        "erpm/s": (1, "electrical"),
        "m/s2": (1, "belt"),
        "mm/s2": (1e-3, "belt"),
        "counts": (1, "counts"),
    },
}

# Other spellings, applied in order to a unit in lower case.
_SPELLINGS = (
    (r"^[\[(](.*)[\])]$", r"\1"),
    (r"⁻²|\^-2", "-2"),
    (r"²|\^2|\*\*2", "2"),
    (r"⁻¹|\^-1", "-1"),
    (r"[µμ]", "u"),
    (r"^(m?n|kgf?|lbf?|ozf?)[-_](?=c?m|in|ft)", r"\1"),
    (r"[ _]per[ _]|_", "/"),
    (r"[\s·⋅*.]", ""),
    (r"millis(ec(ond)?s?)?", "ms"),
    (r"micros(ec(ond)?s?)?", "us"),
    (r"sec(ond)?s?", "s"),
    (r"^(rad|deg|mm|m)(?:ps|s-1)$", r"\1/s"),
    (r"^(rad|deg|mm|m)(?:ps2|s-2)$", r"\1/s2"),
    (r"^dps", "deg/s"),
    (r"^met(er|re)s?(?=/|$)", "m"),
    (r"^inch(es)?", "in"),
    (r"^newtons?$", "n"),
    (r"^(turn|rev(olution)?s?|rotations?)$", "turns"),
    (r"^(count|cnts?|cts|ticks|pulses|inc|(micro)?steps)$", "counts"),
    (r"^rps", "turns/s"),
    (r"/s/s$", "/s2"),
    (r"^(turn|rev(olution)?s?|rot|r|u|tr|giri)/", "turns/"),
    (r"^radians?", "rad"),
    (r"^(°|degrees?)", "deg"),
    (r"^(turns/min|1/min|min-1)", "rpm"),
    (r"^(amp(ere)?s?|a/?(rms|pk|peak))$", "a"),
    (r"^kgf?cm$", "kgf-cm"),
    (r"^(?:lbf?(in|ft)|(in|ft)-?lbf?)$", r"lbf-\1\2"),
    (r"^(ozf?in|in-?ozf?)$", "oz-in"),
)
_FACTOR = re.compile(r"([+-]?(?:\d+(?:\.\d+|,\d\d?|(?<=0),\d+)?(?:e[+-]?\d+)?)?)\s*[*×x]?\s*(.+)", re.DOTALL)


@dataclass(frozen=True)
class Unit:
    text: str
    size: float
    basis: Basis


def unit_names(signal: Signal) -> list[str]:
    return list(_UNITS[signal])


def parse_unit(text: str, signal: Signal) -> Unit | None:
    """The unit of `signal` that `text` spells, after an optional sign and factor, as in "-0.1 rpm"."""
    text = text.strip()
    readings = [("", text)]
    if factored := _FACTOR.fullmatch(text):
        readings.append((factored[1], factored[2]))
    for factor, spelling in readings:
        spelling = spelling.lower()
        for pattern, replacement in _SPELLINGS:
            spelling = re.sub(pattern, replacement, spelling)
        for name, (size, basis) in _UNITS[signal].items():
            if name.lower() == spelling:
                size *= float(factor + "1" if factor in ("", "+", "-") else factor.replace(",", "."))
                return Unit(factor + name, size, basis) if 1e-30 < abs(size) < 1e30 else None
    return None


def is_unit(text: str) -> bool:
    return any(parse_unit(text, signal) for signal in _UNITS)
