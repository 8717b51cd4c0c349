"""The same stations with shorter journeys, since an earlier objective may have left people going anywhere.

With x fixed, least Σ c_ij · z_ij is the minimum-cost flow of `algorithms/flow.py`. Journeys that an earlier objective
limits are added to c at a high weight.
"""

from __future__ import annotations

from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.interface.method import Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import blended

# So heavy that no detour outweighs a journey that an earlier objective counts.
_OVERRIDING = 1e4


def _run(task: Task, budget: Budget) -> Steps:
    problem, plan = task.problem, task.plan
    travel = blended(problem.goals(task.goal), _OVERRIDING, float(plan.pairs.distance.max(initial=0)))
    yield from offering(task, budget, task.opened, travel, exactly=True)
    if task.staffed and problem.split and budget.latest().plan is plan:
        yield Incumbent(shortest_plan(problem, travel, task.opened, budget.clock, problem.physicians(plan), plan))


REROUTING = Method("rerouting", CLASSIC, lambda task, budget: task.goal.journey, _run)
