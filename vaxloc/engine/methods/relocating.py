"""Location and allocation in turn, for stations with bounds.

Each station's people move together to the site that suits them best, and a flow then assigns everyone afresh.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Floats, Ints, Mask, ranks, spans, totals, whole_totals
from vaxloc.engine.assigning import shortest_plan, try_stations
from vaxloc.engine.methods.siting import chooses_stations
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Pairs, Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS
from vaxloc.engine.search import Search

_MOST_TRIALS = 3_000_000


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
    if pieces[who].sum() > _MOST_TRIALS:
        order = np.lexsort((_off_centre(problem, near, region, party, people, who, site), who))
        order = order[ranks(who[order]) < np.maximum(3, _MOST_TRIALS // parties // pieces[who[order]])]
        who, site = who[order], site[order]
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


def _off_centre(
    problem: Problem, near: Pairs, region: Ints, party: Ints, people: Ints, who: Ints, site: Ints
) -> Floats:
    """How far each site is from the middle of its party. A site stands where its nearest region does."""
    points, size = problem.reach.positions(), totals(party, people, 0).clip(min=1)
    middle = np.column_stack([totals(party, axis * people, 0) / size for axis in points[region].T])
    beside, order = np.zeros(problem.stations, dtype=np.int64), np.argsort(-near.distance, kind="stable")
    beside[near.station[order]] = near.region[order]
    squares: Floats = ((points[beside[site]] - middle[who]) ** 2).sum(axis=1)
    return squares


def moved(problem: Problem, goal: Goal, plan: Plan) -> Mask:
    order, opened = np.argsort(plan.pairs.station, kind="stable"), problem.opened(plan)
    home, party = np.unique(plan.pairs.station[order], return_inverse=True)
    offered = problem.can_serve & ~opened
    sites = best_sites(problem, goal, plan.pairs.region[order], party, plan.people[order], offered, home)
    moving = (sites >= 0) & ~problem.must_open[home]
    opened[home[moving]], opened[sites[moving]] = False, True
    return opened


def relocating(search: Search) -> None:
    problem = search.problem
    if chooses_stations(search) and (problem.has_bounds or problem.stations * problem.regions > MOST_PAIRS):
        relocate(search, search.plan)


def relocate(search: Search, plan: Plan) -> None:
    """Until the gains dwindle, or are too small to catch up with the best plan."""
    problem, goal = search.problem, search.goal
    value = problem.value(goal, plan)
    while not search.done:
        better = shortest_plan(problem, goal, moved(problem, goal, plan), search.clock)
        if better is None:
            break
        gain, plan = value - problem.value(goal, better), better
        value -= gain
        search.offer(plan)
        if gain <= max(2e-4 * abs(value), (value - search.value) / 3):
            break
    if value < search.value:
        try_stations(search, problem.opened(plan))
