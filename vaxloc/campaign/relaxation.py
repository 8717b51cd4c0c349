"""The calendar for pools of stations, in fractions of people: a guide for the real one, and a bound on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import CalendarProgram
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers.highs import solve_linear
from vaxloc.engine.solvers.milp import MODELLING, Milp
from vaxloc.engine.tolerances import FINEST_GAP

_NO_PRICE = 1e-7
_PRECISION, _ROOM = 1e-9, 1e-6


@dataclass(frozen=True, eq=False)
class Guide:
    pool: Ints  # of each station
    doses: Floats  # first doses by week, pool, group and vaccine
    cells: Mask  # those that a calendar with as little waiting could use
    second: Floats  # the owed doses by week, pool and vaccine


class PoolRelaxation:
    def __init__(self, campaign: Campaign, pool: Ints, cells: Mask, least_spared: Floats | None = None) -> None:
        self.campaign, self.pool, self.least_spared = campaign, pool, least_spared
        with MODELLING:
            self.program = program = CalendarProgram(campaign, pool, cells)
            self.milp = Milp.compile(cp.Problem(cp.Minimize(0), program.constraints))
        self._first, self._spared = (self.milp.columns[each.id][0] for each in (program.first, program.spared))
        self._first = self._first[: len(program.week)]
        if least_spared is not None:
            self.milp.lower[self._spared] = least_spared / program.unit

    def _aimed_at(self, rank: int, milp: Milp) -> Milp:
        """Later priorities cannot help an earlier one, so they are left out, unless they must be spared something."""
        cost, upper = np.zeros_like(milp.cost), milp.upper.copy()
        cost[self._spared[rank]] = -1
        if self.least_spared is None:
            upper[self._first[self.campaign.rank[self.program.group] > rank]] = 0
        return replace(milp, cost=cost, upper=upper)

    def guide(self, clock: Clock) -> Guide | None:
        """The least waiting for each priority in turn, and of such calendars the most even.

        Whatever has a price in one step stays as it is. That leaves just the best calendars, and a smaller program.
        """
        milp = self.milp
        for rank in range(self.campaign.ranks):
            if (found := solve_linear(aimed := self._aimed_at(rank, milp), clock)) is None:
                return None
            vector, prices = found
            has_reduced_cost = aimed.cost - milp.matrix.T @ prices > _NO_PRICE
            upper = np.where(has_reduced_cost & (milp.lower == 0), 0, milp.upper)
            milp = replace(milp, upper=upper, at_least=np.where(abs(prices) > _NO_PRICE, milp.at_most, milp.at_least))
        cells = self.program.cells.copy()
        cells[self.program.cells] = milp.upper[self._first] > 0
        if not cells.any() and not self.program.has_owed:
            return Guide(self.pool, np.zeros(cells.shape), cells, np.zeros(self.program.due.shape))
        return self._evened(cells, vector[self._spared], clock)

    def _evened(self, cells: Mask, spared: Floats, clock: Clock) -> Guide | None:
        """Σ (first doses so far)² / willing is least where all are equally far along, and so for the backlog.

        It also settles ties in time: nobody waits now so that two others can come later.
        """
        with MODELLING:
            program = CalendarProgram(self.campaign, self.pool, cells)
            constraints, unevenness = [*program.constraints, program.spared >= spared * (1 - _PRECISION)], []
            if cells.any():
                cumulative = program.cumulative()
                weight = cumulative.weeks / cumulative.everyone
                unevenness += [
                    weight @ cp.square(cumulative.so_far),
                    2 * weight * cumulative.before @ cumulative.so_far,
                ]
                constraints.append(cumulative.adding_up)
            if program.has_owed:
                owed = program.due.cumsum(axis=0)[program.may_be_owed] / program.unit
                unevenness.append(1 / owed @ cp.square(program.backlog))
            problem = cp.Problem(cp.Minimize(sum(unevenness)), constraints)
        if (values := solve_quadratic(problem, clock)) is None:
            return None
        second = program.second_doses(values.get(program.second.id, np.zeros(0)))
        return Guide(self.pool, program.doses(values[program.first.id]), cells, second)

    def least_waiting(self, rank: int, waiting: Ints, clock: Clock) -> int:
        """No calendar waits less in this rank, unless it waits more than `waiting` in an earlier one."""
        most, lower = self.program.most_waiting, self.milp.lower.copy()
        # Half a week less asks the same of whole people, and leaves the solver some room. It may need more.
        for leeway in (0.5, 0.5 + _ROOM * most):
            lower[self._spared[:rank]] = (most - waiting - leeway)[:rank] / self.program.unit
            milp = self._aimed_at(rank, replace(self.milp, lower=lower))
            if (found := solve_linear(milp, clock, vertex=self.program.pools == 1)) is not None:
                break
        else:
            return 0
        spared = found[0][self._spared[rank]] * self.program.unit
        if self.program.pools > 1:  # the point is no vertex, and so less exact
            spared *= 1 + FINEST_GAP
        return max(int(most[rank] - np.floor(spared + 1e-3)), 0)


def solve_quadratic(problem: Any, clock: Clock) -> dict[int, Floats] | None:
    """The values, by the ID of each variable."""
    with MODELLING:
        data, chain, inverse = problem.get_problem_data(cp.CLARABEL, solver_opts={})
    options = {"time_limit": clock.left, "max_threads": 1}
    solution = chain.invert(chain.solve_via_data(problem, data, solver_opts=options), inverse)
    return dict(solution.primal_vars) if solution.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE) else None
