"""How far a running search has come, for the terminal and for Excel's status bar."""

from __future__ import annotations

from vaxloc.engine.progress import Progress
from vaxloc.text import say, say_n
from vaxloc.text.formats import measure, whole
from vaxloc.views.proof import gap_text, objective_label


def best_and_gap(state: Progress) -> tuple[str, str]:
    """Both are blank until there is a plan."""
    if state.value is None:
        return "", ""
    best = whole(state.value) if float(state.value).is_integer() else measure(state.value)
    return best, gap_text(state.objective, state.value, state.bound)


def progress_line(scenario: str, state: Progress) -> str:
    """Such as "Base: stations, best 100, gap 20%, 10 s"."""
    values = {"scenario": scenario, "objective": objective_label(state.objective), "seconds": state.seconds}
    if state.value is None:
        return say("{scenario}: {objective}, {seconds:whole} s", **values)
    best, gap = best_and_gap(state)
    return say("{scenario}: {objective}, best {best}, gap {gap}, {seconds:whole} s", best=best, gap=gap, **values)


def tally(done: int, scenarios: int) -> str:
    """Blank where there is only one scenario."""
    if scenarios == 1:
        return ""
    return say_n("{done} of {n} scenario done.", "{done} of {n} scenarios done.", scenarios, done=done)
