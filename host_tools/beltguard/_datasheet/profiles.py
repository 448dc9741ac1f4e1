"""The names of tooth profiles, and the pitch that each name stands for."""

import re
from dataclasses import dataclass

from beltguard._datasheet.figures import small_number

_INCH_PITCHES_MM = {"M": 2.032, "MXL": 2.032, "XL": 5.08, "L": 9.525, "H": 12.7, "XH": 22.225, "XXH": 31.75}
_INCH_NAMES = {"1/5": "XL", "3/8": "L", "1/2": "H", "7/8": "XH"}
_SIZE = r"\d{1,2}(?:[.,]\d)?"
_PROFILE = re.compile(
    r"(?!(?<=DIN \d{4} )T ?[12](?![.,]?\d))"  # DIN 7721 T1 is part 1 of a standard
    r"(?<![\w.,/=])(?:"
    r"T ?(?P<fraction>1/5|3/8|1/2|7/8) ?\""
    rf"|(?P<series>AT[LKNP]?|BATK?|SFAT|TK?|K|F"
    rf"|(?:HTD|ST[DS]|RPP|RTD)(?! ?{_SIZE} ?M)) ?(?P<size>{_SIZE})"
    rf"|(?P<round>(?:HTD|ST[DS]|RTD|RPP|S)? ?(?P<pitch>{_SIZE})(?:(?-i:M)|(?<=\D\d)m|(?<=\D\d\d)m)(?:GT|R)?)"
    r"|(?P<gt>[2358]|14)GT"
    r"|(?P<inch>MXL|XL|XX?H)"
    r")(?: ?- ?(?!GEN)(?P<suffix>[A-Z]{1,3})(?! ?[a-z]{3}))?"
    r"(?:[ -](?:GEN(?:ERATION)?\.?[ -]?(?P<generation>[IV]{1,3}|\d)))?"
    r"(?![\w/°%]|[.,]\d| ?(?:rpm|mm|m/s|°|%|min))",
    re.IGNORECASE,
)
# One letter is a profile only where nothing else could be meant.
_LETTER = re.compile(r"(?:^|(?:;|\b(?:belts?|profile?|type):?) )([MLH])(?=$|;)", re.IGNORECASE)
# Makers write GT2 for a pitch of 2 mm, and Gates for a generation of any pitch. So it tells no pitch.
GT_NAME = re.compile(r"GT[®™]? ?([2-5])(?![\w.,]*\d| ?mm?\b)", re.IGNORECASE)
_OWN_NAME = re.compile(
    rf"(?<![\w.,/=])(?!BELT|PAGE|FIG|NO|REV|TAB)([A-Z]{{1,4}})[ -]?({_SIZE})(?![\w/°%]|[.,]\d| ?mm)"
)


@dataclass(frozen=True)
class Profile:
    """`pitch_mm` is None for a flat belt or a vendor's own name. `alias` is another name, as printed."""

    name: str
    pitch_mm: float | None
    alias: str | None = None

    @property
    def base(self) -> str:
        return self.name.partition("-")[0]


def profiles_in(text: str) -> list[tuple[Profile, int, int]]:
    """Each profile that `text` names, with where the name starts and ends."""
    found = [(_profile(match), *match.span()) for match in _PROFILE.finditer(text)]
    for match in _LETTER.finditer(text):
        letter = match[1].upper()
        is_construction = letter == "M" and not re.search(r"^M$|; M\b|\bM;|profile?:? M", text, re.IGNORECASE)
        if not is_construction:  # "Type M" is an open length
            found.append((Profile(letter, _INCH_PITCHES_MM[letter]), *match.span(1)))
    return sorted(found, key=lambda entry: entry[1])


def own_names_in(text: str) -> list[tuple[Profile, int, int]]:
    """As `profiles_in`, for names like ZX 8 that are no standard profile and say nothing of the pitch."""
    matches = () if profiles_in(text) else _OWN_NAME.finditer(text)
    return [(Profile(match[1] + match[2].replace(",", "."), None), *match.span()) for match in matches]


def _profile(match: re.Match[str]) -> Profile:
    suffix = f"-{match['suffix'].upper()}" if match["suffix"] else ""
    suffix += f"-GEN-{match['generation'].upper()}" if match["generation"] else ""
    if match["fraction"]:
        name = _INCH_NAMES[match["fraction"]]
        return Profile(name + suffix, _INCH_PITCHES_MM[name], f'T {match["fraction"]}"')
    if match["inch"]:
        return Profile(match["inch"].upper() + suffix, _INCH_PITCHES_MM[match["inch"].upper()])
    if match["gt"]:
        return Profile(f"{match['gt']}GT{suffix}", float(match["gt"]))
    if match["round"]:
        name = match["round"].upper().replace(" ", "").replace(",", ".")
        return Profile(name + suffix, small_number(match["pitch"]))
    series = match["series"].upper()
    name = series + match["size"].replace(",", ".") + suffix
    return Profile(name, None if series == "F" else small_number(match["size"]))
