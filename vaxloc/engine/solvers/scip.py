"""SCIP, through PySCIPOpt."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_STAGE, Model
from pyscipopt.scip import Expr, ExprCons, Term

from vaxloc.base.arrays import Floats
from vaxloc.engine.solvers.milp import NOTHING, Effort, Milp, Outcome, interrupting

_ROWS_PER_LOOK_AT_CLOCK = 5000
_NODES_PER_REPORT = 100
_BEST_BOUND_FIRST = {
    "conflict/enable": False,
    "nodeselection/bfs/stdpriority": 10**6,
    "nodeselection/bfs/minplungedepth": 0,
    "nodeselection/bfs/maxplungedepth": 0,
    "separating/zerohalf/freq": 2,
    "separating/zerohalf/maxrounds": 2,
    "separating/zerohalf/maxbounddist": 1,
    "separating/zerohalf/maxroundsroot": 30,
}
_BRIEF_BRANCHING = {"maxreliable": 1, "inititer": 30, "initcand": 20}


def solve(milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
    model = Model()
    try:
        model.hideOutput()
        variables = _load(model, milp, effort)
        if effort.clock.up:
            return NOTHING
        _configure(model, effort)
        if start is not None:
            solution = model.createSol()
            for column in np.flatnonzero(start).tolist():
                model.setSolVal(solution, variables[column], start[column])
            model.addSol(solution)
        with interrupting(effort.clock, lambda: _interrupt(model)):
            try:
                cutoff = _optimize(model, milp, variables, effort)
            except Exception as error:  # PySCIPOpt raises nothing narrower for numerical trouble
                effort.on_failure(f"SCIP: {error!r}")
                return NOTHING
        return _outcome(model, variables, cutoff)
    finally:
        model.freeProb()


def _interrupt(model: Any) -> None:
    if model.getStage() != SCIP_STAGE.INITSOLVE:  # where SCIP would refuse, and print an error
        model.interruptSolve()


def _load(model: Any, milp: Milp, effort: Effort) -> list[Any]:
    kinds = np.select([~milp.integer, (milp.lower >= 0) & (milp.upper <= 1)], ["C", "B"], "I")
    columns = zip(milp.cost.tolist(), milp.lower.tolist(), milp.upper.tolist(), kinds.tolist(), strict=True)
    variables = [model.addVar("v", kind, lower, upper, cost) for cost, lower, upper, kind in columns]
    model.addObjoffset(milp.offset)
    terms = [Term(variable) for variable in variables]
    starts, members, weights = milp.matrix.indptr.tolist(), milp.matrix.indices.tolist(), milp.matrix.data.tolist()
    for row, (at_least, at_most) in enumerate(zip(milp.at_least.tolist(), milp.at_most.tolist(), strict=True)):
        if row % _ROWS_PER_LOOK_AT_CLOCK == 0 and effort.clock.up:
            break
        expression = Expr({terms[members[k]]: weights[k] for k in range(starts[row], starts[row + 1])})
        model.addCons(ExprCons(expression, None if at_least == -np.inf else at_least, at_most), "c")
    return variables


def _configure(model: Any, effort: Effort) -> None:
    if effort.aim == "plan":
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setSeparating(SCIP_PARAMSETTING.FAST)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
    if effort.aim in ("bound", "proof"):
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
    if effort.aim == "proof":
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_BEST_BOUND_FIRST)
    if effort.aim != "balanced":
        model.setParam("presolving/maxrestarts", 0)
    # Full strong branching spends nine tenths of the time on these programs, for little.
    model.setParams({f"branching/relpscost/{name}": value for name, value in _BRIEF_BRANCHING.items()})
    model.setParam("misc/catchctrlc", False)
    # Symmetry detection does not heed the time limit.
    model.setParam("misc/usesymmetry", 0)
    model.setParam("limits/time", min(effort.clock.left, 1e9))
    model.setParam("limits/gap", effort.gap)
    model.setParam("limits/absgap", effort.step)
    if np.isfinite(effort.cutoff):
        model.setObjlimit(effort.cutoff)
    if np.isfinite(effort.enough):
        model.setParam("limits/primal", effort.enough)
    if effort.precise:
        model.setParam("numerics/feastol", 1e-9)


def _optimize(model: Any, milp: Milp, variables: list[Any], effort: Effort) -> float:
    """A few nodes at a time where there is an exchange: a callback at each node would queue for the interpreter.

    Returns the cutoff, which a newer solution may have lowered.
    """
    nodes, most, cutoff, solutions = 0, effort.nodes or sys.maxsize, effort.cutoff, model.getNSols()
    while nodes < most:
        nodes = min(most, nodes + 1 + min(nodes // 2, _NODES_PER_REPORT)) if effort.exchange else most
        model.setParam("limits/totalnodes", nodes)
        model.optimizeNogil()
        if effort.exchange is None or model.getStatus() != "totalnodelimit":
            break
        effort.exchange.bound(min(_number(model.getDualbound()), cutoff))
        before, solutions = solutions, model.getNBestSolsFound()
        if solutions > before:
            effort.exchange.found(_best(model, variables))
        if (vector := effort.exchange.newer()) is not None and milp.value(vector) < cutoff:
            model.setObjlimit(cutoff := milp.value(vector))
    return cutoff


def _best(model: Any, variables: list[Any]) -> Floats:
    best = model.getBestSol()
    return np.array([model.getSolVal(best, variable) for variable in variables])


def _number(value: float) -> float:
    return value if abs(value) < 1e19 else float(np.sign(value) * np.inf)


def _outcome(model: Any, variables: list[Any], cutoff: float) -> Outcome:
    # Every variable is bounded, so "infeasible or unbounded" is the former.
    if model.getStatus() in ("infeasible", "inforunbd"):
        return Outcome(None, cutoff)
    return Outcome(_best(model, variables) if model.getNSols() else None, min(_number(model.getDualbound()), cutoff))
