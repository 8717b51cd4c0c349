"""The variables that a shortage adds to the program.

v_j are the people visited in region j and t_j says whether it is visited; s_a counts the people served in area a, and
λ is the least share. Where regions may not be split, w_ij says whether region j uses station i. With t, w and s whole,
the people are again a flow.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan

if TYPE_CHECKING:
    from vaxloc.engine.presolve.aggregation import Groups


class ServiceVariables:
    def __init__(self, groups: Groups, goal: Goal, *, is_flow: bool) -> None:
        problem, count = groups.problem, len(groups.demand)
        self.groups, self.owed, self.goal = groups, problem.service(goal), goal
        self.area: Ints = self.owed.area[groups.leaders]
        self.fixed_served = self.owed.by_area(problem.served(groups.fixed))
        self.fixed_visits = groups.fixed.visited(problem.regions)
        most = np.minimum(groups.demand, problem.teams.people)
        self.visited = cp.Variable(count, integer=not is_flow, bounds=[0.0 * most, 1.0 * most])
        self.is_visited = cp.Variable(count, integer=True, bounds=[0.0 * most, 1.0 * (most > 0)])
        self.served = cp.Variable(
            self.owed.areas, integer=True, bounds=[1.0 * self.owed.floors, 1.0 * self.owed.demand]
        )
        self.share = cp.Variable(1, bounds=[0, 100])
        self.uses = cp.Variable(max(len(groups.pairs), 1), integer=True, bounds=[0, 1])

    def values(self, plan: Plan) -> list[tuple[Any, Any]]:
        problem = self.groups.problem
        visited, served = plan.visited(problem.regions)[self.groups.leaders], self.owed.by_area(problem.served(plan))
        uses = np.append(self.groups.gather(plan) > 0, False)[: self.uses.size]
        values = visited, visited > 0, served, np.array([self.owed.least_share(served)]), uses
        return list(zip((self.visited, self.is_visited, self.served, self.share, self.uses), values, strict=True))
