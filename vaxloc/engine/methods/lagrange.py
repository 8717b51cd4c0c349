"""Bounds for travel and cost from the Lagrangian relaxation, and what follows from them.

A station whose regret lifts the bound over the ceiling is in no plan worth having, and likewise a pair. Where stations
have no bounds, branching on the stations that are left, with the relaxation at each node, finishes the proof.
"""

from __future__ import annotations

import heapq
from dataclasses import replace
from itertools import count

import numpy as np

from vaxloc.engine.arrays import Floats, Mask, run_starts
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.lagrangian import Lagrangian, Relaxed
from vaxloc.engine.methods.master import has_master
from vaxloc.engine.methods.siting import chooses_stations, polish, travel_alone
from vaxloc.engine.methods.whole import medium_program
from vaxloc.engine.reach import MOST_PAIRS, Listed
from vaxloc.engine.search import Search
from vaxloc.engine.tolerances import FINEST_GAP

_FEW_REGIONS = 2000
_MOST_OPEN_FOR_BRANCHING = 30
_WORK_PER_SECOND = 25_000_000


def lagrange(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if not chooses_stations(search):
        return
    # The master's cover rows and zones do far better with a tight radius or with many regions.
    tight = problem.reach.size < problem.regions * problem.can_serve.sum() / 4
    if has_master(search) and not problem.has_bounds and (tight or problem.regions > _FEW_REGIONS):
        return
    relaxation, earns = Lagrangian(problem, goal), _first_earnings(search)
    offered, pace = problem.can_serve | problem.must_open, 1.0
    for _ in range(6):
        before = search.bound
        relaxed, _ = relaxation.ascend(search, earns, problem.must_open, offered, 150, 12, pace)
        search.prove(relaxed.bound)
        earns, pace = relaxed.earns, pace / 2
        if not search.done and not problem.has_bounds and problem.regions <= _FEW_REGIONS:
            polish(search, relaxed.chosen)
        spent = relaxation.work > _WORK_PER_SECOND * search.tools.seconds / 5
        if search.done or spent or search.bound - before < 0.05 * (search.value - search.bound):
            break
    if not search.done and problem.has_bounds and problem.regions <= _FEW_REGIONS:
        try_stations(search, relaxed.chosen)
    if not search.target and not search.clock.up:
        _narrow(search, relaxation, relaxed, offered)
    if search.done or not travel_alone(search) or search.value - search.bound > 0.03 * abs(search.value):
        return
    # With many open stations the tree has too many equal branches, but the program has few pairs left.
    if relaxed.chosen.sum() <= _MOST_OPEN_FOR_BRANCHING:
        _branch(search, earns)
    else:
        medium_program(search)


def _first_earnings(search: Search) -> Floats:
    """Between each region's journey in the best plan and its journey to the next open station."""
    problem, plan = search.problem, search.plan
    near = problem.reach.nearest(2, problem.opened(plan) & problem.can_serve).pairs
    now = np.maximum.reduceat(search.goal.travel(plan.pairs.distance), run_starts(plan.pairs.region))
    second = np.maximum.reduceat(search.goal.travel(near.distance), run_starts(near.region))
    earns: Floats = now + (second - now).clip(min=0) / 3
    return earns


def _narrow(search: Search, relaxation: Lagrangian, relaxed: Relaxed, offered: Mask) -> None:
    problem = search.problem
    spare = search.ceiling - relaxed.bound + FINEST_GAP * abs(search.ceiling) + 1e-9
    opening = np.where(relaxed.chosen, 0, relaxation.regrets(relaxed, problem.must_open, offered))
    kept = problem.can_serve & (opening <= spare)
    reach = problem.reach.only(kept)
    if reach.size <= MOST_PAIRS // 4:
        pairs = reach.pairs
        surcharge = (search.goal.travel(pairs.distance) - relaxed.earns[pairs.region]).clip(min=0)
        surcharge *= 1 if problem.split else problem.demand[pairs.region]
        reach = Listed(pairs[opening[pairs.station] + surcharge <= spare], problem.regions, problem.stations)
    search.problem = replace(problem, reach=reach, capacity=problem.capacity * (kept | problem.must_open))


def _branch(search: Search, earns: Floats) -> None:
    problem, order = search.problem, count()
    relaxation, closed = Lagrangian(problem, search.goal), search.value
    waiting = [(search.bound, next(order), problem.must_open, problem.can_serve | problem.must_open, earns)]
    while waiting and not search.done and relaxation.work < _WORK_PER_SECOND * search.tools.seconds * 2:
        bound, _, forced, offered, earns = heapq.heappop(waiting)
        if forced.sum() <= relaxation.most and np.isfinite(problem.reach.shortest(offered & problem.can_serve)).all():
            relaxed, often = relaxation.ascend(search, earns, forced, offered, 50, 6, 1.0)
            try_stations(search, relaxed.chosen)
            bound, regret = max(bound, relaxed.bound), relaxation.regrets(relaxed, forced, offered)
            decided = offered & ~forced & (relaxed.bound + regret >= search.cutoff)
            closed = min(closed, relaxed.bound + regret[decided].min(initial=np.inf))
            forced, offered = forced | decided & relaxed.chosen, offered & ~(decided & ~relaxed.chosen)
            free = np.flatnonzero(offered & ~forced)
            if bound >= search.cutoff:
                closed = min(closed, bound)
            elif len(free) and forced.sum() < relaxation.most:
                station = np.arange(problem.stations) == free[np.abs(often[free] - 0.6).argmin()]
                heapq.heappush(waiting, (bound, next(order), forced | station, offered, relaxed.earns))
                heapq.heappush(waiting, (bound, next(order), forced, offered & ~station, relaxed.earns))
            else:
                try_stations(search, forced)
        # A flow that the clock cut short may have missed a plan.
        if not search.clock.up:
            search.prove(min(closed, waiting[0][0] if waiting else closed))
