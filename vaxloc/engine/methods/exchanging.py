"""Ways out of the dead end where relocation stops, for stations with bounds.

With many regions a flow is dear, so its prices choose the move: they tell what every station is worth, open or not, and
the open ones that are worth least make way for the closed ones that are worth most. With few, random moves do better.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.assigning import shortest_plan, try_stations
from vaxloc.engine.lagrangian import Lagrangian
from vaxloc.engine.methods.relocating import moved, relocate
from vaxloc.engine.methods.siting import chooses_stations
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search
from vaxloc.engine.transport import Shortage, open_bounds, transport

_MOST_KICKED_REGIONS = 2000
_MOST_FAILURES = 8
_KICKS = 1000
# As a share of what an average station's people cost.
_HEAT = 0.06


def exchanging(search: Search, round: int = 0) -> None:
    problem, goal, random = search.problem, search.goal, search.random(5, round)
    if not chooses_stations(search) or not problem.has_bounds or problem.regions <= _MOST_KICKED_REGIONS:
        return
    failures, batch, known = 0, 1 + int(problem.opened(search.plan).sum()) // 40, None
    while failures < _MOST_FAILURES and not search.done:
        opened, before = problem.opened(search.plan), search.value
        if known is not search.plan:
            found = transport(problem, goal, *open_bounds(problem, opened), search.clock, 0)
            if isinstance(found, Shortage):
                return
            relaxation, known = Lagrangian(problem, goal), search.plan
            relaxation.relist(found.pays, problem.can_serve)
            worth, takers, people = relaxation.worth(np.minimum(found.pays, relaxation.top))
            near = problem.reach.nearest(1, opened).pairs
        blurred = worth - goal.opening
        blurred = goal.opening + blurred * random.lognormal(0, 0.15 * failures, problem.stations)
        leaving = np.flatnonzero(opened & ~problem.must_open)
        leaving = leaving[np.argsort(-blurred[leaving], kind="stable")[:batch]]
        coming = np.flatnonzero(problem.can_serve & ~opened)
        coming = coming[np.argsort(blurred[coming], kind="stable")]
        # One newcomer for each open station's catchment, or they would all court the same people.
        catchment = np.full(problem.stations, -1)
        catchment[takers.station[people > 0]] = near.station[takers.region[people > 0]]
        coming = coming[np.sort(np.unique(catchment[coming], return_index=True)[1])][: len(leaving)]
        opened[leaving[: len(coming)]], opened[coming] = False, True
        if (plan := shortest_plan(problem, goal, opened, search.clock)) is not None:
            search.offer(plan)
            relocate(search, plan)
        if search.value >= before:
            failures, batch = failures + 1, max(1, batch // 2)


def kicking(search: Search, round: int = 0) -> None:
    """Annealing over the choice of stations: one is replaced at random, and its neighbours then relocate."""
    problem, goal, random = search.problem, search.goal, search.random(4, round)
    if not chooses_stations(search) or not problem.has_bounds or problem.regions > _MOST_KICKED_REGIONS:
        return
    plan, value, seen = search.plan, search.value, set()
    heat = _HEAT * abs(value) / problem.opened(plan).sum()
    for _ in range(_KICKS):
        if search.done or (opened := _kicked(problem, plan, random)) is None:
            return
        trial = shortest_plan(problem, goal, opened, search.clock)
        if trial is not None and random.random() < 0.7:
            trial = shortest_plan(problem, goal, moved(problem, goal, trial), search.clock)
        if trial is None:
            continue
        trial_value, opened = problem.value(goal, trial), problem.opened(trial)
        if trial_value < value + heat * random.exponential():
            plan, value = trial, trial_value
        if trial_value < search.cutoff and opened.tobytes() not in seen:
            seen.add(opened.tobytes())
            try_stations(search, opened)


def _kicked(problem: Problem, plan: Plan, random: np.random.Generator) -> Mask | None:
    opened = problem.opened(plan)
    movable = np.flatnonzero(~problem.must_open[plan.pairs.station])
    if not len(movable):
        return None
    leaving = random.choice(movable)
    region = plan.pairs.region[[leaving if random.random() < 0.7 else random.integers(len(plan.people))]]
    near = problem.reach.of_regions(region, problem.can_serve & ~opened, 3).station
    if len(near):
        opened[plan.pairs.station[leaving]], opened[random.choice(near)] = False, True
    return opened
