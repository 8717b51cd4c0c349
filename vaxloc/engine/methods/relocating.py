"""Location and allocation in turn, for stations with bounds.

Each station's people move together to the site that suits them best, and a flow then assigns everyone afresh. When that
stalls, the flow's prices tell what every station is worth, open or not, and the open ones that are worth least make way
for the closed ones that are worth most.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Ints, Mask, spans, totals, whole_totals
from vaxloc.engine.assigning import shortest_plan, try_stations
from vaxloc.engine.methods.siting import chooses_stations
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search

_MOST_TRIALS = 3_000_000
_MOST_KICKED_REGIONS = 2000
_KICKS = 1000
# As a share of what an average station's people cost.
_HEAT = 0.06


def best_sites(
    problem: Problem, goal: Goal, region: Ints, party: Ints, people: Ints, offered: Mask, home: Ints | None = None
) -> Ints:
    """A different station for each party of people, or -1. Pieces come ordered by party.

    With `home`, each party's present station, only sites that are better and that fit the party are given.
    """
    parties = int(party.max()) + 1
    size, pieces = whole_totals(party, people, parties), np.bincount(party, minlength=parties)
    breadth = int(np.clip(_MOST_TRIALS // (pieces.astype(float) ** 2).sum(), 1, 6))
    near = problem.reach.nearest(breadth + 2 * np.bincount(region, minlength=problem.regions), offered).pairs
    counts = np.bincount(near.region, minlength=problem.regions)
    at = spans((np.cumsum(counts) - counts)[region], counts[region])
    keys = np.unique(np.repeat(party, counts[region]) * problem.stations + near.station[at])
    who, site = keys // problem.stations, keys % problem.stations
    if home is not None:
        fits = (problem.minimum[site] <= size[who]) & (size[who] <= problem.capacity[site])
        who, site = np.append(np.arange(parties), who[fits]), np.append(home, site[fits])
    piece, trial = spans((np.cumsum(pieces) - pieces)[who], pieces[who]), np.repeat(np.arange(len(who)), pieces[who])
    travel = goal.travel(problem.reach.distance(region[piece], site[trial]))
    if home is None:
        travel = np.nan_to_num(travel, posinf=3 * travel[np.isfinite(travel)].max(initial=1))
    cost = goal.opening[site] + totals(trial, travel * people[piece], len(who))
    if home is not None:
        cost -= cost[who]
        who, site, cost = who[cost < -1e-9], site[cost < -1e-9], cost[cost < -1e-9]
    chosen, taken, order = [-1] * parties, set(), np.argsort(cost, kind="stable")
    for each, station in zip(who[order].tolist(), site[order].tolist(), strict=True):
        if chosen[each] < 0 and station not in taken:
            chosen[each] = station
            taken.add(station)
    return np.array(chosen)


def _moved(problem: Problem, goal: Goal, plan: Plan) -> Mask:
    order, opened = np.argsort(plan.pairs.station, kind="stable"), problem.opened(plan)
    home, party = np.unique(plan.pairs.station[order], return_inverse=True)
    offered = problem.can_serve & ~opened
    sites = best_sites(problem, goal, plan.pairs.region[order], party, plan.people[order], offered, home)
    moving = (sites >= 0) & ~problem.must_open[home]
    opened[home[moving]], opened[sites[moving]] = False, True
    return opened


def relocating(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if not chooses_stations(search) or (not problem.has_bounds and problem.stations <= 3000):
        return
    plan, value = search.plan, search.value
    while not search.done:
        opened = _moved(problem, goal, plan)
        better = shortest_plan(problem, goal, opened, search.clock)
        if better is None:
            break
        gain, plan = value - problem.value(goal, better), better
        value -= gain
        search.offer(plan)
        if gain <= 2e-4 * abs(value):
            break
    if value < search.value:
        try_stations(search, problem.opened(plan))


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
            trial = shortest_plan(problem, goal, _moved(problem, goal, trial), search.clock)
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
