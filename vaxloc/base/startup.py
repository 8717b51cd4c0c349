"""For a process that is vaxloc's own. Python's care of the libraries' objects would take a quarter of a small run."""

from __future__ import annotations

import atexit
import gc
import os
import sys
import threading
from contextlib import suppress
from functools import cache
from typing import NoReturn

_LOADING_SECONDS = 4.0
_exit_code: int | None = None


@cache
def start_lightly() -> None:
    """Looks for no garbage while the libraries load. Call it before them, so that their exit handlers run first."""
    gc.disable()
    timer = threading.Timer(_LOADING_SECONDS, gc.enable)
    timer.daemon = True
    timer.start()
    atexit.register(_end)


def exit_lightly(code: int) -> NoReturn:
    """Threads and exit handlers finish as usual, but objects are not taken apart one by one."""
    global _exit_code
    _exit_code = code
    sys.exit(code)


def _end() -> None:
    gc.freeze()
    if _exit_code is not None:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError, ValueError):  # nobody is listening any more
                stream.flush()
        os._exit(_exit_code)
