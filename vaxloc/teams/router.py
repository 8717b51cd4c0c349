"""The one place that knows PyVRP."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from vaxloc.engine.clock import Clock
from vaxloc.teams.plans import Fleet
from vaxloc.teams.zones import PER_MINUTE, Zone

_PRIZE = 60 * PER_MINUTE  # of travel, for a person
_MOST_SCALE = 100


class Part(NamedTuple):
    """Some of a place's people, who are vaccinated at one stop."""

    place: int
    people: int


Route = tuple[tuple[int, int], list[int]]  # the kind and the base, and the numbers of its parts


def is_installed() -> bool:
    return find_spec("pyvrp") is not None


def rerouted(
    zone: Zone, fleet: Fleet, parts: Sequence[Part], routes: Sequence[Route], clock: Clock, patience: int, *, most: bool
) -> list[Route]:
    """For the least travel, all parts stay on some route. For the `most` people, any may be left out or taken in.

    It ends when the clock is up, or after so many tries without a gain.
    """
    import pyvrp
    from pyvrp.exceptions import PenaltyBoundWarning

    keys = list(fleet)
    data = _problem(zone, fleet, parts, most)
    start = pyvrp.Solution(data, [pyvrp.Route(data, own, keys.index(key)) for key, own in routes])
    best, idle = np.inf, 0

    def should_stop(cost: float) -> bool:
        nonlocal best, idle
        best, idle = min(best, cost), 0 if cost < best else idle + 1
        return idle > patience or clock.up

    # The penalties start far too high, and by default take longer to fall than a planner waits.
    penalty = pyvrp.PenaltyParams(solutions_between_updates=50, max_penalty=100 * _PRIZE if most else 1e5)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)
        params = pyvrp.SolveParams(penalty=penalty)
        found = pyvrp.solve(data, should_stop, collect_stats=False, params=params, initial_solution=start).best
    if not found.is_feasible():
        return list(routes)
    return [(keys[each.vehicle_type()], [step.idx for step in each if step.is_client()]) for each in found.routes()]


def _problem(zone: Zone, fleet: Fleet, parts: Sequence[Part], most: bool) -> Any:
    """Stops are timed with the legs, so that two parts of one place make one stop.

    A part takes equally long for every kind there. So each kind's clock runs at the rate that makes up for that.
    """
    import pyvrp

    kinds, bases = (sorted(set(side)) for side in zip(*fleet, strict=True))
    places = sorted({part.place for part in parts})
    points, location = np.array([*bases, *places]), {point: at for at, point in enumerate([*bases, *places])}
    slowest = max(zone.limits[kind].per_person for kind in kinds)
    travel, durations, shifts = [], [], {}
    for kind in kinds:
        limits, legs = zone.limits[kind], zone.legs[kind][np.ix_(points, points)].astype(np.int64)
        scale = min(slowest / max(limits.per_person, 1e-9), _MOST_SCALE) if slowest else 1
        timed = legs + limits.per_stop * (np.arange(len(points)) >= len(bases))
        np.fill_diagonal(timed, 0)
        travel.append(legs)
        durations.append(np.ceil(timed * scale).astype(np.int64))
        shifts[kind] = int(limits.time * scale)
    clients = [
        pyvrp.Client(
            location[place],
            delivery=[people],
            service_duration=people * slowest,
            prize=_PRIZE * (people + 1) * most,
            required=not most,
        )
        for place, people in parts
    ]
    vehicles = [
        pyvrp.VehicleType(
            min(teams * zone.outreach.days, len(parts)),
            capacity=[zone.limits[kind].load],
            start_depot=location[base],
            end_depot=location[base],
            shift_duration=shifts[kind],
            profile=kinds.index(kind),
        )
        for (kind, base), teams in fleet.items()
    ]
    locations = [pyvrp.Location(0, 0) for _ in points]
    return pyvrp.ProblemData(locations, clients, list(map(pyvrp.Depot, range(len(bases)))), vehicles, travel, durations)
