"""A guide for single stations in whole people, with nobody left over.

The guide gives a full station just enough to finish in time. Rounded down week by week, it would finish weeks late for
a handful of people, and so would its group.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np

from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import CalendarProgram
from vaxloc.campaign.relaxation import Guide
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import highs
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver

_LEEWAY = 4  # doses
_NOISE = 0.01


def rounded(campaign: Campaign, guide: Guide, clock: Clock, solver: Solver | None = None) -> Guide:
    """Finishing with the guide counts most, and then keeping up with it. Whole physicians are left for later.

    Without a solver it takes a vertex of the linear program, which is whole in most places.
    """
    cells = guide.doses > _NOISE
    if guide.doses.shape[1] < len(guide.pool) or not cells.any():
        return guide
    with MODELLING:
        program = CalendarProgram(campaign, guide.pool, cells, whole=True)
        cumulative, doses = program.cumulative(), guide.doses[cells]
        target = cumulative.of(doses)
        is_finish = target > cumulative.willing - 0.5
        worth = (cumulative.weeks + 10 * campaign.weeks * is_finish) / (
            1 + campaign.rank[cumulative.line % len(campaign.rank)]
        )
        kept_up = cp.Variable(len(target), bounds=[np.zeros(len(target)), np.round(target)])
        near = [cumulative.adding_up, kept_up <= cumulative.so_far, cumulative.so_far <= np.ceil(target) + 1]
        milp = Milp.compile(cp.Problem(cp.Minimize(-worth @ kept_up), program.constraints + near))
    first, integer = milp.columns[program.first.id][0], np.zeros_like(milp.integer)
    lower, upper = milp.lower.copy(), milp.upper.copy()
    integer[first], lower[first], upper[first] = (
        True,
        np.maximum(np.floor(doses) - _LEEWAY, 0),
        np.ceil(doses) + _LEEWAY,
    )
    milp = replace(milp, integer=integer, lower=lower, upper=upper)
    if solver is None:
        vector, _ = highs.solve_linear(milp, clock) or (None, None)
    else:
        vector = solver(milp, None, Effort(clock, nodes=1, step=5 * campaign.weeks / campaign.ranks)).vector
    return guide if vector is None else replace(guide, doses=program.doses(vector[first]))
