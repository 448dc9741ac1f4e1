"""Read what a sheet says outside its tables: pitch, speed, temperature, teeth in mesh, construction."""

import math
import re
from collections.abc import Iterator

from beltguard._datasheet.figures import NUMBER, small_number

MOST_TEETH_IN_MESH = 12
WELDED_TEETH_IN_MESH = 6

_OPEN = r"\bopen[- ](length|end)|meterware|\bendlich|au mètre|a metraggio"
_ENDLESS = r"\bendless|\bendlos|sans fin|senza fine"
_OFFER = r"\b(also|see|available|can be|on request|auch)\b"  # speaks of another belt than the one rated
_WELDED_IN_WORDS = r"welded|joined|spliced|verschwei|saldat|giuntat|soudé|jonctionn"
_WELDED = rf"\bv\b|{_WELDED_IN_WORDS}"
_PITCH = re.compile(
    rf"(?:pitch|teilung|passo|\bpas)(?: [tp])?\W*(?:({NUMBER}) ?mm|(?:in )?mm\W*({NUMBER})(?![\d.,]| \d))"
    rf"|({NUMBER}) ?mm pitch\b(?! (?:dia|len|circ|line))"
)
_BELT_SPEED = re.compile(rf"({NUMBER}) ?m/s(?:ec)?(?! ?²|\w)|\bm[/ ]s\b\W*({NUMBER})")
_SPEED_A_MINUTE = re.compile(r"(?<![\d.,])(\d+(?:[ .,]\d{3})?) ?(m|ft)/mi?n\b")
_METRES = {"m": 1, "ft": 0.3048}
_TEMPERATURES = re.compile(r"([-−–+]? ?\d+) ?(?:° ?c?)? ?(?:to|bis|and|[aà…/–~÷-]|\.{2,3}) ?\+? ?(\d+) ?° ?c")
_COUNT = r"(?<![\w.,])(\d{1,2})\b(?![.,]\d)"
_IN_MESH = re.compile(
    r"(?:z ?eb?,? ?max|\bz ?eb? ?(?=≤|<=)|denti in presa|dents en prise|teeth in mesh"
    r"|meshing teeth|eingreifende\w* zähne\w*|zähne im eingriff)"
    rf"\D{{0,30}}?{_COUNT}(.*)"
)
_IN_MESH_COUNT_FIRST = re.compile(
    r"(?:max\w*\.?|at most|up to|no more than|höchstens)(?: of)? (\d{1,2}) "
    r"(?:meshing teeth|(?:teeth|zähne|dent[is])\D{0,30}?(?:mesh|eingriff|presa|prise))(.*)"
)
_AT_MOST = (
    r"max|at most|up to|limit|höchstens|bis\b|zul|no more than|permi|allow|admiss|massim|≤|<="
    r"|speeds? (over|above)"
)
_AT_LEAST = r"\bmin(im|dest|\b)|at least"
_DETAIL = re.compile(
    r"((?:total thickness|tooth (?:height|tip width|flank angle)|\w+ tolerance|polyurethane|tension cord"
    r"|fabric[\w, ]*|minimum pitch diameter of the pulleys?)):? (?:d w min = )?(\S.{0,60})",
    re.IGNORECASE,
)


def stated_pitches_mm(texts: list[str]) -> set[float]:
    return {small_number("".join(groups)) for text in texts for groups in _PITCH.findall(text.lower())}


def speed_limits(texts: list[str]) -> dict[str, float]:
    """The belt file's keys for the belt speed. A travel speed is for linear layouts only."""
    limits: dict[str, float] = {}
    for sentence in _sentences(texts):
        if re.search(_AT_MOST, sentence):
            key = "max_linear_speed_m_s" if re.search("travel|verfahr", sentence) else "max_speed_m_s"
            for speed in _speeds_m_s(sentence):
                limits[key] = min(speed, limits.get(key, speed))
    return limits


def _speeds_m_s(sentence: str) -> Iterator[float]:
    yield from (small_number("".join(groups)) for groups in _BELT_SPEED.findall(sentence))
    for digits, unit in _SPEED_A_MINUTE.findall(sentence):
        yield math.floor(int(re.sub(r"\D", "", digits)) * _METRES[unit] / 60 * 1000) / 1000


def temperature_range_c(texts: list[str]) -> list[float] | None:
    """The range that all statements share."""
    ranges = [
        (float(re.sub("[−–]", "-", match[1]).replace(" ", "")), float(match[2]))
        for sentence in _sentences(texts)
        if "temp" in sentence
        for match in _TEMPERATURES.finditer(sentence)
    ]
    return [max(low for low, _ in ranges), min(high for _, high in ranges)] if ranges else None


def teeth_in_mesh(texts: list[str], variant: str, welded: bool) -> int | None:
    """The most teeth that count: as said for this variant by name, or else the least that is said."""
    is_plain = not welded and (not variant or is_endless([], variant) is False)
    said = []
    for sentence in _sentences(texts):
        match = _IN_MESH.search(sentence) or _IN_MESH_COUNT_FIRST.search(sentence)
        if match and re.search(_AT_MOST, sentence) and not re.search(_AT_LEAST, sentence[: match.start()]):
            # In "12 for M, 6 for V" and "M: 12, V: 6", only the open length is sure to come first.
            others = [] if is_plain else re.findall(_COUNT, match[2])
            said.append((min(map(int, [match[1], *others])), match[2]))
    words = re.findall(r"\w+", variant.lower())
    named = [count for count, rest in said if words and set(words) <= set(re.findall(r"\w+", rest))]
    counts = named or [count for count, _ in said]
    if welded and not named:
        counts.append(WELDED_TEETH_IN_MESH)
    return min(counts, default=None)


def is_welded(texts: list[str], variant: str, title: str) -> bool:
    """Whether the belt that is rated is a welded one, rather than one that is only offered."""
    if variant:
        return bool(re.search(_WELDED, variant.lower()))
    loops = [text for text in texts if re.search(_ENDLESS, text.lower())]
    return mentions_welding([title, *(loops if is_endless(texts, variant) else [])])


def is_for_welded(heading: str) -> bool:
    """Whether a heading gives its forces as a welded belt's, rather than says how to get those."""
    is_other = re.search(r"\(m\)|\bopen|meterware|%|hal[fvb]|hälfte|\bnot?\b|nicht", heading.lower())
    return ("(V)" in heading or mentions_welding([heading])) and not is_other


def mentions_welding(texts: list[str]) -> bool:
    return any(re.search(_WELDED_IN_WORDS, text.lower()) for text in texts)


def is_endless(texts: list[str], variant: str) -> bool | None:
    """None if the sheet does not say. The trade calls open lengths M, welded loops V, wound ones flex."""
    if re.search(f"{_WELDED}|{_ENDLESS}", variant.lower()):
        return True
    if re.search(r"\bm\b|open|meterware", variant.lower()):
        return False
    statements = [text.lower() for text in texts if not re.search(_OFFER, text.lower())]
    if any(re.search(_OPEN, text) for text in statements):
        return False
    return (
        True if any(re.search(_ENDLESS, text) for text in statements) or "flex" in variant.lower() else None
    )


def details(texts: list[str]) -> list[str]:
    """Dimensions and materials, which no limit depends on."""
    pairs = (
        f"{text} {below}" if text.endswith(":") else text
        for text, below in zip(texts, [*texts[1:], ""], strict=False)
    )
    found = (_DETAIL.fullmatch(text) for text in pairs if ":" in text or "±" in text)
    return list(dict.fromkeys(f"{match[1]}: {match[2]}" for match in found if match))


def former_names(texts: list[str]) -> list[str]:
    pattern = r"(?:previous|former) (?:designation|name):? ([\w .,/-]{1,20})"
    return [name.strip() for text in texts for name in re.findall(pattern, text, re.IGNORECASE)]


def _sentences(texts: list[str]) -> Iterator[str]:
    for text in texts:
        yield from re.split(r"(?<=[a-z]{4})\. |; ", re.sub(r",(?<=\D,)", " ", text.lower()))
