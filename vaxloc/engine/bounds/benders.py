"""Benders decomposition: solves the master, cuts its solution off where it was too hopeful, and solves again.

The master is least Σ opening_i · x_i + Σ θ_zone, with each zone's travel θ held up by cuts that every plan keeps
(`algorithms/master.py`). So each optimum is a bound, and it is final once its stations yield no new cut.

It sees neither minimums nor whole physicians. Where few stations open and regions may be split, a choice S that seems
better than the incumbent is therefore settled by the program for S alone, and Σ_(i in S) x_i − Σ_(i not in S) x_i < |S|
excludes it. The bound is then the least of the master's and those of the settled choices.

Where many stations are full all over the map, this takes more rounds than the whole program takes nodes. It then pays
only for what makes the whole program slow: its size, an earlier objective's limit on journeys, or large whole regions.
"""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.algorithms.cycles import travel_goal
from vaxloc.engine.algorithms.master import Master
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.bounds.lagrangian import LAGRANGIAN
from vaxloc.engine.bounds.whole_program import fits, program_size
from vaxloc.engine.formulation.solving import solve_at
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Restart, Steps, Update
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.parameters import FLOW_PAIRS, MANY_STATIONS
from vaxloc.engine.solvers.milp import Effort
from vaxloc.engine.tolerances import FINEST_GAP


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    if not task.goal.journey or not task.chooses_stations or problem.can_serve.sum() > MANY_STATIONS:
        return False
    if problem.has_bounds:
        # A limit on the people moved pins most journeys, which makes the whole program quick.
        is_limited = any(limit.goal.journey and not limit.goal.journey.rebates for limit in problem.limits)
        is_slow = is_limited or not problem.split or not fits(task, budget)
        return (is_slow or _is_tight(task, budget)) and problem.reach.size <= FLOW_PAIRS // 2
    return not task.goal.is_coverage and program_size(task) > budget.parameters.programs.large


def _is_tight(task: Task, budget: Budget) -> bool:
    """A wide gap with few stations: hardly any choice has room for everyone in reach, and the master finds those."""
    is_wide = task.value - task.bound > budget.parameters.subgradient.tree_gap * abs(task.value)
    is_small = task.opened.sum() <= budget.parameters.programs.few_stations
    return is_wide and is_small and not task.problem.reads & Reads.JOURNEYS


def _run(task: Task, budget: Budget) -> Steps:
    search = _Benders(task, budget)
    known, bound = task.bounds.get(LAGRANGIAN.name, -np.inf), search.master.tighten()
    yield Bound(task, bound)
    # Where the Lagrangian bound is the stronger, its knapsacks see what the master cannot.
    if task.problem.has_bounds and not search.settles and bound < known - search.gap * abs(known):
        return
    while not search.clock.up:
        yield from search.take_up_known_choices()
        is_final = yield from search.solve_master()
        if is_final:
            return
        yield PAUSE


class _Benders:
    def __init__(self, task: Task, budget: Budget) -> None:
        self.task, self.budget, self.master = task, budget, Master(task, budget)
        self.gap, self.clock = max(task.gap, FINEST_GAP), budget.clock.share(budget.proof_share)
        self.values: dict[bytes, float] = {}  # of each choice that has had its cuts; infinity once it is excluded
        self.settled = np.inf  # a bound on the plans that the master excludes
        self.settles = task.problem.split and task.opened.sum() <= budget.parameters.programs.settled_stations

    def _value(self, choice: Floats) -> float:
        if choice.tobytes() not in self.values:
            self.values[choice.tobytes()] = self.master.cut(choice)
        return self.values[choice.tobytes()]

    def _bound(self, of_master: float) -> Bound:
        return Bound(self.task, min(of_master, self.settled))

    def take_up_known_choices(self) -> Steps:
        now = self.budget.latest()
        self._value(self.master.choice(now.opened, now.plan))
        for proposal in (each for kept in now.proposals.values() for each in kept if not len(self.master.large)):
            self._value(self.master.choice(proposal.opened, now.plan))
        yield from self._settle()

    def _settle(self) -> Steps:
        """Finds the best plan of each choice that the master takes for better than the incumbent, and excludes it."""
        task, budget = self.task, self.budget
        for key in sorted(self.values, key=self.values.__getitem__):
            now = budget.latest()
            if not self.settles or self.values[key] >= now.cutoff or self.clock.up:
                return
            opened = np.frombuffer(key) > 0.5
            effort = budget.effort(now, nodes=budget.parameters.programs.small_nodes, cutoff=now.cutoff, aim="bound")
            plan, bound = solve_at(task.problem, opened, task.goal, budget.solver, effort)
            yield Incumbent(plan)
            self.settled = min(self.settled, bound)
            # A choice that stays unsettled caps the bound, so settling others would be in vain.
            self.settles = bound >= budget.latest().cutoff
            self.master.excluded.append(opened)
            self.values[key] = np.inf

    def solve_master(self) -> Generator[Update | None, None, bool]:
        """Returns whether another solve would come to the same."""
        task, budget, master, now, met = self.task, self.budget, self.master, self.budget.latest(), list[Floats]()
        cutoff, best = min(now.cutoff, self.settled), min(self.values.values())
        # The bound cannot pass a choice that stays, even where whole physicians make each of its plans dearer.
        if best < cutoff:
            cutoff = best - 0.5 * self.gap * abs(best)
        effort = Effort(self.clock, cutoff=cutoff, aim="proof", on_failure=budget.note_failure)
        solver = budget.prover if task.problem.has_bounds and fits(task, budget) else budget.solver
        outcome = master.solve(solver, effort, lambda bound: budget.report(self._bound(bound)), met.append)
        yield self._bound(outcome.bound)
        if outcome.vector is None or outcome.bound >= cutoff:
            return True
        size, choice = master.size, min((outcome.vector, *met), key=self._value)
        yield from offering(now, budget, choice[: task.problem.stations] > 0.5, travel_goal(task, budget))
        yield from self._settle()
        return master.size == size


BENDERS = Method("Benders", CLASSIC, _applies, _run, Restart.NEVER)
