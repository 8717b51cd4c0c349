"""A budget on stations and physicians, which the other heuristics do not see: it moves into the objective at a price λ.

    least  goal + λ · cost,   without the limit  cost ≤ B

The portfolio's opening searches that problem, and any bound on it, less λ · B, is a bound on the goal. Bisection finds
the λ at which plans cost about B. Few cost just that, so the program for their stations alone then spends what is left
on physicians, or saves what is lacking.
"""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import count

from vaxloc.engine.formulation.solving import solve_at
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.problem import Limit


def _budget_of(task: Task) -> Limit | None:
    for limit in task.problem.limits:
        goal = limit.goal
        is_count = goal.is_station_count or goal.is_physician_count
        if (goal.counts_stations or goal.counts_staff) and not is_count and limit.most > 0:
            return limit
    return None


def _applies(task: Task, budget: Budget) -> bool:
    return bool(task.goal.journey) and _budget_of(task) is not None


def _priced(goal: Goal, cost: Goal, price: float) -> Goal:
    both = replace(goal, opening=goal.opening + price * cost.opening, wage=goal.wages + price * cost.wages)
    return both.plus(price * cost.per_journey, cost.journey) if cost.journey else both


def _run(task: Task, budget: Budget) -> Steps:
    limit, settings, random = _budget_of(task), budget.parameters.priced_budget, budget.random()
    assert limit is not None
    free = replace(task.problem, limits=tuple(each for each in task.problem.limits if each is not limit))
    price, low, high = (abs(task.value) or 1.0) / limit.most, 0.0, math.inf
    plan, tried = task.plan, set[bytes]()
    for turn in count():
        brief = replace(budget, cores=1, patient=False, seed=(*budget.seed, turn))
        found = budget.search(Task.of(free, _priced(task.goal, limit.goal, price), plan, gap=task.gap), brief)
        plan, now = found.plan, budget.latest()
        yield Incumbent(plan)
        yield Bound(task, found.bound - price * limit.most)
        spent = free.value(limit.goal, plan)
        is_promising = (
            found.value - price * limit.most < now.value and abs(spent - limit.most) <= settings.near * limit.most
        )
        if is_promising and (key := found.opened.tobytes()) not in tried:
            tried.add(key)
            effort = budget.effort(now, nodes=settings.nodes, cutoff=now.cutoff, aim="plan")
            yield Incumbent(solve_at(task.problem, found.opened, task.goal, budget.solver, effort)[0])
        low, high = (low, price) if limit.allows(spent) else (price, high)
        if high <= low * (1 + settings.spread):  # each price finds other stations, so they go on varying
            low, high = price / (1 + settings.spread) ** 2, price * (1 + settings.spread) ** 2
            price *= (1 + settings.spread) ** random.uniform(-1, 1)
        elif low and math.isfinite(high):
            price = math.sqrt(low * high)
        else:
            price = 2 * price if low else price / 2
        yield PAUSE


PRICED_BUDGET = Method("priced budget", CLASSIC, _applies, _run, Restart.NEVER)
