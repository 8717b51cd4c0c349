"""The calendar's program in whole people and physicians, for campaigns so small that rounding matters."""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np

from vaxloc.campaign.laying import lay
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import Program, possible_cells
from vaxloc.campaign.relaxation import Guide
from vaxloc.campaign.spreading import spread
from vaxloc.engine.arrays import Floats, Ints
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver

_NODES = 2000


class WholeProgram:
    def __init__(self, campaign: Campaign, guide: Guide, solver: Solver) -> None:
        self.campaign, self.guide, self.solver = campaign, guide, solver
        with MODELLING:
            self.program = program = Program(campaign, guide.pool, possible_cells(campaign, guide.pool), whole=True)
            self.milp = Milp.compile(cp.Problem(cp.Minimize(0), program.constraints))

    def improved(self, first: Ints, rank: int, gap: float, clock: Clock) -> tuple[Ints, int]:
        """The best calendar found for this rank that is no worse in the earlier ones, and a bound on its waiting."""
        campaign, milp = self.campaign, self._as_good(self.milp, first, rank)
        cost = np.zeros_like(milp.cost)
        cost[milp.columns[self.program.spared.id][0][rank]] = -1
        milp = replace(milp, cost=cost, offset=float(campaign.most_waiting[rank]))
        effort = Effort(clock, _NODES, gap=gap, step=0.99)
        outcome = self.solver(milp, milp.vector(self.program.values(first)), effort)
        found = self._laid(milp, outcome.vector)
        before = campaign.waiting(first)[: rank + 1].tolist()
        is_better = found is not None and campaign.waiting(found)[: rank + 1].tolist() < before
        bound = int(np.ceil(outcome.bound - 1e-4)) if 0 < outcome.bound < before[-1] + 1 else 0
        return (found if is_better and found is not None else first), bound

    def evened(self, first: Ints, clock: Clock) -> Ints:
        """Of the calendars with no more waiting, one that stays nearest to the guide, which is even."""
        program = self.program
        with MODELLING:
            progress = program.progress()
            target, off = progress.of(self.guide.doses[program.cells]), cp.Variable(progress.so_far.size, nonneg=True)
            apart = [off >= progress.so_far - target, off >= target - progress.so_far, progress.adding_up]
            milp = Milp.compile(cp.Problem(cp.Minimize(progress.weeks @ off), program.constraints + apart))
        values = program.values(first)
        so_far = progress.of(values[0][1])
        start = milp.vector([*values, (progress.so_far, so_far), (off, abs(so_far - target))])
        milp = self._as_good(milp, first, self.campaign.ranks)
        found = self._laid(milp, self.solver(milp, start, Effort(clock, _NODES // 10, gap=0.02, aim="plan")).vector)
        is_as_good = found is not None and (self.campaign.waiting(found) <= self.campaign.waiting(first)).all()
        return found if is_as_good and found is not None else first

    def _as_good(self, milp: Milp, first: Ints, ranks: int) -> Milp:
        lower, spared = milp.lower.copy(), self.campaign.most_waiting - self.campaign.waiting(first)
        lower[milp.columns[self.program.spared.id][0][:ranks]] = spared[:ranks]
        return replace(milp, lower=lower)

    def _laid(self, milp: Milp, vector: Floats | None) -> Ints | None:
        if vector is None:
            return None
        doses = self.program.doses(np.round(milp.part(self.program.first, vector)))
        if self.program.pools == len(self.guide.pool):
            return lay(self.campaign, doses[:, self.guide.pool].astype(np.int64))
        return lay(self.campaign, spread(self.campaign, replace(self.guide, doses=doses)))
