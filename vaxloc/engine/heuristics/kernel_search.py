"""Kernel search: the program on the stations that the relaxation or the incumbent opens, with short lists.

The kernel is the incumbent's stations and those whose relaxed x_i passes a threshold. The program of
`formulation/blocks.py` gets each region's nearest few of them. Other pairs are missing, so it gives no bound.
"""

from __future__ import annotations

from dataclasses import replace

from vaxloc.engine.formulation.solving import solve_program
from vaxloc.engine.interface.method import Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.presolve.aggregation import Groups


def _applies(task: Task, budget: Budget) -> bool:
    """Where the relaxation is so close to the incumbent that its stations are worth more than any other hint."""
    settings = budget.parameters.neighbourhoods
    close = task.duals is not None and task.value - task.bound <= settings.kernel_gap * abs(task.value)
    return close and task.problem.regions * settings.kernel_list <= settings.most_pairs


def _run(task: Task, budget: Budget) -> Steps:
    assert task.duals is not None
    problem, settings = task.problem, budget.parameters.neighbourhoods
    kernel = (task.opened | (task.duals.openings > settings.kernel_opening)) & problem.can_serve
    near = problem.reach.nearest(settings.kernel_list, kernel).pairs, problem.reach.nearest(2, task.opened).pairs
    groups = Groups.of(problem, problem.goals(task.goal), Pairs.union([*near, task.plan.pairs]))
    effort = budget.effort(task, nodes=settings.nodes, aim="bound", gap=task.gap / 10, enough=task.enough)
    effort = replace(effort, clock=budget.clock.share(budget.parameters.timing.bound_share))
    yield Incumbent(solve_program(groups, task.goal, task.plan, budget.prover, effort)[0])


KERNEL_SEARCH = Method("kernel search", CLASSIC - {Feature.SINGLE_SOURCE}, _applies, _run)
