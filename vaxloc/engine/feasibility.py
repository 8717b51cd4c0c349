"""A plan within all limits, or the limit that rules one out.

Starting from any plan within the stations' bounds, each limit that is broken becomes the objective for a while, under
the limits that already hold. That ends when the limit is met, or when a bound shows that it cannot be.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from vaxloc.engine.clock import Clock
from vaxloc.engine.first_plan import first_plan
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search, Tools
from vaxloc.engine.verify import fault


@dataclass(frozen=True, eq=False)
class Failure:
    certain: bool  # False when the time ran out or the search stalled
    search: Search | None = None  # for the limit that was not met; None when the stations' bounds were not


def find_plan(
    problem: Problem,
    tools: Tools,
    clock: Clock,
    improve: Callable[[Search], None],
    *,
    patient: bool,
    hint: Plan | None = None,
) -> Plan | Failure:
    kept, plan = replace(problem, limits=()), hint
    if plan is None or fault(kept, plan):
        plan, impossible = first_plan(kept, tools, clock)
        if plan is None:
            return Failure(impossible)
    for limit in sorted(problem.limits, key=lambda limit: (bool(limit.goal.journey), bool(limit.goal.physician))):
        search = Search(kept, limit.goal, plan, tools, clock, target=limit, patient=patient)
        if not search.settled:
            improve(search)
        if not limit.allows(search.value):
            return Failure(search.out_of_reach, search)
        # It was the least only together with limits that may not be there yet.
        kept, plan = kept.limited(replace(limit, least=False)), search.plan
    return plan
