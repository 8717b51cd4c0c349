"""For a process that is vaxloc's own. Searching the libraries' objects for garbage took a quarter of a small run."""

from __future__ import annotations

import atexit
import gc
from functools import cache

_LATE = 100  # middle collections; loading every library causes about 40


@cache
def spare_the_collector() -> None:
    """No full collection until the libraries are loaded, and none at the exit. In between all is as usual."""
    usual = gc.get_threshold()

    def resume(_: str, collection: dict[str, int]) -> None:
        if collection["generation"] == 2:
            gc.set_threshold(*usual)
            gc.callbacks.remove(resume)

    gc.callbacks.append(resume)
    gc.set_threshold(*usual[:2], _LATE)
    atexit.register(gc.freeze)
