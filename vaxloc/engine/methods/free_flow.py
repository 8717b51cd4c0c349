"""Travel as if every station could open for nothing and had no minimum: one flow over all pairs.

Its value is a bound, and its plan is the best where it keeps to the rules. Its prices also narrow the problem: sending
one person along a pair costs c_ij + π_i − u_j more than the bound, so a pair whose surcharge is above what separates
the bound from the ceiling is in no plan worth having, now or for any later objective.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Floats
from vaxloc.engine.assigning import shortest_plan
from vaxloc.engine.methods.counting import least_besides_travel
from vaxloc.engine.reach import MOST_PAIRS, Listed
from vaxloc.engine.search import Search
from vaxloc.engine.tolerances import FINEST_GAP
from vaxloc.engine.transport import Shortage, transport


def free_flow(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if not goal.journey or (problem.has_bounds and problem.most_stations < problem.can_serve.sum() / 4):
        return
    if problem.has_bounds:
        high = problem.capacity * problem.can_serve
        found = transport(problem, goal, problem.minimum * problem.must_open, high, search.clock)
        if isinstance(found, Shortage):
            return
        search.offer(found.flow.plan)
        bound, pays, prices = found.bound, found.pays, found.flow.prices
    else:
        search.offer(shortest_plan(problem, goal, problem.can_serve, search.clock))
        pays, prices = goal.travel(problem.reach.shortest(problem.can_serve)), np.zeros(problem.stations)
        bound = float((problem.demand * pays).sum())
    bound += least_besides_travel(problem, goal)
    search.prove(bound)
    if search.proven and not search.target:
        _narrow(search, pays, prices, search.ceiling - bound + 1e-3 * FINEST_GAP * abs(bound) + 1e-9)


def _narrow(search: Search, pays: Floats, prices: Floats, spare: float) -> None:
    problem, goal = search.problem, search.goal
    allowance = pays + spare / (1 if problem.split else problem.demand)
    count = np.full(problem.regions, 2)
    while count.sum() <= MOST_PAIRS // 2:
        shortlist = problem.reach.nearest(count, problem.can_serve)
        short = goal.travel(shortlist.beyond) + prices[problem.can_serve].min() <= allowance
        if not short.any():
            pairs = shortlist.pairs
            pairs = pairs[goal.travel(pairs.distance) + prices[pairs.station] <= allowance[pairs.region]]
            search.problem = replace(problem, reach=Listed(pairs, problem.regions, problem.stations))
            return
        count[short] *= 2
