"""From the web address that Excel gives for a workbook on OneDrive, SharePoint or Teams, to its synced file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from vaxloc.windows import registry

_HIVE, _SYNCED = "HKEY_CURRENT_USER", r"Software\SyncEngines\Providers\OneDrive"
_PERSONAL = ("https:", "", "d.docs.live.net")


def synced_file(address: str) -> Path | None:
    """None unless OneDrive's own entries lead to exactly one file. A namesake is never sought. A Mac has no entries."""
    folders: defaultdict[tuple[str, ...], set[Path]] = defaultdict(set)
    for root, folder in _synced_folders():
        folders[root].add(folder)
    parts = _comparable(address)
    root = max((root for root in folders if parts[: len(root)] == root), key=len, default=())
    if len(folders[root]) != 1:
        return None
    (folder,) = folders[root]
    inside = "/".join(address.split("/")[len(root) :])
    # Excel gives some addresses with %20 for a space, but a name may hold a percent sign too.
    files = {folder / name for name in (inside, unquote(inside)) if _stays_inside(name) and (folder / name).is_file()}
    return files.pop() if len(files) == 1 else None


def _synced_folders() -> Iterator[tuple[tuple[str, ...], Path]]:
    for key in registry.subkeys(_HIVE, _SYNCED):
        value = partial(_text, key)
        # Where one folder of a library is synced, such as a channel of Teams, UrlNamespace is still the library's.
        is_library = value("IsFolderScope") in ("", "0")
        root = _comparable(value("FullRemotePath") or (value("UrlNamespace") if is_library else ""))
        if root == _PERSONAL:  # all personal accounts share this address
            root = (*root, value("CID").casefold())
        if root[-1] and Path(value("MountPoint")).is_absolute():
            yield root, Path(value("MountPoint"))


def _text(key: str, name: str) -> str:
    return str(registry.read(_HIVE, rf"{_SYNCED}\{key}", name) or "")


def _comparable(address: str) -> tuple[str, ...]:
    return tuple(unquote(part).casefold() for part in address.rstrip("/").split("/"))


def _stays_inside(name: str) -> bool:
    return not set(name) & set("\\:") and not set(name.split("/")) & {"", ".."}
