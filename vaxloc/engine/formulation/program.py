"""The variables of the integer program of Leithäuser et al. (2020), in CVXPY. `blocks.py` has its constraints.

x_i says whether station i is open, y_i counts its physicians, and z_ij the people from region j who go there. A
station that none of the pairs leads to stays as the regions without a choice leave it.

With `top`, the pairs are only short lists, and the program is a relaxation. A share e_j of a region may then go
elsewhere, at the least that a station off its list costs. It takes no room there, and helps to fill every minimum.
"""

from __future__ import annotations

from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, ceil_div, least, whole_totals
from vaxloc.engine.formulation.service import ServiceVariables
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.presolve.aggregation import Groups


class Program:
    def __init__(self, groups: Groups, goal: Goal, top: Floats | None = None) -> None:
        self.groups, self.problem, self.pairs = groups, groups.problem, groups.pairs
        problem, pairs, b = self.problem, self.pairs, self.problem.per_physician
        self.travel = [each for each in problem.goals(goal) if each.journey]
        self.staffed = Reads.STAFF in problem.reads or any(each.counts_staff for each in problem.goals(goal))
        self.fixed_load = groups.fixed.loads(problem.stations)
        self.wanted = groups.demand[pairs.region]
        audience = self.fixed_load + whole_totals(pairs.station, self.wanted, problem.stations)
        self.top = None
        if top is not None:
            audience, self.top = problem.audience, np.full(len(groups.demand), np.inf)
            np.minimum.at(self.top, groups.group, top)
            self.elsewhere = bounded(0 * groups.demand, np.isfinite(self.top), whole=False)
            self.away = cp.Variable(1, bounds=[0, problem.people])  # the people who go elsewhere
        self.room = np.minimum(problem.capacity, audience)
        self.surely_open = problem.must_open | (self.fixed_load > 0)
        # With x and y fixed and one sum over journeys, what remains is a minimum-cost flow, whose optimum is whole.
        # Restrictions on stations and staff only bound its loads, and those on routes only take pairs from it.
        are_whole = not (problem.split or problem.may_leave)
        is_tangled = Reads.PEOPLE in problem.reads or (problem.may_leave and bool(problem.restrictions))
        flows = not are_whole and not is_tangled and len({each.journey for each in self.travel}) <= 1
        self.service = ServiceVariables(groups, goal, is_flow=flows) if problem.may_leave else None
        # Solvers are quicker with shares of a region than with people.
        self.unit = self.wanted if flows or are_whole else np.ones_like(self.wanted)
        fitting = (not are_whole) | (self.wanted <= self.room[pairs.station])

        fewest, most = ceil_div(self.fixed_load, b), ceil_div(np.maximum(self.room, self.fixed_load), b)
        self.open = bounded(self.surely_open, self.surely_open | (self.room > 0), whole=True)
        self.physicians = bounded(fewest, most, whole=True)
        self.units = bounded(0 * self.unit, self.wanted // self.unit * fitting, whole=not flows)
        self.people = cp.multiply(self.unit, self.units)
        self.load = self.fixed_load + summing(pairs.station, problem.stations) @ self.people

    def value(self, goal: Goal) -> Any:
        pairs, fixed = self.pairs, self.groups.fixed
        value = goal.opening @ self.open
        if goal.counts_staff:
            value += goal.wages @ self.physicians
        if goal.is_service:
            value -= self._service(goal)
        elif goal.journey and self.service:
            value += self.groups.cost(goal) @ self.people + goal.travel(fixed.pairs) @ fixed.people
            value += goal.at_home * (cp.sum(self.service.visited) + self.service.fixed_visits.sum())
        elif goal.journey:
            # Only the detours are variable; small coefficients keep the solver's tolerance small too.
            cost = self.groups.cost(goal)
            base = self._base(cost)
            value += (cost - base[pairs.region]) @ self.people
            if self.top is not None:
                value += (np.where(np.isfinite(self.top), self.top - base, 0) * self.groups.demand) @ self.elsewhere
            value += (base * self.groups.demand).sum() + (goal.travel(fixed.pairs) * fixed.people).sum()
        return value

    def _base(self, cost: Floats) -> Floats:
        """Each region's least cost, or its greatest where most pairs have just that, which leaves far fewer terms."""
        region, regions = self.pairs.region, len(self.groups.demand)
        lowest, highest = least(region, cost, regions), -least(region, -cost, regions)
        return highest if (cost == highest[region]).sum() > 2 * (cost == lowest[region]).sum() else lowest

    def _service(self, goal: Goal) -> Any:
        if self.service is None:
            return self.problem.people if goal.served else 100
        return cp.sum(self.service.served) if goal.served else self.service.share[0]


def bounded(lower: Any, upper: Any, whole: bool) -> Any:
    if not len(lower):  # where no region has a station, there are still the teams
        return cp.Constant(np.zeros(0))
    return cp.Variable(len(lower), integer=whole, bounds=[1.0 * lower, 1.0 * upper])


def summing(keys: Ints, size: int) -> sparse.csr_array:
    """The matrix that adds up a vector's entries under each key."""
    return sparse.csr_array((np.ones(len(keys)), (keys, np.arange(len(keys)))), shape=(size, len(keys)))
