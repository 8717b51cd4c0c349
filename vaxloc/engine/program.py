"""The integer program of Leithäuser et al. (2020), in CVXPY.

With x_i open, y_i physicians, z_ij people from region j at station i, and b vaccinations per physician:

    Σ_i z_ij = d_j                                   everyone is served
    Σ_j z_ij ≤ b · y_i                               by enough physicians
    minimum_i · x_i ≤ Σ_j z_ij ≤ capacity_i · x_i    within the bounds of an open station

The rule `whole physicians` is already in the capacities, which were rounded down to multiples of b.
"""

from __future__ import annotations

from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Ints, ceil_div, least, whole_totals
from vaxloc.engine.merging import Groups
from vaxloc.engine.objectives import Goal


class Program:
    def __init__(self, groups: Groups, *, whole_people: bool, staffed: bool = True) -> None:
        problem, pairs = groups.problem, groups.pairs
        stations, b = problem.stations, problem.per_physician
        self.groups, self.staffed = groups, staffed
        self.fixed_load = groups.fixed.loads(stations)
        self.wanted = groups.demand[pairs.region]
        self.room = np.minimum(problem.capacity, self.fixed_load + whole_totals(pairs.station, self.wanted, stations))
        self.surely_open = problem.must_open | (self.fixed_load > 0)
        # A region that may not be split travels as one unit.
        self.unit = np.ones_like(self.wanted) if problem.split else self.wanted

        self.open = cp.Variable(stations, integer=True, bounds=[self.surely_open * 1.0, np.ones(stations)])
        self.physicians = cp.Variable(stations, integer=True, bounds=[np.zeros(stations), ceil_div(self.room, b)])
        whole = whole_people or not problem.split
        self.units = cp.Variable(len(pairs), integer=whole, bounds=[np.zeros(len(pairs)), self.wanted / self.unit])

        self.people = cp.multiply(self.unit, self.units)
        self.load = self.fixed_load + summing(pairs.station, stations) @ self.people
        self.constraints = [
            summing(pairs.region, len(groups.demand)) @ self.people == groups.demand,
            *([self.load <= b * self.physicians] if staffed else []),
            cp.multiply(problem.minimum, self.open) <= self.load,
            self.load <= cp.multiply(self.room, self.open),
            *(self.value(limit.goal) <= limit.most for limit in problem.limits),
        ]

    def value(self, goal: Goal) -> Any:
        pairs, fixed = self.groups.pairs, self.groups.fixed
        value = goal.opening @ self.open
        if goal.physician:
            value += goal.physician * cp.sum(self.physicians)
        if goal.journey:
            # Only the detours are variable; small coefficients keep the solver's tolerance small too.
            cost = goal.travel(pairs.distance)
            base = np.nan_to_num(least(pairs.region, cost, len(self.groups.demand)), posinf=0)
            value += (cost - base[pairs.region]) @ self.people
            value += (base * self.groups.demand).sum() + (goal.travel(fixed.pairs.distance) * fixed.people).sum()
        return value


def summing(keys: Ints, size: int) -> sparse.csr_array:
    """The matrix that adds up a vector's entries under each key."""
    return sparse.csr_array((np.ones(len(keys)), (keys, np.arange(len(keys)))), shape=(size, len(keys)))
