"""Benders decomposition: solves the master, cuts its solution off where it was too hopeful, and solves again.

The master is least Σ opening_i · x_i + Σ θ_zone, with each zone's travel θ held up by cuts that every plan keeps
(`algorithms/master.py` derives them). So each optimum is a bound, and it is final once its stations yield no new cut.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.algorithms.master import Master
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.bounds.whole_program import program_size
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.parameters import MANY_STATIONS
from vaxloc.engine.solvers.milp import Effort
from vaxloc.engine.tolerances import FINEST_GAP


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    if (
        not task.goal.journey
        or task.goal.is_coverage
        or not task.chooses_stations
        or problem.can_serve.sum() > MANY_STATIONS
    ):
        return False
    return not problem.has_bounds and program_size(task) > budget.parameters.programs.large


def _run(task: Task, budget: Budget) -> Steps:
    master, gap = Master(task, budget), max(task.gap, FINEST_GAP)
    yield Bound(task, master.tighten())
    clock, best, known = budget.clock.share(budget.proof_share), np.inf, set()
    while not clock.up:
        now = budget.latest()
        for opened in (now.opened, *(each.opened for kept in now.proposals.values() for each in kept)):
            if opened.tobytes() not in known:
                known.add(opened.tobytes())
                best = min(best, master.value_at(opened)[0])
        # Nothing is to be had above the best stations, even where whole physicians make every plan dearer.
        cutoff = min(best - 0.5 * gap * abs(best) if np.isfinite(best) else best, now.cutoff)
        effort = Effort(clock, cutoff=cutoff, aim="proof", on_failure=budget.note_failure)
        outcome = master.solve(effort, lambda bound: budget.report(Bound(task, bound)))
        yield Bound(task, outcome.bound)
        if outcome.vector is None:
            return
        value, cuts = master.value_at(outcome.vector > 0.5)
        best = min(best, value)
        yield from offering(now, budget, outcome.vector > 0.5, task.goal)
        if not cuts:
            return
        yield PAUSE


BENDERS = Method("Benders", CLASSIC, _applies, _run, Restart.NEVER)
