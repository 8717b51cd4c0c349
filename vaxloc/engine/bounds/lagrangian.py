"""The Lagrangian bound for travel and cost, and reduced-cost fixing.

For any multipliers λ, Σ_j d_j · λ_j + least Σ_i v_i · x_i is a bound, where v_i is station i's reduced cost
(`compiled/subgradient.py` derives it). A station whose opening would lift the bound over the ceiling is in no plan
worth having, and likewise a pair.
"""

from __future__ import annotations

from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.algorithms.relaxation import Lagrangian, first_multipliers
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Fixing, Method, Steps
from vaxloc.engine.interface.task import Duals, Task
from vaxloc.engine.model.features import CLASSIC


def _applies(task: Task, budget: Budget) -> bool:
    return bool(task.goal.journey) and task.chooses_stations


def _run(task: Task, budget: Budget) -> Steps:
    problem, settings, relaxation = task.problem, budget.parameters.subgradient, Lagrangian(task, budget)
    pace = settings.resumed_pace if task.duals else settings.pace
    offered = problem.can_serve | problem.must_open
    relaxation.restart(first_multipliers(task), problem.must_open, offered, pace, settings.memory, settings.patience)
    while True:
        before, work = relaxation.bound, relaxation.work
        for _ in range(10):
            if not budget.clock.up and relaxation.work - work < budget.parameters.cycles.most_work / 4:
                relaxation.ascend(budget.latest(), settings.steps // 10)
        yield Bound(task, relaxation.bound)
        yield Duals(relaxation.multipliers, relaxation.openings)
        yield from offering(task, budget, relaxation.chosen, task.goal)
        now = budget.latest()
        if (
            now.settled
            or relaxation.converged
            or 0 < relaxation.bound - before < settings.least_progress * (now.value - before)
        ):
            break
        yield PAUSE
    if not now.target and now.problem is problem:
        narrowed = relaxation.narrowed(now, now.ceiling)
        if narrowed.reach.size < settings.worth_fixing * problem.reach.size:
            yield Fixing(now, narrowed)


LAGRANGIAN = Method("Lagrangian", CLASSIC, _applies, _run)
