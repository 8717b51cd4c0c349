"""Few stations where room is what is scarce: the largest ones, spread over zones of equal people."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.methods.relocating import best_sites
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.opening import thinned, with_enough_room
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search
from vaxloc.engine.zones import equal_zones


def packing(search: Search) -> None:
    problem = search.problem
    goal, most = search.goal, min(problem.most_stations, problem.can_serve.sum())
    if not problem.has_bounds or problem.fewest_stations < 2:
        return
    if goal.journey and most in (problem.can_serve.sum(), problem.opened(search.plan).sum()):
        return
    # Fewer stations save physicians only where a station has room for hardly more than one.
    if goal.is_physician_count and 2 * problem.fewest_stations < problem.fewest_physicians:
        return
    number = problem.most_stations if search.goal.journey else problem.fewest_stations
    if search.target and search.goal.is_station_count:
        number = int(search.target.most)
    opened = with_enough_room(problem, _spread(problem, number), search.clock)
    if opened is None:
        return
    if not search.goal.journey or opened.sum() > number:
        cost = search.goal.opening if search.goal.counts_stations else np.ones(problem.stations)
        opened = thinned(problem, opened, cost, search.clock)
    try_stations(search, opened)


def _spread(problem: Problem, number: int) -> Mask:
    """`number` stations that together have room, if any have."""
    opened, optional = problem.must_open.copy(), problem.can_serve & ~problem.must_open
    capacities = np.sort(problem.capacity[optional])[::-1][: max(0, number - opened.sum())]
    if not len(capacities):
        return opened
    average = -(-(problem.people - problem.capacity[opened].sum()) // len(capacities))
    if capacities[-1] < average:
        opened |= optional & (problem.capacity > capacities[-1])
    offered = optional & ~opened & (problem.capacity >= min(average, capacities[-1]))
    zones = min(number - int(opened.sum()), problem.people)
    sites = best_sites(problem, plain_distance(problem.stations), *equal_zones(problem, zones), offered)
    opened[sites[sites >= 0]] = True
    return opened
