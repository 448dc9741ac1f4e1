"""Take the LaTeX, HTML and Markdown that PDF converters leave out of a cell."""

import re
import unicodedata

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISE = str.maketrans("0123456789-−", SUPERSCRIPTS + "⁻⁻")
_LOWER = str.maketrans(SUPERSCRIPTS + "⁻", "0123456789-")
_SPELLINGS = (
    (r"[\u200b\u2060\ufeff\u00ad$]|\*\*|</?(b|i|em|strong)>|^#+ ", ""),
    (r"\x1b\[[\d;]*m", ""),
    (r"\\(cdot|times)", "·"),
    (r"\\(text|mathrm|quad)\b", ""),
    (r"_(n|ncm|nm|w|kw|kg)_(?:per_)?(cm|mm|m)$", r" [\1/\2]"),
    (r"^(force|power|weight) (n|w|kg) (cm|mm|m)$", r"\1 [\2/\3]"),
    (r"_(n|kn|mm)$", r" [\1]"),
    (r"</?su[bp]>|<br ?/?>|[_^\\]", " "),
    (r"[{}]", ""),
    (r"[″”]|''|´´", '"'),
)


def plain(cell: str) -> str:
    """`cell` as bare text on one line. Exponents and footnote numbers become superscript digits."""
    cell = re.sub(
        r"<sup>([-−]?\d+)\)?</sup>|\^\{?([-−]?\d+)\}?",
        lambda match: (match[1] or match[2]).translate(_RAISE),
        unicodedata.normalize("NFC", cell.strip()),
        flags=re.IGNORECASE,
    )
    for pattern, replacement in _SPELLINGS:
        cell = re.sub(pattern, replacement, cell, flags=re.IGNORECASE)
    return "".join(filter(str.isprintable, " ".join(cell.split())))


def lowered(superscript: str) -> str:
    return superscript.translate(_LOWER)
