"""Which stations, when only their number or cost counts: the set cover

    least  Σ opening_i · x_i   with   Σ x_i ≥ 1 over each region's stations

It leaves out bounds and limits, so its bound holds for the whole problem. Where the regions are too many, it starts
from a sample of them, and adds those that a cover misses.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Mask
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.bounds.capacitated_cover import needs_room
from vaxloc.engine.interface.method import Bound, Budget, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import FLOW_PAIRS
from vaxloc.engine.presolve.dominance import cover_rows, reduced_cover, rows_of, uncovered
from vaxloc.engine.solvers.milp import MODELLING, Exchange, Milp


def covers(task: Task, budget: Budget) -> bool:
    """Unless room alone calls for so many stations that each region would have several in reach."""
    problem = task.problem
    if task.goal.journey or not task.goal.counts_stations:
        return False
    crowded = (
        problem.has_bounds and problem.fewest_stations * np.median(problem.reach.choices()) > 10 * problem.stations
    )
    return not (crowded and problem.reach.size > FLOW_PAIRS)


def given(task: Task) -> float:
    """What every plan costs besides the cover."""
    problem = task.problem
    return float(task.goal.opening[problem.must_open].sum()) + problem.least_wages(task.goal)


def packing_bound(rows: sparse.csr_array, cost: Floats) -> float:
    """Rows that share no station each need one of their own."""
    taken, bound = np.zeros(len(cost), dtype=bool), 0.0
    for row in np.argsort(np.diff(rows.indptr), kind="stable"):
        stations = rows.indices[rows.indptr[row] : rows.indptr[row + 1]]
        if not taken[stations].any():
            taken[stations] = True
            bound += cost[stations].min()
    return bound


def more_rows(
    problem: Problem, rows: sparse.csr_array, opened: Mask, random: np.random.Generator
) -> sparse.csr_array | None:
    """With some of the regions that the stations miss; none if they miss none."""
    if not len(missed := uncovered(problem, opened)):
        return None
    more = random.permutation(missed)[: max(problem.regions // 50, len(missed) // 4, 1)]
    return sparse.csr_array(sparse.vstack((rows, rows_of(problem, more))))


def _applies(task: Task, budget: Budget) -> bool:
    """Where a cover is known that is no dearer than the bound, there is nothing to prove."""
    known = (each.value for each in task.proposals.get("covering", ()))
    return covers(task, budget) and not needs_room(task, budget) and min(known, default=np.inf) > task.bound


def _run(task: Task, budget: Budget) -> Steps:
    problem, cost, random = task.problem, task.goal.opening, budget.random()
    rows: sparse.csr_array | None = cover_rows(problem)
    # Where other rules matter too, the whole program needs the time more.
    relaxed = problem.has_bounds or problem.limits or task.goal.counts_staff
    clock = budget.clock.share(budget.parameters.timing.bound_share if relaxed else budget.proof_share)
    while rows is not None and rows.shape[0] and not clock.up:
        reduced = reduced_cover(rows, cost)
        with MODELLING:
            chosen = cp.Variable(len(cost), integer=True, bounds=[0 * cost, 1.0 * (reduced.sum(axis=0) > 0)])
            milp = Milp.compile(cp.Problem(cp.Minimize(given(task) + cost @ chosen), [reduced @ chosen >= 1])).reduced()
        exchange = Exchange(lambda bound: budget.report(Bound(task, bound)))
        now = budget.latest()
        enough = now.target.most if now.target else -np.inf
        effort = replace(budget.effort(task, cutoff=now.cutoff, enough=enough, exchange=exchange), clock=clock)
        outcome = budget.solver(milp, None, effort if relaxed or np.ptp(cost) else replace(effort, aim="proof"))
        yield Bound(task, outcome.bound)
        if outcome.vector is None:
            return
        opened = milp.part(chosen, outcome.vector) > 0.5
        yield from offering(task, budget, opened, plain_distance(problem.stations))
        rows = more_rows(problem, rows, opened, random)


SET_COVER = Method("set cover", CLASSIC, _applies, _run, Restart.NEVER)
