"""The cheapest flow over all allowed pairs, found from short lists by column generation.

At prices π, region j has the dual price u_j = min_i (c_ij + π_i). A station left off its list costs at
least top_j + min π, so the flow is optimal over all pairs once that is no less than u_j for every region. Lists
that fail the test double while they are short; after that, such a region is given the pairs with the least c_ij + π_i.
For any prices at all,

    Σ_j d_j · min_i (c_ij + π_i)  −  Σ_i max(π_i · low_i, π_i · high_i)

is a lower bound, so the bound holds whether or not the lists have finished growing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, least, ranks, whole_totals
from vaxloc.engine.algorithms.flow import Flow, cheapest_flow, fullest_flow
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan, reached
from vaxloc.engine.model.pricing import candidates, cheapest
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import (
    FIRST_LIST,
    FLOW_PAIRS,
    FLOW_SECONDS_PER_PAIR,
    MOST_PAIRS,
    PRICING_SECONDS_PER_PAIR,
    REROUTING_ROUNDS,
)
from vaxloc.engine.presolve.dominance import uncovered


@dataclass(frozen=True, eq=False)
class Transport:
    flow: Flow
    region_prices: Floats  # per region, at most the least c_ij + π_i over all its stations, listed or not
    bound: float


@dataclass(frozen=True, eq=False)
class NoFlow:
    """There is no flow on the lists so far."""

    crowded: Mask  # the regions that compete with the unserved for room; none where it is a minimum that is not filled
    certain: bool  # no longer list would help


def list_lengths(problem: Problem, high: Ints) -> Ints:
    """Enough stations to hold each region about twice over."""
    typical = max(1, int(np.median(high[high > 0]))) if high.any() else 1
    return FIRST_LIST + 2 * problem.demand // typical


def transport(
    problem: Problem,
    goal: Goal,
    low: Ints,
    high: Ints,
    clock: Clock,
    rounds: int | None = None,
    start: Plan | None = None,
) -> Transport | NoFlow:
    """The last of `flows`, after so many rounds beyond the first flow."""
    return deque(islice(flows(problem, goal, low, high, clock, start), None if rounds is None else rounds + 1), 1)[0]


def flows(
    problem: Problem,
    goal: Goal,
    low: Ints,
    high: Ints,
    clock: Clock,
    start: Plan | None = None,
    most_pairs: int | None = None,
) -> Iterator[Transport | NoFlow]:
    """Ever better flows, or one `NoFlow`. Stations with `high` above 0 take between `low` and `high` people each."""
    most_pairs = FLOW_PAIRS if most_pairs is None else most_pairs
    among, count, found = high > 0, list_lengths(problem, high), False
    if (low > high).any() or low.sum() > problem.people:
        yield NoFlow(np.zeros(problem.regions, dtype=bool), True)
        return
    extra = start.pairs[among[start.pairs.station]] if start else problem.reach.nearest(0).pairs
    slowest = 0.0  # of the flows so far, since nearly full stations take far longer than the guess
    while True:
        shortlist = candidates(problem.reach, goal, count, among)
        pairs = Pairs.union([shortlist.pairs, extra]) if len(extra) else shortlist.pairs
        if (found or start) and max(slowest, len(pairs) * FLOW_SECONDS_PER_PAIR) > clock.left + 1:
            if not found:
                yield NoFlow(np.zeros(problem.regions, dtype=bool), False)
            return
        cost, began = goal.travel(pairs), clock.now()
        flow, short = cheapest_flow(pairs, cost, problem.demand, low, high), np.isfinite(shortlist.top)
        if flow is None:
            assert not found
            crowded, augmenting = _augmenting_pairs(problem, pairs, high, fullest_flow(pairs, problem.demand, high))
            certain = not len(augmenting) if crowded.any() else not short.any()
            if crowded.any():
                short &= crowded
            grown = len(pairs) + count[short].sum()
            if certain or clock.up or (not crowded.any() and grown > MOST_PAIRS):
                yield NoFlow(crowded, certain)
                return
            if grown <= most_pairs or not crowded.any():
                count[short] *= 2
            extra = Pairs.union([extra, augmenting])
            continue
        prices, found, slowest = flow.prices, True, max(slowest, clock.now() - began)
        priced = cost + prices[pairs.station]
        listed = least(pairs.region, priced, problem.regions)
        unlisted = shortlist.top + prices[among].min()
        short, station_terms = unlisted < listed - 2 / flow.scale, np.maximum(prices * low, prices * high).sum()
        region_prices = np.minimum(listed, unlisted)
        yield Transport(flow, region_prices, float((problem.demand * region_prices).sum() - station_terms))
        if not short.any() or clock.up:
            return
        if len(pairs) + count[short].sum() <= most_pairs:
            count[short] *= 2
            continue
        if problem.reach.choices(among)[short].sum() * PRICING_SECONDS_PER_PAIR > clock.left + 1:
            return
        better = problem.reach.cheapest(np.flatnonzero(short), among, partial(_priced_cost, goal, prices), FIRST_LIST)
        best = least(better.region, _priced_cost(goal, prices, better), problem.regions)
        region_prices = np.where(short, best, region_prices)
        yield Transport(flow, region_prices, float((problem.demand * region_prices).sum() - station_terms))
        if (best >= listed - 2 / flow.scale).all() or clock.up:
            return
        nearly = np.lexsort((priced, pairs.region))[ranks(pairs.region) < 2]
        extra, count = Pairs.union([flow.plan.pairs, pairs[nearly], better]), np.where(short, 1, count)


def _priced_cost(goal: Goal, prices: Floats, pairs: Pairs) -> Floats:
    """c_ij + π_i"""
    return goal.travel(pairs) + prices[pairs.station]


def _augmenting_pairs(problem: Problem, pairs: Pairs, high: Ints, plan: Plan) -> tuple[Mask, Pairs]:
    """The regions that the greatest flow leaves crowded, and pairs that lead out of their full stations."""
    n = problem.regions
    unserved = problem.demand - whole_totals(plan.pairs.region, plan.people, n)
    if not unserved.any():
        return unserved > 0, pairs[:0]
    tight = reached(pairs, plan.pairs, n, problem.stations, np.flatnonzero(unserved))
    nearest = problem.reach.of_regions(np.flatnonzero(tight[:n]), (high > 0) & ~tight[n:], 1)
    # The north-west corner rule: where any journey is allowed, these pairs alone make room for everyone.
    people, room = np.cumsum(unserved), np.cumsum(high - plan.loads(problem.stations))
    ends = np.union1d(people, room)
    ends = ends[(ends > 0) & (ends <= min(people[-1], room[-1]))]
    region, station = np.searchsorted(people, ends), np.searchsorted(room, ends)
    matched = problem.reach.paired(region, station)
    return tight[:n], Pairs.union([nearest, matched[np.isfinite(matched.distance)]])


def fullest_plan(problem: Problem, pairs: Pairs, high: Ints, clock: Clock) -> tuple[Plan, Pairs, bool]:
    """As many people as the stations can take; the pairs, with those added for it; and whether no other would help."""
    while True:
        plan = fullest_flow(pairs, problem.demand, high)
        augmenting = _augmenting_pairs(problem, pairs, high, plan)[1]
        if not len(augmenting) or clock.up or len(pairs) > MOST_PAIRS // 2:
            return plan, pairs, not len(augmenting)
        pairs = Pairs.union([pairs, augmenting])


def shortest_plan(
    problem: Problem, goal: Goal, opened: Mask, clock: Clock, staff: Ints | None = None, start: Plan | None = None
) -> Plan | None:
    """Little travel with these stations, within their bounds and staff. It ignores limits, and may split regions."""
    opened = opened | problem.must_open
    if not problem.has_bounds and staff is None:
        pairs = cheapest(problem.reach, goal, opened & problem.can_serve).pairs
        return Plan(pairs, problem.demand) if len(pairs) == problem.regions else None
    low, high = problem.minimum * opened, problem.capacity * opened
    high = high if staff is None else np.minimum(high, staff * problem.per_physician)
    if high.sum() < problem.people or len(uncovered(problem, high > 0)):
        return None
    found = transport(problem, goal, low, high, clock, 1 if start is None else REROUTING_ROUNDS, start)
    return found.flow.plan if isinstance(found, Transport) else None
