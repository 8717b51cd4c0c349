"""Coverage without flows: the maximal covering program of Church and ReVelle (1974).

    most  Σ d_j · w_j   with   w_j ≤ Σ x_i over the stations near region j,   0 ≤ w_j ≤ 1,   Σ x_i ≤ p

The rows of the set cover keep every region in reach. It leaves out all other rules, so its bound holds under them.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp

from vaxloc.base.arrays import Floats
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.bounds.whole_program import newer_plans, proving
from vaxloc.engine.interface.method import Bound, Budget, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.presolve.dominance import cover_rows
from vaxloc.engine.solvers.milp import MODELLING, Exchange, Milp


def _applies(task: Task, budget: Budget) -> bool:
    problem, goal = task.problem, task.goal
    if not goal.is_coverage or problem.has_bounds or not task.chooses_stations:
        return False
    return problem.reach.within(goal.horizon).size <= budget.parameters.programs.most_covering_pairs


def _run(task: Task, budget: Budget) -> Steps:
    problem, offered = task.problem, task.problem.can_serve | task.problem.must_open
    near = problem.reach.within(task.goal.horizon).only(problem.can_serve).pairs
    groups = Groups.of(replace(problem, split=True), (), near, fixing=False)
    with MODELLING:
        opened = cp.Variable(problem.stations, integer=True, bounds=[1.0 * problem.must_open, 1.0 * offered])
        covered = cp.Variable(len(groups.demand), bounds=[0, 1])
        rows = [covered <= groups.pairs.matrix(len(groups.demand), problem.stations) @ opened]
        rows.append(cp.sum(opened) <= problem.most_stations)
        if (cover := cover_rows(problem)).shape[0]:
            rows.append(cover @ opened >= 1)
        milp = Milp.compile(cp.Problem(cp.Minimize(-groups.demand @ covered), rows)).reduced()

    def vector_of(task: Task) -> Floats:
        reached = groups.pairs.matrix(len(groups.demand), problem.stations) @ task.opened > 0
        return milp.vector([(opened, task.opened), (covered, reached)])

    exchange = Exchange(lambda bound: budget.report(Bound(task, bound)), newer=newer_plans(task, budget, vector_of))
    effort = replace(proving(task, budget), exchange=exchange)
    outcome = budget.prover(milp, vector_of(task), effort)
    if outcome.vector is not None:
        yield Bound(task, outcome.bound)
        yield from offering(task, budget, milp.part(opened, outcome.vector) > 0.5, task.goal)


MAXIMAL_COVERING = Method("maximal covering", CLASSIC, _applies, _run)
