"""Travel as if every station could open for nothing and had no minimum: one flow over all pairs.

Its value is a bound, and its plan is the best where it keeps to the rules. Its prices also narrow the problem: sending
one person along a pair costs its reduced cost c_ij + π_i − u_j more than the bound, so a pair for which that is above
what separates the bound from the ceiling is in no plan worth having, now or for any later objective.

Under shortage it is the flow of `algorithms/embedding.py`, in which the teams may visit any number of regions. The
people served and the least share are then bounded by maximum flows. Nor can one more person be served where the bound
on travel for so many breaks an earlier objective's limit.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.algorithms.embedding import choosing
from vaxloc.engine.algorithms.serving import MaximumFlows
from vaxloc.engine.algorithms.transport import Transport, flows, shortest_plan
from vaxloc.engine.bounds.counting import least_opening, most_visited, service_bound, sum_bound
from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Bound, Budget, Fixing, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.pricing import candidates, cheapest
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.model.service import Service
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.tolerances import FINEST_GAP


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    # With few of many stations open, the flow to all of them says little.
    sparse = problem.has_bounds and problem.most_stations < problem.can_serve.sum() / 4
    is_asked = problem.may_leave if task.goal.is_service else task.goal.journey and not sparse
    return bool(is_asked and problem.regions and not budget.clock.up)


def _run(task: Task, budget: Budget) -> Steps:
    if task.goal.is_service:
        yield from _service(task, budget)
    elif task.problem.may_leave:
        for plan, bound in _short_flows(task.problem, task.goal, budget.clock.share(0.5), task.plan):
            yield Incumbent(plan)
            yield Bound(task, bound)
    else:
        yield from _classic(task, budget)


def _short_flows(problem: Problem, goal: Goal, clock: Clock, start: Plan | None = None) -> Iterator[tuple[Plan, float]]:
    priced, wages = problem.with_wages(goal)
    embedding = choosing(problem, problem.service(), np.arange(problem.regions))
    inner, given = embedding.problem, least_opening(problem, goal) + wages
    low, high = inner.minimum * inner.must_open, inner.capacity * inner.can_serve
    for found in flows(inner, embedding.goal(priced), low, high, clock, start and embedding.inner_plan(start)):
        if isinstance(found, Transport):
            yield embedding.outer_plan(found.flow.plan), given + found.bound


def _service(task: Task, budget: Budget) -> Steps:
    problem, goal, clock = task.problem, task.goal, budget.clock.share(0.3)
    if Feature.CAPACITIES in problem.features and not task.settled:
        teams = replace(problem.teams, people=most_visited(problem.teams, problem.demand))
        usable = replace(problem, capacity=problem.capacity * problem.can_serve, teams=teams)
        fullest = MaximumFlows(usable, problem.service(goal), np.arange(problem.regions), clock)

        def may_keep(asked: Service) -> bool:
            return clock.up or fullest.keeps(asked) or not fullest.is_certain

        yield Bound(task, service_bound(problem, goal, fullest.most if fullest.is_certain else np.inf, may_keep))
    if goal.served and not budget.latest().settled:
        one_more = problem.limited(Limit(goal, task.value - 1))
        if any(_is_broken(one_more, limit, clock) for limit in problem.limits if limit.goal.journey):
            yield Bound(task, task.value)


def _is_broken(problem: Problem, limit: Limit, clock: Clock) -> bool:
    """By every plan."""
    most, found = limit.most + FINEST_GAP * (1 + abs(limit.most)), _short_flows(problem, limit.goal, clock)
    return sum_bound(problem, limit.goal) > most or any(bound > most for _, bound in found)


def _classic(task: Task, budget: Budget) -> Steps:
    problem = task.problem
    goal, wages = problem.with_wages(task.goal)
    region_prices, prices = cheapest(problem.reach, goal, problem.can_serve).top, np.zeros(problem.stations)
    given = least_opening(problem, goal) + wages
    bound = given + float((problem.demand * region_prices).sum())
    if problem.has_bounds:
        low, high = problem.minimum * problem.must_open, problem.capacity * problem.can_serve
        for found in flows(problem, goal, low, high, budget.clock, task.plan):
            if not isinstance(found, Transport):
                return
            bound, region_prices, prices = given + found.bound, found.region_prices, found.flow.prices
            yield Incumbent(found.flow.plan)
            yield Bound(task, bound)
    else:
        yield Incumbent(shortest_plan(problem, goal, problem.can_serve, budget.clock))
        yield Bound(task, bound)
    if (task := budget.latest()).proven and not task.target:
        spare = task.ceiling - bound + 1e-3 * FINEST_GAP * abs(bound) + 1e-9
        yield from _fixing(task, goal, region_prices, prices, spare)


def _fixing(task: Task, goal: Goal, region_prices: Floats, prices: Floats, spare: float) -> Steps:
    problem = task.problem
    allowance = region_prices + spare / (1 if problem.split else problem.demand)
    count = np.full(problem.regions, 2)
    while count.sum() <= MOST_PAIRS // 2:
        listed = candidates(problem.reach, goal, count, problem.can_serve)
        short = listed.top + prices[problem.can_serve].min() <= allowance
        if not short.any():
            kept = listed.cost + prices[listed.pairs.station] <= allowance[listed.pairs.region]
            pairs = Pairs.union([listed.pairs[kept]])
            yield Fixing(task, replace(problem, reach=Listed(pairs, problem.regions, problem.stations)))
            return
        count[short] *= 2


TRANSPORTATION = Method("transportation", SHORTAGE, _applies, _run)
