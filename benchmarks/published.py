"""Published location instances, one for each row of `literature/optima.csv` or `crowded.csv` in the data folder."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import orlib
import pandas as pd
from scipy.spatial.distance import cdist

import vaxloc

SECONDS = 30
TABLES = ("optima", "crowded")
# The published covering values take the Earth to be larger than vaxloc does.
KM_PER_PUBLISHED_METRE = 6371.0088 / 6_378_100


def cases(data: Path, table: str = "optima") -> dict[str, Callable[[], vaxloc.Study]]:
    return {name: partial(_BUILDERS[row["problem"]], data, row) for name, row in _rows(data, table).items()}


def best_known(data: Path) -> dict[str, float]:
    return {name: float(row["value"]) for table in TABLES for name, row in _rows(data, table).items()}


def _rows(data: Path, table: str) -> dict[str, dict[str, str]]:
    rows = _read(data, table, dtype=str, keep_default_na=False).to_dict("records")
    return {"-".join("{problem} {instance} {stations} {capacity}".format(**row).split()): row for row in rows}


def _read(data: Path, name: str, **options) -> pd.DataFrame:
    path = data / "literature" / f"{name}.csv"
    if not path.is_file():
        raise SystemExit(f"{path} is missing. docs/paper.md says what the data folder holds.")
    return pd.read_csv(path, **options)


def _covering(data: Path, row: dict[str, str]) -> vaxloc.Study:
    places = _read(data, row["instance"])
    sites = pd.DataFrame(
        {"ID": _ids("P", len(places)), "Latitude": places["latitude"], "Longitude": places["longitude"]}
    )
    return vaxloc.Study(
        sites.assign(Demand=places["demand"].astype(int)),
        sites,
        objectives=["coverage"],
        coverage_distance=float(row["radius"]) * KM_PER_PUBLISHED_METRE,
        max_stations=int(row["stations"]),
        time_limit=SECONDS,
    )


def _centre(data: Path, row: dict[str, str]) -> vaxloc.Study:
    matrix, _ = orlib.p_median(data, row["instance"])
    return _study(matrix, 1, {}, objectives=["longest distance"], max_stations=int(row["stations"]), gap=0)


def _median(data: Path, row: dict[str, str]) -> vaxloc.Study:
    points = _read(data, row["instance"])[["x", "y"]]
    return _study(np.floor(cdist(points, points)), 1, {}, objectives=["distance"], max_stations=int(row["stations"]))


def _capacitated_median(data: Path, row: dict[str, str]) -> vaxloc.Study:
    places = _read(data, row["instance"])
    lengths, stations = cdist(places[["x", "y"]], places[["x", "y"]]), {"Capacity": places["capacity"].astype(int)}
    rules = {"objectives": ["distance"], "max_stations": int(row["stations"]), "split_regions": False}
    return _study(lengths, places["demand"].to_numpy(int), stations, **rules)


def _warehouses(data: Path, row: dict[str, str], *, split: bool) -> vaxloc.Study:
    customers, sites = _read(data, row["instance"]), _read(data, f"{row['instance']}_sites")
    capacity = int(row["capacity"]) if row["capacity"] else sites["capacity"].astype(int)
    stations = {"Capacity": capacity, "Opening cost": sites["opening_cost"]}
    costs, demand = customers[sites["site"].astype(str)].to_numpy(float), customers["demand"].to_numpy(int)
    return _study(costs, demand, stations, objectives=["cost"], cost_per_person_km=1, split_regions=split)


def _study(costs: np.ndarray, demand: np.ndarray | int, stations: dict, **settings) -> vaxloc.Study:
    """The instances price a whole region's journey, and vaxloc one person's."""
    regions = pd.DataFrame({"ID": _ids("R", costs.shape[0]), "Demand": demand})
    sites = pd.DataFrame({"ID": _ids("S", costs.shape[1]), **stations})
    distances = pd.DataFrame(costs / regions[["Demand"]].to_numpy(), list(regions["ID"]), list(sites["ID"]))
    return vaxloc.Study(regions, sites, distances=distances, time_limit=SECONDS, **settings)


def _ids(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number:04}" for number in range(count)]


_BUILDERS = {
    "covering": _covering,
    "centre": _centre,
    "median": _median,
    "capacitated median": _capacitated_median,
    "single source": partial(_warehouses, split=False),
    "capacitated": partial(_warehouses, split=True),
}
