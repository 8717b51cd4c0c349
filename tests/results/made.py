"""Results made by hand, so that every figure in a test can be worked out on paper."""

import numpy as np
import pandas as pd

from vaxloc.results import tables
from vaxloc.results.result import Result
from vaxloc.study.settings import Scenario, Settings, Sweep

REGIONS = [
    ("007", "Ahorn", "West", 52.00, 10.00),
    ("r2", "Büchen", "West", 52.05, 10.20),
    ("r3", "Cedar", "East", 52.00, 10.60),
    ("r4", "Dune", "North", 52.30, 10.40),
    ("r5", "Empty Moor", "North", 52.35, 10.10),
]
STATIONS = [
    ("A", "West hall", "West", 52.01, 10.02, 0, np.nan),
    ("B", "East clinic", "East", 52.02, 10.55, 100, 450),
    ("C", "North school", "North", 52.28, 10.38, 0, np.nan),
]
# Region, station, people, distance. A has 600 people and B 400; 200 of B's come from other states.
TRIPS = [
    ("007", "A", 500, 2.0),
    ("r2", "A", 100, 12.0),
    ("r2", "B", 150, 24.0),
    ("r3", "B", 200, 4.0),
    ("r4", "B", 50, 33.0),
]
NEARER = [("007", "A", 500, 2.0), ("r2", "A", 250, 12.0), ("r3", "B", 200, 4.0), ("r4", "C", 50, 3.0)]


def made(trips=TRIPS, *, name="Base", regions=REGIONS, stations=STATIONS, idle=(), sweep=None, settings=None, **rest):
    """`idle` names stations that are open without people. The rest are fields of Result."""
    settings = Settings(**{"title": "Test county", **(settings or {})})
    region_names, loads = {row[0]: row[1] for row in regions}, dict.fromkeys(idle, 0)
    station_names = {row[0]: row[1] for row in stations}
    for _, station, people, _ in trips:
        loads[station] = loads.get(station, 0) + people
    each = settings.vaccinations_per_physician
    container = settings.doses_per_container or np.nan
    staffing = [
        (name, *row[:3], load, staff := -(-load // each), load / max(staff * each, 1), -load % container, "")
        for row in stations
        if (load := loads.get(row[0])) is not None
    ]
    rows = [(name, r, region_names[r], s, station_names[s], people, km, s, 0.0) for r, s, people, km in trips]
    return Result(
        Scenario(name, settings, sweep),
        **{"status": "optimal", **rest},
        assignments=pd.DataFrame(rows, columns=tables.ASSIGNMENTS.headings),
        staffing=pd.DataFrame(staffing, columns=tables.STAFFING.headings),
        regions=pd.DataFrame(regions, columns=tables.REGIONS.headings),
        stations=pd.DataFrame([(*row, 0.0) for row in stations], columns=tables.STATIONS.headings),
    )


def impossible(name="Too tight", sweep=None):
    reasons = ("Dune has no station within 1 km. Raise Radius.",)
    return Result(Scenario(name, Settings(title="Test county", radius=1), sweep), "infeasible", reasons=reasons)


def scattered(regions, stations, *, at=(51.0, 10.0), spread=2.0, seed=0, **rest):
    """Random regions around a point, each sent to the nearest of some random stations."""
    from scipy.spatial import KDTree

    random = np.random.default_rng(seed)
    homes, sites = (random.uniform(-spread, spread, (count, 2)) for count in (regions, stations))
    away, nearest = KDTree(sites).query(homes)

    def rows(prefix, offsets, *more):
        return [
            (
                f"{prefix}{n}",
                f"{prefix.upper()} {n}",
                "North" if y > 0 else "South",
                at[0] + y,
                (at[1] + x + 180) % 360 - 180,
                *more,
            )
            for n, (y, x) in enumerate(offsets.tolist())
        ]

    people = random.integers(1, 200, regions).tolist()
    trips = [(f"town{n}", f"site{nearest[n]}", people[n], 100 * float(away[n])) for n in range(regions)]
    return made(trips, regions=rows("town", homes), stations=rows("site", sites, 0, np.nan), **rest)


def swept(value, stations, km, *, setting="Radius", people=10, longest=90.0):
    """One plan of a sweep: 60 towns share the stations. One town travels `longest`, the others `km`."""
    towns = [(f"t{n}", "", "", 50 + n / 100, 8.0) for n in range(60)]
    sites = [(f"s{n}", "", "", 50 + n / 100, 8.1, 0, np.nan) for n in range(60)]
    trips = [(f"t{n}", f"s{n % stations}", people, km if n else longest) for n in range(60)]
    return made(trips, name=f"{setting} {value}", regions=towns, stations=sites, sweep=Sweep("Curve", setting, value))
