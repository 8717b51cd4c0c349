"""The stations that would shorten a plan's journeys most, one after another. Each step is a verified plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, spans, sums_before, totals
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.verify import fault
from vaxloc.engine.tolerances import SAME_DISTANCE

_MOST_PAIRS = 1_000_000
_TRIED = 12  # stations in each step, of those that would save most if there were no bounds


def openings(problem: Problem, plan: Plan) -> Iterator[tuple[int, Plan]]:
    """Only people who are nearer to the new station move. Every rule is kept but the maximum of stations."""
    problem = replace(problem, limits=tuple(limit for limit in problem.limits if not limit.goal.is_station_count))
    longest = np.zeros(problem.regions)
    np.maximum.at(longest, plan.pairs.region, plan.pairs.distance)
    nearer = problem.reach.only(~problem.opened(plan) & (problem.capacity > 0)).within(longest)
    offers = nearer.nearest(nearer.list_length(_MOST_PAIRS)).pairs
    while len(offers) and len(plan.people):
        starts = np.searchsorted(plan.pairs.region, np.arange(problem.regions + 1))
        counts = np.diff(starts)[offers.region]
        journey, offered = spans(starts[offers.region], counts), offers[np.repeat(np.arange(len(offers)), counts)]
        saving = plan.pairs.distance[journey] - offered.distance
        gains = saving > SAME_DISTANCE
        journey, offered, saving = journey[gains], offered[gains], saving[gains]
        hoped = totals(offered.station, saving * plan.people[journey], problem.stations)
        best, most_saved = None, 0.0
        for station in np.argsort(-hoped, kind="stable")[:_TRIED].tolist():
            if hoped[station] <= most_saved:
                break
            own = offered.station == station
            moved = _moved(problem, plan, journey[own], offered[own], saving[own])
            if (saved := plan.travel - moved.travel) > most_saved + SAME_DISTANCE and not fault(problem, moved):
                best, most_saved = (station, moved), saved
        if best is None:
            return
        station, plan = best
        offers = offers[offers.station != station]
        yield station, plan


def _moved(problem: Problem, plan: Plan, journey: Ints, offered: Pairs, saving: Floats) -> Plan:
    """Those who save most go first, while the new station has room and their old one stays open within its bounds."""

    def up_to(people: Ints, most: Ints, keys: Ints) -> Ints:
        order, taken = np.lexsort((-saving, keys)), people.copy()
        taken[order] = np.clip(most[keys[order]] - sums_before(keys[order], people[order]), 0, people[order])
        return taken if problem.split else taken * (taken == people)

    spare = plan.loads(problem.stations) - np.maximum(problem.minimum, 1)
    moving = up_to(up_to(plan.people[journey], spare, plan.pairs.station[journey]), problem.capacity, offered.station)
    staying = plan.people.copy()
    staying[journey] -= moving
    return replace(plan, people=staying).joined(Plan(offered, moving))
