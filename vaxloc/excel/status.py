"""A run's progress, on Excel's status bar."""

from __future__ import annotations

import time
from typing import Any

from vaxloc.engine.progress import Progress
from vaxloc.excel.click import show_status
from vaxloc.results.result import Result
from vaxloc.results.wording import gap_text, objective_label

_SECONDS_BETWEEN = 0.5


class StatusBar:
    def __init__(self, book: Any, scenarios: int) -> None:
        self._book, self._scenarios, self._done = book, scenarios, 0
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

    def finish(self, result: Result) -> None:
        self._done += 1
        self._show(f"{result.name} is done")

    def _show(self, text: str) -> None:
        tally = f"{self._done} of {self._scenarios} scenarios done. " if self._scenarios > 1 else ""
        show_status(self._book, tally + text)
