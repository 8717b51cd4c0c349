"""Why the search came to no plan, and what would mend it, in the planner's words and numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Ints
from vaxloc.engine.clock import Clock
from vaxloc.engine.diagnose import Knot, nearly_a_plan, shortages, unfilled_minimums
from vaxloc.engine.feasibility import Failure, find_plan
from vaxloc.engine.first_plan import first_plan, too_large
from vaxloc.engine.improving import improve
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.search import Search, Tools
from vaxloc.planning.setup import Setup
from vaxloc.planning.words import MOST_NAMED, agreeing, counted, label, listing, names

_MOST_KNOTS = 5
# Seconds that an explanation gets even when the search has used them all.
_GRACE = 2.0


def explain(setup: Setup, problem: Problem, failure: Failure, tools: Tools, clock: Clock) -> tuple[str, ...]:
    if not failure.certain:
        return (_not_found(setup, failure, clock),)
    clock = Clock.of(max(clock.left, _GRACE), clock.stop)
    if failure.search is not None:
        return tuple(_maxima(problem, failure.search, tools, clock))
    problem = replace(problem, limits=())
    plain = (*_contradictions(setup, problem), *_shortages(setup, problem, clock), *_too_large(setup, problem))
    return (
        plain
        or (*_unfilled(setup, problem), *_unfillable(setup, problem))
        or (_combination(setup, problem, tools, clock),)
    )


def _not_found(setup: Setup, failure: Failure, clock: Clock) -> str:
    if clock.stop():
        return "The search was stopped before it had found a plan."
    if (search := failure.search) is None or search.target is None:
        return (
            f"No plan was found within the Time limit of {setup.settings.time_limit:g} seconds, though one may exist. "
            "Raise Time limit, or ease Minimum, Capacity or Split regions."
        )
    name = search.goal.name
    return (
        f"No plan within Max {name} of {search.target.most:,.0f} was found, though one may exist. "
        f"Raise Time limit, or raise Max {name} to {search.value:,.0f}, which is known to work."
    )


def _maxima(problem: Problem, failed: Search, tools: Tools, clock: Clock) -> Iterator[str]:
    """The least that the failed maximum could be, keeping the other if a plan can."""
    assert failed.target is not None
    others = tuple(limit for limit in problem.limits if limit is not failed.target)
    found = find_plan(
        replace(problem, limits=others), tools, clock.share(0.5), improve, patient=False, hint=failed.plan
    )
    if not isinstance(found, Failure):
        search = Search(replace(problem, limits=others), failed.goal, found, tools, clock, bound=failed.bound)
        yield _least(search, failed.target, others)
        return
    search = Search(replace(problem, limits=()), failed.goal, failed.plan, tools, clock.share(0.5))
    yield _least(search, failed.target, ())
    raised = Limit(failed.goal, max(search.value, failed.target.most))
    for other in others:
        second = Search(replace(problem, limits=(raised,)), other.goal, search.plan, tools, clock)
        yield _least(second, other, (raised,))


def _least(search: Search, limit: Limit, others: tuple[Limit, ...]) -> str:
    improve(search)
    name, noun = limit.goal.name, limit.goal.name.removesuffix("s")
    given = "".join(f" with Max {other.goal.name} at {other.most:,.0f}" for other in others)
    need = f"at least {counted(max(search.bound, 0), noun)}"
    if search.bound < search.value:
        need += f", and the best plan found has {search.value:,.0f}"
    forced = int(search.problem.must_open.sum())
    if limit.goal.is_station_count and forced > limit.most:
        need += f" ({forced:,} must open)"
    return (
        f"Max {name} is {limit.most:,.0f}, but serving everyone{given} takes {need}. "
        f"Raise Max {name} to {search.value:,.0f}."
    )


def _contradictions(setup: Setup, problem: Problem) -> Iterator[str]:
    capacity = setup.stations["Capacity"].to_numpy()
    for row in np.flatnonzero(problem.must_open & (problem.minimum > capacity))[:_MOST_KNOTS]:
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
    knots = shortages(replace(problem, minimum=0 * problem.minimum), clock)
    for knot in knots[:_MOST_KNOTS]:
        people, doses = int(problem.demand[knot.regions].sum()), counted(knot.short, "dose")
        room = f"{people - knot.short:,}{_derived(setup)}"
        if len(knot.regions) == problem.regions > 1:
            yield (
                f"The capacity falls short by {doses}: {counted(people, 'person')} are to be vaccinated, but the "
                f"stations that they may use take only {room}. Raise Capacity, add stations, or lower the demand."
            )
            continue
        wider = ", raise Radius" if setup.settings.radius is not None else ""
        yield (
            f"The capacity falls short by {doses} for {_largest_first(setup, knot.regions)}: "
            f"{counted(people, 'person')} there may use only {names(setup.stations, knot.stations)}, with room for "
            f"{room}. Raise the Capacity there by {knot.short:,}{wider}, or add a station nearby."
        )
    yield from _remaining(knots, "short of capacity", "dose")


def _remaining(knots: list[Knot], what: str, noun: str) -> Iterator[str]:
    if rest := knots[_MOST_KNOTS:]:
        amount = counted(sum(knot.short for knot in rest), noun)
        yield f"{counted(len(rest), 'more place')} {agreeing(len(rest), 'is', 'are')} {what}, by {amount} in all."


def _too_large(setup: Setup, problem: Problem) -> Iterator[str]:
    if not problem.split and len(rows := too_large(replace(problem, minimum=0 * problem.minimum))):
        details = [f"{label(setup.regions, row)} with {problem.demand[row]:,}" for row in rows[:MOST_NAMED]]
        yield (
            f"Split regions is no, but no single station in reach has room for {listing(details, len(rows))}. "
            "Set Split regions to yes, or raise a Capacity."
        )


def _unfilled(setup: Setup, problem: Problem) -> Iterator[str]:
    knots = unfilled_minimums(problem)
    for knot in knots[:_MOST_KNOTS]:
        wanted, one = int(problem.minimum[knot.stations].sum()), len(knot.stations) == 1
        yield (
            f"{names(setup.stations, knot.stations)} must open with a Minimum of {wanted:,}{'' if one else ' in all'}"
            f"{_derived(setup, rounded=False)}, but only {counted(wanted - knot.short, 'person')} may go there. "
            f"Lower the Minimum by {knot.short:,}, or change the Status to candidate."
        )
    yield from _remaining(knots, "short of their minimums", "person")


def _unfillable(setup: Setup, problem: Problem) -> Iterator[str]:
    """Regions all of whose stations have a minimum above the people who could go there."""
    fillable = problem.audience >= problem.minimum
    stranded = np.flatnonzero(np.isinf(problem.reach.shortest(fillable & (problem.capacity > 0))))
    nearest = problem.reach.of_regions(stranded, ~fillable & (problem.capacity > 0), 1)
    stations = np.unique(nearest.station[~problem.must_open[nearest.station]])
    for row in stations[:_MOST_KNOTS]:
        yield (
            f"No station in reach of {_largest_first(setup, nearest.region[nearest.station == row])} can be filled to "
            f"its Minimum. Only {counted(problem.audience[row], 'person')} may go to {label(setup.stations, row)}: "
            "lower its Minimum from "
            f"{problem.minimum[row]:,}{_derived(setup, rounded=False)} to {problem.audience[row]:,} or less."
        )
    if len(rest := stations[_MOST_KNOTS:]):
        yield f"The same holds for {names(setup.stations, rest)}."


def _combination(setup: Setup, problem: Problem, tools: Tools, clock: Clock) -> str:
    """No one bound is at fault, but the minimums together, or the ban on splitting."""
    divisible = replace(problem, split=True)
    if not problem.split and (plan := first_plan(divisible, tools, clock.share(0.5))[0]) is not None:
        shared = np.flatnonzero(np.bincount(plan.pairs.region) > 1)
        return (
            "With Split regions at no, whole regions do not fit the stations' Minimum and Capacity. Set Split regions "
            f"to yes: a plan exists that splits {_largest_first(setup, shared)}."
        )
    # Stations whose minimum is above their capacity may be the ones that are needed.
    lowered = replace(divisible, minimum=np.where(problem.can_serve, problem.minimum, problem.capacity))
    if (nearly := nearly_a_plan(lowered, clock)) is None:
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
