"""Who may use a file or a folder: its owner, group, mode and access control list."""

from __future__ import annotations

import ctypes
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_ACL_AND_ATTRIBUTES = 1 | 4  # COPYFILE_ACL | COPYFILE_XATTR


def copy_access(old: Path, new: Path) -> bool:
    """Gives `new` as much of the access of `old` as the system allows. Returns whether that was all of it.

    On Windows that is nothing: there a file gets its access from its folder, or from the one that it replaces.
    """
    if sys.platform == "win32":
        return False
    wanted = old.stat()
    for owner, group in ((-1, wanted.st_gid), (wanted.st_uid, -1)):
        with suppress(OSError):  # only root may give a file away
            os.chown(new, owner, group)
    has_list = _copy_attributes(old, new)
    with suppress(OSError):  # some network drives keep no mode
        new.chmod(stat.S_IMODE(wanted.st_mode))
    got = new.stat()
    return has_list and (got.st_uid, got.st_gid, got.st_mode) == (wanted.st_uid, wanted.st_gid, wanted.st_mode)


def _copy_attributes(old: Path, new: Path) -> bool:
    """The extended attributes, such as a file manager's tags. Returns whether the access control list came along."""
    if sys.platform == "darwin":
        return bool(ctypes.CDLL(None).copyfile(bytes(old), bytes(new), None, _ACL_AND_ATTRIBUTES) == 0)
    if sys.platform == "linux":
        for name in _lists(new):  # from its folder
            with suppress(OSError):
                os.removexattr(new, name)
        for name, value in _attributes(old).items():
            with suppress(OSError):
                os.setxattr(new, name, value)
    return _lists(old) == _lists(new)


def _lists(path: Path) -> dict[str, bytes]:
    return {name: value for name, value in _attributes(path).items() if name.startswith("system.")}


def _attributes(path: Path) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    if sys.platform == "linux":
        with suppress(OSError):  # not every file system has them
            for name in os.listxattr(path):
                with suppress(OSError):
                    found[name] = os.getxattr(path, name)
    return found
