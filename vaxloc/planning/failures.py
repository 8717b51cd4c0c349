"""Why the search came to no plan, and what would mend it, in the planner's words and numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.analysis.diagnose import HallViolator, nearly_a_plan, shortages, unfilled_minimums
from vaxloc.engine.clock import Clock
from vaxloc.engine.heuristics.construction import first_plan, too_large
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.planning.setup import Setup
from vaxloc.planning.words import MOST_NAMED, agreeing, counted, label, listing, names
from vaxloc.text.staff import Staff

_MOST_PLACES = 5
# Seconds that an explanation gets even when the search has used them all.
_GRACE = 2.0
_UNFILLED_TOGETHER = (
    "The stations that must open cannot all be filled to their Minimum while Split regions is no. Set it to yes, or "
    "lower the minimums."
)


def explain(setup: Setup, problem: Problem, failure: Failure, budget: Budget) -> tuple[str, ...]:
    if not failure.certain:
        return (_not_found(setup, failure, budget.clock),)
    budget = replace(budget, clock=(clock := budget.clock.at_least(_GRACE)))
    if failure.task is not None and failure.task.goal.is_service:
        return (_too_few(setup, problem),)
    if failure.task is not None:
        return tuple(_maxima(problem, failure.task, _half(budget), setup.settings.staff))
    problem = replace(problem, limits=())
    if problem.may_leave:
        return (*_contradictions(setup, problem), *_unfilled(setup, problem)) or (_UNFILLED_TOGETHER,)
    plain = (*_contradictions(setup, problem), *_shortages(setup, problem, clock), *_too_large(setup, problem))
    return (
        plain or (*_unfilled(setup, problem), *_unfillable(setup, problem)) or (_combination(setup, problem, budget),)
    )


def _not_found(setup: Setup, failure: Failure, clock: Clock) -> str:
    if clock.stop():
        return "The search was stopped before it had found a plan."
    if (task := failure.task) is None or task.target is None:
        return (
            f"No plan was found within the Time limit of {setup.settings.time_limit:g} seconds, though one may exist. "
            "Raise Time limit, or ease Minimum, Capacity or Split regions."
        )
    name = task.goal.name
    if task.goal.is_service:
        return (
            f"No plan that serves {_owed(task.problem.limited(task.target))} was found, though one may exist. The best "
            f"found serves {-task.value:,.0f}. Raise Time limit, or set Serve at least % to 0."
        )
    return (
        f"No plan within Max {name} of {task.target.most:,.0f} was found, though one may exist. "
        f"Raise Time limit, or raise Max {name} to {task.value:,.0f}, which is known to work."
    )


def _owed(problem: Problem) -> str:
    fewest = problem.service().fewest
    return "everyone" if fewest == problem.people else counted(fewest, "person")


def _too_few(setup: Setup, problem: Problem) -> str:
    """Even with every station open."""
    far = np.flatnonzero(np.isinf(problem.reach.shortest(problem.can_serve)))
    helpers = "The stations and mobile teams" if problem.teams.people else "The stations"
    text = f"{helpers} cannot serve {_owed(problem)}, however many stations open."
    if len(far):
        people = counted(problem.demand[far].sum(), "person")
        text += f" There is none in reach of {people} in {counted(len(far), 'region')}: {_largest_first(setup, far)}."
    mends = ["Radius"] * (setup.settings.radius is not None) + ["Capacity"] * (Feature.CAPACITIES in problem.features)
    return f"{text} Raise {' or '.join([*mends, 'Mobile teams'])}, or add stations."


def _half(budget: Budget) -> Budget:
    return replace(budget, clock=budget.clock.share(0.5))


def _maxima(problem: Problem, failed: Task, budget: Budget, staff: Staff) -> Iterator[str]:
    """The least that the failed maximum could be, keeping the other if a plan can."""
    assert failed.target is not None
    others = tuple(limit for limit in problem.limits if limit is not failed.target)
    found = find_plan(replace(problem, limits=others), _half(budget), hint=failed.plan)
    if not isinstance(found, Failure):
        task = Task.of(replace(problem, limits=others), failed.goal, found, bounds=failed.bounds)
        yield _least(budget.search(task, budget), failed.target, others, staff)
        return
    owed = tuple(limit for limit in others if limit.goal.is_service)
    task = budget.search(Task.of(replace(problem, limits=owed), failed.goal, failed.plan), _half(budget))
    yield _least(task, failed.target, (), staff)
    raised = Limit(failed.goal, max(task.value, failed.target.most))
    for other in (other for other in others if other not in owed):
        second = Task.of(replace(problem, limits=(*owed, raised)), other.goal, task.plan)
        yield _least(budget.search(second, budget), other, (raised,), staff)


def _least(task: Task, limit: Limit, others: tuple[Limit, ...], staff: Staff) -> str:
    name, noun = limit.goal.name, limit.goal.name.removesuffix("s")
    given = "".join(
        f" with Max {other.goal.name} at {other.most:,.0f}" for other in others if not other.goal.is_service
    )
    need = f"at least {staff.reword(counted(max(task.bound, 0), noun))}"
    if task.bound < task.value:
        need += f", and the best plan found has {task.value:,.0f}"
    forced = int(task.problem.must_open.sum())
    if limit.goal.is_station_count and forced > limit.most:
        need += f" ({forced:,} must open)"
    return (
        f"Max {name} is {limit.most:,.0f}, but serving {_owed(task.problem)}{given} takes {need}. "
        f"Raise Max {name} to {task.value:,.0f}."
    )


def _contradictions(setup: Setup, problem: Problem) -> Iterator[str]:
    capacity = setup.stations["Capacity"].to_numpy()
    for row in np.flatnonzero(problem.must_open & (problem.minimum > capacity))[:_MOST_PLACES]:
        yield (
            f"{label(setup.stations, row)} must open, but its minimum of {problem.minimum[row]:,} is above its "
            f"capacity of {capacity[row]:,.0f}{_derived(setup)}. Lower its Minimum or raise its Capacity."
        )


def _derived(setup: Setup, *, rounded: bool = True) -> str:
    """The settings through which bounds differ from their cells."""
    settings = setup.settings
    rules = ["Size tolerance %"] * (settings.size_tolerance is not None)
    rules += ["the Capacity rule"] * (rounded and settings.capacity_rule != "people")
    return f" (after {listing(rules)})" if rules else ""


def _largest_first(setup: Setup, regions: Ints) -> str:
    return names(setup.regions, regions[np.argsort(-setup.demand[regions], kind="stable")])


def _shortages(setup: Setup, problem: Problem, clock: Clock) -> Iterator[str]:
    # A minimum is no lack of room; it has its own explanations.
    places = shortages(replace(problem, minimum=0 * problem.minimum), clock)
    for place in places[:_MOST_PLACES]:
        people, doses = int(problem.demand[place.regions].sum()), counted(place.short, "dose")
        room = f"{people - place.short:,}{_derived(setup)}"
        if len(place.regions) == problem.regions > 1:
            yield (
                f"The capacity falls short by {doses}: {counted(people, 'person')} are to be vaccinated, but the "
                f"stations that they may use take only {room}. Raise Capacity, or add stations."
            )
            continue
        wider = ", raise Radius" if setup.settings.radius is not None else ""
        yield (
            f"The capacity falls short by {doses} for {_largest_first(setup, place.regions)}: "
            f"{counted(people, 'person')} there may use only {names(setup.stations, place.stations)}, with room for "
            f"{room}. Raise the Capacity there by {place.short:,}{wider}, or add a station nearby."
        )
    yield from _remaining(places, "short of capacity", "dose")


def _remaining(places: list[HallViolator], what: str, noun: str) -> Iterator[str]:
    if rest := places[_MOST_PLACES:]:
        amount = counted(sum(place.short for place in rest), noun)
        yield f"{counted(len(rest), 'more place')} {agreeing(len(rest), 'is', 'are')} {what}, by {amount} in all."


def _too_large(setup: Setup, problem: Problem) -> Iterator[str]:
    if not problem.split and len(rows := too_large(replace(problem, minimum=0 * problem.minimum))):
        details = [f"{label(setup.regions, row)} with {problem.demand[row]:,}" for row in rows[:MOST_NAMED]]
        yield (
            f"Split regions is no, but no single station in reach has room for {listing(details, len(rows))}. "
            "Set Split regions to yes, or raise a Capacity."
        )


def _unfilled(setup: Setup, problem: Problem) -> Iterator[str]:
    places = unfilled_minimums(problem)
    for place in places[:_MOST_PLACES]:
        wanted, one = int(problem.minimum[place.stations].sum()), len(place.stations) == 1
        yield (
            f"{names(setup.stations, place.stations)} must open with a Minimum of {wanted:,}{'' if one else ' in all'}"
            f"{_derived(setup, rounded=False)}, but only {counted(wanted - place.short, 'person')} may go there. "
            f"Lower the Minimum by {place.short:,}, or change the Status to candidate."
        )
    yield from _remaining(places, "short of their minimums", "person")


def _unfillable(setup: Setup, problem: Problem) -> Iterator[str]:
    """Regions all of whose stations have a minimum above the people who could go there."""
    fillable = problem.audience >= problem.minimum
    stranded = np.flatnonzero(np.isinf(problem.reach.shortest(fillable & (problem.capacity > 0))))
    nearest = problem.reach.of_regions(stranded, ~fillable & (problem.capacity > 0), 1)
    stations = np.unique(nearest.station[~problem.must_open[nearest.station]])
    for row in stations[:_MOST_PLACES]:
        yield (
            f"No station in reach of {_largest_first(setup, nearest.region[nearest.station == row])} can be filled to "
            f"its Minimum. Only {counted(problem.audience[row], 'person')} may go to {label(setup.stations, row)}: "
            "lower its Minimum from "
            f"{problem.minimum[row]:,}{_derived(setup, rounded=False)} to {problem.audience[row]:,} or less."
        )
    if len(rest := stations[_MOST_PLACES:]):
        yield f"The same holds for {names(setup.stations, rest)}."


def _combination(setup: Setup, problem: Problem, budget: Budget) -> str:
    """No one bound is at fault, but the minimums together, or the ban on splitting."""
    divisible = replace(problem, split=True)
    if not problem.split and (plan := first_plan(divisible, _half(budget))[0]) is not None:
        shared = np.flatnonzero(np.bincount(plan.pairs.region) > 1)
        return (
            "With Split regions at no, whole regions do not fit the stations' Minimum and Capacity. Set Split regions "
            f"to yes: a plan exists that splits {_largest_first(setup, shared)}."
        )
    # Stations whose minimum is above their capacity may be the ones that are needed.
    lowered = replace(divisible, minimum=np.where(problem.can_serve, problem.minimum, problem.capacity))
    if (nearly := nearly_a_plan(lowered, budget.clock)) is None:
        return "The stations' Minimum and Capacity cannot all be kept. Lower the minimums or raise the capacities."
    load = nearly.loads(problem.stations)
    rows = np.flatnonzero((load > 0) & (load < problem.minimum))
    details = [
        f"{label(setup.stations, row)} from {problem.minimum[row]:,} to {load[row]:,}" for row in rows[:MOST_NAMED]
    ]
    also = "" if problem.split else ", and set Split regions to yes"
    return (
        f"The stations that are needed cannot all be filled to their Minimum{_derived(setup, rounded=False)}. "
        f"A plan exists if you lower the Minimum of {listing(details, len(rows))}{also}."
    )
