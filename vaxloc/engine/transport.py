"""The cheapest flow over all allowed pairs, found from short lists of the nearest stations.

At prices π, region j pays u_j = min_i (c_ij + π_i). A station left off its list costs at least c(beyond_j) + min π,
so the flow is optimal over all pairs once that is no less than u_j for every region. Lists that fail the test double.
For any prices at all,

    Σ_j d_j · min_i (c_ij + π_i)  −  Σ_i max(π_i · low_i, π_i · high_i)

is a lower bound, so the bound holds whether or not the lists have finished growing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.engine.arrays import Floats, Ints, Mask, least
from vaxloc.engine.clock import Clock
from vaxloc.engine.flow import Flow, cheapest_flow
from vaxloc.engine.objectives import Goal
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS, Shortlist

_FIRST_LIST = 4


@dataclass(frozen=True, eq=False)
class Transport:
    flow: Flow
    shortlist: Shortlist
    pays: Floats  # per region, the least c_ij + π_i over all its stations, listed or not
    bound: float
    exact: bool  # no longer list would change the flow


def list_lengths(problem: Problem, high: Ints) -> Ints:
    """Enough stations to hold each region about twice over."""
    typical = max(1, int(np.median(high[high > 0]))) if high.any() else 1
    return _FIRST_LIST + 2 * problem.demand // typical


def transport(problem: Problem, goal: Goal, low: Ints, high: Ints, clock: Clock, doublings: int = 99) -> Transport:
    """Stations with `high` above 0 take part, each with between `low` and `high` people."""
    among, count = high > 0, list_lengths(problem, high)
    while True:
        shortlist = problem.reach.nearest(count, among)
        pairs = shortlist.pairs
        cost = goal.travel(pairs.distance)
        flow = cheapest_flow(pairs, cost, problem.demand, low, high)
        prices = flow.prices
        listed = least(pairs.region, cost + prices[pairs.station], problem.regions)
        unlisted = goal.travel(shortlist.beyond) + prices[among].min(initial=0)
        short = np.isfinite(unlisted) & ((unlisted < listed - 2 / flow.scale) | (flow.unserved > 0))
        count = np.where(short, 2 * count, count)
        doublings -= 1
        if not short.any() or doublings < 0 or clock.up or _too_long(count, shortlist, short):
            pays = np.minimum(listed, unlisted)
            bound = float((problem.demand * pays).sum() - np.maximum(prices * low, prices * high).sum())
            return Transport(flow, shortlist, pays, bound, not short.any())


def _too_long(count: Ints, shortlist: Shortlist, short: Mask) -> bool:
    return len(shortlist.pairs) + int(count[short].sum()) // 2 > MOST_PAIRS


def open_bounds(problem: Problem, opened: Mask) -> tuple[Ints, Ints]:
    """The `low` and `high` with exactly these stations open."""
    return problem.minimum * opened, problem.capacity * opened
