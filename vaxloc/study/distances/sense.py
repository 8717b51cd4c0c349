"""Warnings about distances that are valid and yet probably wrong."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.numbers.units import converted
from vaxloc.study.checks.coordinates import kilometres, points_of
from vaxloc.study.schema import DISTANCES
from vaxloc.study.tables import Routes
from vaxloc.text import Message, say, sentences

_SAMPLE = 2000
# For each usual unit: the routers' own, what no journey takes per straight km, and what no nearest station is away.
_SUSPECT = {
    "km": ("m", 50, 1000, Message('If they are metres, add "(m)" to their heading.')),
    "min": ("s", 40, 400, Message('If they are seconds, add "(s)" to their heading.')),
}


def note_stations_without_route(routes: Routes, stations: Ids, usable: Mask, log: InputLog) -> None:
    lacking = usable.copy()
    lacking[routes.station] = False
    if lacking.any():
        names = [quoted(stations.texts[position]) for position in np.flatnonzero(lacking)]
        log.note(say("No distance leads to {names}, so nobody can be sent there.", names=names), DISTANCES.name)


def note_unlikely_unit(routes: Routes, regions: Typed, stations: Typed, unit: str, log: InputLog) -> None:
    """OSRM and QGIS write seconds and metres, and do not say so."""
    usual = next((usual for usual in _SUSPECT if converted(1, unit, usual)), None)
    if usual is None or not np.isfinite(routes.distance).any():
        return
    symbol, per_km, nearest, fix = _SUSPECT[usual]
    factor, sample = converted(1, unit, usual) or 1, slice(None, None, 1 + len(routes.distance) // _SAMPLE)
    straight = kilometres(points_of(regions)[routes.region[sample]], points_of(stations)[routes.station[sample]])
    if (apart := (straight > 1) & np.isfinite(routes.distance[sample])).any():
        rate = float(np.median(routes.distance[sample][apart] / straight[apart]))
        is_unlikely = rate * factor > per_km
        problem = say(
            "The distances are read as {unit}, but they come to {rate:whole} {unit} for each km of straight line.",
            unit=unit,
            rate=rate,
        )
    else:
        shortest = np.full(len(regions.frame), np.inf)
        np.minimum.at(shortest, routes.region, routes.distance)
        half = float(np.median(shortest[np.isfinite(shortest)]))
        is_unlikely = half * factor > nearest
        problem = say(
            "The distances are read as {unit}, but half the regions are {far:whole} {unit} or more from any station.",
            unit=unit,
            far=half,
        )
    if is_unlikely and converted(1, unit, symbol) != 1:
        log.note(sentences(problem, fix), DISTANCES.name)
