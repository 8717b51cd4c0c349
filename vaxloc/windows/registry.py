"""Windows' registry: the settings that can stop the buttons, and the entry by which they find this user's vaxloc."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

# The macros of saved workbooks read this entry, so it can never move.
_KEY, _NAME = r"Software\vaxloc", "Python"


def read(hive: str, key: str, name: str) -> object:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    return None


def subkeys(hive: str, key: str) -> list[str]:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return [winreg.EnumKey(opened, number) for number in range(winreg.QueryInfoKey(opened)[0])]
    return []


def registered_python() -> str:
    """Blank if there is none, or if it has been moved or deleted."""
    path = read("HKEY_CURRENT_USER", _KEY, _NAME)
    with suppress(OSError):
        return path if isinstance(path, str) and Path(path).is_file() else ""
    return ""


def register() -> bool:
    """Makes this Python the one that buttons start. It needs no admin rights. Returns whether it could."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.CreateKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
            winreg.SetValueEx(key, _NAME, 0, winreg.REG_SZ, sys.executable)
            return True
    return False
