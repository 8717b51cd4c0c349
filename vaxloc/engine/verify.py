"""The check that every plan passes before it is kept or shown. It trusts no solver and counts in whole people."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Problem


def fault(problem: Problem, plan: Plan) -> str | None:
    """The first rule that the plan breaks, if any."""
    region, station, people = plan.pairs.region, plan.pairs.station, plan.people
    if people.dtype.kind != "i" or (people <= 0).any():
        return "a journey does not carry a whole, positive number of people"
    if len(np.unique(plan.pairs.keys)) < len(people):
        return "a journey is listed twice"
    served, load = np.zeros(problem.regions, dtype=np.int64), np.zeros(problem.stations, dtype=np.int64)
    np.add.at(served, region, people)
    np.add.at(load, station, people)
    if (served != problem.demand).any():
        return "a region is not served exactly"
    if not problem.split and len(people) != problem.regions:
        return "a region is split"
    distance = problem.reach.distance(region, station)
    if not np.isfinite(distance).all():
        return "a region uses a station that it may not use"
    if not np.allclose(plan.pairs.distance, distance, rtol=1e-12, atol=1e-12):
        return "a journey has the wrong length"
    if (load > problem.capacity).any():
        return "a station is over its capacity"
    if ((load < problem.minimum) & ((load > 0) | problem.must_open)).any():
        return "an open station is under its minimum"
    for limit in problem.limits:
        if not limit.allows(problem.value(limit.goal, plan)):
            return f"the limit on {limit.goal.name} is broken"
    return None
