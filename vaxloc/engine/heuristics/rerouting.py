"""The same stations with shorter journeys, since an earlier objective may have left people going anywhere."""

from __future__ import annotations

from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.arrays import Mask
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.objectives import Goal, blended
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.search.method import Budget, Incumbent, Method, Steps
from vaxloc.engine.search.task import Proposal, Task

# So heavy that no detour outweighs a journey that an earlier objective counts.
_OVERRIDING = 1e4


def _run(task: Task, budget: Budget) -> Steps:
    problem, plan = task.problem, task.plan
    travel = blended(problem.goals(task.goal), _OVERRIDING, float(plan.pairs.distance.max(initial=0)))
    yield from offering(task, budget, task.opened, travel, exactly=True)
    if task.staffed and problem.split and budget.latest().plan is plan:
        yield Incumbent(shortest_plan(problem, travel, task.opened, budget.clock, problem.physicians(plan), plan))


def offering(task: Task, budget: Budget, opened: Mask, travel: Goal, *, exactly: bool = False) -> Steps:
    """These stations with a flow: a plan if it keeps the rules, and a proposal for methods that heed the rest."""
    problem = task.problem
    plan = shortest_plan(problem, travel, opened, budget.clock, start=task.plan if exactly else None)
    if plan is not None:
        yield Incumbent(plan)
        if problem.opened(plan).sum() <= problem.most_stations:
            yield proposal_of(task, plan)


def proposal_of(task: Task, plan: Plan) -> Proposal:
    """The plan's stations, valued as if no physician were idle."""
    problem = task.problem
    idle = int(problem.physicians(plan).sum()) - problem.fewest_physicians
    return Proposal(problem.opened(plan), problem.value(task.goal, plan) - task.goal.physician * idle)


REROUTING = Method("rerouting", CLASSIC, lambda task, budget: task.goal.journey, _run)
