"""The calendar's program in whole people and physicians, for campaigns so small that rounding matters.

With `automatic` it goes to SCIP. On whole numbers with wide ranges, HiGHS can run minutes past its time limit.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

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

NODES = 500
_MOST_CELLS = 6000
_LEEWAY_FOR_CONTAINERS = 20  # times the gap
_WIDER = (6, 36)
_MANY_PEOPLE = 20_000  # from here on, whole physicians matter and whole people hardly do


def is_tiny(campaign: Campaign) -> bool:
    stations = len(campaign.capacity)
    first = int(possible_cells(campaign, np.zeros(stations, int)).sum()) * stations
    return first + int(np.count_nonzero(campaign.due_doses.cumsum(axis=0))) <= _MOST_CELLS


def is_near(campaign: Campaign, waiting: Ints, bounds: Ints, gap: float) -> bool:
    """The little that containers lose takes long to prove, and a last dose for one priority can cost the next many."""
    return bool((waiting - bounds <= gap * (_LEEWAY_FOR_CONTAINERS if campaign.containers else 1) * waiting).all())


@dataclass(frozen=True)
class Bounds:
    least: list[int]  # by rank
    given: list[int]  # each holds for the calendars that wait no more than this in the earlier ranks

    def for_standing(self, standing: list[int]) -> list[int]:
        is_worse = [own > most for own, most in zip(standing, self.given, strict=True)]
        return [0 if any(is_worse[:rank]) else min(least, standing[rank]) for rank, least in enumerate(self.least)]


def least_in_turn(
    campaign: Campaign, standing: list[int], bounds: list[int], gap: float, solver: Solver, clock: Clock
) -> tuple[Guide | None, Bounds]:
    """A calendar that waits less than `standing`, if one is found. It may be as uneven as it likes."""
    each, standing, bounds, better = np.arange(len(campaign.capacity)), list(standing), list(bounds), None
    with MODELLING:
        program = CalendarProgram(campaign, each, possible_cells(campaign, each), whole=True, packs=True)
        milp = Milp.compile(cp.Problem(cp.Minimize(0), program.constraints))
    spared, most = milp.columns[program.spared.id][0], program.most_waiting
    for rank in range(campaign.ranks):
        if clock.up or standing[rank] - bounds[rank] <= gap * standing[rank]:
            continue
        cost, lower = np.zeros_like(milp.cost), milp.lower.copy()
        cost[spared[rank]], lower[spared[:rank]] = -1, most[:rank] - standing[:rank]
        effort = Effort(clock.share(1 / (campaign.ranks - rank)), NODES, gap, step=0.99, cutoff=standing[rank] - 0.5)
        outcome = solver(replace(milp, cost=cost, offset=float(most[rank]), lower=lower), None, effort)
        if outcome.bound > 0:
            bounds[rank] = max(bounds[rank], int(np.ceil(outcome.bound - 1e-4)))
        if outcome.vector is not None:
            standing = (most - np.round(outcome.vector[spared]).astype(np.int64)).tolist()
            first, second = (milp.part(unknowns, outcome.vector) for unknowns in (program.first, program.second))
            better = Guide(each, program.doses(first), program.cells, program.second_doses(second))
    return better, Bounds(bounds, standing)


class WholeProgram:
    """Left to itself it would be as uneven as it likes. So it is held near the guide, where that costs nothing."""

    def __init__(
        self, campaign: Campaign, guide: Guide, gap: float, solver: Solver, on_failure: Callable[[str], None]
    ) -> None:
        self.campaign, self.guide, self.gap, self.solver, self.on_failure = campaign, guide, gap, solver, on_failure
        cells, is_exact = possible_cells(campaign, guide.pool), guide.doses.shape[1] == len(guide.pool)
        with MODELLING:
            self.program = program = CalendarProgram(campaign, guide.pool, cells, whole=True, packs=is_exact)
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
        effort = Effort(clock, NODES, self.gap, step=0.99, cutoff=before[rank] - 0.5, enough=goal * (1 + self.gap))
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
