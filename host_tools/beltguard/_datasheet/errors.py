"""The ways in which a sheet is refused."""

from pathlib import Path

from beltguard._errors import InputError
from beltguard._text.files import PathLike, write_file


class OptionNeededError(InputError):
    """The sheet can be read once the user has settled something."""


class UnlikelyRatingError(InputError):
    """The ratings were read, but cannot mean what they seem to."""


class UnreadSheetError(InputError):
    """The sheet cannot be imported. `draft` is a belt file to fill in, with what could be read."""

    def __init__(self, message: str, source: Path = Path(), draft: str = "") -> None:
        super().__init__(message)
        self.source, self.draft = source, draft

    def save_draft(self, output: PathLike) -> Path:
        """Write the draft beside the belt file `output`, or into that folder. One that exists is kept."""
        target = Path(output)
        is_file = target.suffix.lower() == ".toml" and not target.is_dir()
        folder, stem = (target.parent, target.stem) if is_file else (target, self.source.stem)
        path = folder / f"{stem}.draft.toml"
        if not path.exists():  # it may be half filled in
            make_folder(folder)
            write_file(path, self.draft)
        return path


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make {folder}: {error.strerror}. Choose another path.") from None
