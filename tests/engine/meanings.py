"""What each objective and rule means, in dense arrays. Shares no code with the engine."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass
class Plans:
    """Many plans of one case. The first axis of each array runs over them."""

    case: object
    people: np.ndarray  # regions by stations
    visited: np.ndarray

    def __getitem__(self, chosen):
        return Plans(self.case, self.people[chosen], self.visited[chosen])

    @property
    def problem(self):
        return self.case.problem

    @property
    def km(self):
        return np.nan_to_num(self.case.matrix, posinf=0)

    @cached_property
    def load(self):
        return self.people.sum(axis=1)

    @cached_property
    def opened(self):
        return (self.load > 0) | self.problem.must_open

    @cached_property
    def physicians(self):
        return np.ceil(self.load / self.problem.per_physician)

    @cached_property
    def served(self):
        return self.people.sum(axis=2) + self.visited

    def priced(self, journeys, visit=0):
        return np.einsum("pji,ji->p", self.people, journeys + 0 * self.km) + visit * self.visited.sum(axis=1)

    def value(self, name):
        assert name in OBJECTIVE_MEANINGS, f"Say what the objective {name!r} means in tests/engine/meanings.py."
        return OBJECTIVE_MEANINGS[name](self, self.case)


def _cost(plans, case):
    rates = case.rates
    fees = 0 if rates.cost_per_person is None else rates.cost_per_person
    wages = (plans.physicians * rates.cost_per_physician).sum(axis=1)
    return plans.opened @ rates.opening_cost + wages + plans.priced(rates.cost_per_person_km * plans.km + fees)


def _least_share(plans, case):
    members = case.rates.areas[:, None] == np.unique(case.rates.areas)
    return -(100 * (plans.served @ members) / (case.problem.demand @ members)).min(axis=1)


# Each is to be minimised.
OBJECTIVE_MEANINGS = {
    "stations": lambda plans, case: plans.opened.sum(axis=1),
    "physicians": lambda plans, case: plans.physicians.sum(axis=1),
    "distance": lambda plans, case: plans.priced(plans.km),
    "longest distance": lambda plans, case: ((plans.people > 0) * plans.km).max(axis=(1, 2), initial=0),
    "coverage": lambda plans, case: -plans.priced(plans.km <= case.rates.coverage_distance, visit=1),
    "cost": _cost,
    "people served": lambda plans, case: -plans.served.sum(axis=1),
    "least share served": _least_share,
    "people moved": lambda plans, case: plans.priced(~case.current & case.current.any(axis=1, keepdims=True)),
    "new stations": lambda plans, case: (plans.opened * ~case.current.any(axis=0)).sum(axis=1),
    "turnout": lambda plans, case: -plans.priced(np.interp(plans.km, *case.turnout), visit=case.turnout[1][0]),
}


def _within_teams(plans):
    teams = plans.problem.teams
    return (plans.visited.sum(axis=1) <= teams.people) & ((plans.visited > 0).sum(axis=1) <= teams.regions)


def _within_minimums(plans):
    return (plans.load >= plans.problem.minimum * plans.opened).all(axis=1)


# For each of the verifier's checks, the plans that pass it. None: `_ways` makes no others.
CHECK_MEANINGS = {
    "a journey does not carry a whole, positive number of people": None,
    "a journey is listed twice": None,
    "a region is not served exactly": None,
    "a region is split": None,
    "a region uses a station that it may not use": None,
    "a journey has the wrong length": None,
    "the mobile teams cannot make these visits": _within_teams,
    "a station is over its capacity": lambda plans: (plans.load <= plans.problem.capacity).all(axis=1),
    "an open station is under its minimum": _within_minimums,
}


def _within_detour(plans, rule):
    km = rule.reach.distance(*(axis.ravel() for axis in np.indices(plans.km.shape))).reshape(plans.km.shape)
    nearest = np.where(plans.opened[:, None], km, np.inf).min(axis=2, keepdims=True)
    return ~((plans.people > 0) & (plans.km > nearest + rule.most + 1e-9)).any(axis=(1, 2))


def _without_slivers(plans, rule):
    is_split = (plans.people > 0).sum(axis=2, keepdims=True) > 1
    return ~(is_split & (plans.people > 0) & (plans.people < rule.people)).any(axis=(1, 2))


def _within_areas(amounts, rule):
    sums = amounts @ (rule.area[:, None] == np.arange(len(rule.low)))
    return ((rule.low <= sums) & (sums <= rule.high)).all(axis=1)


# For each kind of restriction, the plans that keep one.
RESTRICTION_MEANINGS = {
    "max detour": _within_detour,
    "smallest split": _without_slivers,
    "stations by area": lambda plans, rule: _within_areas(1 * plans.opened, rule),
    "physicians by area": lambda plans, rule: _within_areas(plans.physicians, rule),
}


def _ways(people, allowed, split, may_leave):
    """The last of the `allowed` is a visit."""
    counts, places = range(people + 1) if may_leave else [people], np.flatnonzero(allowed).tolist()
    if split:
        choices = [way for count in counts for way in itertools.combinations_with_replacement(places, count)]
    else:
        choices = sorted({(place,) * count for count in counts for place in places} | ({()} if may_leave else set()))
    ways = [np.bincount(np.array(choice, int), minlength=len(allowed)) for choice in choices]
    return np.array(ways, dtype=np.int8).reshape(-1, len(allowed))


def every_plan(case):
    """All that keep the rules."""
    problem = case.problem
    allowed = np.c_[np.isfinite(case.matrix), np.full(problem.regions, problem.teams.people > 0)]
    ways = [_ways(d, row, problem.split, problem.may_leave) for d, row in zip(problem.demand, allowed, strict=True)]
    picks = np.indices([len(way) for way in ways]).reshape(len(ways), -1)
    people = np.stack([way[pick] for way, pick in zip(ways, picks, strict=True)], axis=1)
    plans = Plans(case, people[:, :, :-1], people[:, :, -1])
    plans = plans[np.all([passes(plans) for passes in CHECK_MEANINGS.values() if passes], axis=0)]
    for rule in problem.restrictions:
        plans = plans[RESTRICTION_MEANINGS[rule.name](plans, rule)]
    for limit in problem.limits:
        plans = plans[plans.value(limit.goal.name) <= limit.most + 1e-9]
    return plans


def brute_force(case):
    """The optimum of each objective in turn, or None where there is no plan."""
    plans, best = every_plan(case), []
    if not len(plans.people):
        return None
    for name, slack in case.order:
        values = plans.value(name)
        best.append(float(values.min()))
        plans = plans[values <= best[-1] + slack * abs(best[-1]) + 1e-9]
    return best
