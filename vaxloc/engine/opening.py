"""Opens further stations until a choice of stations has room for everyone."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Mask, whole_totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.problem import Problem
from vaxloc.engine.transport import transport

_NEAREST = 12


def with_enough_room(problem: Problem, opened: Mask, clock: Clock) -> Mask | None:
    """Minimums are left to the caller. None when the time runs out or no station can be added."""
    opened, distance = opened.copy(), plain_distance(problem.stations)
    while not clock.up:
        if problem.has_bounds:
            high = problem.capacity * opened
            unserved = transport(problem, distance, np.zeros_like(high), high, clock, doublings=3).flow.unserved
        else:
            unserved = problem.demand * np.isinf(problem.reach.shortest(opened & problem.can_serve))
        if not unserved.any():
            return opened
        before, asking = opened.sum(), np.flatnonzero(unserved)
        near = problem.reach.of_regions(asking, problem.can_serve & ~opened, _NEAREST)
        if not len(near):
            # The room has to come from further along a chain of full stations.
            full = problem.reach.of_regions(asking, opened, _NEAREST).station
            everyone = problem.reach.nearest(_NEAREST, opened).pairs
            asking = np.unique(everyone.region[np.isin(everyone.station, full)])
            near = problem.reach.of_regions(asking, problem.can_serve & ~opened, _NEAREST)
            unserved = np.isin(np.arange(problem.regions), asking) * min(1, unserved.sum())
        wanted = unserved.sum()
        while wanted > 0 and len(near):
            takes = np.minimum(whole_totals(near.station, unserved[near.region], problem.stations), problem.capacity)
            best = np.flatnonzero(takes == takes.max())
            station = best[problem.capacity[best].argmax()]
            opened[station] = True
            wanted -= problem.capacity[station]
            relieved = near.region[near.station == station]
            unserved[relieved] -= np.diff(np.minimum(np.cumsum(unserved[relieved]), takes[station]), prepend=0)
            near = near[(near.station != station) & (unserved[near.region] > 0)]
        if opened.sum() == before:
            break
    return None
