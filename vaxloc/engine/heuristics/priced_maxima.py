"""A budget, or maxima by area, which the other heuristics do not see: each moves into the objective at a price λ_k.

    least  goal + Σ λ_k · use_k,   without the rules  use_k ≤ most_k

The portfolio's opening searches that problem, and any bound on it, less Σ λ_k · most_k, is a bound on the goal. A price
rises while its maximum is broken and falls while there is room, by a factor that shrinks each time that it turns. Few
plans use just what is allowed, so the program for their stations alone then makes the best of the physicians.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.formulation.solving import solve_at
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.problem import Limit, Problem


def _is_budget(problem: Problem, limit: Limit) -> bool:
    """Physicians are one where some stations need more of them for the same people."""
    goal, rates = limit.goal, problem.per_physician[problem.can_serve]
    is_count = goal.is_station_count or (goal.is_physician_count and len(np.unique(rates)) < 2)
    return (goal.counts_stations or goal.counts_staff) and not is_count and limit.most > 0


def _apart(problem: Problem) -> tuple[list[Limit], Problem]:
    """The maxima to price, and the problem without the rules that they come from."""
    maxima, kept = [limit for limit in problem.limits if _is_budget(problem, limit)], []
    for restriction in problem.restrictions:
        own = [Limit(goal, most) for goal, most in restriction.maxima(problem.capacity, problem.per_physician)]
        maxima += own
        if not own:
            kept.append(restriction)
    limits = tuple(limit for limit in problem.limits if not _is_budget(problem, limit))
    return maxima, replace(problem, limits=limits, restrictions=tuple(kept))


def _applies(task: Task, budget: Budget) -> bool:
    return bool(task.goal.journey and _apart(task.problem)[0])


def _priced(goal: Goal, maxima: list[Limit], prices: Floats) -> Goal:
    uses = [limit.goal for limit in maxima]
    opening, wages = prices @ np.array([use.opening for use in uses]), prices @ np.array([use.wages for use in uses])
    priced = replace(goal, opening=goal.opening + opening, wage=goal.wages + wages)
    for price, use in zip(prices.tolist(), uses, strict=True):
        if use.journey:
            priced = priced.plus(price * use.per_journey, use.journey)
    return priced


def _run(task: Task, budget: Budget) -> Steps:
    settings, random, (maxima, free) = budget.parameters.priced_maxima, budget.random(), _apart(task.problem)
    most = np.array([limit.most for limit in maxima], float)
    prices = (abs(task.value) or 1.0) / len(most) / most.clip(min=1)
    steps, last_turns = np.full(len(most), settings.largest_step), np.zeros(len(most))
    plan, tried = task.plan, set[bytes]()
    for turn in count():
        brief = replace(budget, cores=1, patient=False, seed=(*budget.seed, turn))
        found = budget.search(Task.of(free, _priced(task.goal, maxima, prices), plan, gap=task.gap), brief)
        plan, allowed = found.plan, float(prices @ most)
        yield Incumbent(plan)
        yield Bound(task, found.bound - allowed)
        excess, now = np.array([free.value(limit.goal, plan) for limit in maxima]) - most, budget.latest()
        is_near = prices @ np.abs(excess) <= settings.near * allowed
        if is_near and found.value - allowed < now.value and (key := found.opened.tobytes()) not in tried:
            tried.add(key)
            effort = budget.effort(now, nodes=settings.nodes, cutoff=now.cutoff, aim="plan")
            yield Incumbent(solve_at(task.problem, found.opened, task.goal, budget.solver, effort)[0])
        turns = np.sign(excess)
        steps *= np.where(turns * last_turns < 0, 0.5, settings.step_growth)
        steps, last_turns = steps.clip(settings.smallest_step, settings.largest_step), turns
        # The noise finds other stations once the prices have settled.
        prices = prices * np.exp(turns * steps + random.uniform(-1, 1, len(most)) * settings.smallest_step)
        # Far beyond the first price, none can do more, and the goal would be lost in rounding.
        prices = prices.clip(max=settings.most_price * (abs(task.value) or 1.0) / most.clip(min=1))
        yield PAUSE


PRICED_MAXIMA = Method("priced maxima", CLASSIC, _applies, _run, Restart.NEVER)
