"""A plan within all limits, or the limit that rules one out.

Any plan within the stations' bounds is mended for one restriction after another. Then each limit that is broken becomes
the objective for a while, under those that already hold, until it is met or a bound shows that it cannot be.

With both restrictions and limits, a shorter way is tried first: a plan within the limits and the restrictions that the
annealing keeps, which is then mended for the others.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from vaxloc.engine.algorithms.annealer import kept_by_annealing
from vaxloc.engine.heuristics.construction import first_plan, within_restrictions
from vaxloc.engine.heuristics.repair import mended, with_short_journeys
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.model.verify import fault


@dataclass(frozen=True, eq=False)
class Failure:
    certain: bool  # False when the time ran out
    task: Task | None = None  # for the limit that was not met
    restriction: Restriction | None = None  # that was not kept; with neither, the stations' bounds were not


def _turn(limit: Limit) -> tuple[bool, ...]:
    return not limit.goal.is_service, bool(limit.goal.journey), limit.goal.counts_staff


def _limits_first(problem: Problem, budget: Budget, hint: Plan | None) -> Plan | None:
    easier = replace(problem, restrictions=kept_by_annealing(problem))
    is_hopeless = any(len(problem.too_large_for(each)) for each in problem.restrictions)
    if easier.restrictions == problem.restrictions or is_hopeless:
        return None
    share = replace(budget, clock=budget.clock.share(budget.parameters.repair.turn_share))
    if isinstance(plan := find_plan(easier, share, hint), Failure):
        return None
    if plan is not hint and not problem.may_leave:
        plan = with_short_journeys(problem, plan, share)
    return None if fault(problem, plan := mended(problem, plan, budget)) else plan


def find_plan(problem: Problem, budget: Budget, hint: Plan | None = None) -> Plan | Failure:
    for restriction in problem.restrictions:
        if restriction.is_hopeless(problem.can_serve | problem.must_open):
            return Failure(True, restriction=restriction)
    if problem.restrictions and problem.limits and (hint is None or fault(replace(problem, limits=()), hint)):
        found = _limits_first(problem, budget, hint)
        if found is not None:
            return found
    kept, plan = replace(problem, limits=(), restrictions=()), hint
    if plan is None or fault(kept, plan):
        plan, impossible = first_plan(kept, budget)
        if plan is None:
            return Failure(impossible)
    for restriction in problem.restrictions:
        kept = replace(kept, restrictions=(*kept.restrictions, restriction))
        if fault(kept, plan):
            if len(problem.too_large_for(restriction)):
                return Failure(True, restriction=restriction)
            plan, impossible = within_restrictions(kept, plan, budget)
            if plan is None:
                return Failure(impossible, restriction=restriction)
    for limit in sorted(problem.limits, key=_turn):
        if not limit.allows(kept.value(limit.goal, plan)):
            task = budget.search(Task.of(kept, limit.goal, plan, target=limit), budget)
            if not limit.allows(task.value):
                return Failure(task.out_of_reach, task)
            plan = task.plan
        kept = kept.limited(limit)
    return plan
