"""The errors that users are meant to read. Each message gives a cause and a remedy."""


class BeltguardError(Exception):
    """Base of every error that beltguard raises on purpose."""


class InputError(BeltguardError, ValueError):
    """A file or an argument is wrong. Exit status 2."""


class DeviceError(BeltguardError):
    """The controller, or the link to it, is in trouble. Exit status 3."""


def shorten(text: str) -> str:
    """`text` fit to be quoted in a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[:61])
    return text if len(text) <= 60 else text[:57] + "..."
