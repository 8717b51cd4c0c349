"""A run that compiling has cost much of its time limit needs other advice than a higher limit."""

from __future__ import annotations

from collections.abc import Iterator

from vaxloc.engine.clock import Clock
from vaxloc.engine.compiled import jit, store
from vaxloc.engine.compiled.ledger import LEDGER
from vaxloc.results.findings import FIRST_RUN, NOT_SAVED, Audience, Finding, Severity
from vaxloc.text import Message

_MUCH = 0.2  # of the time limit


def lost_to_compiling(seconds: float, limit: float, clock: Clock, *, has_plan: bool) -> Iterator[Finding]:
    """For a search without a proof. Waits for what is being compiled, so that the next run does find it."""
    if seconds < _MUCH * limit or clock.elapsed < limit or clock.stop():
        return
    if can_keep := store.can_keep():
        jit.finish(clock.stop)
        if clock.stop():
            return
    fact = Message(
        "About {share:percent} of the Time limit went into preparing vaxloc's search for this computer.",
        share=round(min(seconds / limit, 1), 1),
    )
    if can_keep and LEDGER.is_kept:
        kind = FIRST_RUN
        advice = Message("That work is saved and is not done twice. So solve again, with the same Time limit.")
    else:
        kind = NOT_SAVED
        advice = Message(
            "That work could not be saved, so the next run may have to do it again. Make room on the disk, or run "
            "vaxloc doctor to see why."
        )
    if has_plan:
        yield Finding.of(kind, Severity.WARNING, fact, advice, audience=Audience.PLANNER)
    else:
        yield Finding.of(kind, Severity.ERROR, fact, advice)
