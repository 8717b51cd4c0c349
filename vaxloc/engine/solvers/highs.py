"""HiGHS, through highspy."""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np

from vaxloc.engine.arrays import Floats
from vaxloc.engine.solvers.milp import NOTHING, Effort, Milp, Outcome


def solve(milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
    if effort.clock.up:
        return NOTHING
    highs = _load(milp)
    options = {"time_limit": effort.clock.left, "mip_rel_gap": effort.gap, "mip_abs_gap": effort.step}
    options |= {"objective_bound": effort.cutoff, "objective_target": effort.enough}
    if effort.nodes is not None:
        options["mip_max_nodes"] = effort.nodes
    if effort.precise:
        options["mip_feasibility_tolerance"] = 1e-9
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def look_up(event: Any) -> None:
        if effort.watch:
            effort.watch(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        if effort.clock.up:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(look_up)
    if highs.run() == highspy.HighsStatus.kError:
        return NOTHING
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
        return Outcome(None, effort.cutoff)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return Outcome(np.array(highs.getSolution().col_value) if found else None, min(info.mip_dual_bound, effort.cutoff))


def _load(milp: Milp) -> Any:
    highs, matrix = highspy.Highs(), milp.matrix
    highs.setOptionValue("output_flag", False)
    highs.addVars(len(milp.cost), milp.lower, milp.upper)
    columns = np.arange(len(milp.cost), dtype=np.int32)
    highs.changeColsCost(len(columns), columns, milp.cost)
    highs.changeColsIntegrality(len(columns), columns, milp.integer.astype(np.uint8))
    highs.changeObjectiveOffset(milp.offset)
    rows = len(milp.at_most)
    highs.addRows(rows, milp.at_least, milp.at_most, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    return highs
