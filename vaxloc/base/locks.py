"""Waiting out the brief locks that virus scanners, indexers and OneDrive put on a file that has just been written."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")

# Elsewhere an open file locks nobody out, so a refusal is final. Windows words a lock and a lack of rights alike.
HAS_LOCKS = sys.platform == "win32"


def patiently(action: Callable[[], _Result], seconds: float = 3) -> _Result:
    """Does the action, and on Windows tries again for so many seconds while it is refused."""
    deadline, pause = time.monotonic() + seconds, 0.01
    while True:
        try:
            return action()
        except PermissionError:
            if not HAS_LOCKS or time.monotonic() > deadline:
                raise
        time.sleep(pause := min(2 * pause, 0.25))
