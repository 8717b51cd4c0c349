"""A planner's problems: one county or state, with minimums and capacities. The towns are real, the halls invented."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import germany
import numpy as np
import pandas as pd

import vaxloc

SECONDS = 60


@dataclass(frozen=True)
class Area:
    key: str  # how its municipalities' official keys begin
    hall_from: int  # the inhabitants that a town needs to offer a hall
    doses_per_thousand: int
    settings: dict
    bounded: bool = True


AREAS = {
    "county": Area("07232", 900, 60, {"radius": 15}),
    "district": Area("093", 5000, 20, {"radius": 20}),
    "hesse": Area("06", 10_000, 12, {"radius": 20}),
    "westphalia-median": Area("05", 20_000, 10, {"radius": 40, "max_stations": 60, "objectives": ["distance"]}),
    "thuringia-centre": Area("16", 4000, 12, {"max_stations": 18, "objectives": ["longest distance", "distance"]}),
    "wuerttemberg-plain": Area("08", 8000, 12, {"radius": 20}, bounded=False),
    "lower-saxony-cost": Area(
        "03", 12_000, 12, {"radius": 35, "cost_per_physician": 4000, "cost_per_person_km": 0.6, "objectives": ["cost"]}
    ),
    "palatinate-coverage": Area(
        "07",
        5000,
        12,
        {"radius": 40, "max_stations": 30, "coverage_distance": 10, "objectives": ["coverage", "distance"]},
    ),
    "saxony-unsplit": Area("14", 8000, 5, {"radius": 35, "split_regions": False}),
    "bavaria": Area("09", 10_000, 10, {"radius": 30}),
}


def cases(data: Path, seed: int) -> dict[str, Callable[[], vaxloc.Study]]:
    states = {name: partial(regional, data, area, seed) for name, area in AREAS.items()}
    return states | {"national-capacity": partial(_national, data)}


def regional(data: Path, area: Area, seed: int) -> vaxloc.Study:
    towns, halls, doses = places(data, area, seed)
    return vaxloc.Study(towns, halls, doses=doses, time_limit=SECONDS, **area.settings)


def places(data: Path, area: Area, seed: int) -> tuple[pd.DataFrame, pd.DataFrame, int]:
    """The towns, the halls and the doses."""
    towns = germany.municipalities(data).drop(columns="Responsible station")
    towns = towns[towns["ID"].str.startswith(area.key)]
    towns = towns.assign(County=towns["ID"].str[:5], District=towns["ID"].str[:3])
    halls = _halls(towns[towns["Population"] >= area.hall_from], seed)
    if not area.bounded:
        halls = halls.drop(columns=["Minimum", "Capacity"])
    return towns, halls, int(towns["Population"].sum()) * area.doses_per_thousand // 1000


def _halls(towns: pd.DataFrame, seed: int) -> pd.DataFrame:
    """One near each town's centre, and one more for every 100,000 inhabitants. Cities have larger ones."""
    hosts = towns.loc[towns.index.repeat(1 + towns["Population"] // 100_000)]
    # Unlike Generator, RandomState promises the same numbers in every NumPy release.
    random, count = np.random.RandomState(seed), len(hosts)
    in_town, in_city = random.choice([1000, 2000, 3000], count), random.choice([3000, 4000, 6000], count)
    capacity = np.where(hosts["Population"] < 50_000, in_town, in_city)
    return pd.DataFrame(
        {
            "ID": [f"H{number:04}" for number in range(1, count + 1)],
            "Latitude": (hosts["Latitude"].to_numpy() + random.uniform(-0.02, 0.02, count)).round(5),
            "Longitude": (hosts["Longitude"].to_numpy() + random.uniform(-0.03, 0.03, count)).round(5),
            "Minimum": 500,
            "Capacity": capacity,
            "Opening cost": 8000 + 4 * capacity + 100 * random.randint(40, size=count),
        }
    )


def _national(data: Path) -> vaxloc.Study:
    """The paper's health departments, of which every third is large."""
    departments = germany.health_departments(data).assign(Capacity=5000)
    departments.loc[::3, "Capacity"] = 12_000
    rules = {"radius": 50, "capacity_rule": "whole physicians", "time_limit": SECONDS}
    return vaxloc.Study(germany.municipalities(data), departments, doses=germany.DOSES, **rules)
