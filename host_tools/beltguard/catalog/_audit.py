"""Find misprints in a belt's tables, by rule."""

from dataclasses import dataclass

from beltguard.catalog._belt import Belt


@dataclass(frozen=True)
class Finding:
    """A doubtful figure. It is `corrected` when the figure in use is already on the safe side."""

    belt_id: str
    rule: str
    message: str
    corrected: bool


def audit_belt(belt: Belt) -> list[Finding]:
    """The corrections in the belt's file."""
    sheets = belt._printed.sheet if belt._printed else []
    return [Finding(belt.id, "correction", fix.reason, True) for sheet in sheets for fix in sheet.correction]
