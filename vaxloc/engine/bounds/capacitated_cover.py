"""Which stations, when only their number or cost counts and room is scarce: the set cover with Hall's rows.

    least  Σ opening_i · x_i   with   Σ_i min(capacity_i, people of S in reach of i) · x_i ≥ people of S,  for sets S

This is Benders decomposition with feasibility cuts. The master has the stations alone; each of its solutions is either
cut off or has room for everyone. It leaves out minimums, whole regions and limits on travel, so its bound always holds.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp

from vaxloc.engine.algorithms.hall import HallRows
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.bounds.whole_program import newer_plans
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.parameters import FLOW_PAIRS, MANY_STATIONS
from vaxloc.engine.presolve.dominance import cover_rows
from vaxloc.engine.solvers.milp import MODELLING, Exchange, Milp, Outcome


def needs_room(task: Task, budget: Budget) -> bool:
    problem = task.problem
    if task.goal.journey or not task.goal.counts_stations or Feature.CAPACITIES not in task.features:
        return False
    return problem.reach.size <= 2 * FLOW_PAIRS and problem.can_serve.sum() <= MANY_STATIONS


def _run(task: Task, budget: Budget) -> Steps:
    problem, hall = task.problem, HallRows(task.problem)
    yield Bound(task, hall.tighten(_master(task, hall), budget.parameters.programs, budget.clock))
    while not budget.clock.up:
        rows = len(hall.people)
        outcome = _solve(task, hall, budget)
        yield Bound(task, outcome.bound)
        if outcome.vector is not None:
            hall.separate(opened := outcome.vector > 0.5)
            yield from offering(task, budget, opened, plain_distance(problem.stations))
        if len(hall.people) == rows:
            return
        yield PAUSE


def _master(task: Task, hall: HallRows) -> Milp:
    """Its columns are the stations."""
    problem, goal, cover = task.problem, task.goal, cover_rows(task.problem)
    with MODELLING:
        forced, offered = problem.must_open, problem.must_open | problem.can_serve
        opened = cp.Variable(problem.stations, integer=True, bounds=[1.0 * forced, 1.0 * offered])
        rows = [cp.sum(opened) >= problem.fewest_stations, problem.minimum @ opened <= problem.people]
        rows += [each.goal.opening @ opened <= each.most for each in problem.limits if not each.goal.journey]
        rows += [cover @ opened >= 1] if cover.shape[0] else []
        rows += [hall.room @ opened >= hall.people] if len(hall.people) else []
        value = goal.opening @ opened + problem.least_wages(goal)
        return Milp.compile(cp.Problem(cp.Minimize(value), rows))


def _solve(task: Task, hall: HallRows, budget: Budget) -> Outcome:
    """A solution without room caps the bound, so a solve that has met one gets only a short time."""
    now, milp, rows, timing = budget.latest(), _master(task, hall), len(hall.people), budget.parameters.timing
    # Where other rules matter too, the whole program needs the time more.
    relaxed = task.staffed or Feature.TRAVEL_LIMIT in task.features
    clock = budget.clock.share(timing.bound_share if relaxed else budget.proof_share)
    young = clock.share(timing.bound_share)
    exchange = Exchange(
        lambda bound: budget.report(Bound(task, bound)),
        lambda vector: hall.separate(vector > 0.5),
        newer_plans(now, budget, lambda later: later.opened.astype(float)),
    )
    effort = budget.effort(task, cutoff=now.cutoff, enough=now.enough, exchange=exchange, aim="bound")
    return budget.solver(milp, None, replace(effort, clock=clock.until(lambda: len(hall.people) > rows and young.up)))


CAPACITATED_COVER = Method("capacitated cover", CLASSIC, needs_room, _run, Restart.NEVER)
