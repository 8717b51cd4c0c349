"""vaxloc beside spopt (with HiGHS) and beside the printed program (with SCIP): time, peak memory, value and gap.

Each contestant gets each case in a fresh process, one at a time. Its time runs from the data in memory to the answer,
so it includes building the model but not importing libraries or reading files. A peer is stopped at its cap and then
counts as having taken the cap, which can only understate vaxloc's lead.
"""

from __future__ import annotations

import argparse
import contextlib
import multiprocessing
import time
from dataclasses import dataclass
from fnmatch import fnmatch
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import geometric_mean

import germany
import numpy as np
import orlib
import pandas as pd
import psutil

import vaxloc

# A peer that heeds its time limit gets this long to hand over what it has.
HANDOVER_SECONDS = 1.5


@dataclass
class Run:
    seconds: float
    megabytes: float
    value: float | None = None
    bound: float | None = None
    capped: bool = False

    def cells(self) -> list[str]:
        gap = None if self.value is None or self.bound is None else max(0, self.value - self.bound) / self.value
        return [
            f"{'>' * self.capped}{self.seconds:.2f}",
            f"{self.megabytes:,.0f}",
            "none" if self.value is None else f"{self.value:,.0f}",
            "" if gap is None or gap > 1 else f"{gap:.1%}",
        ]


def study_of(data: Path, case: str, seconds: float) -> vaxloc.Study:
    rules = {"time_limit": seconds, "gap": 0}
    if case.startswith("cover"):
        places = germany.municipalities(data), germany.health_departments(data)
        radius = int(case.removeprefix("cover"))
        return vaxloc.Study(*places, doses=germany.DOSES, radius=radius, objectives=["stations"], **rules)
    matrix, stations = orlib.p_median(data, case)
    ids = [f"P{place}" for place in range(len(matrix))]
    tables = pd.DataFrame({"ID": ids, "Demand": 1}), pd.DataFrame({"ID": ids})
    distances = pd.DataFrame(matrix, ids, ids)
    return vaxloc.Study(*tables, distances=distances, max_stations=stations, objectives=["distance"], **rules)


def setup_of(study: vaxloc.Study):
    from vaxloc.planning.setup import Setup

    return Setup.of(study.tables, study.scenarios[0].settings)


def with_vaxloc(study: vaxloc.Study, start) -> tuple:
    import vaxloc.engine.solvers.scip
    import vaxloc.planning.optimizing
    import vaxloc.running

    start()
    (objective,) = vaxloc.solve(study)[0].objectives
    return objective.value, objective.bound


def with_printed_program(study: vaxloc.Study, start) -> tuple:
    from vaxloc.engine.clock import Clock
    from vaxloc.engine.plain import solve_as_printed
    from vaxloc.engine.solvers import scip

    start()
    settings = study.scenarios[0].settings
    clock, setup = Clock.of(settings.time_limit), setup_of(study)
    _, steps = solve_as_printed(setup.problem(), [(setup.goal(settings.objective_1), 0)], scip.solve, clock)
    return steps[0] if steps else (None, None)


def with_spopt(study: vaxloc.Study, start) -> tuple:
    """It gets the matrix for free, with the pairs that the rules forbid set out of range."""
    import pulp
    from spopt.locate import LSCP, PMedian

    settings, problem = study.scenarios[0].settings, setup_of(study).problem()
    pairs, matrix = problem.reach.pairs, np.full((problem.regions, problem.stations), 1e6)
    matrix[pairs.region, pairs.station] = np.minimum(pairs.distance, settings.radius or np.inf)
    start()
    began = time.monotonic()
    if settings.radius:
        model = LSCP.from_cost_matrix(matrix, settings.radius)
    else:
        model = PMedian.from_cost_matrix(matrix, problem.demand, settings.max_stations)
    left = max(0.1, settings.time_limit - (time.monotonic() - began))
    with contextlib.suppress(RuntimeError):  # spopt's word for a run that ends without a plan
        model.solve(pulp.HiGHS(msg=False, timeLimit=left, gapRel=0), results=False)
        return model.problem.objective.value(), model.problem.solverModel.getInfo().mip_dual_bound
    return None, None


CONTESTANTS = {"vaxloc": with_vaxloc, "spopt": with_spopt, "printed": with_printed_program}


def contest(name: str, data: Path, case: str, cap: float, pipe: Connection) -> None:
    began = []

    def start() -> None:
        pipe.send(None)
        began.append(time.perf_counter())

    answer = CONTESTANTS[name](study_of(data, case, cap), start)
    pipe.send((time.perf_counter() - began[0], *answer))
    pipe.recv()


def run(name: str, data: Path, case: str, cap: float) -> Run:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=contest, args=(name, data, case, cap, theirs))
    child.start()
    theirs.close()
    try:
        ours.recv()
        watched, deadline = psutil.Process(child.pid), time.monotonic() + cap + HANDOVER_SECONDS
        peak = watched.memory_info().rss
        while not ours.poll(0.02) and time.monotonic() < deadline:
            peak = max(peak, watched.memory_info().rss)
        seconds, value, bound = ours.recv() if ours.poll() else (cap, None, None)
        return Run(min(seconds, cap), peak / 1e6, value, bound, seconds >= cap)
    finally:
        child.kill()
        child.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    germany.add_data_argument(parser)
    parser.add_argument("--cases", nargs="+", default=["*"], help="such as cover50 or 'pmed1?'")
    parser.add_argument("--cover-cap", type=float, default=180, help="seconds for spopt on a set cover")
    parser.add_argument("--cap", type=float, default=15, help="seconds for the peers otherwise")
    parser.add_argument("--printed-every", type=int, default=10, help="run the printed program on every Nth p-median")
    options = parser.parse_args()
    optima, ratios = orlib.p_median_optima(options.data), {}
    print("| case | optimum |", *(f"{name} s | MB | value | gap |" for name in CONTESTANTS), "spopt / vaxloc |")
    print("| --- |" + " ---: |" * (2 + 4 * len(CONTESTANTS)))
    for case in ("cover30", "cover50", *optima):
        if not any(fnmatch(case, pattern) for pattern in options.cases):
            continue
        ours = run("vaxloc", options.data, case, 60)
        peer = run("spopt", options.data, case, options.cap if case in optima else options.cover_cap)
        skipped = case in optima and list(optima).index(case) % options.printed_every
        printed = [""] * 4 if skipped else run("printed", options.data, case, options.cap).cells()
        ratios[case] = peer.seconds / ours.seconds
        optimum = f"{optima[case]:,.0f}" if case in optima else ""
        cells = [case, optimum, *ours.cells(), *peer.cells(), *printed, f"{'>' * peer.capped}{ratios[case]:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)
    if medians := [ratio for case, ratio in ratios.items() if case in optima]:
        print(
            f"\nGeometric mean of spopt / vaxloc over {len(medians)} p-median instances: {geometric_mean(medians):.1f}"
        )


if __name__ == "__main__":
    main()
