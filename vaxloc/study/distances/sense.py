"""Warnings about distances that are valid and yet probably wrong."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from vaxloc.base.errors import InputLog, some
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.numbers.units import converted
from vaxloc.study.checks.coordinates import kilometres, points_of
from vaxloc.study.schema import DISTANCES
from vaxloc.study.tables import Routes

_SAMPLE = 2000
# For each usual unit: the routers' own, what no journey takes per straight km, and what no nearest station is away.
_SUSPECT = {"km": ("metres", "m", 50, 1000), "min": ("seconds", "s", 40, 400)}


def note_stations_without_route(routes: Routes, stations: Ids, usable: NDArray[np.bool_], log: InputLog) -> None:
    lacking = usable.copy()
    lacking[routes.station] = False
    if lacking.any():
        names = some([quoted(stations.texts[position]) for position in np.flatnonzero(lacking)])
        log.note(f"No distance leads to {names}, so nobody can be sent there.", DISTANCES.name)


def note_unlikely_unit(routes: Routes, regions: Typed, stations: Typed, unit: str, log: InputLog) -> None:
    """OSRM and QGIS write seconds and metres, and do not say so."""
    usual = next((usual for usual in _SUSPECT if converted(1, unit, usual)), None)
    if usual is None or not np.isfinite(routes.distance).any():
        return
    name, symbol, per_km, nearest = _SUSPECT[usual]
    factor, sample = converted(1, unit, usual) or 1, slice(None, None, 1 + len(routes.distance) // _SAMPLE)
    straight = kilometres(points_of(regions)[routes.region[sample]], points_of(stations)[routes.station[sample]])
    if (apart := (straight > 1) & np.isfinite(routes.distance[sample])).any():
        rate = float(np.median(routes.distance[sample][apart] / straight[apart]))
        sign = f"they come to {rate:,.0f} {unit} for each km of straight line" if rate * factor > per_km else ""
    else:
        shortest = np.full(len(regions.frame), np.inf)
        np.minimum.at(shortest, routes.region, routes.distance)
        half = float(np.median(shortest[np.isfinite(shortest)]))
        sign = f"half the regions are {half:,.0f} {unit} or more from any station" if half * factor > nearest else ""
    if sign and converted(1, unit, symbol) != 1:
        mend = f'If they are {name}, add "({symbol})" to their heading.'
        log.note(f"The distances are read as {unit}, but {sign}. {mend}", DISTANCES.name)
