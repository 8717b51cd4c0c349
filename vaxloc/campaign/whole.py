"""The calendar's program in whole people and physicians, for campaigns so small that rounding matters.

With `automatic` it goes to SCIP. On whole numbers with wide ranges, HiGHS can run minutes past its time limit.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Floats, Ints
from vaxloc.campaign.laying import lay
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import CalendarProgram, possible_cells
from vaxloc.campaign.relaxation import Guide
from vaxloc.campaign.spreading import spread
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver

_NODES = 500
_WIDER = (6, 36)
_MANY_PEOPLE = 20_000  # from here on, whole physicians matter and whole people hardly do


class WholeProgram:
    """Left to itself it would be as uneven as it likes. So it is held near the guide, where that costs nothing."""

    def __init__(
        self, campaign: Campaign, guide: Guide, gap: float, solver: Solver, on_failure: Callable[[str], None]
    ) -> None:
        self.campaign, self.guide, self.gap, self.solver, self.on_failure = campaign, guide, gap, solver, on_failure
        cells = possible_cells(campaign, guide.pool)
        with MODELLING:
            self.program = program = CalendarProgram(campaign, guide.pool, cells, whole=True)
            self.cumulative = program.cumulative()
            self.milp = Milp.compile(cp.Problem(cp.Minimize(0), [*program.constraints, self.cumulative.adding_up]))
        if campaign.is_short_of_staff and campaign.willing.sum() > _MANY_PEOPLE:
            integer = self.milp.integer.copy()
            integer[self.milp.columns[program.first.id][0]] = False
            self.milp = replace(self.milp, integer=integer)
        self._near = 2 + campaign.fastest if campaign.is_short_of_staff else 2

    def improved(self, first: Ints, rank: int, bound: int, clock: Clock) -> tuple[Ints, int]:
        """The best calendar found for this rank that is no worse in the earlier ones, and a bound on its waiting."""

        def is_within_gap(calendar: Ints, of: float) -> bool:
            return bool((1 - self.gap) * self.campaign.waiting(calendar)[rank] <= of)

        near, _ = self._solve(first, rank, self._near, bound, clock.share(0.4))
        if is_within_gap(near, bound):
            return near, bound
        free, found = self._solve(near, rank, np.inf, bound, clock.share(0.6))
        bound, best = max(bound, found), int(self.campaign.waiting(free)[rank])
        goal = bound if is_within_gap(free, bound) else best
        for factor in _WIDER:
            if not is_within_gap(near, goal):
                near, _ = self._solve(near, rank, factor * self._near, goal, clock.share(0.5))
        return (near if is_within_gap(near, goal) else free), bound

    def _solve(self, first: Ints, rank: int, leeway: float, goal: int, clock: Clock) -> tuple[Ints, int]:
        """With the first doses so far within `leeway` of the guide's. The bound holds for such calendars only."""
        campaign, milp, before = self.campaign, self.milp, self.campaign.waiting(first)[: rank + 1]
        spared, so_far = (milp.columns[each.id][0] for each in (self.program.spared, self.cumulative.so_far))
        cost, lower, upper = np.zeros_like(milp.cost), milp.lower.copy(), milp.upper.copy()
        cost[spared[rank]] = -1
        lower[spared[:rank]] = campaign.most_waiting[:rank] - before[:rank]
        target = self.cumulative.of(self.guide.doses[self.program.cells])
        lower[so_far], upper[so_far] = np.floor(target - leeway), np.ceil(target + leeway)
        milp = replace(milp, cost=cost, offset=float(campaign.most_waiting[rank]), lower=lower, upper=upper)
        effort = Effort(clock, _NODES, self.gap, step=0.99, cutoff=before[rank] - 0.5, enough=goal * (1 + self.gap))
        outcome = self.solver(milp, None, replace(effort, on_failure=self.on_failure))
        bound = int(np.ceil(outcome.bound - 1e-4)) if outcome.bound > 0 else 0
        if outcome.vector is None:
            return first, bound
        found = self._laid(milp.part(self.program.first, outcome.vector), rank)
        return (found if campaign.waiting(found)[: rank + 1].tolist() < before.tolist() else first), bound

    def _laid(self, values: Floats, rank: int) -> Ints:
        """The later priorities, which the program did not care for, follow the guide again."""
        is_later = (self.campaign.rank > rank)[:, None]
        doses = np.where(is_later, self.guide.doses, self.program.doses(values))
        if self.program.pools == len(self.guide.pool):
            return lay(self.campaign, (doses[:, self.guide.pool] + 0.01).astype(np.int64))
        return lay(self.campaign, spread(self.campaign, replace(self.guide, doses=doses)))
