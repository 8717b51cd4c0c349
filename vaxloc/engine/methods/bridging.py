"""Short journeys when the best stations need one physician too many.

The cause is a pocket: a few stations whose load can be neither lowered nor raised to a multiple of b, so that room is
wasted there. For the worst pockets, swaps are asked to open one of the stations that would join them to the rest.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Ints, Mask
from vaxloc.engine.assigning import hall_for, shortest_plan
from vaxloc.engine.methods.siting import Sites
from vaxloc.engine.methods.staffing import settle_on
from vaxloc.engine.reach import MOST_PAIRS
from vaxloc.engine.search import Search

_TRIES = 14
_STEPS = 4000
_HALL_ROUNDS = 12


def bridging(search: Search, opened: Mask, round: int) -> None:
    problem, goal = search.problem, search.goal
    if not problem.split or not np.isfinite(problem.most_physicians) or problem.reach.size > MOST_PAIRS // 4:
        return
    sites = Sites(search, int(opened.sum()))
    for attempt in range(_TRIES):
        base = shortest_plan(problem, goal, opened, search.clock)
        if search.done or base is None or problem.value(goal, base) >= search.value:
            return
        hall = hall_for(search, base)
        if hall.any(_HALL_ROUNDS):
            settle_on(search, opened)
            return
        pockets = _bridges(search, opened, hall.known.sets, hall.known.part)
        if not pockets.shape[0]:
            return
        # Any one of the pockets may be the one that can be joined cheaply.
        bridge = pockets[[int(search.random(7, round, attempt).integers(pockets.shape[0]))]]
        before, sites.cover = sites.cover, sparse.csr_array(sparse.vstack((sites.cover, bridge)))
        saved, walked = sites.swapped(opened, _STEPS, 0.01, fine=False, seed=1000 * round + attempt)
        if np.isfinite(saved):
            opened = walked
        else:
            sites.cover = before


def _bridges(search: Search, opened: Mask, sets: sparse.csr_array, part: Ints) -> sparse.csr_array:
    """For each of the most wasteful pockets among the sets, the closed stations that reach both into and beyond it."""
    problem = search.problem
    options, inside = problem.reach.pairs.matrix(problem.regions, problem.stations), (sets.toarray() > 0) & opened
    whole_part = (part[inside.argmax(axis=1), None] == part) & opened
    pockets = np.vstack((inside, whole_part & ~inside))
    pockets = np.unique(pockets[2 * pockets.sum(axis=1) <= opened.sum()], axis=0)
    touched = sparse.csr_array(sparse.csr_array(pockets, dtype=np.int64) @ options.T)
    captive = touched.copy()
    captive.data = (captive.data == (options @ opened.astype(np.int64))[captive.indices]).astype(np.int64)
    least, most = captive @ problem.demand, (touched > 0) @ problem.demand
    waste = -least % problem.per_physician - (most - least)
    worst = np.argsort(-waste, kind="stable")[: min(3, (waste > 0).sum())]
    into, near = ((rows[worst].toarray() > 0).astype(np.int64) @ options for rows in (captive, touched))
    bridges = (into > 0) & (near < options.sum(axis=0)) & ~opened
    return sparse.csr_array(bridges[bridges.any(axis=1)], dtype=np.int32)
