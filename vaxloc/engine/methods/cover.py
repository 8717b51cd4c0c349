"""Which stations, when only their number or cost counts: the set cover

    least  Σ opening_i · x_i   with   Σ x_i ≥ 1 over each region's stations

It leaves out bounds and limits, so its bound holds for the whole problem. Its stations are a plan wherever the bounds
let people be assigned to them.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Ints, Mask
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.covering import cover_rows, greedy_cover, packing_bound, reduced_cover, rows_of
from vaxloc.engine.opening import thinned, with_enough_room
from vaxloc.engine.search import Search
from vaxloc.engine.solvers.milp import MODELLING, Milp
from vaxloc.engine.tabu import MOST_CELLS, Swaps

_FEW_ROWS = 200
_STEPS_PER_ROW = 12
_MOST_STEPS = 8000
_NODES_PER_SECOND = 400


def cover(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if goal.journey or not goal.counts_stations:
        return
    if goal.is_station_count and _capacity_decides(search):
        return
    rows = cover_rows(problem)
    while not search.done:
        reduced = reduced_cover(rows, goal.opening)
        search.prove(_given(search) + packing_bound(reduced, goal.opening))
        opened = greedy_cover(reduced, goal.opening)
        # Rows from a sample leave regions out. Only once few are is it worth improving the cover.
        if len(missed := _missed(search, opened)) <= problem.regions / 100:
            opened = _by_swaps(search, reduced, opened)
            _try(search, opened)
            if len(missed := _missed(search, opened)) <= problem.regions / 1000 and not search.done:
                missed = np.union1d(missed, _missed(search, _by_program(search, reduced, opened)))
        if not len(missed):
            return
        more = search.random().permutation(missed)[: max(_FEW_ROWS, len(missed) // 4)]
        rows = sparse.csr_array(sparse.vstack((rows, rows_of(problem, more))))


def _missed(search: Search, opened: Mask) -> Ints:
    problem = search.problem
    return np.flatnonzero(np.isinf(problem.reach.shortest((opened | problem.must_open) & problem.can_serve)))


def _capacity_decides(search: Search) -> bool:
    """Whether room alone calls for so many stations that each region would have several in reach."""
    problem = search.problem
    if not problem.has_bounds or problem.reach.size < 200_000:
        return False
    return bool(search.bound * np.median(problem.reach.choices()) > 10 * problem.stations)


def _given(search: Search) -> float:
    problem = search.problem
    return float(search.goal.opening[problem.must_open].sum()) + search.goal.physician * problem.fewest_physicians


def _equal_costs(search: Search, rows: sparse.csr_array) -> bool:
    return len(np.unique(search.goal.opening[rows.indices])) == 1


def _by_swaps(search: Search, rows: sparse.csr_array, opened: Mask) -> Mask:
    cost = search.goal.opening
    if not _equal_costs(search, rows) or not cost[rows.indices[0]]:
        return opened
    enough = max(search.bound, search.target.most if search.target else 0) - _given(search)
    return _fewer(search, rows, opened, enough / cost[rows.indices[0]])


def _by_program(search: Search, rows: sparse.csr_array, opened: Mask) -> Mask:
    problem, cost, given = search.problem, search.goal.opening, _given(search)
    if given + cost[opened].sum() <= search.bound:
        return opened
    with MODELLING:
        chosen = cp.Variable(len(cost), integer=True, bounds=[np.zeros(len(cost)), 1.0 * (rows.sum(axis=0) > 0)])
        milp = Milp.compile(cp.Problem(cp.Minimize(given + cost @ chosen), [rows @ chosen >= 1]))
    effort = search.effort(aim="proof" if _equal_costs(search, rows) else "balanced", watch=search.prove)
    if problem.has_bounds or not search.patient:
        effort = replace(effort, nodes=int(_NODES_PER_SECOND * search.tools.seconds))
    if problem.has_bounds:
        effort = replace(effort, clock=search.clock.share(0.4))
    if search.target:
        effort = replace(effort, cutoff=search.cutoff, enough=search.target.most)
    outcome = search.tools.solver(milp, milp.vector([(chosen, opened)]), effort)
    search.prove(outcome.bound)
    if outcome.vector is not None and cost @ (better := milp.part(chosen, outcome.vector) > 0.5) < cost @ opened:
        _try(search, opened := better)
    return opened


def _try(search: Search, opened: Mask) -> None:
    roomy = with_enough_room(search.problem, opened | search.problem.must_open, search.clock)
    if roomy is not None:
        if search.problem.has_bounds:
            roomy = thinned(search.problem, roomy, search.goal.opening, search.clock)
        try_stations(search, roomy)


def _fewer(search: Search, rows: sparse.csr_array, opened: Mask, enough: float) -> Mask:
    """Closes the least needed station and swaps until all is covered again, for as long as that succeeds."""
    free, random = np.zeros(len(opened)), search.random()
    if rows.shape[0] * opened.sum() > MOST_CELLS:
        return opened
    swaps = Swaps(rows, sparse.csr_array((0, len(opened))), free, opened, free > 0)
    while opened.sum() > max(1, enough + 1e-9):
        swaps.close_one()
        found = next(swaps.walk(min(_MOST_STEPS, _STEPS_PER_ROW * rows.shape[0]), 0, random, search.clock), None)
        if found is None:
            break
        opened = found[1]
    return opened
