"""Gurobi, where the planner has it."""

from __future__ import annotations

import gurobipy
import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.solvers import SolverUnavailable
from vaxloc.engine.solvers.milp import Effort, Milp, Outcome, interrupting


def solve(milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
            variables = model.addMVar(
                len(milp.cost), milp.lower, milp.upper, milp.cost, np.where(milp.integer, "I", "C")
            )
            model.addMConstr(milp.matrix, variables, np.where(np.isfinite(milp.at_least), "=", "<"), milp.at_most)
            model.ObjCon = milp.offset
            if start is not None:
                variables.Start = start
            options = {"TimeLimit": effort.clock.left, "MIPGap": effort.gap, "MIPGapAbs": effort.step, "Threads": 1}
            options |= {"Cutoff": effort.cutoff, "BestObjStop": effort.enough, "NodeLimit": effort.nodes or np.inf}
            if effort.precise:
                options |= {"FeasibilityTol": 1e-9, "IntFeasTol": 1e-9}
            for name, value in options.items():
                model.setParam(name, value)
            with interrupting(effort.clock, model.terminate):
                model.optimize()
            if model.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD, gurobipy.GRB.CUTOFF):
                return Outcome(None, effort.cutoff)
            return Outcome(variables.X if model.SolCount else None, min(model.ObjBound, effort.cutoff))
    except gurobipy.GurobiError as error:
        raise SolverUnavailable(str(error)) from error
