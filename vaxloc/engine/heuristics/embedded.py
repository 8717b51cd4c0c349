"""The classic methods at work on a shortage, through the problems of `algorithms/embedding.py`.

The embedded search takes turns between these, each from the incumbent:

    chosen  dummy stations take those left out, and those visited in the regions that are visited now
    whole   where regions may not be split: the same, with the people that each has served kept together
    held    each region sends as many as now, so that no dummy's capacity slows the methods

The embedded proof has the relaxation, whose bounds hold for the shortage less a constant. For the people served, each
journey and each visit costs −1. For the least share, the search minimises what the areas lack of a higher one.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.algorithms.embedding import Embedding, choosing, holding
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.bounds.whole_program import fits
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.fares import Fare
from vaxloc.engine.model.features import SHORTAGE
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.model.service import Service

_SERVED = Fare(lambda distance: np.full_like(distance, -1.0))


def _inner_task(task: Task, embedding: Embedding) -> Task:
    """With the incumbent, whose values show by what constant each objective differs."""
    outer, problem, plan = task.problem, embedding.problem, embedding.inner_plan(task.plan)

    def moved(limit: Limit) -> Limit:
        goal = Goal(np.zeros(outer.stations), journey=_SERVED) if limit.goal.is_service else limit.goal
        inner = embedding.goal(goal)
        return Limit(inner, limit.most + (problem.value(inner, plan) - outer.value(limit.goal, task.plan)))

    limits = tuple(moved(limit) for limit in outer.limits if not limit.goal.is_service)
    goal = moved(Limit(task.goal, task.value)).goal
    inner = Task(replace(problem, limits=limits), goal, plan, problem.value(goal, plan), task.step)
    if task.goal.is_share:
        return replace(inner, step=1.0)
    target = task.target and replace(moved(task.target), goal=goal)
    gap = task.gap * min(1.0, abs(task.value) / (abs(inner.value) or 1.0))
    return replace(inner, gap=gap, target=target)


def _search(task: Task, embedding: Embedding, budget: Budget, *, is_relaxation: bool = False) -> Steps:
    first = _inner_task(task, embedding)
    told = first.plan

    def tell(inner: Task) -> None:
        nonlocal told
        if inner.plan is not told:
            budget.report(Incumbent(embedding.outer_plan(told := inner.plan)))
        if is_relaxation:
            budget.report(Bound(task, inner.bound - (first.value - task.value)))

    found = budget.search(first, replace(budget, cores=1), tell)
    # With these stations, other people may be the better ones to serve or to visit.
    problem, plan = task.problem, embedding.outer_plan(found.plan)
    staff = problem.physicians(plan) if task.staffed else None
    yield Incumbent(serving_plan(problem, task.goal, problem.opened(plan), budget.clock, staff))


def _held(task: Task, budget: Budget) -> Steps:
    yield from _search(task, holding(task.problem, task.plan), budget)


def _chosen(task: Task, budget: Budget, share_step: float) -> Steps:
    """The least share is raised by this part of its gap."""
    problem, service = replace(task.problem, split=True), _owed(task)
    if task.goal.is_share:
        service = service.with_share(-(task.value + share_step * (max(task.enough, -100) - task.value)))
    embedding = choosing(
        problem, service, _visited(task), staffed=_counts_physicians(task), overflow=task.goal.is_share
    )
    is_relaxation = not (problem.teams.people or task.goal.is_share)
    yield from _search(task, embedding, replace(budget, proving=False), is_relaxation=is_relaxation)


def _whole(task: Task, budget: Budget) -> Steps:
    problem, service, served = task.problem, _owed(task), task.problem.served(task.plan)
    sizes = np.where(served > 0, served, problem.demand.clip(max=max(1, problem.capacity.max())))
    if service.areas > 1 and service.total:  # a dummy region would have to be split
        service = replace(service, floors=service.by_area(served))
    service = replace(service, demand=service.by_area(sizes))
    embedding = choosing(replace(problem, demand=sizes), service, _visited(task), staffed=_counts_physicians(task))
    yield from _search(task, embedding, replace(budget, proving=False))


def _run(task: Task, budget: Budget) -> Steps:
    """First only an opening, which takes the same course on any machine.

    Then short searches, since each starts from better people to serve than the last. They grow while none succeeds.
    """
    if _can_hold(task):
        yield from _held(task, replace(budget, patient=False))
    settings, fruitless = budget.parameters.shortage, 0
    seconds = settings.seconds_per_pair * min(task.problem.reach.size, settings.most_pairs) + settings.least_seconds
    for turn in count():
        yield PAUSE
        now, step = budget.latest(), settings.share_steps[fruitless % len(settings.share_steps)]
        ways: dict[Callable[[Task, Budget], Steps], bool] = {
            partial(_chosen, share_step=step): True,
            _whole: not (now.problem.split or now.goal.is_share),
            _held: _can_hold(now),
        }
        open_ways = [way for way, is_open in ways.items() if is_open]
        clock = budget.clock.share(min(seconds / max(budget.clock.left, seconds), settings.most_slice))
        yield from open_ways[turn % len(open_ways)](now, replace(budget, clock=clock, seed=(*budget.seed, turn)))
        if budget.latest().value >= now.value:
            # Each way, and each step of the share, is another question, and so they share the growth.
            seconds *= settings.growth ** (1 / len(settings.share_steps if now.goal.is_share else open_ways))
            seconds, fruitless = min(seconds, budget.seconds), fruitless + 1


def _run_proof(task: Task, budget: Budget) -> Steps:
    problem = task.problem
    divisible, everywhere = replace(problem, split=True), np.arange(problem.regions)
    embedding = choosing(divisible, _owed(task), everywhere, staffed=_counts_physicians(task))
    # The whole program does better where this is a mere relaxation, and at rounding up the physicians.
    is_weaker = not problem.split or problem.teams.people or problem.restrictions or task.staffed
    is_last = not (is_weaker and fits(task, budget))
    clock = budget.clock.share(budget.proof_share if is_last else budget.parameters.shortage.most_slice)
    yield from _search(task, embedding, replace(budget, clock=clock), is_relaxation=True)


def _owed(task: Task) -> Service:
    """Where the goal is to serve people, a total would only hold the dummies tight."""
    service = task.problem.service(task.goal)
    return replace(service, total=0) if task.goal.is_service else service


def _visited(task: Task) -> Ints:
    return np.flatnonzero(task.plan.visited(task.problem.regions))


def _counts_physicians(task: Task) -> bool:
    return any(goal.is_physician_count for goal in task.problem.goals(task.goal))


def _can_hold(task: Task) -> bool:
    return not task.goal.is_service and len(task.plan.people) > 0


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    if problem.may_leave and task.goal.is_service:
        return task.chooses_stations and (problem.has_bounds or problem.service(task.goal).areas > 1)
    return problem.may_leave


EMBEDDED_SEARCH = Method("embedded search", SHORTAGE, _applies, _run)
EMBEDDED_PROOF = Method(
    "embedded proof", SHORTAGE, lambda task, budget: _applies(task, budget) and not task.goal.is_share, _run_proof
)
