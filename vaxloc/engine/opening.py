"""Opens stations until there is room for everyone, and closes those not needed for it. Minimums are ignored."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Floats, Ints, Mask, mask_of, run_starts, totals, whole_totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.flow import fullest_flow
from vaxloc.engine.pairs import Pairs, Plan, reached
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS
from vaxloc.engine.transport import list_lengths

_NEAREST = 12
_MOST_FAILURES = 40


def with_enough_room(problem: Problem, opened: Mask, clock: Clock) -> Mask | None:
    """None when the time runs out or no station can be added."""
    opened, n = opened.copy(), problem.regions
    while not clock.up:
        pairs, plan = _filled(problem, opened)
        unserved = problem.demand - whole_totals(plan.pairs.region, plan.people, n)
        if not unserved.any():
            return opened
        closed = problem.can_serve & ~opened
        near = problem.reach.of_regions(np.flatnonzero(unserved), closed, _NEAREST)
        if not len(near):
            # The room has to come from further along a chain of full stations.
            crowded = reached(pairs, plan.pairs, n, problem.stations, np.flatnonzero(unserved))[:n]
            near, unserved = problem.reach.of_regions(np.flatnonzero(crowded), closed, _NEAREST), crowded * 1
        if not len(near):
            break
        # Half of what is missing at a time, since the next flow may make better use of it.
        opened[_most_helpful(problem, near, unserved, (int(problem.people - plan.people.sum()) + 1) // 2)] = True
    return None


def _filled(problem: Problem, opened: Mask) -> tuple[Pairs, Plan]:
    high = problem.capacity * (opened & problem.can_serve)
    pairs = problem.reach.nearest(3 * list_lengths(problem, high), high > 0).pairs
    return pairs, fullest_flow(pairs, problem.demand, high)


def thinned(problem: Problem, opened: Mask, cost: Floats, clock: Clock) -> Mask:
    """Closes first the stations that few people have nearest, for their cost; several at once while that works."""
    opened, needed, batch, failures = opened.copy(), problem.must_open | (cost == 0), int(opened.sum()), 0
    while failures < _MOST_FAILURES and not clock.up:
        near = problem.reach.nearest(2, opened & problem.can_serve).pairs
        alone = np.bincount(near.region)[near.region] == 1
        needed[near.station[alone]] = True
        first = near[run_starts(near.region)]
        draws = whole_totals(first.station, problem.demand[first.region], problem.stations)
        spare = problem.capacity[opened].sum() - problem.people
        order = np.flatnonzero(opened & ~needed & (problem.capacity <= spare))
        order = order[np.argsort(np.minimum(draws, problem.capacity)[order] / cost[order], kind="stable")]
        closing = order[np.cumsum(problem.capacity[order]) <= spare][:batch]
        if not len(closing):
            break
        opened[closing] = False
        if _filled(problem, opened)[1].people.sum() < problem.people:
            opened[closing], batch, failures = True, max(1, len(closing) // 2), failures + 1
            needed[closing] = len(closing) == 1
    return opened


def _most_helpful(problem: Problem, near: Pairs, unserved: Ints, wanted: int) -> list[int]:
    chosen: list[int] = []
    # Of stations that help as much, the one that most people could go to is the likeliest to be filled.
    candidates, audience = problem.reach.only(mask_of(near.station, problem.stations)), np.zeros(problem.stations)
    if candidates.size <= MOST_PAIRS // 10:
        audience = totals(candidates.pairs.station, problem.demand[candidates.pairs.region], problem.stations)
    while wanted > 0 and len(near):
        stations, which = np.unique(near.station, return_inverse=True)
        capacity = problem.capacity[stations]
        takes = np.minimum(whole_totals(which, unserved[near.region], len(stations)), capacity)
        best = np.lexsort((-audience[stations], -capacity, -takes))[0]
        chosen.append(stations[best])
        wanted -= takes[best] if capacity[best] >= problem.people else capacity[best]
        relieved = near.region[which == best]
        unserved[relieved] -= np.diff(np.minimum(np.cumsum(unserved[relieved]), takes[best]), prepend=0)
        near = near[(which != best) & (unserved[near.region] > 0)]
    return chosen
