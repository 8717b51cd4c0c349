"""vaxloc beside spopt (with HiGHS) on set covers, maximal covers and p-medians: time, peak memory and proofs.

Each contestant gets each case in a fresh process, one at a time. spopt is stopped at its cap and then counts as having
taken the cap, which can only understate vaxloc's lead. A row of several cases has the geometric mean of their times
and the largest of their peaks.
"""

from __future__ import annotations

import argparse
import contextlib
import math
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import contest
import germany
import numpy as np
import orlib
import pandas as pd

import vaxloc
from vaxloc.results.result import ObjectiveResult

# A contestant that heeds its time limit gets this long to hand over what it has.
HANDOVER_SECONDS = 1.5
VAXLOC_SECONDS = 60
COVERS = ("cover30", "cover50")
# The radius, and the stations that may open.
MAXIMAL_COVERS = {"most20": (20, 200), "most30": (30, 100), "most50": (50, 40)}
SIZES = ((100, 200), (300, 400), (500, 600), (700, 900))


@dataclass(frozen=True)
class Match:
    ours: contest.Run
    peers: contest.Run
    optimum: float | None  # as published


def study_of(data: Path, case: str, seconds: float) -> vaxloc.Study:
    rules = {"time_limit": seconds, "gap": 0}
    if case in COVERS:
        rules |= {"radius": int(case.removeprefix("cover")), "objective_1": "stations"}
    if case in MAXIMAL_COVERS:
        rules |= dict(zip(("radius", "max_stations"), MAXIMAL_COVERS[case], strict=True), objective_1="people served")
    if "radius" in rules:
        return vaxloc.Study(
            germany.municipalities(data), germany.health_departments(data), doses=germany.DOSES, **rules
        )
    matrix, stations = orlib.p_median(data, case)
    ids = [f"P{place}" for place in range(len(matrix))]
    tables = pd.DataFrame({"ID": ids, "Demand": 1}), pd.DataFrame({"ID": ids})
    distances = pd.DataFrame(matrix, ids, ids)
    return vaxloc.Study(*tables, distances=distances, max_stations=stations, objectives=["distance"], **rules)


def with_spopt(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[contest.Answer]:
    """It gets the matrix for free, with the pairs that the rules forbid set out of range."""
    import pulp
    from spopt.locate import LSCP, MCLP, PMedian

    from vaxloc.planning.setup import Setup

    settings = study.scenarios[0].settings
    problem = Setup.of(study.tables, settings).problem()
    pairs, matrix = problem.reach.pairs, np.full((len(problem.demand), len(problem.capacity)), 1e6)
    matrix[pairs.region, pairs.station] = np.minimum(pairs.distance, settings.radius or np.inf)
    start()
    began = time.monotonic()
    if settings.radius and settings.max_stations:
        model = MCLP.from_cost_matrix(matrix, problem.demand, settings.radius, settings.max_stations)
    elif settings.radius:
        model = LSCP.from_cost_matrix(matrix, settings.radius)
    else:
        model = PMedian.from_cost_matrix(matrix, problem.demand, settings.max_stations)
    left = max(0.1, settings.time_limit - (time.monotonic() - began))
    with contextlib.suppress(RuntimeError):  # spopt's word for a run that ends without a plan
        model.solve(pulp.HiGHS(msg=False, timeLimit=left, gapRel=0), results=False)
        value, bound = model.problem.objective.value(), abs(model.problem.solverModel.getInfo().mip_dual_bound)
        # Every plan's value is whole in these cases.
        yield (ObjectiveResult(settings.objective_1, value, bound, abs(value - bound) < 0.999),)


def capped(contestant: contest.Contestant, data: Path, case: str, cap: float) -> contest.Run:
    run = contest.run(contestant, partial(study_of, data, case, cap), cap + HANDOVER_SECONDS)
    return replace(run, seconds=cap, ended=run.ended or "overran") if run.seconds >= cap else run


def solved(run: contest.Run, optimum: float | None) -> bool:
    return run.proven and (optimum is None or math.isclose(run.objectives[0].value, optimum))


def cells(runs: list[contest.Run], optima: list[float | None]) -> list[str]:
    return [
        f"{sum(map(solved, runs, optima))} of {len(runs)}",
        f"{'>' if any(run.ended for run in runs) else ''}{geometric_mean(run.seconds for run in runs):.2f}",
        f"{max(run.megabytes for run in runs):,.0f}",
    ]


def told(run: contest.Run) -> str:
    found = "".join(f" for {each.value:,.0f} (bound {each.bound or math.nan:,.0f})" for each in run.objectives[:1])
    return f"{run.seconds:.2f} s{found}"


def speedup(matches: list[Match]) -> str:
    if all(match.ours.ended and match.peers.ended for match in matches):
        return "–"
    ratio = geometric_mean(match.peers.seconds / match.ours.seconds for match in matches)
    return f"{'>' if any(match.peers.ended for match in matches) else ''}{ratio:.1f}"


def label(case: str, places: int) -> str:
    if case in COVERS:
        return f"set cover, {case.removeprefix('cover')} km"
    if case in MAXIMAL_COVERS:
        return "maximal cover, {} km, {} stations".format(*MAXIMAL_COVERS[case])
    return "p-median, {} to {} places".format(*next(size for size in SIZES if places <= size[1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    germany.add_data_argument(parser)
    parser.add_argument("--cases", nargs="+", default=["*"], help="such as cover50 or 'pmed1?'")
    parser.add_argument("--cover-cap", type=float, default=180, help="seconds for spopt on a cover")
    parser.add_argument("--cap", type=float, default=15, help="seconds for spopt on a p-median")
    options = parser.parse_args()
    optima, rows = orlib.p_median_optima(options.data), defaultdict(list)
    for case in (*COVERS, *MAXIMAL_COVERS, *optima):
        if any(fnmatch(case, pattern) for pattern in options.cases):
            ours = capped(contest.with_vaxloc, options.data, case, VAXLOC_SECONDS)
            peers = capped(with_spopt, options.data, case, options.cap if case in optima else options.cover_cap)
            if ours.proven and peers.proven and not math.isclose(ours.objectives[0].value, peers.objectives[0].value):
                sys.exit(f"{case}: the two prove different optima, {ours.objectives[0]} and {peers.objectives[0]}")
            rows[label(case, ours.regions)].append(Match(ours, peers, optima.get(case)))
            print(f"{case}: vaxloc {told(ours)}, spopt {told(peers)}", file=sys.stderr)
    print("| cases | vaxloc proves | s | MB | spopt proves | s | MB | spopt / vaxloc |")
    print("| --- |" + " ---: |" * 7)
    for name, matches in rows.items():
        wanted = [match.optimum for match in matches]
        sides = *cells([match.ours for match in matches], wanted), *cells([match.peers for match in matches], wanted)
        print("|", " | ".join([name, *sides, speedup(matches)]), "|")
    if medians := [match for matches in rows.values() for match in matches if match.optimum is not None]:
        print(f"\nGeometric mean of spopt / vaxloc over {len(medians)} p-median instances: {speedup(medians)}")


if __name__ == "__main__":
    main()
