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
from vaxloc.engine.bounds.counting import least_besides_travel
from vaxloc.engine.interface.method import Bound, Budget, Fixing, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.tolerances import FINEST_GAP


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    # With few of many stations open, the flow to all of them says little.
    sparse = problem.has_bounds and problem.most_stations < problem.can_serve.sum() / 4
    return bool(task.goal.journey and problem.regions and not sparse and not budget.clock.up)


def _run(task: Task, budget: Budget) -> Steps:
    problem, goal = task.problem, task.goal
    region_prices, prices = goal.travel(problem.reach.shortest(problem.can_serve)), np.zeros(problem.stations)
    given = least_besides_travel(problem, goal)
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
        yield from _fixing(task, region_prices, prices, task.ceiling - bound + 1e-3 * FINEST_GAP * abs(bound) + 1e-9)


def _fixing(task: Task, region_prices: Floats, prices: Floats, spare: float) -> Steps:
    problem, goal = task.problem, task.goal
    allowance = region_prices + spare / (1 if problem.split else problem.demand)
    count = np.full(problem.regions, 2)
    while count.sum() <= MOST_PAIRS // 2:
        shortlist = problem.reach.nearest(count, problem.can_serve)
        short = goal.travel(shortlist.beyond) + prices[problem.can_serve].min() <= allowance
        if not short.any():
            pairs = shortlist.pairs
            pairs = pairs[goal.travel(pairs.distance) + prices[pairs.station] <= allowance[pairs.region]]
            yield Fixing(task, replace(problem, reach=Listed(pairs, problem.regions, problem.stations)))
            return
        count[short] *= 2


TRANSPORTATION = Method("transportation", CLASSIC, _applies, _run)
