"""Travel as if every station could open for nothing and had no minimum: one flow over all pairs.

Its value is a bound, and its plan is the best where it keeps to the rules. Its prices also narrow the problem: sending
one person along a pair costs its reduced cost c_ij + π_i − u_j more than the bound, so a pair for which that is above
what separates the bound from the ceiling is in no plan worth having, now or for any later objective.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.algorithms.transport import Transport, flows, shortest_plan
from vaxloc.engine.bounds.counting import least_opening
from vaxloc.engine.interface.method import Bound, Budget, Fixing, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.pricing import candidates, cheapest
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.tolerances import FINEST_GAP


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    # With few of many stations open, the flow to all of them says little.
    sparse = problem.has_bounds and problem.most_stations < problem.can_serve.sum() / 4
    return bool(task.goal.journey and problem.regions and not sparse and not budget.clock.up)


def _run(task: Task, budget: Budget) -> Steps:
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


TRANSPORTATION = Method("transportation", CLASSIC, _applies, _run)
