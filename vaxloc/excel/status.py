"""A run's progress on Excel's status bar, and the ways to stop it."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from vaxloc.engine.progress import Progress
from vaxloc.excel.caller import show_status
from vaxloc.excel.own_files import stop_request
from vaxloc.results.result import Result
from vaxloc.text import say, sentences
from vaxloc.views.progress import progress_line, tally
from vaxloc.windows.stop_window import StopWindow

_SECONDS_BETWEEN = 0.5


class Stopped(Exception):
    """The planner stopped the work before any solving."""


class StatusBar:
    def __init__(self, book: Any, scenarios: int, stop: threading.Event, window: StopWindow | None) -> None:
        self._book, self._scenarios, self._done = book, scenarios, 0
        self.stop, self._window = stop, window
        self._shown_at = -_SECONDS_BETWEEN
        self._show(say("Solving…"))

    def update(self, scenario: str, progress: Progress) -> None:
        self._show_now_and_then(progress_line(scenario, progress))

    def watch(self, step: str, share: float) -> None:
        """For the work before any solving, which has no plan to keep."""
        if self.stop.is_set():
            raise Stopped
        self._show_now_and_then(say("{step}: {share:points}", step=step, share=round(100 * share)))

    def finish(self, result: Result) -> None:
        self._done += 1
        self._show(say("{scenario} is done", scenario=result.name))

    def _show_now_and_then(self, text: str) -> None:
        if time.monotonic() - self._shown_at >= _SECONDS_BETWEEN:
            self._shown_at = time.monotonic()
            self._show(text)

    def _show(self, text: str) -> None:
        text = sentences(tally(self._done, self._scenarios), text)
        if self._window:
            self._window.text = text
        else:
            text = say("{progress} (to stop, click Solve again)", progress=text)
        show_status(self._book, text)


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
