"""The same stations with shorter journeys, since an earlier objective may have left people going anywhere.

With x fixed, least Σ c_ij · z_ij is the minimum-cost flow of `algorithms/flow.py`. Journeys that an earlier objective
limits are added to c at a high weight. Under shortage the flow also chooses who is served (`algorithms/serving.py`),
which bears on every objective.
"""

from __future__ import annotations

from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.interface.method import Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE
from vaxloc.engine.model.goal import blended
from vaxloc.engine.parameters import OVERRIDING


def _run(task: Task, budget: Budget) -> Steps:
    return _serving(task, budget) if task.problem.may_leave else _routing(task, budget)


def _routing(task: Task, budget: Budget) -> Steps:
    problem, plan = task.problem, task.plan
    travel = blended(problem.goals(task.goal), OVERRIDING, float(plan.pairs.distance.max(initial=0)))
    yield from offering(task, budget, task.opened, travel, exactly=True)
    if task.staffed and problem.split and budget.latest().plan is plan:
        yield Incumbent(shortest_plan(problem, travel, task.opened, budget.clock, problem.physicians(plan), plan))


def _serving(task: Task, budget: Budget) -> Steps:
    problem, goal = task.problem, task.goal
    if task.staffed:
        yield Incumbent(serving_plan(problem, goal, task.opened, budget.clock, problem.physicians(task.plan)))
    yield Incumbent(serving_plan(problem, goal, task.opened, budget.clock))
    if not goal.counts_stations and problem.most_stations >= problem.can_serve.sum():
        yield Incumbent(serving_plan(problem, goal, task.opened | (problem.minimum == 0), budget.clock))


REROUTING = Method("rerouting", SHORTAGE, lambda task, budget: task.goal.journey or task.problem.may_leave, _run)
