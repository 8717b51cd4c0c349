"""Which regions the mobile teams may visit. The flow then decides how many people there."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Ints, sums_before
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.problem import Problem


def visitable(problem: Problem, goal: Goal, lack: Ints, saving: Floats) -> Ints:
    """First those whose people would go without, as far as they are needed; then those for whom a visit saves most.

    `lack` is what the stations leave of each region, and `saving` what one person's visit is worth.
    """
    needed = _needed(problem, goal, lack)[: problem.teams.regions]
    taken = (lack if problem.split else problem.demand)[needed]
    needed = needed[np.cumsum(taken) - taken < problem.teams.people]
    saving = saving.copy()
    saving[needed] = 0
    room = problem.teams.people - int(taken.sum())
    return np.append(needed, _knapsack(problem, saving, problem.teams.regions - len(needed), room))


def _needed(problem: Problem, goal: Goal, lack: Ints) -> Ints:
    """The largest of the area that is furthest behind, until each has its floor; then the largest of all."""
    service = problem.service(goal)
    order = np.lexsort((-lack, service.area))
    order = order[lack[order] > 0]
    area = service.area[order]
    before = service.by_area(problem.demand - lack)[area] + sums_before(area, lack[order])
    is_owed = (before < service.floors[area]) | goal.is_share
    turn = np.lexsort((-lack[order], np.where(is_owed, before / service.demand[area], 2)))
    order, is_owed = order[turn], is_owed[turn]
    served = problem.people - lack.sum() + np.cumsum(lack[order]) - lack[order]
    needed: Ints = order[is_owed | (served < service.fewest) | goal.is_service]
    return needed


def _knapsack(problem: Problem, saving: Floats, count: int, room: int) -> Ints:
    """A knapsack with two limits: a price on each person is raised until the best few regions fit."""
    if count <= 0 or room <= 0 or not (saving > 0).any():
        return np.zeros(0, dtype=np.int64)

    def best(price: float) -> Ints:
        worth = (saving - price) * problem.demand.clip(max=room)
        top: Ints = np.argpartition(-worth, min(count, len(worth)) - 1)[:count]
        return np.asarray(top[worth[top] > 0])

    low, high = 0.0, float(saving.max())
    if problem.demand[best(low)].sum() <= room:
        return best(low)
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if problem.demand[best(middle)].sum() > room else (low, middle)
    # A region that may be split can take whatever room is left.
    return best(low if problem.split else high)
