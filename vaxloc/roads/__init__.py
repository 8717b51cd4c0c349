"""Travel times from an OpenStreetMap extract: a file and points in, minutes and kilometres out."""

from collections.abc import Callable

# Told what is being done and the share of it that is over. It may raise, to stop the work.
Watcher = Callable[[str, float], None]


def unwatched(step: str, share: float) -> None:
    pass
