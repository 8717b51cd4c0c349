"""HiGHS, through highspy."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers.milp import NOTHING, Effort, Milp, Outcome

_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
# These pay where the relaxations take the time. A count's proof is a large tree, which needs all that they leave out.
_LEAN = {
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 10,
    "mip_pscost_minreliable": 3,
}


def solve(milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
    highs = _load(milp)
    options: dict[str, float | str] = {"time_limit": effort.clock.left, "objective_target": effort.enough}
    options |= {"mip_rel_gap": effort.gap, "mip_abs_gap": effort.step}
    if effort.nodes is not None:
        options["mip_max_nodes"] = effort.nodes
    if effort.aim in ("bound", "proof"):
        options |= _NO_HEURISTICS
        if not effort.is_count:
            options |= _LEAN | {"presolve": "off" if effort.is_close else "choose"}
    if effort.precise:
        options["mip_feasibility_tolerance"] = 1e-9
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def look_up(event: Any) -> None:
        if effort.exchange:
            effort.exchange.bound(min(event.data_out.mip_dual_bound, effort.cutoff))
        # HiGHS has an option for a cutoff, but warns that it misreads it in an integer program.
        if effort.clock.up or event.data_out.mip_dual_bound >= effort.cutoff:
            event.interrupt()

    def listen(event: Any) -> None:
        if effort.exchange and (vector := effort.exchange.newer()) is not None:
            event.data_in.setSolution(vector)

    highs.cbMipInterrupt.subscribe(look_up)
    if exchange := effort.exchange:
        highs.cbMipImprovingSolution.subscribe(lambda event: exchange.found(np.array(event.data_out.mip_solution)))
        highs.cbMipUserSolution.subscribe(listen)
    if _run(highs) == highspy.HighsStatus.kError:
        effort.on_failure(f"HiGHS: {highs.modelStatusToString(highs.getModelStatus())}")
        return NOTHING
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
        return Outcome(None, effort.cutoff)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return Outcome(np.array(highs.getSolution().col_value) if found else None, min(info.mip_dual_bound, effort.cutoff))


def solve_linear(milp: Milp, clock: Clock, *, vertex: bool = True) -> tuple[Floats, Floats] | None:
    """A best point, and each row's price. The interior point method is far quicker where many vertices tie."""
    if clock.up:
        return None
    highs = _load(replace(milp, integer=np.zeros_like(milp.integer)))
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("run_crossover", "on" if vertex else "off")
    highs.setOptionValue("time_limit", clock.left)
    for callback in (highs.cbIpmInterrupt, highs.cbSimplexInterrupt):
        callback.subscribe(lambda event: event.interrupt(clock.up))
    _run(highs)
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = highs.getSolution()
    return np.array(solution.col_value), np.array(solution.row_dual)


def _load(milp: Milp) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # The search has given this solve one core, and a second thread would wait for work by spinning on the other.
    highs.setOptionValue("threads", 1)
    highs.addVars(len(milp.cost), milp.lower, milp.upper)
    columns = np.arange(len(milp.cost), dtype=np.int32)
    highs.changeColsCost(len(columns), columns, milp.cost)
    highs.changeColsIntegrality(len(columns), columns, milp.integer.astype(np.uint8))
    highs.changeObjectiveOffset(milp.offset)
    _add_rows(highs, milp.matrix, milp.at_least, milp.at_most)
    return highs


def _run(highs: Any) -> Any:
    """HiGHS refuses where its last run on this thread, perhaps for another program, had another number of threads."""
    if (status := highs.run()) == highspy.HighsStatus.kError:
        highspy.Highs.resetGlobalScheduler(True)
        status = highs.run()
    return status


def _add_rows(highs: Any, rows: sparse.csr_array, at_least: Floats, at_most: Floats) -> None:
    highs.addRows(len(at_most), at_least, at_most, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)


class LinearRelaxation:
    """A program without its whole numbers, which is solved again from where it was as rows are added."""

    def __init__(self, milp: Milp) -> None:
        self._highs = _load(replace(milp, integer=np.zeros_like(milp.integer)))

    def require(self, rows: sparse.csr_array, at_least: Floats) -> None:
        _add_rows(self._highs, rows, at_least, np.full(len(at_least), np.inf))

    def solve(self, clock: Clock) -> Outcome:
        if clock.up:
            return NOTHING
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + clock.left)
        _run(self._highs)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return NOTHING
        return Outcome(np.array(self._highs.getSolution().col_value), self._highs.getInfo().objective_function_value)
