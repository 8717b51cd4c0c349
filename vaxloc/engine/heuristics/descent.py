"""Fewer stations or physicians where room is scarce: takes one away, and anneals until everyone is served again.

    least  Σ_j penalty_j · unserved_j   with   Σ x_i ≤ k, or Σ y_i ≤ k,   until it is 0

Journeys cost nothing here, so regions with the same stations merge. A count that proves too hard is eased toward the
incumbent's.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.algorithms.annealer import Annealer
from vaxloc.engine.algorithms.candidates import pairs_around
from vaxloc.engine.algorithms.cycles import Starts, cycles, seed
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Proposal, Task
from vaxloc.engine.model.features import STATION_RULES, Feature
from vaxloc.engine.model.goal import Goal, plain_distance
from vaxloc.engine.model.pairs import Plan

_COUNTS = {Feature.STATION_LIMIT, Feature.PHYSICIAN_LIMIT, Feature.OPENING_COSTS, Feature.PHYSICIAN_COSTS}


def _applies(task: Task, budget: Budget) -> bool:
    return task.goal.is_physician_count or (task.goal.is_station_count and (task.problem.has_bounds or task.staffed))


def _run(task: Task, budget: Budget) -> Steps:
    problem, goal, settings, starts = task.problem, task.goal, budget.parameters.annealing, Starts()
    proposal = starts.next(task, once=True, foreign=_NAME)
    descent = _Descent(task, budget, proposal.opened if proposal else task.opened)
    wanted = problem.fewest_physicians if goal.counts_staff else task.value - 1
    if proposal:
        wanted = proposal.value
    for work, heat in cycles(settings.first_work * len(descent.annealer.groups.pairs), settings.count_heats, budget):
        end, best, value = descent.annealer.work + work, None, np.inf
        while descent.annealer.work < end and not budget.clock.up and value > (task := budget.latest()).enough:
            if task.value <= wanted:
                descent.restart(task.opened)
            wanted = max(min(wanted, task.value - 1), task.enough)
            if (plan := descent.attempt(int(wanted), heat, work / 5)) is None:
                wanted += np.ceil((min(value, task.value) - 1 - wanted) / 8)
                continue
            best, value = plan, problem.value(goal, plan)
            wanted = value - 1
            if not problem.split:
                yield Proposal(problem.opened(plan), value)
        yield Incumbent(best)
        yield PAUSE
        if goal.counts_staff and (proposal := starts.next(budget.latest(), once=True, foreign=_NAME)):
            descent.restart(proposal.opened)


class _Descent:
    def __init__(self, task: Task, budget: Budget, opened: Mask) -> None:
        self.problem, self.goal, self.budget, self.random = task.problem, task.goal, budget, budget.random()
        problem, nothing, lists = task.problem, Goal(np.zeros(task.problem.stations)), budget.parameters.lists
        # Lists that are complete merge better than short ones.
        lists = replace(lists, open_stations=4 * lists.open_stations, most_pairs=lists.most_pairs // 4)
        pairs = pairs_around(problem, plain_distance(problem.stations), opened, task.plan, lists)
        self.annealer = Annealer(problem, pairs, nothing, budget)
        self.restart(opened)

    def restart(self, opened: Mask) -> None:
        self.annealer.place(opened)
        self.tried, self.moving = -1, False

    def attempt(self, count: int, heat: float, work: float) -> Plan | None:
        """Goes on from where the last attempt ended: first with the stations alone, then with their physicians."""
        problem, annealer, staffing = self.problem, self.annealer, self.goal.is_physician_count
        physicians = min(problem.most_physicians, count if staffing else np.inf)
        stations = int(min(problem.most_stations, physicians + problem.must_open.sum(), np.inf if staffing else count))
        if count != self.tried or annealer.found:
            annealer.place(self._at_most(stations))
        self.tried = count
        if not annealer.staffed:
            unit = problem.people / max(1, annealer.opened.sum())
            annealer.steer(stations, physicians, 1.0, unit)
            annealer.run(heat * unit, int(work) + 1, seed(self.random), until_feasible=True)
            if not annealer.found or np.isinf(physicians):
                return annealer.best_plan()
            if (staff := annealer.rounded_staff(physicians)) is None:
                # These stations' minimums need too many physicians, so the next try has one station fewer.
                annealer.place(self._at_most(int(annealer.opened.sum()) - 1))
                return None
            annealer.place(annealer.opened, staff)
        annealer.steer(stations, physicians, self.budget.parameters.annealing.station_share if self.moving else 0)
        annealer.run(heat * problem.usual_load, int(work) + 1, seed(self.random), until_feasible=True)
        # Stations that were proposed get a fair try before they move.
        self.moving |= self.random.random() < self.budget.parameters.annealing.release_share
        return annealer.best_plan()

    def _at_most(self, most: int) -> Mask:
        """The present stations, without the emptiest where they are too many."""
        opened, load = self.annealer.opened, self.annealer.stations["load"] + self.random.random(self.problem.stations)
        optional = np.flatnonzero(opened & ~self.problem.must_open)
        opened[optional[np.argsort(load[optional])[: max(0, opened.sum() - max(1, most))]]] = False
        if not self.problem.split and self.goal.is_station_count:
            # Whole regions need all the room that they can get.
            closed = np.flatnonzero(~opened & self.problem.can_serve)
            opened[closed[np.argsort(-(load + self.problem.capacity)[closed])[: max(0, most - opened.sum())]]] = True
        return opened


_NAME = "descent"
DESCENT = Method(_NAME, STATION_RULES | _COUNTS, _applies, _run)
