"""What a column's heading says: its name, its unit, and which signal it may be."""

import re
from dataclasses import dataclass

from beltguard._logs.cells import is_missing
from beltguard._logs.units import Signal, is_unit, parse_unit

_FORCE_WORDS = "force thrust kraft"
_TORQUE_WORDS = f"torque trq effort drehmoment moment {_FORCE_WORDS}"
# In order of precedence: "current speed" is a speed.
_SIGNAL_WORDS: dict[Signal, str] = {
    "accel": "acceleration accel acc beschleunigung",
    "speed": "speed velocity velo vel omega rpm erpm drehzahl geschwindigkeit",
    "position": "position pos angle theta encoder enc displacement distance odometer tachometer winkel weg",
    "time": "time timestamp datetime t elapsed millis micros uptime today zeit",
    "torque": f"{_TORQUE_WORDS} current curr amps iq i strom",
}
# These name a position unless another word names something else, as in "travel time".
_PLACE_WORDS = "travel stroke height location qpos lage"
# Words that leave a signal the motor's own. Any other, such as "battery", "limit" or "fan", raises a doubt.
_NEUTRAL_WORDS = (
    "motor axis drive servo rotor actual act measured meas feedback fb value command commanded cmd demand"
    " angular shaft sample date stamp q x y z ist"
)
# These name a signal only alone, and beside one of its units: "T" is a torque in Nm, and a time in s.
_SYMBOLS: dict[Signal, str] = {"speed": "n v ω", "position": "x y z s q θ φ", "torque": "m t tau τ f"}
_SUPPLY_WORD = re.compile(
    r"i?(bat+(er\w+)?|akku\w*|(dc|v)?bus|dc(link)?|in(put)?|sup(ply)?|psu?|pack|lipo)(curr(ent)?|amps)?"
    r"|source|src|mains|line|link|grid|power|pwr|netz\w*|eingang\w*|zwischenkreis\w*|versorgung\w*"
)
# A current of the whole device, unless the name says that it is the motor's.
_WHOLE_WORDS = "esc total sys system draw consumption"
# With one of these, a column is about the signal, but does not hold it.
_ASIDE_WORDS = "limit lim max min error err offset ripple constant"
_COUNTER_WORDS = (
    "step steps index idx i k n no nr num number row line sample samples count counter cnt seq sequence"
    " frame iter iteration cycle loop record id packet point unnamed"
)
_MAX_SUFFIX_WORDS = 2


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    """As the header has it."""
    name: str
    """The text without a bracketed unit."""
    unit: str
    """Empty where the log gives none."""
    signal: Signal | None
    """The signal that the name speaks of."""
    plain: bool
    """The name says nothing else that matters."""
    current: bool = False
    """It names a current, which stands for a torque."""

    @property
    def words(self) -> list[str]:
        return _words(self.name)

    @property
    def is_supply(self) -> bool:
        """If it is a current, it is the supply's. In "Current in A", "in" only leads to the unit."""
        name = re.sub(r" in \S+$", "", self.name)
        words = {*_words(name), *_words(name.lower()), *({"dc"} & {*_words(self.unit)})}
        if words & {*_TORQUE_WORDS.split(), "iq"}:
            return False
        is_whole = bool(words & {*_WHOLE_WORDS.split()}) and not words & {"motor", "phase", "q"}
        return is_whole or any(map(_SUPPLY_WORD.fullmatch, words))

    @property
    def is_aside(self) -> bool:
        words = {*_words(_split_unit_suffix(self.name)[0])}
        is_field_current = words - {"motor", "current", "i"} in ({"id"}, {"d"}) and self.unit in ("A", "mA")
        return is_field_current or bool(words & {*_ASIDE_WORDS.split()})

    @property
    def is_counter(self) -> bool:
        return bool({*self.words} & {*_COUNTER_WORDS.split()})

    @property
    def is_force(self) -> bool:
        """If its unit is a force's, that can be believed. "torque [N]" is most likely in Nm."""
        is_named = bool({*self.words} & {*_FORCE_WORDS.split(), "f"})
        return is_named or (self.signal is None and self.unit != "n")

    @property
    def label(self) -> str:
        printable = "".join(char if char.isprintable() else "?" for char in self.text)
        return printable[:60] or f"column {self.index + 1}"


def parse_heading(index: int, text: str, unit_below: str = "") -> Heading:
    text = " ".join(text.replace("\ufeff", "").split())
    name, unit = text, "" if is_missing(unit_below.strip("[]() ")) else unit_below.strip("[]() ")
    name = re.sub(r"(?::\d*){3,}$", "", name)  # display settings, as in "v:Speed:km/h:2:0:0"
    if bracketed := re.fullmatch(r"(.*?)[ _]*(?:[\[{<]([^\[\]]*)[\]}>]|\(([^()]*)\))", name):
        name, unit = bracketed[1], (bracketed[2] or bracketed[3] or "").strip() or unit
    stem, suffix = _split_unit_suffix(name)
    if not (unit and suffix) and (meant := _signal_of_symbol(stem, unit or suffix)):
        return Heading(index, text, name, unit or suffix, meant, plain=True)

    words = _words(stem)
    if words[:1] == ["ms"] and not suffix:  # "ms_today"
        suffix = words.pop(0)
    if suffix.lower() in ("rpm", "erpm", "amps"):  # these name their signal too, as in "motor_rpm"
        words.append(suffix.lower())
    signal = next((s for s, known in _SIGNAL_WORDS.items() if set(words) & set(known.split())), None)
    if signal is None and set(words) & set(_PLACE_WORDS.split()):
        signal = "position"
    if (
        signal == "position"
        and parse_unit(unit or suffix, "speed")
        and not parse_unit(unit or suffix, signal)
    ):
        signal = "speed"  # "encoder [rad/s]"
    if signal is None or (words == ["i"] and not (unit or suffix)):  # a row index
        return Heading(index, text, name, unit or suffix, None, plain=False)
    in_name = [word for word in words if len(word) > 2 and parse_unit(word, signal)]  # "ERPM"
    stated = [spelling for spelling in (unit, suffix, *in_name) if spelling]
    meanings = {(u.size, u.basis) if (u := parse_unit(spelling, signal)) else None for spelling in stated}
    scaled = re.search(r"\d[.,p]\d|10", stem)  # "speed_x10_rpm"
    known = {*_SIGNAL_WORDS[signal].split(), *_NEUTRAL_WORDS.split()}
    if signal == "accel":
        known -= {"x", "y", "z"}  # an accelerometer's, which need not lie along the belt
    plain = not scaled and len(meanings) < 2 and set(words) <= known
    current = signal == "torque" and not set(words) & set(_TORQUE_WORDS.split())
    return Heading(index, text, name, stated[0] if stated else "", signal, plain, current)


def _words(text: str) -> list[str]:
    return re.findall(
        r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z]$)", " ", text).lower()
    )


def _signal_of_symbol(symbol: str, unit_text: str) -> Signal | None:
    for signal, symbols in _SYMBOLS.items():
        unit = parse_unit(unit_text, signal) if symbol.lower() in symbols.split() else None
        if unit and unit.basis in (
            "motor",
            "belt",
            "force",
        ):  # "T_a" is a temperature, not a torque in amperes
            return signal
    return None


def _split_unit_suffix(name: str) -> tuple[str, str]:
    """The two parts of "accel_rad_s2", "Speed in rpm", "torqueNm" or "t/ms"."""
    gaps = list(re.finditer(r"(?:[ _]in)?[ _/,:.-]+|(?<=[a-z]{3})(?=[A-Z][a-z]+$)", name))
    for gap in gaps[-_MAX_SUFFIX_WORDS - 1 :]:
        stem, unit = name[: gap.start()], name[gap.end() :]
        if unit.lower() == "in" and not {*_words(stem)} & {*_SIGNAL_WORDS["position"].split()}:
            continue  # "current_in" is not in inches
        if stem and unit[:1].isalpha() and is_unit(unit) and not re.search(r"(?i)[ _]per$", stem):
            return stem, unit
    return name, ""
