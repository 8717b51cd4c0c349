"""The check that every plan passes before it is kept or shown. It trusts no solver and counts in whole people.

Each entry in CHECKS names a fault and finds it. They run in order, so each may rely on those before it.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.restriction import Breach


def fault(problem: Problem, plan: Plan) -> str | None:
    """The first rule that the plan breaks, if any."""
    for name, broken in CHECKS.items():
        if broken(problem, plan):
            return name
    for limit in problem.limits:
        if not limit.allows(problem.value(limit.goal, plan)):
            return f"the limit on {limit.goal.name} is broken"
    for restriction in problem.restrictions:
        if restriction.breach(plan, problem.opened(plan), problem.physicians(plan)):
            return f"the rule {restriction.name} is broken"
    return None


def breach_of(problem: Problem, plan: Plan) -> Breach:
    """Of all the restrictions together. A place is listed once for each that it breaks."""
    found = [each.breach(plan, problem.opened(plan), problem.physicians(plan)) for each in problem.restrictions]
    return Breach(*map(np.concatenate, zip(*((each.regions, each.stations) for each in found), strict=True)))


def _people(keys: Ints, plan: Plan, size: int) -> Ints:
    people = np.zeros(size, dtype=np.int64)
    np.add.at(people, keys, plan.people)
    return people


def _not_whole(problem: Problem, plan: Plan) -> object:
    return plan.people.dtype.kind != "i" or (plan.people <= 0).any()


def _listed_twice(problem: Problem, plan: Plan) -> object:
    return (np.diff(np.sort(plan.pairs.keys)) == 0).any()


def _not_served(problem: Problem, plan: Plan) -> object:
    served = _people(plan.pairs.region, plan, problem.regions) + plan.visited(problem.regions)
    return (served > problem.demand if problem.may_leave else served != problem.demand).any()


def _too_many_visits(problem: Problem, plan: Plan) -> object:
    visits, teams = plan.visited(problem.regions), problem.teams
    is_whole = visits.dtype.kind == "i" and (visits >= 0).all()
    return not is_whole or visits.sum() > teams.people or np.count_nonzero(visits) > teams.regions


def _split(problem: Problem, plan: Plan) -> object:
    if problem.split:
        return False
    return (np.bincount(plan.pairs.region, minlength=problem.regions) + (plan.visited(problem.regions) > 0) > 1).any()


def _not_allowed(problem: Problem, plan: Plan) -> object:
    return np.isinf(problem.reach.distance(plan.pairs.region, plan.pairs.station)).any()


def _wrong_length(problem: Problem, plan: Plan) -> object:
    distance = problem.reach.distance(plan.pairs.region, plan.pairs.station)
    return not np.allclose(plan.pairs.distance, distance, rtol=1e-12, atol=1e-12)


def _over_capacity(problem: Problem, plan: Plan) -> object:
    return (_people(plan.pairs.station, plan, problem.stations) > problem.capacity).any()


def _under_minimum(problem: Problem, plan: Plan) -> object:
    load = _people(plan.pairs.station, plan, problem.stations)
    return ((load < problem.minimum) & ((load > 0) | problem.must_open)).any()


CHECKS: dict[str, Callable[[Problem, Plan], object]] = {
    "a journey does not carry a whole, positive number of people": _not_whole,
    "a journey is listed twice": _listed_twice,
    "the mobile teams cannot make these visits": _too_many_visits,
    "a region is not served exactly": _not_served,
    "a region is split": _split,
    "a region uses a station that it may not use": _not_allowed,
    "a journey has the wrong length": _wrong_length,
    "a station is over its capacity": _over_capacity,
    "an open station is under its minimum": _under_minimum,
}
