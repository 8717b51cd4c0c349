"""Progress while solving: a live table on a terminal, and a plain line now and then anywhere else."""

from __future__ import annotations

import contextlib
import contextvars
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from vaxloc.cli.console import one_line, tell
from vaxloc.cli.steps import SECONDS_BETWEEN_LINES, live_console
from vaxloc.engine.progress import Progress
from vaxloc.results.result import Result
from vaxloc.text import say, sentences
from vaxloc.text.formats import decimal
from vaxloc.views.progress import best_and_gap, progress_line, tally
from vaxloc.views.proof import objective_label, status_label

if TYPE_CHECKING:
    from rich.console import Group


class PlainProgress:
    """For a log or a pipe."""

    def __init__(self, total: int) -> None:
        self._total, self._done = total, 0
        self._told: dict[str, Progress] = {}

    def update(self, name: str, state: Progress) -> None:
        last = self._told.get(name)
        if state.value is None or (last and state.seconds - last.seconds < SECONDS_BETWEEN_LINES):
            return
        self._told[name] = state
        tell(one_line(progress_line(name, state)))

    def finish(self, result: Result) -> None:
        self._done += 1
        values = {"scenario": result.name, "seconds": decimal(result.seconds, 1), "status": status_label(result)}
        line = say("{scenario} took {seconds} s. {status}.", **values)
        tell(one_line(sentences(line, tally(self._done, self._total))))


class LiveProgress:
    """Rich redraws it from a thread of its own, so the clocks run even while a solver has nothing to say."""

    def __init__(self, total: int, stop: threading.Event) -> None:
        self._total, self._done, self._stop = total, 0, stop
        self._running: dict[str, tuple[Progress, float]] = {}
        self._context = contextvars.copy_context()  # holds the speaker, which Rich's thread would not have

    def update(self, name: str, state: Progress) -> None:
        self._running[name] = state, time.monotonic() - state.seconds

    def finish(self, result: Result) -> None:
        self._running.pop(result.name, None)
        self._done += 1

    def __rich__(self) -> Group:
        return self._context.copy().run(self._drawn)

    def _drawn(self) -> Group:
        from rich.console import Group
        from rich.table import Table
        from rich.text import Text

        table = Table(box=None, pad_edge=False)
        for heading in (say("Scenario"), say("Objective")):
            table.add_column(heading, no_wrap=True, overflow="crop", min_width=10, max_width=32)
        for heading in (say("Best"), say("Gap"), say("Time")):
            table.add_column(heading, no_wrap=True, justify="right", min_width=7)
        for name, (state, since) in self._running.copy().items():
            seconds = say("{seconds:whole} s", seconds=time.monotonic() - since)
            cells = (one_line(name), one_line(objective_label(state.objective)), *best_and_gap(state), seconds)
            table.add_row(*map(Text, cells))
        hint = say("Ctrl-C stops and keeps the best plan so far.")
        if self._stop.is_set():
            hint = say("Stopping. Ctrl-C again gives up the plans that are not yet finished.")
        return Group(table, Text(sentences(tally(self._done, self._total), hint), style="dim"))


@contextlib.contextmanager
def progress_display(total: int, stop: threading.Event) -> Iterator[PlainProgress | LiveProgress]:
    if (console := live_console()) is None:
        yield PlainProgress(total)
        return
    from rich.live import Live

    display = LiveProgress(total, stop)
    live = Live(display, console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
    live.start()
    try:
        yield display
    finally:
        with contextlib.suppress(OSError):  # the terminal may be gone
            live.stop()
