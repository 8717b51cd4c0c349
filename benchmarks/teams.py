"""Routes published instances beside their records and the bare router, and then an invented country.

    python benchmarks/teams.py DATA

The instances are those of Uchoa et al. (2017), laid on the equator at 20 m to their unit. The bare router is PyVRP with
its usual settings, on the instance's own distances. Both sides have one core and the same seconds.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from contest import Answer, run, solved

import vaxloc
from vaxloc.engine.model.sphere import EARTH_KM
from vaxloc.results import tables
from vaxloc.results.result import ObjectiveResult, table_of
from vaxloc.results.teams import fewest_teams, teams_used

UNIT_KM = 0.02
DEGREES = math.degrees(UNIT_KM / EARTH_KM)


def published(path: Path, seconds: float) -> vaxloc.Study:
    rows = pd.read_csv(path)
    places = pd.DataFrame(
        {
            "ID": rows["id"],
            "Demand": rows["demand"],
            "Latitude": (rows["y"] - 500) * DEGREES,
            "Longitude": 20 + rows["x"] * DEGREES,
        }
    )
    van = {"Team": "Van", "Base": rows["id"][0], "Number": len(rows), "People per day": rows["demand"][0]}
    return vaxloc.Study(
        places[1:],
        places[:1].drop(columns="Demand"),
        teams=[van | {"Speed": 200, "Hours per day": 24}],
        format_version=2,
        radius=0.001,
        split_regions=False,
        team_days=1,
        time_limit=seconds,
    )


def country(places: int, share: float | None) -> vaxloc.Study:
    """Villages in clusters over 600 by 600 km, with a clinic for every 25."""
    random = np.random.default_rng(0)
    towns = random.uniform(0, 5.4, (places // 25, 2))
    villages = np.repeat(towns, 25, axis=0) + random.normal(0, 0.12, (len(towns) * 25, 2))
    return vaxloc.Study(
        {"ID": range(len(villages)), "Demand": 1 + random.poisson(random.lognormal(2.9, 0.7, len(villages)))}
        | {"Latitude": villages[:, 0], "Longitude": 20 + villages[:, 1]},
        {"ID": range(len(towns)), "Latitude": towns[:, 0], "Longitude": 20 + towns[:, 1]},
        teams=[{"Team": "Bike", "People per day": 100, "Speed": 25, "Minutes per stop": 15, "Minutes per person": 2}],
        format_version=2,
        assignment="closest",
        radius=3,
        **({"serve_at_least": share} if share else {}),
    )


def with_routes(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    result = solved(study, start)
    km = float(np.nansum(table_of(result, tables.TEAM_DAYS)[["Kilometres", "Kilometres back"]].to_numpy(float)))
    yield (
        ObjectiveResult("km", km, None, False),
        ObjectiveResult("teams", teams_used(result), fewest_teams(result), False),
    )


def with_bare_router(path: Path, study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    rows = pd.read_csv(path)
    start()
    points, (capacity, *demands) = rows[["x", "y"]].to_numpy(float), rows["demand"].tolist()
    exact = np.linalg.norm(points[:, None] - points, axis=2)
    whole = np.round(exact).astype(np.int64)
    data = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in points],
        [pyvrp.Client(at, delivery=[demand]) for at, demand in enumerate(demands, 1)],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(len(demands), capacity=[capacity])],
        [whole],
        [0 * whole],
    )
    best = pyvrp.solve(data, MaxRuntime(study.scenarios[0].settings.time_limit), collect_stats=False).best
    tours = [[0, *(step.idx + 1 for step in route if step.is_client()), 0] for route in best.routes()]
    yield (ObjectiveResult("km", UNIT_KM * sum(exact[tour[:-1], tour[1:]].sum() for tour in tours), None, False),)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that has routing/best.csv and its instances")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--places", type=int, default=10_000, help="of the invented country; 0 leaves it out")
    arguments = parser.parse_args()
    print("| Instance | Record, km | vaxloc, % above | s | Bare PyVRP, % above | s |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, length in pd.read_csv(arguments.data / "routing/best.csv")[["instance", "length"]].to_numpy():
        path, record = arguments.data / "routing" / f"{name}.csv", length * UNIT_KM
        build = partial(published, path, arguments.seconds)
        runs = [run(side, build, 3 * arguments.seconds) for side in (with_routes, partial(with_bare_router, path))]
        cells = [f"{100 * (each.objectives[0].value / record - 1):.2f} | {each.seconds:.0f}" for each in runs]
        print(f"| {name} | {record:,.0f} | {' | '.join(cells)} |", flush=True)
    print("\n| Places | Target | Teams | At least | km | s | MB |\n| ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    for share in (None, 90) if arguments.places else ():
        found = run(with_routes, partial(country, arguments.places, share), 180)
        (km, teams), target = found.objectives, f"{share}%" if share else "everyone"
        figures = f"{teams.value} | {teams.bound} | {km.value:,.0f} | {found.seconds:.0f} | {found.megabytes:,.0f}"
        print(f"| {arguments.places:,} | {target} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
