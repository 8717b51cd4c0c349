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

from vaxloc.engine.arrays import Floats, Mask
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.covering import cover_rows, essential_rows, greedy_cover, reduced_cover, rows_of
from vaxloc.engine.opening import thinned, with_enough_room
from vaxloc.engine.search import Search
from vaxloc.engine.solvers.milp import MODELLING, Milp
from vaxloc.engine.tabu import Swaps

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
        opened = _cheapest(search, reduced_cover(rows, goal.opening)) | problem.must_open
        missed = np.flatnonzero(np.isinf(problem.reach.shortest(opened & problem.can_serve)))
        if not len(missed):
            return
        rows = essential_rows(sparse.csr_array(sparse.vstack((rows, rows_of(problem, missed)))))


def _capacity_decides(search: Search) -> bool:
    """Whether one station in several that reach a region already has to open for want of room."""
    problem = search.problem
    return (
        problem.has_bounds
        and problem.reach.size > 500_000
        and search.bound * np.median(problem.reach.choices()) > 10 * problem.stations
    )


def _cheapest(search: Search, rows: sparse.csr_array) -> Mask:
    problem, cost = search.problem, search.goal.opening
    given = float(cost[problem.must_open].sum()) + search.goal.physician * problem.fewest_physicians
    opened = greedy_cover(rows, cost)
    equal_costs = len(np.unique(cost[rows.indices])) == 1
    if equal_costs and cost[rows.indices[0]]:
        enough = (max(search.bound, search.target.most if search.target else 0) - given) / cost[rows.indices[0]]
        opened = _fewer(search, rows, opened, enough)
    _try(search, opened)
    if search.done or given + cost[opened].sum() <= search.bound:
        return opened
    with MODELLING:
        chosen = cp.Variable(len(cost), integer=True, bounds=[np.zeros(len(cost)), 1.0 * (rows.sum(axis=0) > 0)])
        milp = Milp.compile(cp.Problem(cp.Minimize(given + cost @ chosen), [rows @ chosen >= 1]))
    effort = search.effort(
        aim="proof" if equal_costs else "balanced",
        nodes=None if search.patient and not problem.has_bounds else int(_NODES_PER_SECOND * search.tools.seconds),
        watch=search.prove,
    )
    if search.target:
        effort = replace(effort, cutoff=search.cutoff, enough=search.target.most)
    if problem.has_bounds:
        effort = replace(effort, clock=search.clock.share(0.5))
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
    nothing, random = sparse.csr_array((0, len(opened))), search.random()
    steps = min(_MOST_STEPS, _STEPS_PER_ROW * rows.shape[0])
    free: Floats = np.zeros(len(opened))
    while opened.sum() > max(1, enough + 1e-9):
        needed = (rows @ opened.astype(int) == 1) @ rows
        fewer = opened.copy()
        fewer[np.where(opened, needed, np.inf).argmin()] = False
        found = next(Swaps(rows, nothing, free, fewer, free > 0).walk(steps, 0, random, search.clock), None)
        if found is None:
            break
        opened = found[1]
    return opened
