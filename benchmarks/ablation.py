"""Whether each method earns its place: a case that it is there for, with the whole portfolio and without that method.

Bold values are proven; the others have their gap, as a share of the value.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from unittest import mock

import contest
import everyday
import germany
import policy
import published
from beside_textbook import standing

import vaxloc
from vaxloc.engine.clock import Clock
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.lexicographic import optimize
from vaxloc.engine.search.portfolio import PORTFOLIO, Portfolio
from vaxloc.results.result import ObjectiveResult

COUNTS = ["stations", "physicians"]
AREAS = {
    "bavaria-spread": everyday.Area(
        "09",
        10_000,
        10,
        {
            "radius": 40,
            "max_stations": 90,
            "compare_by": "District",
            "min_stations_per_area": 10,
            "objectives": ["distance"],
        },
    ),
    "hesse-fair": everyday.Area(
        "06",
        10_000,
        12,
        {"radius": 20, "max_stations": 15, "compare_by": "County", "objectives": ["least share served"]},
    ),
}
WITNESSES = {
    "counting": "county",
    "small program": "county",
    "transportation": "nearest-practices",
    "set cover": "radius-50",
    "capacitated cover": "bavaria",
    "Lagrangian": "capacitated-capb-6000",
    "branch and bound": "capacitated-capb-6000",
    "maximal covering": "covering-NewYork-50",
    "Benders": "radius-50",
    "bisection": "centre-pmed16-5",
    "whole program": "hesse",
    "rerouting": "radius-50-counts",
    "covering": "radius-50",
    "descent": "bavaria",
    "interchange": "median-rl1304-100",
    "annealing": "lower-saxony-cost",
    "staffing": "radius-50",
    "single source": "single-source-yang6",
    "packing": "fewest-practices",
    "location-allocation": "fewest-practices",
    "regrouping": "capacitated-median-u724_200-200",
    "repair": "bavaria-spread",
    "greedy service": "few-practices",
    "reaching": "national-teams",
    "embedded search": "hesse-fair",
    "embedded proof": "national-95-median",
    "neighbourhoods": "single-source-yang11",
    "priced maxima": "rules-hesse-budget",
}


def cases(data: Path) -> dict[str, Callable[[], vaxloc.Study]]:
    departments = partial(_national, data, germany.health_departments)
    national = {
        "radius-50": partial(departments, radius=50),
        "radius-50-counts": partial(departments, radius=50, objectives=COUNTS),
        "nearest-practices": partial(_national, data, germany.practices, objectives=["distance"]),
        "fewest-practices": partial(_national, data, germany.practices, radius=50, objectives=["stations", "distance"]),
        "few-practices": partial(
            _national, data, germany.practices, radius=15, max_stations=1000, objectives=["people served"]
        ),
        "national-teams": partial(departments, radius=40, mobile_teams=100, objectives=["stations"]),
        "national-95-median": partial(
            departments, radius=50, serve_at_least=95, max_stations=100, objectives=["distance"]
        ),
    }
    states = {name: partial(everyday.regional, data, area, seed=1) for name, area in AREAS.items()}
    states |= everyday.cases(data, seed=1) | policy.cases(data, seed=1)
    return national | states | published.cases(data) | published.cases(data, "crowded")


def _national(data: Path, stations: Callable, **settings) -> vaxloc.Study:
    return vaxloc.Study(germany.municipalities(data), stations(data), doses=germany.DOSES, **settings)


def without(name: str, seconds: float, study: vaxloc.Study, start: Callable[[], None]) -> Iterator[contest.Answer]:
    """The method keeps its place, so that the others keep their seeds."""
    stand_ins = {each: replace(each, applies=lambda *_: False) for each in PORTFOLIO.methods if each.name == name}
    lists = vars(PORTFOLIO).values()
    portfolio = Portfolio(*(tuple(stand_ins.get(method, method) for method in methods) for methods in lists))

    def optimize_without(problem, objectives, budget, *rest):
        budget = replace(budget, search=partial(search, portfolio=portfolio), clock=Clock.of(seconds))
        return optimize(problem, objectives, budget, *rest)

    with mock.patch("vaxloc.planning.optimizing.optimize", optimize_without):
        result = contest.solved(study, start)
    answer = result.objectives
    if [objective.name for objective in answer] == COUNTS:
        travel = float(result.assignments["People"] @ result.assignments["Distance"])
        answer += (ObjectiveResult("distance", travel, None, False),)
    yield answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    germany.add_data_argument(parser)
    parser.add_argument("--methods", nargs="+", choices=WITNESSES, default=list(WITNESSES))
    parser.add_argument("--seconds", type=float, default=15)
    options = parser.parse_args()
    builders = cases(options.data)

    @cache
    def cells(case: str, name: str) -> str:
        run = contest.run(partial(without, name, options.seconds), builders[case], 3 * options.seconds)
        return f"{' / '.join(map(standing, run.objectives)) or 'no plan'} | {run.seconds:.1f}"

    print("| method | case | with it | s | without it | s |\n| --- | --- | ---: | ---: | ---: | ---: |")
    for name in options.methods:
        case = WITNESSES[name]
        print(f"| {name} | {case} | {cells(case, '')} | {cells(case, name)} |", flush=True)


if __name__ == "__main__":
    main()
