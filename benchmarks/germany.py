"""Germany's tables from the data folder, as frames that `vaxloc.Study` takes.

The data folder holds `germany/municipalities.csv`, `health_departments.csv`, `university_hospitals.csv` and
`states.geojson`; docs/paper.md lists their columns and sources. The practices and the tenfold districts are synthetic.
"""

from __future__ import annotations

import argparse
import os
from pathlib import Path

import numpy as np
import pandas as pd

DOSES = 500_000
PRACTICES = 56_000
KM_PER_DEGREE = 111.2


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    default = os.environ.get("VAXLOC_DATA")
    parser.add_argument(
        "data", type=Path, nargs="?" if default else None, default=default, help="the data folder (or set VAXLOC_DATA)"
    )


def municipalities(data: Path) -> pd.DataFrame:
    towns = _read(data, "municipalities")
    return _places(towns, "ags").assign(
        **{
            "Population": towns["population"],
            "Over 65": (towns["population"] * towns["share_65plus"]).round().astype(int),
            "Responsible station": towns["health_department_id"],
        }
    )


def health_departments(data: Path) -> pd.DataFrame:
    return _places(_read(data, "health_departments"), "id").assign(Type="health department")


def university_hospitals(data: Path) -> pd.DataFrame:
    """Sized by inpatient cases, since two of them publish no outpatient cases."""
    hospitals = _read(data, "university_hospitals")
    return _places(hospitals, "id").assign(Type="university hospital", Size=hospitals["inpatient_cases"])


def practices(data: Path, count: int = PRACTICES, seed: int = 1) -> pd.DataFrame:
    """Practices of one physician each, shared among the municipalities by population."""
    towns = _read(data, "municipalities")
    each, remainder = np.divmod(towns["population"].to_numpy() * count, towns["population"].sum())
    each[np.argsort(-remainder, kind="stable")[: count - each.sum()]] += 1
    sites = _scatter(towns, each, "P", seed)
    return _places(sites, "id").assign(Name="Practice in " + sites["name"], Type="practice", Capacity=250)


def districts(data: Path, parts: int = 10, seed: int = 1) -> pd.DataFrame:
    """Each municipality split into districts that share its population equally."""
    towns = _read(data, "municipalities")
    pieces = _scatter(towns, np.full(len(towns), parts), "D", seed)
    population = (pieces["population"] + pieces.index % parts) // parts
    return _places(pieces, "id").assign(Population=population)


def _read(data: Path, name: str) -> pd.DataFrame:
    path = Path(data, "germany", f"{name}.csv")
    if not path.is_file():
        raise SystemExit(f"{path} is missing. docs/paper.md says what the data folder holds.")
    return pd.read_csv(path, dtype={"ags": str, "id": str})


def _places(table: pd.DataFrame, key: str) -> pd.DataFrame:
    names = {key: "ID", "name": "Name", "state": "State", "latitude": "Latitude", "longitude": "Longitude"}
    return table[list(names)].rename(columns=names)


def _scatter(towns: pd.DataFrame, counts: np.ndarray, prefix: str, seed: int) -> pd.DataFrame:
    """Each town's row so many times, at random points of a disc with the town's area."""
    rows = towns.loc[towns.index.repeat(counts)].reset_index(drop=True)
    # Unlike Generator, RandomState promises the same numbers in every NumPy release.
    share, turn = np.random.RandomState(seed).random_sample((2, len(rows)))
    step = np.sqrt(share * rows["area_km2"].to_numpy() / np.pi) * np.exp(2j * np.pi * turn) / KM_PER_DEGREE
    return rows.assign(
        id=[f"{prefix}{number:06}" for number in range(1, len(rows) + 1)],
        latitude=(rows["latitude"] + step.imag).round(5),
        longitude=(rows["longitude"] + step.real / np.cos(np.radians(rows["latitude"]))).round(5),
    )
