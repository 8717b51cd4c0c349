"""Findings about a plan: where it uses an exception to the rules, and which rules a fixed or manual one breaks."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, most_first, run_starts, whole_totals
from vaxloc.engine.model.objectives import COST, STATIONS
from vaxloc.engine.model.pairs import Plan, pair_keys
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.fixed import ignored_manual_regions
from vaxloc.planning.places import few, ids, journey, labels, name, names
from vaxloc.planning.reasons import beyond_the_teams, radius_text
from vaxloc.planning.setup import Setup
from vaxloc.reading.fields import Field
from vaxloc.results.findings import ABOVE_DEMAND, OVER_BUDGET, Audience, Finding, Severity
from vaxloc.study.own_values import are_visit_only, named_pairs, names_stations, own_numbers
from vaxloc.study.schema import MUST_GO_TO, MUST_NOT_GO_TO, OWN_STAFF, VISIT_ONLY
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.study.what_if import moves
from vaxloc.text import Few, Message, Plural

Check = Callable[[Setup, Plan, Mask], Iterator[Finding]]  # the mask is of the open stations
_CHECKS: list[Check] = []


def check(function: Check) -> Check:
    """Every plan is put to it."""
    _CHECKS.append(function)
    return function


def breaches(setup: Setup, plan: Plan, opened: Mask) -> list[Finding]:
    return [finding for each in _CHECKS for finding in each(setup, plan, opened)]


def _of_regions(kind: str, severity: Severity, message: Message, setup: Setup, rows: Ints, people: int) -> Finding:
    return Finding.of(kind, severity, message, people=people, regions=ids(setup.regions, rows))


def _of_stations(
    kind: str, severity: Severity, message: Message, setup: Setup, rows: Ints, people: int | None = None
) -> Finding:
    return Finding.of(kind, severity, message, people=people, stations=ids(setup.stations, rows))


@check
def _one_for_all(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    settings, stations, rows = setup.settings, setup.stations, np.flatnonzero(opened)
    is_limited = setup.has_radius or settings.max_stations is not None or stations["Capacity"].iloc[rows].notna().any()
    is_thrifty = settings.assignment == "optimize" and settings.objectives[0][0] in (STATIONS.name, COST.name)
    if not is_limited and is_thrifty and len(rows) == 1 and stations["Usable"].sum() > 1 and len(plan.people) > 1:
        message = Message(
            "Nothing limits the journeys or the size of {station}, so it alone serves {people:people}, from up to "
            "{longest:measure} {unit} away. Set a Radius, or fill in Capacity.",
            station=name(stations, rows[0]),
            people=plan.people.sum(),
            longest=plan.pairs.distance.max(),
            unit=setup.unit,
        )
        yield _of_stations("no limits", Severity.SERIOUS, message, setup, rows, plan.people.sum())


@check
def _stand_ins(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    own, pairs = setup.tables.own_routes(setup.settings), plan.pairs
    if own is not None and (doubtful := np.isin(pairs.distance, own.stand_ins)).any():
        rows, people = np.unique(pairs.region[doubtful]), plan.people[doubtful].sum()
        message = Message(
            "The plan sends {people:people} from {names} on a journey of up to {longest:measure} {unit}. That number "
            "is from your distances, and may mean that there is no route.",
            people=people,
            names=names(setup.regions, rows),
            longest=pairs.distance[doubtful].max(),
            unit=setup.unit,
        )
        yield _of_regions("doubtful route", Severity.SERIOUS, message, setup, rows, people)


@check
def _demand(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    if setup.settings.assignment == "optimize":  # whoever is left out is part of the answer
        return
    demand = setup.demand
    served = whole_totals(plan.pairs.region, plan.people, len(demand)) + plan.visited(len(demand))

    def missing(j: int) -> Message:
        return Message(
            "{left} of {demand} in {name}", left=demand[j] - served[j], demand=demand[j], name=name(setup.regions, j)
        )

    def sent(j: int) -> Message:
        return Message(
            "{sent} in place of {demand} from {name}", sent=served[j], demand=demand[j], name=name(setup.regions, j)
        )

    if len(rows := most_first(demand - served)):
        message = Plural(
            "The plan leaves {n} person without a station, in {regions:regions}: {details}.",
            "The plan leaves {n} people without a station, in {regions:regions}: {details}.",
            people := (demand - served)[rows].sum(),
            regions=len(rows),
            details=few(rows, missing),
        )
        yield _of_regions("without a station", Severity.SERIOUS, message, setup, rows, people)
    if len(rows := most_first(served - demand)):
        message = Plural(
            "The plan sends {n} person more than the demand, from {regions:regions}: {details}.",
            "The plan sends {n} people more than the demand, from {regions:regions}: {details}.",
            people := (served - demand)[rows].sum(),
            regions=len(rows),
            details=few(rows, sent),
        )
        yield _of_regions(ABOVE_DEMAND, Severity.SERIOUS, message, setup, rows, people)
    if len(rows := ignored_manual_regions(setup)):
        regions = setup.tables.regions
        unused = Message(
            "The Manual plan's rows for {names} are left out: there is no demand there.", names=labels(regions, rows)
        )
        yield Finding.of("rows unused", Severity.WARNING, unused, regions=ids(regions, rows), audience=Audience.PLANNER)


@check
def _unusable(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    closed, load = (setup.stations["Status"] == "closed").to_numpy(), plan.loads(len(opened))
    if len(rows := np.flatnonzero(opened & closed)):
        message = Plural(
            "{n} station is used though closed: {names}.",
            "{n} stations are used though closed: {names}.",
            len(rows),
            names=names(setup.stations, rows),
        )
        yield _of_stations("closed station", Severity.SERIOUS, message, setup, rows, load[rows].sum())
    if len(rows := np.flatnonzero(opened & ~closed & ~setup.stations["Offered"].to_numpy())):
        message = Plural(
            "{n} station is used though not of the chosen Station type: {names}.",
            "{n} stations are used though not of the chosen Station type: {names}.",
            len(rows),
            names=names(setup.stations, rows),
        )
        yield _of_stations("other type", Severity.WARNING, message, setup, rows, load[rows].sum())
    if len(rows := np.flatnonzero(opened & setup.stations["Offered"] & ~setup.stations["Usable"])):
        message = Plural(
            "{n} station is used though its dates leave out the first week planned: {names}.",
            "{n} stations are used though their dates leave out the first week planned: {names}.",
            len(rows),
            names=names(setup.stations, rows),
        )
        yield _of_stations("outside its dates", Severity.SERIOUS, message, setup, rows, load[rows].sum())


@check
def _radius(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    pairs = plan.pairs
    if not (far := pairs.distance > setup.radii[pairs.region] + SAME_DISTANCE).any():
        return
    worst = np.flatnonzero(far)[np.argsort(-pairs.distance[far], kind="stable")]
    worst = worst[np.sort(np.unique(pairs.region[worst], return_index=True)[1])]

    def long_journey(k: int) -> Message:
        home = name(setup.regions, pairs.region[k])
        return Message("{distance:measure} {unit} from {home}", distance=pairs.distance[k], unit=setup.unit, home=home)

    people = plan.people[far].sum()
    values = {"regions": len(worst), "details": few(worst, long_journey)}
    if setup.settings.assignment == "optimize":
        message = Plural(
            "{n} person in {regions:regions} has no possible station within {radius}, and travels further: {details}.",
            "{n} people in {regions:regions} have no possible station within {radius}, and travel further: {details}.",
            people,
            radius=radius_text(setup),
            **values,
        )
    else:
        message = Plural(
            "{n} person in {regions:regions} travels further than {radius}: {details}.",
            "{n} people in {regions:regions} travel further than {radius}: {details}.",
            people,
            radius=radius_text(setup, is_named=True),
            **values,
        )
    yield _of_regions("beyond radius", Severity.WARNING, message, setup, pairs.region[worst], people)


@check
def _state(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    if not setup.settings.keeps_to_state:
        return
    pairs, home, host = plan.pairs, setup.regions["State"].to_numpy(), setup.stations["State"].to_numpy()
    leaving = whole_totals(pairs.region, plan.people * (home[pairs.region] != host[pairs.station]), len(home))
    abroad = np.flatnonzero(leaving * ~names_stations(setup.regions, MUST_GO_TO))
    nearest = setup.allowed.of_regions(abroad, most=1)
    could_stay = nearest.region[home[nearest.region] == host[nearest.station]]
    if len(rows := np.setdiff1d(abroad, could_stay)):
        message = Plural(
            "{n} region is served in another state, since its own has no station for it: {names}.",
            "{n} regions are served in another state, since their own has no station for them: {names}.",
            len(rows),
            names=names(setup.regions, rows),
        )
        yield _of_regions("no station at home", Severity.WARNING, message, setup, rows, leaving[rows].sum())
    if len(rows := could_stay):
        message = Plural(
            "{n} region is served in another state despite Stay in state: {names}.",
            "{n} regions are served in another state despite Stay in state: {names}.",
            len(rows),
            names=names(setup.regions, rows),
        )
        yield _of_regions("leaves state", Severity.WARNING, message, setup, rows, leaving[rows].sum())


@check
def _named_stations(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    pairs = plan.pairs

    def are_named(column: Field) -> Mask:
        return np.isin(pairs.keys, pair_keys(*named_pairs(setup.regions, setup.stations, column)))

    strays = names_stations(setup.regions, MUST_GO_TO)[pairs.region] & ~are_named(MUST_GO_TO)
    moved = moves(setup.regions, setup.stations, setup.settings.move) if strays.any() else []
    is_moved = np.isin(pairs.region, [region for region, _ in moved])
    breaking = {
        MUST_GO_TO.name: strays & ~is_moved,
        SETTING_FIELDS["move"].name: strays & is_moved,
        MUST_NOT_GO_TO.name: are_named(MUST_NOT_GO_TO),
        VISIT_ONLY.name: are_visit_only(setup.regions)[pairs.region],
    }
    for column, breaks in breaking.items():
        if len(journeys := most_first(plan.people * breaks)):
            people, rows = plan.people[breaks].sum(), np.unique(pairs.region[breaks])
            message = Message(
                "The plan breaks {column} for {people:people}: {details}.",
                column=column,
                people=people,
                details=few(journeys, lambda pair: journey(setup.regions, setup.stations, plan, pair)),
            )
            yield _of_regions("station not allowed", Severity.SERIOUS, message, setup, rows, people)


@check
def _teams(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    if not setup.settings.optimizes:
        yield from beyond_the_teams(setup, plan.visited(len(setup.regions)), Severity.SERIOUS)


@check
def _split(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    repeats = np.delete(plan.pairs.region, run_starts(plan.pairs.region))
    if not setup.settings.split_regions and len(rows := np.unique(repeats)):
        message = Plural(
            "{n} region is split though Split regions is no: {names}.",
            "{n} regions are split though Split regions is no: {names}.",
            len(rows),
            names=names(setup.regions, rows),
        )
        yield _of_regions("split", Severity.WARNING, message, setup, rows, setup.demand[rows].sum())


@check
def _bounds(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    stations, load = setup.stations, plan.loads(len(opened))
    minimum, capacity = stations["Minimum"].to_numpy(), stations["Capacity"].to_numpy()

    def details(rows: Ints, bound: Floats) -> Few:
        return few(
            rows,
            lambda i: Message(
                "{name} has {load} against {bound}", name=name(stations, i), load=load[i], bound=bound[i]
            ),
        )

    if len(rows := most_first(load - capacity)):
        message = Plural(
            "{n} station is over Capacity: {details}.",
            "{n} stations are over Capacity: {details}.",
            len(rows),
            details=details(rows, capacity),
        )
        why = None
        if (setup.physicians(plan) > own_numbers(stations, OWN_STAFF, np.inf)).any():
            why = Message("A station's Max physicians limits its capacity too.")
        people = (load - capacity)[rows].sum()
        yield Finding.of("over capacity", Severity.SERIOUS, message, why, people=people, stations=ids(stations, rows))
    if len(rows := most_first(np.where(opened, minimum - load, 0))):
        message = Plural(
            "{n} station is under the Minimum: {details}.",
            "{n} stations are under the Minimum: {details}.",
            len(rows),
            details=details(rows, minimum),
        )
        yield _of_stations("under minimum", Severity.WARNING, message, setup, rows)
    if len(rows := np.flatnonzero(stations["Usable"].to_numpy() & (minimum > capacity) & ~opened)):
        message = Plural(
            "{n} station cannot open, as the minimum is above the capacity in force: {names}.",
            "{n} stations cannot open, as the minimum is above the capacity in force: {names}.",
            len(rows),
            names=labels(stations, rows),
        )
        yield Finding.of(
            "cannot open", Severity.WARNING, message, stations=ids(stations, rows), audience=Audience.PLANNER
        )
    if len(rows := np.flatnonzero(opened & (load == 0))):
        message = Plural(
            "{n} station must open but would serve nobody: {names}.",
            "{n} stations must open but would serve nobody: {names}.",
            len(rows),
            names=names(stations, rows),
        )
        yield _of_stations("idle station", Severity.WARNING, message, setup, rows)


@check
def _maxima(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    settings = setup.settings
    physicians = setup.physicians(plan).sum()
    if (most := settings.max_stations) is not None and opened.sum() > most:
        message = Message("The plan needs {need:stations}, but Max stations is {most}.", need=opened.sum(), most=most)
        yield Finding.of("too many stations", Severity.SERIOUS, message)
    if (most := settings.max_physicians) is not None and physicians > most:
        message = Message("The plan needs {need:staff}, but Max physicians is {most}.", need=physicians, most=most)
        yield Finding.of("too many physicians", Severity.SERIOUS, message)


@check
def _budget(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    if (most := setup.settings.budget) is None:
        return
    limit = Limit(setup.goal(COST.name), most)
    if not limit.allows(cost := setup.problem().value(limit.goal, plan)):
        message = Message("The plan costs {cost:money}, but the Budget is {most:money}.", cost=cost, most=most)
        yield Finding.of(OVER_BUDGET, Severity.SERIOUS, message)
