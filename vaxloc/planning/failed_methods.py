"""The search goes on without a method that fails, but the planner must know that it was short of one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vaxloc.results.findings import METHOD_FAILED, Audience, Finding, Severity
from vaxloc.text import Message, Plural


def solver_unavailable(name: str, error: Exception, *, has_plan: bool) -> Finding:
    """A plan needs its solver. A calendar can do without."""
    fact = Message("{solver} would not run ({error}).", solver=name, error=str(error))
    effect = Message("The calendar was made without it.") if has_plan else None
    severity, audience = (Severity.WARNING, Audience.PLANNER) if has_plan else (Severity.ERROR, Audience.READERS)
    advice = Message("Choose another Solver.")
    return Finding.of("solver unavailable", severity, fact, effect, advice, audience=audience)


def failed_methods(faults: Sequence[str], *, is_proven: bool, has_plan: bool = True) -> Iterator[Finding]:
    if not faults:
        return
    fact = Plural(
        "One of vaxloc's search methods failed: {faults}.",
        "{n} of vaxloc's search methods failed: {faults}.",
        len(faults),
        faults=list(faults),
    )
    if is_proven:
        severity, effect = Severity.NOTE, Message("The others still proved the result.")
    else:
        severity = Severity.WARNING if has_plan else Severity.ERROR
        effect = Message("So the result may be worse than usual, and more time may not help.")
    advice = Message("Please report this fault to vaxloc's developers.")
    yield Finding.of(METHOD_FAILED, severity, fact, effect, advice, audience=Audience.PLANNER)
