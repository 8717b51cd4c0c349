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

from vaxloc.engine.arrays import Floats, Ints, Mask, least, whole_totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.flow import Flow, cheapest_flow, fullest_flow
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan, reached
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS, Shortlist

_FIRST_LIST = 5


@dataclass(frozen=True, eq=False)
class Transport:
    flow: Flow
    pays: Floats  # per region, the least c_ij + π_i over all its stations, listed or not
    bound: float


@dataclass(frozen=True, eq=False)
class Shortage:
    """The greatest flow, where it leaves people unserved or minimums unfilled."""

    plan: Plan
    unserved: Ints
    crowded: Mask  # the regions that compete with the unserved for room
    certain: bool  # no longer list would help


def list_lengths(problem: Problem, high: Ints) -> Ints:
    """Enough stations to hold each region about twice over."""
    typical = max(1, int(np.median(high[high > 0]))) if high.any() else 1
    return _FIRST_LIST + 2 * problem.demand // typical


def transport(
    problem: Problem, goal: Goal, low: Ints, high: Ints, clock: Clock, doublings: int = 99
) -> Transport | Shortage:
    """Stations with `high` above 0 take part, each with between `low` and `high` people.

    Once there is a flow, lists double at most so many more times.
    """
    among, count = high > 0, list_lengths(problem, high)
    while True:
        shortlist = problem.reach.nearest(count, among)
        found, short = _on_lists(problem, goal, shortlist, low, high)
        doublings -= isinstance(found, Transport)
        if not short.any() or doublings < 0 or clock.up or len(shortlist.pairs) + count[short].sum() > MOST_PAIRS:
            return found
        count[short] *= 2


def _on_lists(
    problem: Problem, goal: Goal, shortlist: Shortlist, low: Ints, high: Ints
) -> tuple[Transport | Shortage, Mask]:
    """The flow, and the regions whose lists are too short."""
    pairs, cost = shortlist.pairs, goal.travel(shortlist.pairs.distance)
    flow = cheapest_flow(pairs, cost, problem.demand, low, high)
    if flow is None:
        return _shortage(problem, shortlist, high)
    prices = flow.prices
    listed = least(pairs.region, cost + prices[pairs.station], problem.regions)
    unlisted = goal.travel(shortlist.beyond) + prices[high > 0].min()
    pays = np.minimum(listed, unlisted)
    bound = float((problem.demand * pays).sum() - np.maximum(prices * low, prices * high).sum())
    return Transport(flow, pays, bound), unlisted < listed - 2 / flow.scale


def _shortage(problem: Problem, shortlist: Shortlist, high: Ints) -> tuple[Shortage, Mask]:
    plan, n = fullest_flow(shortlist.pairs, problem.demand, high), problem.regions
    unserved, short = problem.demand - whole_totals(plan.pairs.region, plan.people, n), np.isfinite(shortlist.beyond)
    crowded = unserved > 0
    # With everyone served it is a minimum that is not filled, and any region might fill it.
    if crowded.any():
        crowded = reached(shortlist.pairs, plan.pairs, n, problem.stations, np.flatnonzero(unserved))[:n]
        short &= crowded
    return Shortage(plan, unserved, crowded, not short.any()), short


def open_bounds(problem: Problem, opened: Mask) -> tuple[Ints, Ints]:
    """The `low` and `high` with exactly these stations open."""
    return problem.minimum * opened, problem.capacity * opened
