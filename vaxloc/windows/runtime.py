"""Gets Python ready on Windows, before any library is loaded."""

from __future__ import annotations

import os
import site
import sys
from pathlib import Path

from vaxloc.text import Message

MISSING_RUNTIME = Message(
    "A library cannot be loaded. Either Microsoft's Visual C++ runtime is missing, which "
    '"pip install --force-reinstall msvc-runtime" fixes without admin rights, or a virus scanner or company policy '
    "blocks the file. If you use the portable folder, unzip it again, into a folder with a short path."
)


def is_missing_library(fault: object) -> bool:
    """Python's words for an extension module, and those of ctypes, by which OR-Tools and Numba load theirs."""
    return any(  # not for the catalogue
        words in str(fault) for words in ("DLL load failed", "(or one of its dependencies)", "shared object file '")
    )


def is_portable() -> bool:
    return (Path(sys.prefix).parent / "vaxloc.exe").is_file() and any(Path(sys.prefix).glob("python*._pth"))


def prepare() -> None:
    _find_cpp_runtime()
    if is_portable():
        _keep_bytecode()


def _find_cpp_runtime() -> None:
    """The solvers need it, and Windows does not come with it. The package msvc-runtime puts it into the environment.

    A virtual environment's Python runs from another folder, so Windows would not look there by itself.
    """
    for folder in (sys.prefix, site.getuserbase()):
        if sys.platform == "win32" and Path(folder, "msvcp140.dll").is_file():
            os.add_dll_directory(folder)
            return


def _keep_bytecode() -> None:
    """The folder comes without any, and a start that has to compile every library takes several times as long."""
    from vaxloc.base.folders import cache_folder, can_write

    sys.dont_write_bytecode = False
    if not can_write(Path(__file__).with_name("__pycache__")) and (folder := cache_folder()):
        sys.pycache_prefix = str(folder / "bytecode")
