"""Where a problem's bounds cannot be kept, as sets of regions and stations.

After the greatest possible flow, follow the people who could make way: from a region with unserved people to its
stations, from those to the regions that fill them, and on. What is reached is the smallest set with the whole shortage.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.base.arrays import Ints, Mask
from vaxloc.engine.algorithms.flow import fullest_flow
from vaxloc.engine.algorithms.minimums import dive
from vaxloc.engine.algorithms.transport import NoFlow, transport
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.pairs import Pairs, Plan, reached
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import MOST_PAIRS


@dataclass(frozen=True, eq=False)
class HallViolator:
    """Regions and stations that only have each other, and do not fit each other."""

    regions: Ints
    stations: Ints
    short: int


def shortages(problem: Problem, clock: Clock) -> list[HallViolator]:
    """Regions whose stations are too small for them, worst first."""
    high = problem.capacity * problem.can_serve
    if high.sum() < problem.people and problem.reach.size > MOST_PAIRS // 10:
        return [HallViolator(np.arange(problem.regions), np.flatnonzero(high), problem.people - int(high.sum()))]
    found = transport(problem, plain_distance(problem.stations), np.zeros_like(high), high, clock, rounds=0)
    if not isinstance(found, NoFlow) or not found.certain:
        return []
    pairs = problem.reach.of_regions(np.flatnonzero(found.crowded))
    return _violators(problem, pairs, found.crowded, problem.demand, -high, by_region=True)


def unfilled_minimums(problem: Problem) -> list[HallViolator]:
    """Stations that must open and whose minimums come to more than all who may use them, worst first."""
    low = problem.minimum * problem.must_open
    if low.sum() > problem.people:
        return [HallViolator(np.arange(problem.regions), np.flatnonzero(low), int(low.sum()) - problem.people)]
    reach = problem.reach.only(low > 0)
    if reach.size > MOST_PAIRS:
        return []
    pairs = reach.pairs
    plan = fullest_flow(pairs, problem.demand, low)
    if not len(unfilled := np.flatnonzero(plan.loads(problem.stations) < low)):
        return []
    nodes = reached(plan.pairs, pairs, problem.regions, problem.stations, problem.regions + unfilled)
    stations = nodes[problem.regions :]
    return _violators(problem, pairs[stations[pairs.station]], stations, -problem.demand, low, by_region=False)


def _violators(
    problem: Problem, pairs: Pairs, core: Mask, of_region: Ints, of_station: Ints, *, by_region: bool
) -> list[HallViolator]:
    region_part, station_part = pairs.components(problem.regions, problem.stations)
    violators = []
    for part in np.unique((region_part if by_region else station_part)[core]):
        regions, stations = np.flatnonzero(region_part == part), np.flatnonzero(station_part == part)
        violators.append(HallViolator(regions, stations, int(of_region[regions].sum() + of_station[stations].sum())))
    return sorted(violators, key=lambda violator: -violator.short)


def nearly_a_plan(problem: Problem, clock: Clock) -> Plan | None:
    """A plan that may split regions and that misses few minimums."""
    return dive(problem, clock, lenient=True).plan
