"""A run's progress on Excel's status bar, and the ways to stop it."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from vaxloc.engine.progress import Progress
from vaxloc.excel.click import show_status, stop_request
from vaxloc.results.result import Result
from vaxloc.views.wording import gap_text, objective_label
from vaxloc.windows.stop_window import StopWindow

_SECONDS_BETWEEN = 0.5


class Stopped(Exception):
    pass


class StatusBar:
    def __init__(self, book: Any, scenarios: int, stop: threading.Event, window: StopWindow | None) -> None:
        self._book, self._scenarios, self._done = book, scenarios, 0
        self.stop, self._window = stop, window
        self._shown_at = -_SECONDS_BETWEEN
        self._show("solving…")

    def update(self, scenario: str, progress: Progress) -> None:
        if time.monotonic() - self._shown_at < _SECONDS_BETWEEN:
            return
        self._shown_at = time.monotonic()
        parts = [objective_label(progress.objective)]
        if progress.value is not None:
            parts.append(f"best so far {progress.value:,.0f}")
            if progress.bound is not None:
                parts.append(f"gap {gap_text(progress.objective, progress.value, progress.bound)}")
        self._show(f"{scenario}: {', '.join(parts)}, {progress.seconds:.0f} s")

    def watch(self, step: str, share: float) -> None:
        """For the work before any solving, which has no plan to keep."""
        if self.stop.is_set():
            raise Stopped
        if time.monotonic() - self._shown_at >= _SECONDS_BETWEEN:
            self._shown_at = time.monotonic()
            self._show(f"{step}: {share:.0%}")

    def finish(self, result: Result) -> None:
        self._done += 1
        self._show(f"{result.name} is done")

    def _show(self, text: str) -> None:
        tally = f"{self._done} of {self._scenarios} scenarios done. " if self._scenarios > 1 else ""
        if self._window:
            self._window.text = tally + text
        show_status(self._book, tally + text + ("" if self._window else " (to stop, click Solve again)"))


@contextmanager
def stoppable_run(book: Any, scenarios: int) -> Iterator[StatusBar]:
    """On Windows by a button in a window of its own. Where Excel stays usable, by a second click."""
    stop, over, request = threading.Event(), threading.Event(), stop_request(book.name)

    def listen() -> None:
        while not over.wait(0.2):
            if request.exists():
                stop.set()

    threading.Thread(target=listen, daemon=True).start()
    with ExitStack() as ending:
        ending.callback(over.set)
        window = StopWindow(book.name, stop) if sys.platform == "win32" else None
        if window:
            ending.callback(window.close)
        yield StatusBar(book, scenarios, stop, window)
