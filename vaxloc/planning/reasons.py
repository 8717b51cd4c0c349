"""Why a scenario has no plan, where that shows before any search."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vaxloc.base.arrays import Ints, ceil_div, most_first
from vaxloc.planning.places import few, ids, label, labels
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.study.own_values import are_visit_only, has_own_radii, names_stations, own_numbers
from vaxloc.study.schema import MUST_GO_TO, MUST_NOT_GO_TO, OWN_RADIUS
from vaxloc.text import Message, Plural


def radius_text(setup: Setup, *, is_named: bool = False) -> Message:
    """Such as "15 km", or "the Radius of 15 km"; without a figure where regions have their own."""
    if has_own_radii(setup.tables.regions, setup.settings):
        return Message("the region's Radius")
    values = {"radius": setup.settings.radius, "unit": setup.unit}
    return Message("the Radius of {radius} {unit}", **values) if is_named else Message("{radius} {unit}", **values)


def beyond_the_teams(setup: Setup, visits: Ints, severity: Severity) -> Iterator[Finding]:
    """`visits` are the people of each region who are Visit only."""
    settings, teams, rows = setup.settings, setup.teams, most_first(visits)
    people = int(visits.sum())
    if settings.routes_teams or (people <= teams.people and len(rows) <= teams.regions):
        return
    fact = Message(
        "{people:people} in {regions:regions} are Visit only. The mobile teams can vaccinate {most:people} and visit "
        "{places:regions}.",
        people=people,
        regions=len(rows),
        most=settings.mobile_teams * settings.per_team,
        places=settings.mobile_teams * settings.visits_per_mobile_team,
    )
    weekly = None
    if settings.weeks and settings.mobile_teams and len(rows) > teams.regions:
        weekly = Message(
            "The plan's week has some people from each of them, so it counts a visit to each in every week. If fewer "
            "visits will do, set Visits per mobile team to {visits}, and plan the days of the visits yourself.",
            visits=-(-len(rows) // settings.mobile_teams),
        )
    enough = ceil_div(np.array([people, len(rows)]), np.array([settings.per_team, settings.visits_per_mobile_team]))
    advice = Message(
        "Raise Mobile teams to {teams}, or raise Vaccinations per mobile team and Visits per mobile team.",
        teams=enough.max(),
    )
    yield Finding.of("too few teams", severity, fact, advice, weekly, people=people, regions=ids(setup.regions, rows))


def demand_of_one_week(setup: Setup) -> Iterator[Finding]:
    """For an impossible scenario. Its planner may have typed the whole campaign's people under Demand."""
    if setup.settings.weeks and setup.settings.doses is None:
        message = Message(
            "The column Demand is for one week, so the plan needs room for {people:people} every week. If they are "
            "all the people of the campaign, set Demand basis to Demand and Uptake % to 100.",
            people=setup.demand.sum(),
        )
        yield Finding.of("demand per week", Severity.ERROR, message)


def out_of_reach(setup: Setup) -> Iterator[Finding]:
    """The regions that may use no station at all."""
    settings, regions = setup.settings, setup.regions
    if settings.names_stations or settings.routes_teams or regions.empty:
        return
    if not setup.stations["Usable"].any() and not settings.has_teams:
        if setup.stations["Offered"].any():
            closed = Message("No station can work in the first week planned. Check From week and Until week.")
        elif settings.station_type:
            closed = Message("Every station of the chosen Station type is closed. Change the Status of at least one.")
        else:
            closed = Message("Every station is closed. Change the Status of at least one.")
        yield Finding.of("all closed", Severity.ERROR, closed)
        return
    if settings.optimizes and not settings.may_leave:
        yield from beyond_the_teams(setup, are_visit_only(regions) * setup.demand, Severity.ERROR)
    is_flexible, shortest = settings.may_leave or settings.has_teams, setup.allowed.shortest()
    is_bound = names_stations(regions, MUST_GO_TO)
    if not is_flexible and len(rows := np.flatnonzero(np.isinf(shortest) & is_bound)):
        fact = Plural(
            "{n} region cannot use any station that it Must go to: {names}.",
            "{n} regions cannot use any station that they Must go to: {names}.",
            len(rows),
            names=labels(regions, rows),
        )
        advice = Message("Name another, or check those stations' Status, their Type and the routes to them.")
        people = setup.demand[rows].sum()
        yield Finding.of("no route", Severity.ERROR, fact, advice, people=people, regions=ids(regions, rows))
    if not is_flexible and len(rows := np.flatnonzero(np.isinf(shortest) & ~is_bound & ~are_visit_only(regions))):
        fact = Plural(
            "{n} region has no route to any station that may be used: {names}.",
            "{n} regions have no route to any station that may be used: {names}.",
            len(rows),
            names=labels(regions, rows),
        )
        advice = Message("Add a route to Distances, or check Status and Station type.")
        if names_stations(regions, MUST_NOT_GO_TO)[rows].any():
            advice = Message("Check Must not go to, Status and Station type, or add a route to Distances.")
        people = setup.demand[rows].sum()
        yield Finding.of("no route", Severity.ERROR, fact, advice, people=people, regions=ids(regions, rows))
    stopping = ("stop",) if is_flexible else ("stop", "no station")
    if settings.assignment != "optimize" or not setup.has_radius or settings.beyond_radius not in stopping:
        return
    far = np.isfinite(shortest) & np.isinf(setup.allowed.within(setup.radii).shortest())

    def detail(row: int) -> Message:
        return Message("{name} at {away:measure} {unit}", name=label(regions, row), away=shortest[row], unit=setup.unit)

    if len(rows := np.flatnonzero(far)[np.argsort(-shortest[far], kind="stable")]):
        fact = Plural(
            "{n} region has no station within {radius}: {details}.",
            "{n} regions have no station within {radius}: {details}.",
            len(rows),
            radius=radius_text(setup, is_named=True),
            details=few(rows, detail),
        )
        advice = Message(
            "Raise Radius to {enough} {unit}, add a station there, or set Beyond radius to nearest station.",
            enough=np.ceil(shortest[rows[0]] * 10) / 10,
            unit=setup.unit,
        )
        if np.isfinite(own_numbers(regions, OWN_RADIUS, np.nan)[rows]).any():
            advice = Message(
                "Raise each one's Radius on Regions above that, add a station there, or set Beyond radius to nearest "
                "station."
            )
        people = setup.demand[rows].sum()
        yield Finding.of("beyond radius", Severity.ERROR, fact, advice, people=people, regions=ids(regions, rows))
