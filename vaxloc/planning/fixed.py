"""The assignments that follow a rule or the planner's own hand instead of a search."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, mask_of, run_starts
from vaxloc.engine.model.demand import share_doses
from vaxloc.engine.model.eligibility import closest
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.reach import Reach
from vaxloc.planning.places import few, ids, label, numbers
from vaxloc.planning.setup import Setup
from vaxloc.planning.succession import handed_on
from vaxloc.results.findings import Finding, Severity
from vaxloc.study.own_values import are_visit_only
from vaxloc.text import Message


class NoRoute(Exception):
    """The assignment needs a journey that does not exist."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def fixed_plan(setup: Setup) -> Plan:
    """The teams visit those who are Visit only, unless the planner's rows send them to a station."""
    plan = _at_stations(setup)
    if setup.settings.routes_teams:
        return plan
    is_visited = are_visit_only(setup.regions) & ~mask_of(plan.pairs.region, len(setup.regions))
    return replace(plan, visits=setup.demand * is_visited) if is_visited.any() else plan


def _at_stations(setup: Setup) -> Plan:
    if setup.settings.assignment == "responsible":
        region = np.flatnonzero(~are_visit_only(setup.regions))
        responsible = numbers(setup.stations, setup.regions["Responsible station"])
        return _journeys(setup, region, responsible[region], setup.demand[region])
    if setup.settings.assignment == "manual":
        assert setup.tables.manual_plan is not None
        return _manual(setup, setup.tables.manual_plan)
    if setup.settings.assignment == "current":
        return _current(setup)
    pairs = closest(_reach(setup))
    return Plan(pairs, setup.demand[pairs.region])


def _reach(setup: Setup) -> Reach:
    """Teams with routes take the regions that have no station within the radius."""
    return setup.reach if setup.settings.routes_teams else setup.allowed


def _current(setup: Setup) -> Plan:
    """Today's people in the shares of the plan in force. A region that it lacks takes the nearest of its stations."""
    before, demand = setup.in_force, setup.demand
    assert before
    people, starts = demand[before.region], run_starts(before.region)
    sizes = np.diff(starts, append=len(people))
    for start, size in zip(starts[sizes > 1].tolist(), sizes[sizes > 1].tolist(), strict=True):
        shares = before.people[start : start + size].astype(float)
        people[start : start + size] = share_doses(int(people[start]), shares if shares.any() else shares + 1)
    nearest = closest(_reach(setup).only(before.is_used))
    joining = nearest[~mask_of(before.region, len(demand))[nearest.region]]
    return _journeys(setup, before.region, before.station, people).joined(Plan(joining, demand[joining.region]))


def _manual(setup: Setup, rows: pd.DataFrame) -> Plan:
    region, station = numbers(setup.regions, rows["Region"]), numbers(setup.stations, rows["Station"])
    known = region >= 0
    region, station, people = region[known], station[known], rows["People"].to_numpy(float)[known]
    return _journeys(setup, region, station, np.where(np.isnan(people), setup.demand[region], people).astype(np.int64))


def ignored_manual_regions(setup: Setup) -> Ints:
    """Rows of the Regions sheet that the manual plan sends people from, though they have no demand."""
    rows, regions = setup.tables.manual_plan, setup.tables.regions
    if setup.settings.assignment != "manual" or rows is None:
        return np.zeros(0, dtype=np.int64)
    named = mask_of(numbers(regions, rows["Region"][rows["People"] > 0]), len(regions))
    return np.flatnonzero(named & ~mask_of(setup.regions.index.to_numpy(), len(regions)))


def _journeys(setup: Setup, region: Ints, station: Ints, people: Ints) -> Plan:
    station = handed_on(setup, region, station, people)
    distance = setup.routes.distance(region, station)
    missing = np.flatnonzero(~np.isfinite(distance) & (people > 0))
    if not len(missing):
        return Plan.of(region, station, distance, people)

    def journey(k: int) -> Message:
        start, end = label(setup.regions, region[k]), label(setup.stations, station[k])
        return Message("from {region} to {station}", region=start, station=end)

    fact = Message("There is no route {journeys}.", journeys=few(missing, journey))
    if setup.tables.routes_of(setup.settings) is None:
        advice = Message("Give the station coordinates, or choose another station.")
    else:
        advice = Message("Give the pair a distance on Distances, or choose another station.")
    regions, stations = ids(setup.regions, np.unique(region[missing])), ids(setup.stations, np.unique(station[missing]))
    raise NoRoute(
        Finding.of(
            "no route", Severity.ERROR, fact, advice, people=people[missing].sum(), regions=regions, stations=stations
        )
    )
