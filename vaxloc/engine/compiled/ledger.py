"""What compiling has cost this process, so that a planner can be told. Loading kept code does not count."""

from __future__ import annotations

import threading
import time


class Ledger:
    def __init__(self) -> None:
        self.is_kept = True  # all that was compiled, on disk
        self._seconds = 0.0
        self._since: float | None = None
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._seconds + (0.0 if self._since is None else time.monotonic() - self._since)

    def begin(self) -> None:
        with self._lock:
            self._seconds, self._since = self.seconds, time.monotonic()

    def end(self) -> None:
        with self._lock:
            self._seconds, self._since = self.seconds, None


LEDGER = Ledger()
