"""The plans from which a scenario's search starts."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from vaxloc.base.arrays import whole_totals
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.verify import fault
from vaxloc.planning.setup import Setup
from vaxloc.study.settings import STEADY_OBJECTIVES
from vaxloc.study.tables import HeldPlan


class Starts(NamedTuple):
    steady: list[Plan]  # which stay just as they are, unless there is a better plan
    hints: list[Plan]


def starts(setup: Setup, problem: Problem, scenario: str) -> Starts:
    """The last run's plans that keep the rules, and the Current plan if the search is to stay close to that.

    Of those that do not keep them, one is worth its repair: the scenario's own, or else that of the first scenario.
    """
    found, held = Starts([], []), setup.tables.held
    nearest = scenario if scenario in held else next(iter(held), None)
    for name in sorted(held, key=lambda name: name != nearest):
        is_valid = not fault(problem, plan := as_plan(setup, held[name]))
        if is_valid and name == scenario:
            found.steady.append(plan)
        elif is_valid or (name == nearest and len(plan.people)):
            found.hints.append(plan)
    is_steady = any(name in STEADY_OBJECTIVES for name, _ in setup.settings.objectives)
    if is_steady and (before := setup.in_force) and before.people.any():
        distance = setup.routes.distance(before.region, before.station)
        found.steady.append(Plan.of(before.region, before.station, distance, before.people))
    return found


def as_plan(setup: Setup, held: HeldPlan) -> Plan:
    """With this scenario's distances, and without the regions that have no demand in it."""
    region_numbers, station_numbers = setup.numbering
    region, visited = region_numbers[held.region], region_numbers[held.visited]
    region, station, people = (each[region >= 0] for each in (region, station_numbers[held.station], held.people))
    plan = Plan.of(region, station, setup.routes.distance(region, station), people)
    if not (visited >= 0).any():
        return plan
    return replace(plan, visits=whole_totals(visited[visited >= 0], held.visits[visited >= 0], len(setup.regions)))
