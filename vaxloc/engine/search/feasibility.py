"""A plan within all limits, or the limit that rules one out.

Starting from any plan within the stations' bounds, each limit that is broken becomes the objective for a while, under
the limits that already hold. That ends when the limit is met, or when a bound shows that it cannot be.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from vaxloc.engine.heuristics.construction import first_plan
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.verify import fault


@dataclass(frozen=True, eq=False)
class Failure:
    certain: bool  # False when the time ran out
    task: Task | None = None  # for the limit that was not met; None when the stations' bounds were not


def _turn(limit: Limit) -> tuple[bool, ...]:
    return not limit.goal.is_service, bool(limit.goal.journey), limit.goal.counts_staff


def find_plan(problem: Problem, budget: Budget, hint: Plan | None = None) -> Plan | Failure:
    kept, plan = replace(problem, limits=()), hint
    if plan is None or fault(kept, plan):
        plan, impossible = first_plan(kept, budget)
        if plan is None:
            return Failure(impossible)
    for limit in sorted(problem.limits, key=_turn):
        if not limit.allows(kept.value(limit.goal, plan)):
            task = budget.search(Task.of(kept, limit.goal, plan, target=limit), budget)
            if not limit.allows(task.value):
                return Failure(task.out_of_reach, task)
            plan = task.plan
        kept = kept.limited(limit)
    return plan
