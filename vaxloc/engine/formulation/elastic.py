"""The program for a plan that breaks restrictions, some of them perhaps out of this program's reach.

A row that the plan misses by r may still be missed by s · r, with 0 ≤ s ≤ 1, and each s costs more than the goal can
gain. So the plan itself is a solution, no row that it keeps gets broken, and the rest are mended as far as they can be.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from vaxloc.engine.formulation.solving import Formulation
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers.milp import Effort, Solver


def least_breach(groups: Groups, goal: Goal, plan: Plan, solver: Solver, effort: Effort) -> Plan | None:
    """Not verified."""
    formulation = Formulation(groups, goal)
    milp, start = formulation.milp, formulation.vector(plan)
    reached = milp.matrix @ start
    missed = reached - reached.clip(milp.at_least, milp.at_most)
    rows = np.flatnonzero(np.abs(missed) > 1e-6)
    ones, price = np.ones(len(rows)), 1 + float(np.abs(milp.cost) @ (milp.upper - milp.lower))
    give = sparse.csr_array((-missed[rows], (rows, np.arange(len(rows)))), shape=(len(missed), len(rows)))
    elastic = replace(
        milp,
        cost=np.append(milp.cost, price * ones),
        matrix=sparse.csr_array(sparse.hstack((milp.matrix, give))),
        lower=np.append(milp.lower, 0 * ones),
        upper=np.append(milp.upper, ones),
        integer=np.append(milp.integer, ones < 0),
    )
    found = solver(elastic, np.append(start, ones), effort).vector
    return None if found is None else formulation.unverified_plan(found[: len(start)])
