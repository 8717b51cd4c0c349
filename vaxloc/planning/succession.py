"""Who takes over from a station that can no longer work. Stations and regions are in the engine's numbers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, whole_totals
from vaxloc.engine.model.eligibility import closest
from vaxloc.planning.places import ids, names, numbers
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.roads.globe import vectors
from vaxloc.study.own_values import has_own, key_of
from vaxloc.study.schema import SUCCESSOR
from vaxloc.text import Plural


def remoteness(setup: Setup, station: int) -> Floats:
    """It rises with each station's distance: in a straight line, or else from this one's nearest region."""
    points = vectors(setup.stations[["Latitude", "Longitude"]].to_numpy(float))
    far: Floats = np.nan_to_num(np.linalg.norm(points - points[station], axis=1), nan=np.inf)
    home = setup.numbering[0][setup.homes[station]] if setup.homes[station] >= 0 else -1
    if np.isfinite(far[setup.stations["Usable"]]).all() or home < 0:
        return far
    return setup.routes.distance(np.full(len(far), home), np.arange(len(far)))


class Heirs:
    """Of stations that stop in the same week."""

    def __init__(self, setup: Setup, is_over: Mask, is_open: Mask) -> None:
        self.setup, self.is_over = setup, is_over
        self.is_open = is_open & ~is_over & (setup.stations["Capacity"] != 0).to_numpy()
        self._nearest: Ints | None = None
        self._named = np.full(len(is_over), -1)
        if has_own(setup.stations, SUCCESSOR):
            self._named = numbers(setup.stations, setup.stations[key_of(SUCCESSOR)])

    def named(self, station: int) -> int:
        """Its Successor, or that one's if it is over too; or -1."""
        seen = {station}
        while (station := int(self._named[station])) >= 0 and station not in seen:
            if not self.is_over[station]:
                return station
            seen.add(station)
        return -1

    def of(self, station: int, regions: Ints, people: Ints) -> int:
        """Without a named one: the open station that is nearest to most of its people, or else to itself; or -1."""
        if (named := self.named(station)) >= 0 or not self.is_open.any():
            return named
        if not people.any():
            open_ones = np.flatnonzero(self.is_open)
            return int(open_ones[remoteness(self.setup, station)[open_ones].argmin()])
        if self._nearest is None:
            pairs, self._nearest = closest(self.setup.allowed.only(self.is_open)), np.full(len(self.setup.regions), -1)
            self._nearest[pairs.region] = pairs.station
        nearest = self._nearest[regions]
        taken = whole_totals(nearest[nearest >= 0], people[nearest >= 0], len(self.is_open))
        return int(taken.argmax()) if taken.any() else -1


def handed_on(setup: Setup, region: Ints, station: Ints, people: Ints) -> Ints:
    """The stations of a fixed plan, where those whose last week is over have given way to their heirs."""
    has_ended = setup.stations["ID"].isin(setup.settings.ended_stations).to_numpy()
    if not has_ended[station].any():
        return station
    is_used = np.isin(np.arange(len(has_ended)), station) & setup.stations["Usable"].to_numpy()
    heirs, now = Heirs(setup, has_ended | ~setup.stations["Offered"].to_numpy(), is_used), station.copy()
    for ended in np.unique(station[has_ended[station]]).tolist():
        own = station == ended
        if (heir := heirs.of(ended, region[own], people[own])) >= 0:
            now[own] = heir
    return now


def free_later(setup: Setup, opened: Mask) -> Iterator[Finding]:
    stations = setup.stations
    successors = stations[key_of(SUCCESSOR)].tolist() if has_own(stations, SUCCESSOR) else []
    is_later = stations["ID"].isin(setup.settings.later_stations) & stations["Offered"] & ~opened
    if len(rows := np.flatnonzero(is_later & ~stations["ID"].isin(successors))):
        message = Plural(
            "{n} station becomes free later, and is not used: {names}. To use it, name it as a Successor, or plan "
            "again once it is free.",
            "{n} stations become free later, and are not used: {names}. To use them, name them as a Successor, or plan "
            "again once they are free.",
            len(rows),
            names=names(stations, rows),
        )
        yield Finding.of("free later", Severity.NOTE, message, stations=ids(stations, rows))
