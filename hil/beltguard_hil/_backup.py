"""A controller's stored configuration: copied to disk before the tests, and put back after them."""

import tempfile
import time
from pathlib import Path

from beltguard import Device, DeviceError, Status, StoredAxis


class Backup:
    def __init__(self, device: Device, results: Path) -> None:
        """DeviceError if the controller holds something that could not be put back as it is."""
        self._device = device
        self._board = device.hello.board
        status = device.wait_until_saved()
        if warning := status.unsaved_warning():
            raise DeviceError(f"the tests may restart the controller, which has changes to lose. {warning}")
        for axis in status.axes:
            for image in axis.images:
                if image.state not in ("valid", "missing"):
                    raise DeviceError(
                        f"the stored image {image.name!r} could not be put back, since its state is "
                        f"{image.state!r}. Push its axis file again, or remove it."
                    )
        self._fingerprints = _fingerprints(status)
        self._stored = {name: device.pull(name) for name in self._fingerprints}
        self.folder = self._write(results) if self._stored else None

    def restore(self, *, thorough: bool) -> None:
        """Only `thorough` reads the files back, and so sees a change in nothing but a comment."""
        device = self._device
        found = _fingerprints(device.status())
        if found == self._fingerprints and not thorough:
            return
        added = found.keys() - self._stored.keys()
        changed = [
            stored
            for name, stored in self._stored.items()
            if found.get(name) != self._fingerprints[name] or device.pull(name) != stored
        ]
        # After a restart, the port's name may have gone to another controller.
        if (added or changed) and (device.hello.board != self._board or not device.status().is_test_mode):
            raise DeviceError(
                "what answers on the port now is another board, or has test mode off, so nothing was written."
            )
        for name in added:
            device.remove(name)
        for stored in changed:
            device.push_stored(stored, force=True)
        status = device.wait_until_saved()
        if status.is_unsaved or _fingerprints(status).keys() != self._stored.keys():
            raise DeviceError(status.unsaved_warning() or "the controller did not take it.")

    @property
    def remedy(self) -> str:
        if self.folder:
            return f"Push the files in {self.folder}, and remove any other axis."
        return "Nothing was stored before, so remove every axis that `beltguard status` lists."

    def _write(self, results: Path) -> Path:
        """A folder of its own, since an earlier one may be all that is left of a run that was killed."""
        folder = Path(tempfile.mkdtemp(prefix=time.strftime("backup-%Y%m%d-%H%M%S-"), dir=results))
        for number, stored in enumerate(self._stored.values(), 1):
            (folder / str(number)).mkdir()
            path = folder / str(number) / _file_name(stored)
            stored.write(path)
            path.with_suffix(".bin").write_bytes(stored.image)
        return folder


def _file_name(stored: StoredAxis) -> str:
    """A file with no name key takes the axis's name from its own."""
    return "".join("_" if letter in '\\/:*?"<>|' else letter for letter in stored.name) + ".toml"


def _fingerprints(status: Status) -> dict[str, tuple[int, int]]:
    images = (image for axis in status.axes for image in axis.images)
    return {image.name: (image.checksum, image.record_bytes) for image in images if image.state != "missing"}
