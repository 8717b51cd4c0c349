"""The OR-Library p-median instances in the data folder: `orlib/optima.csv` and `orlib/pmed/*.txt`."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path


def p_median_optima(data: Path) -> dict[str, float]:
    published = pd.read_csv(data / "orlib" / "optima.csv")
    return dict(published.loc[published["family"] == "pmed", ["instance", "optimum"]].to_numpy())


def p_median(data: Path, name: str) -> tuple[np.ndarray, int]:
    """The shortest paths between all places, and how many stations may open."""
    table = np.loadtxt(data / "orlib" / "pmed" / f"{name}.txt", dtype=int)
    places, _, stations = table[0]
    roads = np.zeros((places, places))
    # Where a road is listed twice, the later line counts.
    for ends, length in zip(np.sort(table[1:, :2]) - 1, table[1:, 2], strict=True):
        roads[tuple(ends)] = length
    return shortest_path(roads, directed=False), int(stations)
