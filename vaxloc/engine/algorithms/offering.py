"""How a method hands a choice of stations to the driver."""

from __future__ import annotations

from dataclasses import replace

from vaxloc.base.arrays import Mask
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.interface.method import Budget, Incumbent, Steps
from vaxloc.engine.interface.task import Proposal, Task
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan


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
    goal, wages = problem.with_wages(task.goal)
    return Proposal(problem.opened(plan), problem.value(replace(goal, wage=0.0), plan) + wages)
