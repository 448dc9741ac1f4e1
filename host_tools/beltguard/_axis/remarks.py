"""Collects what is wrong or doubtful in an axis file, so that all of it is reported at once."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    """Mistakes by key, and warnings. A key's first mistake is kept: the later ones follow from it."""

    mistakes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def wrong(self, key: str, message: str) -> None:
        self.mistakes.setdefault(key, f"{key}: {message}")

    def missing(self, key: str, remedy: str) -> None:
        self.mistakes.setdefault(key, f"{key} is missing. {remedy}")

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def sound(self, *keys: str) -> bool:
        """Whether none of the keys has a mistake."""
        return not any(key in self.mistakes for key in keys)
