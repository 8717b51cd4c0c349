"""Warnings about distances that are valid and yet probably wrong."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.numbers.units import converted
from vaxloc.study.checks.coordinates import kilometres, points_of
from vaxloc.study.schema import DISTANCES
from vaxloc.study.tables import Routes
from vaxloc.text import Message, say, say_n, sentences

_SAMPLE = 2000
# For each usual unit: the routers' own, what hardly any journey takes per straight km, and what
# hardly any nearest station is away.
_SUSPECT = {
    "km": ("m", 50, 300, Message('If they are metres, add "(m)" to their heading.')),
    "min": ("s", 35, 180, Message('If they are seconds, add "(s)" to their heading.')),
}


# What no journey undercuts per straight km, and what such numbers may be.
_TOO_SHORT = {
    "km": (0.9, Message('That is shorter than the straight line. If they are miles, add "(miles)" to their heading.')),
    "min": (0.25, Message('Nobody drives so fast. If they are hours, add "(h)" to their heading.')),
}
_FAR_APART = 10  # km, at which a region and a station are not in one place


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
    straight = _straight(routes, sample, regions, stations)
    is_real = np.isfinite(routes.distance) & (routes.distance > 0) & ~np.isin(routes.distance, routes.stand_ins)
    if (apart := (straight > 1) & is_real[sample]).any():
        rate = float(np.median(routes.distance[sample][apart] / straight[apart]))
        is_unlikely = rate * factor > per_km
        problem = say(
            "The distances are read as {unit}, but they come to {rate} {unit} for each km of straight line.",
            unit=unit,
            rate=round(rate) if rate > 10 else float(f"{rate:.2g}"),
        )
        if rate * factor < _TOO_SHORT[usual][0] and factor == 1:
            is_unlikely, fix = True, _TOO_SHORT[usual][1]
    elif not is_real.any():
        return
    else:
        shortest = np.full(len(regions.frame), np.inf)
        np.minimum.at(shortest, routes.region, np.where(is_real | (routes.distance == 0), routes.distance, np.inf))
        half = float(np.median(shortest[np.isfinite(shortest)]))
        is_unlikely = half * factor > nearest
        problem = say(
            "The distances are read as {unit}, but half the regions are {far:whole} {unit} or more from any station.",
            unit=unit,
            far=half,
        )
    if is_unlikely and converted(1, unit, symbol) != 1:
        log.note(sentences(problem, fix), DISTANCES.name)


def note_false_zeros(routes: Routes, regions: Typed, stations: Typed, log: InputLog) -> None:
    """A formula that finds nothing shows 0, and some routers write it for no route. A plan would favour such pairs."""
    zeros = np.flatnonzero(routes.distance == 0)
    straight = _straight(routes, zeros, regions, stations)
    if count := int((straight > _FAR_APART).sum()):
        worst = int(np.nanargmax(straight))
        problem = say_n(
            "The distance from {region} to {station} is 0, but they lie {far:whole} km apart.",
            "{n} pairs that lie far apart have the distance 0. {region} and {station} are {far:whole} km apart.",
            count,
            region=quoted(regions.frame["ID"].iloc[routes.region[zeros[worst]]]),
            station=quoted(stations.frame["ID"].iloc[routes.station[zeros[worst]]]),
            far=straight[worst],
        )
        log.note(sentences(problem, say('If there is no route, replace the 0 with "no route".')), DISTANCES.name)


def _straight(routes: Routes, which: slice | Ints, regions: Typed, stations: Typed) -> Floats:
    return kilometres(points_of(regions)[routes.region[which]], points_of(stations)[routes.station[which]])
