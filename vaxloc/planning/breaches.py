"""Warnings about a plan: where it uses an exception to the rules, and which rules a fixed or manual one breaks."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, Mask, ceil_div, run_starts, whole_totals
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.fixed import ignored_manual_regions
from vaxloc.planning.setup import Setup
from vaxloc.planning.small_regions import too_small
from vaxloc.planning.words import MOST_NAMED, agreeing, counted, label, listing, measure, names

NO_DEMAND = "a demand of 0 and"


def warnings(setup: Setup, plan: Plan, opened: Mask) -> tuple[str, ...]:
    checks = (
        _one_for_all,
        _demand,
        _unusable,
        _radius,
        _state,
        _state_without_station,
        _split,
        _bounds,
        _maxima,
        _no_demand,
    )
    return tuple(warning for check in checks for warning in check(setup, plan, opened))


def _details(rows: Ints, describe: Callable[[int], str]) -> str:
    return listing([describe(row) for row in rows[:MOST_NAMED].tolist()], len(rows))


def _have(count: int, noun: str) -> str:
    return f"{counted(count, noun)} {agreeing(count, 'has', 'have')}"


def _are(count: int, noun: str) -> str:
    return f"{counted(count, noun)} {agreeing(count, 'is', 'are')}"


def _one_for_all(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    settings, stations, rows = setup.settings, setup.stations, np.flatnonzero(opened)
    is_unlimited = (
        settings.radius is None and settings.max_stations is None and stations["Capacity"].iloc[rows].isna().all()
    )
    is_thrifty = settings.assignment == "optimize" and settings.objectives[0][0] in ("stations", "cost")
    if is_unlimited and is_thrifty and len(rows) == 1 < stations["Usable"].sum() and len(plan.people) > 1:
        yield (
            f"Nothing limits the journeys or the size of {label(stations, rows[0])}, so it alone serves "
            f"{counted(plan.people.sum(), 'person')}, from up to {measure(plan.pairs.distance.max(), setup.unit)} "
            "away. Set a Radius, or fill in Capacity."
        )


def _demand(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    if setup.settings.assignment == "optimize":  # whoever is left out is part of the answer
        return
    demand = setup.demand
    served = whole_totals(plan.pairs.region, plan.people, len(demand))
    for wrong, sentence in (
        (demand - served, "The plan leaves {people} without a station, in {regions}: {details}."),
        (served - demand, "The plan sends {people} more than the demand, from {regions}: {details}."),
    ):
        if len(rows := np.argsort(-wrong, kind="stable")[: (wrong > 0).sum()]):
            details = _details(rows, lambda j: f"{label(setup.regions, j)} has {served[j]:,} of {demand[j]:,}")
            people, regions = counted(wrong[rows].sum(), "person"), counted(len(rows), "region")
            yield sentence.format(people=people, regions=regions, details=details)
    if len(rows := ignored_manual_regions(setup)):
        yield f"The Manual plan's rows for {names(setup.tables.regions, rows)} are left out: there is no demand there."


def _unusable(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    closed = (setup.stations["Status"] == "closed").to_numpy()
    if len(rows := np.flatnonzero(opened & closed)):
        yield f"{_are(len(rows), 'station')} used though closed: {names(setup.stations, rows)}."
    if len(rows := np.flatnonzero(opened & ~closed & ~setup.stations["Usable"].to_numpy())):
        yield f"{_are(len(rows), 'station')} used though not of the chosen Station type: {names(setup.stations, rows)}."


def _radius(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    radius, pairs = setup.settings.radius, plan.pairs
    if radius is None or not (far := pairs.distance > radius + SAME_DISTANCE).any():
        return
    worst = np.flatnonzero(far)[np.argsort(-pairs.distance[far], kind="stable")]
    worst = worst[np.sort(np.unique(pairs.region[worst], return_index=True)[1])]
    details = _details(
        worst, lambda k: f"{label(setup.regions, pairs.region[k])} at {measure(pairs.distance[k], setup.unit)}"
    )
    limit, people = measure(radius, setup.unit), counted(plan.people[far].sum(), "person")
    if setup.settings.assignment == "optimize":
        yield f"{_have(len(worst), 'region')} no station within {limit}, so the nearest serves {people}: {details}."
    else:
        yield f"The Radius of {limit} is exceeded for {people} in {counted(len(worst), 'region')}: {details}."


def _state(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    if not setup.settings.keeps_to_state:
        return
    pairs, home = plan.pairs, setup.regions["State"].to_numpy()
    abroad = np.unique(pairs.region[home[pairs.region] != setup.stations["State"].to_numpy()[pairs.station]])
    nearest = setup.allowed.of_regions(abroad, most=1)
    could_stay = nearest.region[home[nearest.region] == setup.stations["State"].to_numpy()[nearest.station]]
    if len(rows := np.setdiff1d(abroad, could_stay)):
        served = f"{_are(len(rows), 'region')} served in another state"
        yield f"{served}, for want of a station at home: {names(setup.regions, rows)}."
    if len(could_stay):
        served = f"{_are(len(could_stay), 'region')} served in another state"
        yield f"{served} despite Stay in state: {names(setup.regions, could_stay)}."


def _state_without_station(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    """Where people are to stay in their state, the warning above says it."""
    home, hosts = setup.regions["State"].to_numpy()[plan.pairs.region], set(setup.stations["State"][opened])
    if setup.settings.keeps_to_state or "" in hosts:
        return
    people = pd.Series(plan.people).groupby(home).sum().sort_values(ascending=False, kind="stable")
    # With no state in common, the two sheets name different things.
    if hosts & set(people.index) and len(lacking := people.drop([*hosts, ""], errors="ignore")):
        go = f"{counted(lacking.sum(), 'person')} {agreeing(lacking.sum(), 'goes', 'go')}"
        yield f"{_have(len(lacking), 'state')} no open station, so {go} to another: {listing(lacking.index.tolist())}."


def _split(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    repeats = np.delete(plan.pairs.region, run_starts(plan.pairs.region))
    if not setup.settings.split_regions and len(rows := np.unique(repeats)):
        yield f"{_are(len(rows), 'region')} split though Split regions is no: {names(setup.regions, rows)}."


def _bounds(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    stations, load = setup.stations, plan.loads(len(opened))
    minimum, capacity = stations["Minimum"].to_numpy(), stations["Capacity"].to_numpy()

    def details(rows: Ints, bound: Floats) -> str:
        rows = rows[np.argsort(-abs(load - bound)[rows], kind="stable")]
        return _details(rows, lambda i: f"{label(stations, i)} has {load[i]:,} against {bound[i]:,.0f}")

    if len(rows := np.flatnonzero(load > capacity)):
        yield f"{_are(len(rows), 'station')} over Capacity: {details(rows, capacity)}."
    if len(rows := np.flatnonzero(opened & (load < minimum))):
        yield f"{_are(len(rows), 'station')} under the Minimum: {details(rows, minimum)}."
    if len(rows := np.flatnonzero(stations["Usable"].to_numpy() & (minimum > capacity) & ~opened)):
        why = "as the minimum is above the capacity in force"
        yield f"{counted(len(rows), 'station')} cannot open, {why}: {names(stations, rows)}."
    if len(rows := np.flatnonzero(opened & (load == 0))):
        yield f"{counted(len(rows), 'station')} must open but would serve nobody: {names(stations, rows)}."


def _maxima(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    settings = setup.settings
    physicians = ceil_div(plan.loads(len(opened)), settings.vaccinations_per_physician).sum()
    if settings.max_stations is not None and opened.sum() > settings.max_stations:
        yield f"The plan needs {counted(opened.sum(), 'station')}, but Max stations is {settings.max_stations:,}."
    if settings.max_physicians is not None and physicians > settings.max_physicians:
        yield f"The plan needs {settings.staff.counted(physicians)}, but Max physicians is {settings.max_physicians:,}."


def _no_demand(setup: Setup, plan: Plan, opened: Mask) -> Iterator[str]:
    if idle := len(setup.tables.regions) - len(setup.regions) - int(too_small(setup).sum()):
        yield f"{_have(idle, 'region')} {NO_DEMAND} {agreeing(idle, 'needs', 'need')} no station."
