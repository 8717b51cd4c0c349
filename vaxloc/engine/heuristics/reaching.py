"""Which stations reach most people, where they have no bounds: the interchange for maximal covering.

    most  Σ (d_j + w) over the regions that an open station reaches,   with   Σ x_i ≤ p

For the fewest stations, it asks that of one station fewer than the incumbent has. The teams can visit only so many
regions, so each region has a weight w beside its people, which rises while too many are left to them.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.algorithms.cycles import cooling, cycles
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.algorithms.swaps import Swaps
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE
from vaxloc.engine.model.pricing import Candidates


def _applies(task: Task, budget: Budget) -> bool:
    problem, goal = task.problem, task.goal
    is_asked = goal.served or goal.is_station_count
    return problem.may_leave and is_asked and task.chooses_stations and not problem.has_bounds


def _run(task: Task, budget: Budget) -> Steps:
    problem, settings, random = task.problem, budget.parameters.interchange, budget.random()
    count = problem.reach.list_length(budget.parameters.lists.most_pairs)
    pairs = problem.reach.nearest(count, problem.can_serve).pairs
    listed = Candidates(pairs, np.full(len(pairs), -1.0), np.zeros(problem.regions))
    no_rows, free = pairs[:0].matrix(0, problem.stations), np.zeros(problem.stations)
    per_region, swaps, opened = problem.teams.people // max(problem.teams.regions, 1), None, task.opened
    for work, heat in cycles(settings.first_work * len(pairs), settings.heats, budget):
        while len(pairs) and (most := _stations(now := budget.latest())) > problem.must_open.sum():
            if swaps is None or problem.teams.people:
                swaps = Swaps(no_rows, free, problem.must_open, budget, (listed, problem.demand + per_region))
            swaps.place(opened if task.goal.is_station_count else now.opened, most)
            if swaps.opened.sum() < most:
                swaps.run(0.0, int(work / 10), 0, swaps.unit())
            unit = swaps.unit()
            swaps.forget()
            for stage in cooling(heat * unit, work, budget, random):
                swaps.run(*stage, unit)
            if (found := swaps.best()) is not None:
                opened = found
            yield Incumbent(serving_plan(problem, task.goal, opened, budget.clock))
            if not task.goal.is_station_count or budget.latest().value > most:
                per_region = _reweighed(task, opened, per_region)
                break
            work = min(work, settings.first_work * len(pairs))
        yield PAUSE


def _stations(task: Task) -> int:
    if not task.goal.is_station_count:
        return task.problem.most_stations
    return int(task.value) - 1 - int(task.value - max(task.enough, task.value / 2)) // 20


def _reweighed(task: Task, opened: Mask, per_region: int) -> int:
    problem, teams = task.problem, task.problem.teams
    if not teams.people:
        return 0
    left = problem.demand[np.isinf(problem.reach.shortest(opened))]
    people = teams.people + problem.service(task.goal).most_unserved
    return per_region * 3 // 2 + 1 if len(left) / teams.regions > left.sum() / people else per_region * 3 // 5


REACHING = Method("reaching", SHORTAGE, _applies, _run, Restart.AT_ONCE)
