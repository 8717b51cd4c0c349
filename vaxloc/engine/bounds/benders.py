"""Benders decomposition: solves the master, cuts its solution off where it was too hopeful, and solves again.

The master is least Σ opening_i · x_i + Σ θ_zone, with each zone's travel θ held up by cuts that every plan keeps
(`algorithms/master.py`). So each optimum is a bound, and it is final once its stations yield no new cut.

Where stations are full all over the map, that takes more rounds than the whole program takes nodes. It then pays only
for what makes the whole program slow: its size, an earlier objective's limit on journeys, or large whole regions.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.algorithms.cycles import travel_goal
from vaxloc.engine.algorithms.master import Master
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.bounds.lagrangian import LAGRANGIAN
from vaxloc.engine.bounds.whole_program import fits, program_size
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.parameters import FLOW_PAIRS, MANY_STATIONS
from vaxloc.engine.solvers.milp import Effort
from vaxloc.engine.tolerances import FINEST_GAP


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    if not task.goal.journey or not task.chooses_stations or problem.can_serve.sum() > MANY_STATIONS:
        return False
    if problem.has_bounds:
        is_slow = Feature.TRAVEL_LIMIT in task.features or not problem.split or not fits(task, budget)
        return is_slow and problem.reach.size <= FLOW_PAIRS // 2
    return not task.goal.is_coverage and program_size(task) > budget.parameters.programs.large


def _run(task: Task, budget: Budget) -> Steps:
    master, gap = Master(task, budget), max(task.gap, FINEST_GAP)
    known, bound = task.bounds.get(LAGRANGIAN.name, -np.inf), master.tighten()
    yield Bound(task, bound)
    # Where the Lagrangian bound is the stronger, its knapsacks see what the master cannot.
    if task.problem.has_bounds and bound < known - gap * abs(known):
        return
    clock, values = budget.clock.share(budget.proof_share), dict[bytes, float]()

    def cut(choice: Floats) -> None:
        if choice.tobytes() not in values:
            values[choice.tobytes()] = master.cut(choice)

    while not clock.up:
        now, met = budget.latest(), list[Floats]()
        cut(master.choice(now.opened, now.plan))
        for proposal in (each for kept in now.proposals.values() for each in kept if not len(master.large)):
            cut(master.choice(proposal.opened, now.plan))
        # Nothing is to be had above the best stations, even where whole physicians make every plan dearer.
        best = min(values.values())
        cutoff = min(best - 0.5 * gap * abs(best) if np.isfinite(best) else best, now.cutoff)
        effort = Effort(clock, cutoff=cutoff, aim="proof", on_failure=budget.note_failure)
        solver = budget.prover if task.problem.has_bounds and fits(task, budget) else budget.solver
        outcome = master.solve(solver, effort, lambda bound: budget.report(Bound(task, bound)), met.append)
        yield Bound(task, outcome.bound)
        if outcome.vector is None:
            return
        size = master.size
        for choice in (outcome.vector, *met):
            cut(choice)
        choice = min((outcome.vector, *met), key=lambda each: values[each.tobytes()])
        yield from offering(now, budget, choice[: task.problem.stations] > 0.5, travel_goal(task, budget))
        if master.size == size:
            return
        yield PAUSE


BENDERS = Method("Benders", CLASSIC, _applies, _run, Restart.NEVER)
