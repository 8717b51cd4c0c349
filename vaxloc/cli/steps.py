"""Progress of long work before any solving: a bar on a terminal, and a plain line now and then anywhere else."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from vaxloc.cli.console import one_line, tell
from vaxloc.roads import Watcher
from vaxloc.text import say

if TYPE_CHECKING:
    from rich.console import Console

SECONDS_BETWEEN_LINES = 10


def live_console() -> Console | None:
    """Standard error, if it is a terminal that can be redrawn."""
    if not (sys.stderr and sys.stderr.isatty()):
        return None
    from rich.console import Console

    console = Console(stderr=True)
    return console if console.is_interactive else None


@contextlib.contextmanager
def steps_shown() -> Iterator[Watcher]:
    if (console := live_console()) is None:
        yield _PlainSteps()
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=1, visible=False)
        yield lambda step, share: bar.update(task, description=one_line(step), completed=share, visible=True)


class _PlainSteps:
    def __init__(self) -> None:
        self._step, self._told = "", 0.0

    def __call__(self, step: str, share: float) -> None:
        if step != self._step or time.monotonic() - self._told > SECONDS_BETWEEN_LINES:
            if step == self._step:
                tell(say("{step}: {share:points}", step=one_line(step), share=round(100 * share)))
            else:
                tell(say("{step}.", step=one_line(step)))
            self._step, self._told = step, time.monotonic()
