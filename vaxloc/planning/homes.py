"""The region in which each station is taken to lie: the nearest."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.roads.globe import vectors
from vaxloc.study.tables import Routes, Tables


def nearest_regions(tables: Tables, routes: Routes | None, with_demand: Ints) -> Ints:
    """A row of Regions for each row of Stations, or -1. By coordinates if all with demand have them, else by routes."""
    nearest = np.full(len(tables.stations), -1)
    (regions, is_placed), (sites, has_place) = _points(tables.regions), _points(tables.stations)
    has_place &= is_placed[with_demand].all() and is_placed.any()
    rank = np.argsort(np.argsort(tables.regions["ID"].to_numpy(object)))  # so that no tie depends on the rows' order
    if has_place.any():
        rows = np.flatnonzero(is_placed)[np.argsort(rank[is_placed])]
        nearest[has_place] = rows[KDTree(regions[rows], balanced_tree=False).query(sites[has_place])[1]]
    if routes is not None and not has_place.all():
        shortest = np.full(len(nearest), np.inf)
        np.minimum.at(shortest, routes.station, routes.distance)
        shortest[has_place | np.isinf(shortest)] = np.nan
        ties = np.flatnonzero(routes.distance == shortest[routes.station])
        ties = ties[np.argsort(rank[routes.region[ties]])]
        stations, first = np.unique(routes.station[ties], return_index=True)
        nearest[stations] = routes.region[ties[first]]
    return nearest


def _points(places: pd.DataFrame) -> tuple[Floats, Mask]:
    points = vectors(places[["Latitude", "Longitude"]].to_numpy(float))
    return points, np.asarray(np.isfinite(points).all(axis=1))
