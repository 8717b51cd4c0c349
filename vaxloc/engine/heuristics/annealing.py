"""Which stations, where they have capacities or minimums: annealing with a flow at every move.

    least  Σ opening_i over the open set S  +  the cheapest flow to S within its bounds,   with |S| ≤ p

A swap, add or drop that costs Δ more is taken with probability exp(−Δ / T), while the temperature T falls. With many
stations, a cycle seldom leaves the whole map at its best at once. So most cycles anneal one window after another, and
keep what each gains. Where regions are many, those with the same stations count as one for as long as that succeeds.
"""

from __future__ import annotations

from functools import cached_property
from itertools import cycle

import numpy as np

from vaxloc.base.arrays import Floats, Mask
from vaxloc.engine.algorithms.annealer import Annealer
from vaxloc.engine.algorithms.cycles import Starts, best_stations, cooling, cycles, outdated, search_space
from vaxloc.engine.algorithms.offering import proposal_of
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.algorithms.windows import station_points, window
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.presolve.aggregation import signatures


def _applies(task: Task, budget: Budget) -> bool:
    priced = task.goal.journey or (task.goal.counts_stations and not task.goal.is_station_count)
    return bool(priced) and task.problem.has_bounds and task.chooses_stations


def _run(task: Task, budget: Budget) -> Steps:
    settings, search = budget.parameters.annealing, _Annealing(task, budget)
    for number, (work, heat) in enumerate(cycles(search.first_work, settings.heats, budget)):
        now = budget.latest()
        if number % settings.window_cycles and search.best_stations(now).sum() > 1.5 * settings.window:
            yield from search.in_windows(now, work, heat)
        else:
            yield from search.everywhere(now, work, heat)
        if outdated(task, budget, work):
            return
        yield PAUSE


class _Annealing:
    def __init__(self, task: Task, budget: Budget) -> None:
        self.problem, self.budget, self.settings = task.problem, budget, budget.parameters.annealing
        self.goal, self.pairs = search_space(task, budget, with_wages=True)
        self.random, self.starts, self.softness = budget.random(), Starts(), cycle(self.settings.penalty_shares)
        self.may_coarsen = self._is_worth_coarsening(task)
        self.annealer = Annealer(self.problem, self.pairs, self.goal, budget, coarse=self.may_coarsen)
        self.first_work = self.settings.first_work * len(self.annealer.groups.pairs)

    def _is_worth_coarsening(self, task: Task) -> bool:
        """Only where neighbours pay about the same, which a coverage distance or a rebate undoes."""
        fare = self.goal.journey
        if fare is None or fare.rebates is not None or self.goal.is_coverage or Feature.TRAVEL_LIMIT in task.features:
            return False
        if len(self.pairs) <= self.settings.coarse_pairs or Reads.ROUTES in self.problem.reads:
            return False
        return len(np.unique(signatures(self.pairs, self.problem.regions))) < 0.7 * self.problem.regions

    @cached_property
    def points(self) -> Floats:
        return station_points(self.problem.reach.positions(), self.pairs, self.problem.stations)

    def best_stations(self, task: Task) -> Mask:
        """Other methods propose stations without regard to restrictions."""
        return best_stations(task, _NAME if self.annealer.problem.restrictions else None)

    def _start(self, opened: Mask) -> float:
        """Returns what an average station and its people's detours cost."""
        self.annealer.soften(next(self.softness))
        self.annealer.place(opened)
        unit = (self.annealer.travel + self.goal.opening[opened].sum()) / opened.sum() or 1.0
        self.annealer.steer(self.problem.most_stations, 0, 1.0, unit)
        return float(unit)

    def everywhere(self, task: Task, work: float, heat: float) -> Steps:
        annealer, is_fresh = self.annealer, self.random.random() < self.budget.parameters.cycles.proposal_share
        proposal, unit = self.starts.next(task, once=True) if is_fresh else None, self._start(self.best_stations(task))
        if proposal and proposal.opened.sum() <= self.problem.most_stations:
            annealer.place(proposal.opened)
        annealer.hold(self.problem.must_open)
        # Too few moves could not undo what heat stirs up.
        heat *= min(1, work / self.first_work) ** 2
        for number, stage in enumerate(cooling(heat * unit, work, self.budget, self.random)):
            annealer.run(*stage)
            if number == 0 and not self.budget.clock.up:
                yield from self._offered(task, annealer.best_plan())
                annealer.forget()
        yield from self._offered(task, annealer.best_plan())

    def in_windows(self, task: Task, work: float, heat: float) -> Steps:
        annealer, opened, best, settings = self.annealer, self.best_stations(task), None, self.settings
        end, share = annealer.work + work, settings.window / opened.sum()
        before = annealer.value_at(opened)
        while annealer.work < end and not self.budget.clock.up:
            unit = self._start(opened)
            annealer.hold(opened & ~window(self.points, opened, settings.window, self.random))
            part = min(work, settings.window_work * share * self.first_work)
            for stage in cooling(heat * unit, part, self.budget, self.random):
                annealer.run(*stage)
            if annealer.best < before - 1e-9 * unit and (plan := annealer.best_plan()) is not None:
                best, opened, before = plan, self.problem.opened(plan), annealer.best
        yield from self._offered(task, best)
        if best is None and work > self.budget.parameters.cycles.most_work / 2 and self.may_coarsen:
            self.annealer = Annealer(self.problem, self.pairs, self.goal, self.budget, coarse=not annealer.is_coarse)

    def _offered(self, task: Task, plan: Plan | None) -> Steps:
        if plan is not None and self.annealer.is_coarse:
            plan = shortest_plan(self.problem, self.goal, self.problem.opened(plan), self.budget.clock) or plan
        if plan is not None:
            yield Incumbent(plan)
            yield proposal_of(task, plan)


_NAME = "annealing"
ANNEALING = Method(_NAME, CLASSIC, _applies, _run, Restart.AT_ONCE)
