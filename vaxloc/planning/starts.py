"""The plans from which a scenario's search starts."""

from __future__ import annotations

from dataclasses import replace

from vaxloc.base.arrays import whole_totals
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.verify import fault
from vaxloc.planning.places import numbers
from vaxloc.planning.setup import Setup
from vaxloc.study.settings import STEADY_OBJECTIVES
from vaxloc.study.tables import HeldPlan


def starts(setup: Setup, problem: Problem, scenario: str) -> list[Plan]:
    """The last run's plan if it still keeps the rules, and the Current plan if the search is to stay close to that."""
    found = []
    if (held := setup.tables.held.get(scenario)) and (plan := _as_plan(setup, held)) and not fault(problem, plan):
        found.append(plan)
    is_steady = any(name in STEADY_OBJECTIVES for name, _ in setup.settings.objectives)
    if is_steady and (before := setup.in_force) and before.people.any():
        distance = setup.routes.distance(before.region, before.station)
        found.append(Plan.of(before.region, before.station, distance, before.people))
    return found


def _as_plan(setup: Setup, held: HeldPlan) -> Plan | None:
    """With today's distances. None if one of its places is gone, or has no demand."""
    journeys = held.assignments
    region, station = numbers(setup.regions, journeys["Region"]), numbers(setup.stations, journeys["Station"])
    visited = numbers(setup.regions, held.visits["Region"])
    if any((each < 0).any() for each in (region, station, visited)):
        return None
    plan = Plan.of(region, station, setup.routes.distance(region, station), journeys["People"].to_numpy("int64"))
    if not len(visited):
        return plan
    return replace(plan, visits=whole_totals(visited, held.visits["People"].to_numpy("int64"), len(setup.regions)))
