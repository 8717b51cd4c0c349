"""Why the search came to no plan, and what would fix it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.analysis.diagnose import nearly_a_plan, shortages, unfilled_minimums
from vaxloc.engine.clock import Clock
from vaxloc.engine.heuristics.construction import first_plan, too_large
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.objectives import COST
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.tolerances import rounding
from vaxloc.planning.areas import short_of_stations, where_stations_count
from vaxloc.planning.easing import as_set, easing, setting_of
from vaxloc.planning.places import few, ids, label, labels
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.study.own_values import are_visit_only, has_own, names_stations
from vaxloc.study.schema import MUST_GO_TO, MUST_NOT_GO_TO, OWN_STAFF
from vaxloc.text import Message, Plural

_MOST_PLACES = 5
# Seconds that an explanation gets even when the search has used them all.
_GRACE = 2.0


def explain(setup: Setup, problem: Problem, failure: Failure, budget: Budget, *, is_first_run: bool) -> list[Finding]:
    budget = replace(budget, clock=budget.clock.at_least(_GRACE))
    if not failure.certain:
        return [_not_found(setup, failure, budget, is_first_run)]
    if failure.restriction is not None:
        return [_too_strict(setup, problem, failure.restriction, _half(budget))]
    if failure.task is not None and failure.task.goal.is_service:
        return [_too_few(setup, problem)]
    if failure.task is not None:
        return list(_maxima(setup, problem, failure.task, _half(budget)))
    problem = replace(problem, limits=(), restrictions=())
    found = list(_contradictions(setup, problem))
    if problem.may_leave:
        together = Message(
            "The stations that must open cannot all be filled to their Minimum while Split regions is no. Set it to "
            "yes, or lower the minimums."
        )
        return [*found, *_unfilled(setup, problem)] or [_reason("minimum not reached", together)]
    found += [*_shortages(setup, problem, budget.clock), *_too_large(setup, problem)]
    if not found:
        found = [*_unfilled(setup, problem), *_unfillable(setup, problem)]
    return found or [_combination(setup, problem, budget)]


def _reason(kind: str, *messages: Message | None, **facts: Any) -> Finding:
    return Finding.of(kind, Severity.ERROR, *messages, **facts)


def _not_found(setup: Setup, failure: Failure, budget: Budget, is_first_run: bool) -> Finding:
    if budget.clock.stop():
        return _reason("interrupted", Message("The search was stopped before it had found a plan."))
    advice: Message | None
    if failure.restriction is not None:
        fact = Message(
            "No plan with {rule} was found within the Time limit of {seconds} seconds, though one may exist.",
            rule=as_set(setup, failure.restriction),
            seconds=setup.settings.time_limit,
        )
        ease = Message("Easing {setting} may help.", setting=setting_of(setup, failure.restriction))
        advice = next(easing(setup, failure.restriction, budget), ease)
    elif (task := failure.task) is None or task.target is None:
        fact = Message(
            "No plan was found within the Time limit of {seconds} seconds, though one may exist.",
            seconds=setup.settings.time_limit,
        )
        advice = Message("Easing Minimum, Capacity or Split regions may help.")
    elif task.goal.is_service:
        fact = Message(
            "No plan that serves {owed} was found, though one may exist. The best found serves {best:whole}.",
            owed=_owed(task.problem.limited(task.target)),
            best=-task.value,
        )
        advice = Message("For that plan, set Serve at least % to 0.")
    else:
        setting = _maximum(task.target)
        fact = Message(
            "No plan within {setting} of {most} was found, though one may exist.",
            setting=setting,
            most=task.target.most,
        )
        advice = Message(
            "It is known to work if you raise {setting} to {best:whole}.", setting=setting, best=_enough(task)
        )
    # More time would not make up for a method that fails, and after a first run the same time may do.
    more_time = None if budget.failed_methods or is_first_run else Message("Or raise Time limit.")
    return _reason("no plan found", fact, advice, more_time)


def _maximum(limit: Limit) -> str:
    """The setting's name."""
    return "Budget" if limit.goal.name == COST.name else f"Max {limit.goal.name}"


def _enough(task: Task) -> int:
    """The least whole maximum that the task's plan keeps."""
    return math.ceil(task.value - rounding(task.value) / 2)


def _too_strict(setup: Setup, problem: Problem, restriction: Restriction, budget: Budget) -> Finding:
    problem = problem.without_useless_stations()
    if restriction.is_hopeless(may_open := problem.can_serve | problem.must_open):
        details, regions, is_by_setting = short_of_stations(setup, may_open)
        if is_by_setting:
            fact = Message(
                "Min stations per area is {least}, but too few stations can open: {details}.",
                least=setup.settings.min_stations_per_area,
                details=details,
            )
        else:
            fact = Message("Fewer stations can open than the limits by area ask for: {details}.", details=details)
        advice = Message("Add stations there, or check their Status, Minimum and Capacity.")
        said = fact, where_stations_count(setup), advice, *easing(setup, restriction, budget)
        return _reason("rule too strict", *said, regions=regions)
    if len(large := _largest_first(setup, problem.too_large_for(restriction))):
        fact = Message("No plan is possible with {rules}.", rules=as_set(setup, restriction))
        where = Message(
            "Whichever stations open, those that this rule leaves are too small for {names}.",
            names=labels(setup.regions, large),
        )
        return _reason(
            "rule too strict", fact, where, *easing(setup, restriction, budget), regions=ids(setup.regions, large)
        )
    earlier = takewhile(lambda each: each is not restriction, problem.restrictions)
    fact = Message("No plan is possible with {rules}.", rules=_rules(setup, (restriction, *earlier)))
    return _reason("rule too strict", fact, *easing(setup, restriction, budget))


def _rules(setup: Setup, restrictions: Iterable[Restriction]) -> list[Message]:
    return [rule for each in restrictions for rule in as_set(setup, each)]


def _with_rules(setup: Setup, problem: Problem) -> Message | None:
    rules = _rules(setup, problem.restrictions)
    return Message("That is with {rules}.", rules=rules) if rules else None


def _owed(problem: Problem) -> Message:
    fewest = problem.service().fewest
    return Message("everyone") if fewest == problem.people else Plural("{n} person", "{n} people", fewest)


def _too_few(setup: Setup, problem: Problem) -> Finding:
    """Even with every station open."""
    if problem.teams.people:
        fact = Message(
            "The stations and mobile teams cannot serve {owed}, however many stations open.", owed=_owed(problem)
        )
    else:
        fact = Message("The stations cannot serve {owed}, however many stations open.", owed=_owed(problem))
    is_far = np.isinf(problem.reach.shortest(problem.can_serve)) & ~are_visit_only(setup.regions)
    far = _largest_first(setup, np.flatnonzero(is_far))
    where = Message(
        "There is none in reach of {people:people} in {regions:regions}: {names}.",
        people=problem.demand[far].sum(),
        regions=len(far),
        names=labels(setup.regions, far),
    )
    limits = {"Radius": setup.has_radius, "Capacity": Feature.CAPACITIES in problem.features}
    settings = [*(name for name, is_set in limits.items() if is_set), "Mobile teams"]
    advice = Message("Raise {settings:or}, or add stations.", settings=settings)
    said = fact, _with_rules(setup, problem), where if len(far) else None, advice
    return _reason("too few served", *said, regions=ids(setup.regions, far))


def _half(budget: Budget) -> Budget:
    return replace(budget, clock=budget.clock.share(0.5))


def _maxima(setup: Setup, problem: Problem, failed: Task, budget: Budget) -> Iterator[Finding]:
    """The least that the failed maximum could be, keeping the others if a plan can; else that of one after another."""
    assert failed.target is not None
    others = tuple(limit for limit in problem.limits if limit is not failed.target)
    found = find_plan(replace(problem, limits=others), _half(budget), hint=failed.plan)
    if not isinstance(found, Failure):
        task = Task.of(replace(problem, limits=others), failed.goal, found, bounds=failed.bounds)
        yield _least(setup, budget.search(task, budget), failed.target, others)
        return
    owed = tuple(limit for limit in others if limit.goal.is_service)
    plan, maxima = failed.plan, [failed.target, *(limit for limit in others if limit not in owed)]
    raised: tuple[Limit, ...] = ()
    for limit in maxima:
        task = Task.of(replace(problem, limits=(*owed, *raised)), limit.goal, plan)
        task = budget.search(task, budget if limit is maxima[-1] else _half(budget))
        if not limit.allows(task.value):
            yield _least(setup, task, limit, raised)
        plan, raised = task.plan, (*raised, Limit(limit.goal, max(limit.most, _enough(task))))


def _least(setup: Setup, task: Task, limit: Limit, others: tuple[Limit, ...]) -> Finding:
    setting, must_open = _maximum(limit), int(task.problem.must_open.sum())
    messages = [_too_low(task, limit), _with_rules(setup, task.problem)]
    for other in (other for other in others if not other.goal.is_service):
        messages.append(Message("That is with {other} at {kept}.", other=_maximum(other), kept=other.most))
    if not task.proven:
        messages.append(Message("The best plan found has {best:whole}.", best=_enough(task)))
    if limit.goal.is_station_count and must_open > limit.most:
        messages.append(Plural("{n} station must open.", "{n} stations must open.", must_open))
    advice = Message("Raise {setting} to {best:whole}.", setting=setting, best=_enough(task))
    return _reason("maximum too low", *messages, advice)


def _too_low(task: Task, limit: Limit) -> Message:
    least, owed = max(task.bound, 0), _owed(task.problem)
    if limit.goal.name == COST.name:
        return Message(
            "The Budget is {most:money}, but serving {owed} costs at least {least:money}.",
            most=limit.most,
            owed=owed,
            least=math.floor(least + rounding(least)),
        )
    if limit.goal.is_station_count:
        need = Plural("{n} station", "{n} stations", least)
    else:
        need = Plural("{n} {staff_member}", "{n} {staff}", least)
    return Message(
        "{setting} is {most:whole}, but serving {owed} takes at least {need}.",
        setting=_maximum(limit),
        most=limit.most,
        owed=owed,
        need=need,
    )


def _contradictions(setup: Setup, problem: Problem) -> Iterator[Finding]:
    capacity = setup.stations["Capacity"].to_numpy()
    for row in np.flatnonzero(problem.must_open & (problem.minimum > capacity))[:_MOST_PLACES]:
        fact = Message(
            "{station} must open, but its minimum of {minimum} is above its capacity of {capacity:whole}.",
            station=label(setup.stations, row),
            minimum=problem.minimum[row],
            capacity=capacity[row],
        )
        advice = Message("Lower its Minimum or raise its Capacity.")
        yield _reason(
            "minimum above capacity", fact, _derived(setup), advice, stations=[setup.stations["ID"].iloc[row]]
        )


def _derived(setup: Setup, *, of_capacity: bool = True) -> Message | None:
    """The settings through which bounds differ from their cells."""
    rules: list[Message | str] = []
    if setup.settings.size_tolerance is not None:
        rules.append("Size tolerance %")
    if of_capacity and has_own(setup.stations, OWN_STAFF):
        rules.append(Message("each station's Max physicians"))
    if of_capacity and setup.settings.capacity_rule != "people":
        rules.append("Capacity rule")
    return Message("These are the bounds after {rules}.", rules=rules) if rules else None


def _named_stations(setup: Setup, regions: Ints) -> Message | None:
    """Where these regions lack room, another station nearby may be of no use to them."""
    columns = [each.name for each in (MUST_GO_TO, MUST_NOT_GO_TO) if names_stations(setup.regions, each)[regions].any()]
    return Message("Raise the Capacity there, or ease {columns:or} on Regions.", columns=columns) if columns else None


def _largest_first(setup: Setup, regions: Ints) -> Ints:
    return regions[np.argsort(-setup.demand[regions], kind="stable")]


def _shortages(setup: Setup, problem: Problem, clock: Clock) -> Iterator[Finding]:
    # A minimum is no lack of room; it has its own explanations.
    places = shortages(replace(problem, minimum=0 * problem.minimum), clock)
    for place in places[:_MOST_PLACES]:
        regions, people = _largest_first(setup, place.regions), int(problem.demand[place.regions].sum())
        values = {"short": place.short, "people": people, "room": people - place.short}
        if len(regions) == problem.regions > 1:
            fact = Message(
                "The capacity falls short by {short:doses}: the demand is {people:people}, but the stations that they "
                "may use take only {room}.",
                **values,
            )
            advice = Message("Raise Capacity, or add stations.")
        else:
            fact = Message(
                "The capacity falls short by {short:doses} for {regions}: {people:people} there may use only "
                "{stations}, with room for {room}.",
                regions=labels(setup.regions, regions),
                stations=labels(setup.stations, place.stations),
                **values,
            )
            advice = Message("Raise the Capacity there by {short}, or add a station nearby.", short=place.short)
            if np.isfinite(setup.radii[regions]).any():
                advice = Message(
                    "Raise the Capacity there by {short}, raise Radius, or add a station nearby.", short=place.short
                )
        where = {"regions": ids(setup.regions, regions), "stations": ids(setup.stations, place.stations)}
        advice = _named_stations(setup, regions) or advice
        yield _reason("too little capacity", fact, _derived(setup), advice, people=place.short, **where)
    if rest := places[_MOST_PLACES:]:
        more = Plural(
            "{n} more place is short of capacity, by {short:doses} in all.",
            "{n} more places are short of capacity, by {short:doses} in all.",
            len(rest),
            short=(short := sum(place.short for place in rest)),
        )
        yield _reason("too little capacity", more, people=short)


def _too_large(setup: Setup, problem: Problem) -> Iterator[Finding]:
    if problem.split or not len(rows := too_large(replace(problem, minimum=0 * problem.minimum))):
        return

    def detail(row: int) -> Message:
        return Message("{name} with {people}", name=label(setup.regions, row), people=problem.demand[row])

    message = Message(
        "Split regions is no, but no single station in reach has room for {details}. Set Split regions to yes, or "
        "raise a Capacity.",
        details=few(rows, detail),
    )
    yield _reason("region too large", message, people=problem.demand[rows].sum(), regions=ids(setup.regions, rows))


def _unfilled(setup: Setup, problem: Problem) -> Iterator[Finding]:
    places, derived = unfilled_minimums(problem), _derived(setup, of_capacity=False)
    for place in places[:_MOST_PLACES]:
        wanted = int(problem.minimum[place.stations].sum())
        fact = Plural(
            "{stations} must open with a Minimum of {minimum}, but only {people:people} may go there.",
            "{stations} must open with a Minimum of {minimum} in all, but only {people:people} may go there.",
            len(place.stations),
            stations=labels(setup.stations, place.stations),
            minimum=wanted,
            people=wanted - place.short,
        )
        advice = Message("Lower the Minimum by {short}, or change the Status to candidate.", short=place.short)
        yield _reason("minimum not reached", fact, derived, advice, stations=ids(setup.stations, place.stations))
    if rest := places[_MOST_PLACES:]:
        more = Plural(
            "{n} more place is short of its minimums, by {short:people} in all.",
            "{n} more places are short of their minimums, by {short:people} in all.",
            len(rest),
            short=sum(place.short for place in rest),
        )
        yield _reason("minimum not reached", more)


def _unfillable(setup: Setup, problem: Problem) -> Iterator[Finding]:
    """Regions all of whose stations have a minimum above the people who could go there."""
    fillable = problem.audience >= problem.minimum
    stranded = np.flatnonzero(np.isinf(problem.reach.shortest(fillable & (problem.capacity > 0))))
    nearest = problem.reach.of_regions(stranded, ~fillable & (problem.capacity > 0), 1)
    stations = np.unique(nearest.station[~problem.must_open[nearest.station]])
    for row in stations[:_MOST_PLACES]:
        regions = _largest_first(setup, nearest.region[nearest.station == row])
        fact = Message(
            "No station in reach of {regions} can be filled to its Minimum. Only {people:people} may go to {station}: "
            "lower its Minimum from {minimum} to {people} or less.",
            regions=labels(setup.regions, regions),
            people=problem.audience[row],
            station=label(setup.stations, row),
            minimum=problem.minimum[row],
        )
        where = {"regions": ids(setup.regions, regions), "stations": [setup.stations["ID"].iloc[row]]}
        yield _reason("minimum not reached", fact, _derived(setup, of_capacity=False), **where)
    if len(rest := stations[_MOST_PLACES:]):
        same = Message("The same holds for {stations}.", stations=labels(setup.stations, rest))
        yield _reason("minimum not reached", same, stations=ids(setup.stations, rest))


def _combination(setup: Setup, problem: Problem, budget: Budget) -> Finding:
    """No one bound is at fault, but the minimums together, or the ban on splitting."""
    divisible = replace(problem, split=True)
    if not problem.split and (plan := first_plan(divisible, _half(budget))[0]) is not None:
        shared = _largest_first(setup, np.flatnonzero(np.bincount(plan.pairs.region) > 1))
        message = Message(
            "With Split regions at no, whole regions do not fit the stations' Minimum and Capacity. Set Split regions "
            "to yes: a plan exists that splits {regions}.",
            regions=labels(setup.regions, shared),
        )
        return _reason("whole regions do not fit", message, regions=ids(setup.regions, shared))
    # Stations whose minimum is above their capacity may be the ones that are needed.
    lowered = replace(divisible, minimum=np.where(problem.can_serve, problem.minimum, problem.capacity))
    if (nearly := nearly_a_plan(lowered, budget.clock)) is None:
        message = Message(
            "The stations' Minimum and Capacity cannot all be kept. Lower the minimums or raise the capacities."
        )
        return _reason("minimum not reached", message)
    load = nearly.loads(problem.stations)
    rows = np.flatnonzero((load > 0) & (load < problem.minimum))

    def change(row: int) -> Message:
        return Message(
            "{name} from {old} to {new}", name=label(setup.stations, row), old=problem.minimum[row], new=load[row]
        )

    fact = Message(
        "The stations that are needed cannot all be filled to their Minimum. A plan exists if you lower the Minimum of "
        "{changes}.",
        changes=few(rows, change),
    )
    also = None if problem.split else Message("For that plan, also set Split regions to yes.")
    derived = _derived(setup, of_capacity=False)
    return _reason("minimum not reached", fact, also, derived, stations=ids(setup.stations, rows))
