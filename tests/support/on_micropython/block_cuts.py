"""Cuts the power at each block write of a save, on FAT and on littlefs. Prints what survived."""

import json

import vfs

from beltguard_fw._store import Record

OLDER, OLD, NEW = (bytes([n]) * 2000 for n in (1, 2, 3))


class Blocks:
    """Writes whole blocks or nothing. Once the power is off, it takes no more."""

    def __init__(self, data):
        self.data = data
        self.writes_left = 1 << 20

    def readblocks(self, block, buffer, offset=0):
        buffer[:] = self.data[512 * block + offset : 512 * block + offset + len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        for at in range(0, len(buffer), 512):
            self.writes_left -= 1
            part = buffer[at : at + 512]
            if self.writes_left >= 0:
                start = 512 * block + offset + at
                self.data[start : start + len(part)] = part

    def ioctl(self, request, block):
        if request == 6:  # erase
            self.writeblocks(block, b"\xff" * 512)
        return {4: len(self.data) // 512, 5: 512}.get(request, 0)


def on_flash(file_system, blocks, payload=None):
    """Boot, save the payload if there is one, and return what was stored at boot."""
    vfs.mount(file_system(blocks), "/flash")
    try:
        record = Record("/flash/x.a")
        stored = record.read(0, 2000)
        if payload:
            record.set(payload)
            record.save()
    except OSError:
        assert blocks.writes_left < 0
    vfs.umount("/flash")
    return stored


def outcomes(file_system):
    before = Blocks(bytearray(512 * 128))
    file_system.mkfs(before)
    on_flash(file_system, before, OLDER)
    on_flash(file_system, before, OLD)
    found = []
    while True:
        blocks = Blocks(bytearray(before.data))
        blocks.writes_left = len(found)
        on_flash(file_system, blocks, NEW)
        found.append({OLD: "old", NEW: "new"}.get(on_flash(file_system, Blocks(blocks.data)), "lost"))
        if blocks.writes_left >= 0:
            return found


print(json.dumps({"fat": outcomes(vfs.VfsFat), "littlefs": outcomes(vfs.VfsLfs2)}))
