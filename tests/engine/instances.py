"""Seeded random problems, drawn from every objective and rule that is declared."""

import itertools
import math
import os
from dataclasses import dataclass, replace

import numpy as np

from tests.engine.meanings import Plans
from tests.engine.restrictions import DRAWS
from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.fares import Fare
from vaxloc.engine.model.named_pairs import WithNamedPairs
from vaxloc.engine.model.objectives import OBJECTIVES, Rates, goal_named
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.model.service import Teams
from vaxloc.engine.model.sphere import Places, Spherical
from vaxloc.engine.parameters import Cycles, Lists, Parameters, Programs, Regrouping, Shortage, SingleSource
from vaxloc.engine.search.driver import search
from vaxloc.engine.solvers import Solvers

# Set VAXLOC_SEEDS to a factor for a longer hunt.
MORE = int(os.environ.get("VAXLOC_SEEDS", "1"))


@dataclass
class Instance:
    problem: Problem
    rates: Rates
    matrix: np.ndarray  # regions by stations; infinity where a pair is not allowed
    order: list  # objective names, each with its slack
    current: np.ndarray = None  # regions by stations: the pairs of a plan in force
    turnout: tuple = ()  # distances, and the share who come from each

    def goal(self, name):
        rates = replace(self.rates, turnout=self.turnout)
        if self.current is not None:
            moving = Fare.for_leaving(*np.nonzero(self.current), self.problem.regions)
            rates = replace(rates, is_new=~self.current.any(axis=0), moving=moving)
        return goal_named(name, rates)

    @property
    def objectives(self):
        return [(self.goal(name), slack) for name, slack in self.order]


# Small problems then go through every method that large ones do, in short steps.
NO_SHORTCUT = Parameters(
    cycles=Cycles(stages=4, most_first_work=200_000, most_work=1_000_000),
    single_source=SingleSource(most_moves=20_000),
    regrouping=Regrouping(most_work=200_000),
    programs=Programs(small=-1, large=-1),
)
# Lists are cut short, stations count as many, and the whole program is out of reach.
AS_IF_HUGE = replace(
    NO_SHORTCUT,
    lists=Lists(open_stations=1, extra=0, most_pairs=30),
    annealing=replace(NO_SHORTCUT.annealing, most_stations=1, window=1, coarse_pairs=0),
    shortage=Shortage(most_pairs=4),
    programs=Programs(small=-1, large=-1, most_pairs=-1, zones=4, crowded_zones=4),
)


def ample():
    return Clock.of(3600)


def ticking(looks):
    """A clock that moves on whenever it is looked at, however fast the machine. A tick outlasts any solver's run."""
    ticks = itertools.count(step=1000)
    return Clock.of(1000 * looks, now=lambda: next(ticks))


def budget(clock=None, solver="automatic", **changes):
    return Budget(clock or ample(), Solvers(solver), search, **changes)


def listed(matrix):
    region, station = np.nonzero(np.isfinite(matrix))
    return Listed(Pairs.ordered(region, station, matrix[region, station]), *matrix.shape)


def places(random, count):
    return Places(np.radians(random.uniform(50, 50.5, count)), np.radians(random.uniform(8, 8.8, count)))


def dense(reach):
    region, station = np.indices((reach.regions, reach.stations))
    return reach.distance(region.ravel(), station.ravel()).reshape(region.shape)


def simple(matrix, demand, **changes):
    """A problem without bounds or limits, but for the changes."""
    matrix, demand = np.array(matrix, dtype=float), np.array(demand)
    none = np.zeros(matrix.shape[1], dtype=np.int64)
    parts = {"minimum": none, "capacity": none + demand.sum(), "must_open": none > 0, "per_physician": 10}
    parts |= {name: np.array(value) if isinstance(value, list) else value for name, value in changes.items()}
    parts["per_physician"] = none + parts["per_physician"]
    return Problem(demand, reach=listed(matrix), **parts)


def sometimes_named(reach, random, chance=0.2):
    """With stations that a few regions must, or must not, use."""
    if random.random() >= chance:
        return reach
    must, must_not = random.random((2, reach.regions, reach.stations)) < [[[0.5]], [[0.15]]]
    must &= random.random((reach.regions, 1)) < 0.25
    return WithNamedPairs.of(reach, *(reach.paired(*np.nonzero(each)) for each in (must, must_not)))


def instance(seed, regions=(2, 5), stations=(2, 4), demand=3, restricted=0.25):
    """Every feature of the model comes up in a fair share of the seeds; restrictions where brute force can follow."""
    random = np.random.default_rng(seed)
    n, m = random.integers(*regions), random.integers(stations[0], stations[1] + 1)
    need = random.integers(1, demand + 1, n)
    people, b = int(need.sum()), int(random.integers(2, demand + 3))

    def sometimes(chance):
        return random.random() < chance

    if sometimes(0.5):
        reach = Spherical.between(places(random, n), places(random, m))
    else:
        reach = listed(np.where(random.random((n, m)) < 0.9, random.integers(0, 9, (n, m)) * 5.0, np.inf))
    reach = sometimes_named(reach, np.random.default_rng([seed, 2]))
    if sometimes(0.5):
        reach = reach.within(np.maximum(random.uniform(10, 35, random.choice([1, n])), reach.shortest()))
    share = max(2, 4 * people // m)
    capacity = np.where(random.random(m) < 0.8 * sometimes(0.5), random.integers(0, share + 1, m), people)
    minimum = np.where(random.random(m) < 0.6 * sometimes(0.4), random.integers(0, share // 2 + 1, m), 0)
    rates = Rates(random.integers(0, 60, m) * random.choice([1, 0.37]), *random.choice([0, 1, 2.5], 2), 20)
    limits = [Limit(goal_named("stations", rates), int(random.integers(1, m + 1)))] * sometimes(0.4)
    limits += [Limit(goal_named("physicians", rates), math.ceil(people / b) + int(random.integers(2)))] * sometimes(
        0.25
    )
    must_open, split = random.random(m) < 0.1, sometimes(0.7)
    order = _order(random, [name for name, objective in OBJECTIVES.items() if not objective.counts_served])
    loads = b + random.integers(0, 3, m) * sometimes(0.4)
    if sometimes(0.5):
        rates = replace(rates, cost_per_physician=random.choice([0, 1, 2.5, 20], m))
    if sometimes(0.5):
        rates = replace(rates, cost_per_person=random.integers(0, 8, m) * random.choice([1, 4.3]))
    problem = Problem(need, minimum, capacity.clip(max=people), must_open, reach, loads, split, tuple(limits))
    turnout = [0, random.uniform(1, 20), 30], random.choice([[1, 0.6, 0.1], [0.75, 0, 0], [0.9, 0.9, 0.4]])
    case = Instance(problem, rates, dense(reach), order, random.random((n, m)) < 1.3 / m, turnout)
    if sometimes(0.15):
        case.problem = replace(problem, limits=(*limits, Limit(case.goal("cost"), _some_cost(case, random))))
    if regions[1] <= 6 and sometimes(restricted):
        kinds = random.permutation(list(DRAWS))[: random.integers(1, 3)]
        case.problem = replace(case.problem, restrictions=tuple(DRAWS[kind](problem, random) for kind in kinds))
    return case


def _order(random, declared):
    names = dict.fromkeys(random.permutation(declared)[: random.integers(1, 5)])
    return [(str(name), random.choice([0, 0, 0, 0.1, 0.5])) for name in names]


def _some_cost(case, random):
    """Of a plan that may break other rules."""
    station = (np.isfinite(case.matrix) * random.random(case.problem.stations)).argmax(axis=1)
    people = np.eye(case.problem.stations)[station] * case.problem.demand[:, None]
    return float(Plans(case, people[None], np.zeros((1, 1))).value("cost")[0])


def short_instance(seed, regions=(2, 4), stations=(2, 3), demand=3, restricted=0.25):
    """The same with people left out, areas and teams."""
    case, random = instance(seed, regions, stations, demand, restricted), np.random.default_rng([seed, 1])
    problem, n = case.problem, case.problem.regions
    rates = replace(case.rates, areas=np.unique(random.integers(0, 3, n), return_inverse=True)[1])
    teams = (
        Teams(int(random.integers(1, demand + 2)), int(random.integers(1, 3))) if random.random() < 0.45 else Teams()
    )
    capacity = np.minimum(
        problem.capacity, random.integers(1, problem.people * random.choice([1, 9]) + 1, problem.stations)
    )
    limits = [replace(limit, most=max(0, limit.most - random.integers(2))) for limit in problem.limits]
    if random.random() < 0.7:
        owed = random.integers(1, problem.people + 1 + 3 * bool(teams.people))
        limits.append(Limit(goal_named("people served", rates), -int(min(owed, problem.people))))
    reach = problem.reach.within(random.uniform(10, 40)) if random.random() < 0.5 else problem.reach
    capacity = capacity if random.random() < 0.6 else problem.capacity
    problem = replace(problem, capacity=capacity, reach=reach, limits=tuple(limits), may_leave=True, teams=teams)
    order = _order(random, [*OBJECTIVES, *(name for name, each in OBJECTIVES.items() if each.counts_served)])
    return replace(case, problem=problem, rates=rates, matrix=dense(reach), order=order)
