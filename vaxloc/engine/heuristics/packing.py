"""Thousands of stations where room is scarce: the largest ones, spread over zones of equal people.

For k stations, the map is cut into zones of equal people, one for each station still to choose. Each gets a large
station with little Σ people · distance. A flow tests the choice, and stations move to where it leaves people out.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Mask, mask_of, run_starts, whole_totals
from vaxloc.engine.algorithms.offering import proposal_of
from vaxloc.engine.algorithms.transport import Transport, transport
from vaxloc.engine.algorithms.zones import equal_zones
from vaxloc.engine.heuristics.location_allocation import best_sites, many_open
from vaxloc.engine.interface.method import Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Proposal, Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import FIRST_LIST


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    # Fewer stations save physicians only where a station has room for hardly more than one.
    scarce = task.goal.is_physician_count and 2 * problem.fewest_stations > problem.fewest_physicians
    return many_open(task, budget) and (task.goal.is_station_count or scarce)


def _run(task: Task, budget: Budget) -> Steps:
    problem, distance = task.problem, plain_distance(task.problem.stations)
    opened = _spread(problem, int(task.enough) if task.goal.is_station_count else problem.fewest_stations)
    for _ in range(budget.parameters.annealing.packing_repairs):
        found = transport(
            problem, distance, problem.minimum * opened, problem.capacity * opened, budget.clock, rounds=0
        )
        if isinstance(found, Transport):
            yield Incumbent(found.flow.plan)
            yield proposal_of(task, found.flow.plan)
            return
        if budget.clock.up or not found.crowded.any():
            break
        opened = _repaired(problem, opened, found.crowded)
    yield Proposal(opened, float(task.goal.opening[opened].sum()) + problem.least_wages(task.goal))


def _repaired(problem: Problem, opened: Mask, crowded: Mask) -> Mask:
    """The stations elsewhere that are nearest to the fewest people make way for some near the crowded regions."""
    nearest, opened = problem.reach.nearest(1, opened).pairs, opened.copy()
    journey = np.full(problem.regions, np.inf)
    journey[nearest.region] = nearest.distance
    worst = np.argsort(np.where(crowded, -journey, np.inf), kind="stable")[: max(1, np.isinf(journey).sum() // 4)]
    near = problem.reach.of_regions(worst, problem.can_serve & ~opened, 2 * FIRST_LIST)
    # The one that most people could go to is the likeliest to be filled.
    audience = problem.among(mask_of(near.station, problem.stations)).audience[near.station]
    coming = np.unique(near.station[np.lexsort((-audience, near.region))[run_starts(near.region)]])
    draws = whole_totals(nearest.station, problem.demand[nearest.region], problem.stations)
    optional = opened & ~problem.must_open
    optional[nearest.station[crowded[nearest.region]]] = False
    leaving = np.flatnonzero(optional)[np.argsort(draws[optional], kind="stable")[: len(coming)]]
    opened[leaving], opened[coming] = False, True
    return opened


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


PACKING = Method("packing", CLASSIC, _applies, _run, Restart.NEVER)
