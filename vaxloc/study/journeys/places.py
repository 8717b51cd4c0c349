"""A study's regions and stations on the roads, and what is amiss with any of them, by its cell."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.base.errors import InputError, InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.roads import Watcher
from vaxloc.roads.cache import kept
from vaxloc.roads.extract import Extract, read_extract
from vaxloc.roads.router import Router, build_router
from vaxloc.roads.speeds import HOW, Travel
from vaxloc.study.checks.coordinates import points_of
from vaxloc.study.roads.request import RoadRequest
from vaxloc.study.tables import TeamRoads
from vaxloc.text import Few, formats, say, sentences

FAR_FROM_A_ROAD = 2000  # metres
_NAMED = 5


@dataclass(frozen=True, eq=False)
class Placed:
    """Some of a study's regions and stations, joined to the roads for one way of travel."""

    request: RoadRequest
    travel: Travel
    regions: Ints  # rows
    stations: Ints
    watcher: Watcher

    @cached_property
    def key(self) -> tuple[str, Travel, Floats, Floats]:
        request = self.request
        homes, sites = points_of(request.regions)[self.regions], points_of(request.stations)[self.stations]
        return request.file.digest, self.travel, homes, sites

    @cached_property
    def router(self) -> Router:
        return kept(Router, self.key, lambda: build_router(self._extract, *self.key[1:], self.watcher))

    def for_teams(self) -> TeamRoads:
        digest, travel, homes, sites = self.key
        points, request = np.vstack([homes, sites]), self.request
        key = digest, travel, points, points
        router = kept(Router, key, lambda: build_router(self._extract, travel, points, points, self.watcher))
        of_region, of_station = (np.full(len(typed.frame), -1) for typed in (request.regions, request.stations))
        of_region[self.regions], of_station[self.stations] = np.split(np.arange(len(points)), [len(homes)])
        return TeamRoads(router, travel, of_region, of_station)

    @cached_property
    def _extract(self) -> Extract:
        try:
            return read_extract(self.request.file.path, self.watcher)
        except InputError as error:
            raise InputError([self.request.file.entry.problem(str(error))]) from None

    def _sides(self) -> tuple[tuple[Typed, Ints, slice], ...]:
        """The regions and then the stations: their table, their rows, and their part of the router's arrays."""
        request, homes = self.request, len(self.regions)
        return (request.regions, self.regions, np.s_[:homes]), (request.stations, self.stations, np.s_[homes:])

    def refuse_outsiders(self) -> None:
        """Those that no scenario uses may lie anywhere."""
        file, problems = self.request.file, []
        for (typed, rows, side), is_used in zip(
            self._sides(), (self.request.travelling, self.request.offered), strict=True
        ):
            if not len(outside := rows[self.router.is_outside[side] & is_used[rows]]):
                continue
            points = points_of(typed)[outside]
            for row, point, is_swapped in zip(outside, points, self._extract.covers(points[:, ::-1]), strict=True):
                problem = say(
                    "{name} at {point} lies outside {file}.",
                    name=_label(typed, row),
                    point=f"{point[0]:g}, {point[1]:g}",  # as maps take it, in any language
                    file=file.path.name,
                )
                if is_swapped:
                    fix = say("Latitude and Longitude look swapped: change them round.")
                else:
                    fix = say("Correct its coordinates, or use a larger extract.")
                problems.append(typed.problem("Latitude", row, sentences(problem, fix), "outside"))
        if len(problems) == self.request.travelling.sum() + self.request.offered.sum():
            south, west, north, east = self._extract.box
            box = {"south": south, "west": west, "north": north, "east": east - 360 if east > 180 else east}
            message = say(
                "All regions and stations lie outside {file}, which covers latitudes {south} to {north} and longitudes "
                "{west} to {east}. Name their area's extract, or correct them.",
                file=file.path.name,
                **{edge: formats.decimal(degrees, 1) for edge, degrees in box.items()},
            )
            problems.insert(0, file.entry.problem(message))
        if problems:
            raise InputError(problems)

    def note_remote(self, log: InputLog) -> None:
        """Notes those with a long walk to the nearest road, the longest first."""
        for (typed, rows, side), walkers in zip(self._sides(), self.router.neighbours.T, strict=True):
            walk = self.router.walk[side]
            far = np.flatnonzero((np.isfinite(walk) | mask_of(walkers, len(walk))) & (walk > FAR_FROM_A_ROAD))
            if not len(far):
                continue
            far = far[np.argsort(-walk[far], kind="stable")]
            named = [_with_cell(typed, rows[at], walk[at]) for at in far[:_NAMED]]
            problem = say(
                "More than {km} km from any road or path that can be used {how}: {places}.",
                km=FAR_FROM_A_ROAD / 1000,
                how=HOW[self.travel.mode],
                places=Few(named, len(far)),
            )
            fix = say("Any journey includes that walk. If it is not real, check the coordinates.")
            log.notes.append(typed.problem("Latitude", rows[far[0]], sentences(problem, fix), "roads"))

    def note_cut_off(self, has_route: tuple[Mask, Mask], log: InputLog) -> None:
        """`has_route` is by row, for the regions and for the stations."""
        if off := [name for name in ("Ferries", "Tracks") if not getattr(self.travel, name.lower())]:
            fix = say("Check the coordinates, set {settings} to yes, or add a row to Distances.", settings=off)
        else:
            fix = say("Check the coordinates, or add a row to Distances.")
        for (typed, rows, _), found in zip(self._sides(), has_route, strict=True):
            if not (cut_off := rows[~found[rows]].tolist()):
                continue
            places, how = Few([_with_cell(typed, row) for row in cut_off[:_NAMED]], len(cut_off)), HOW[self.travel.mode]
            if typed is self.request.regions:
                problem = say("Cut off from every station {how}: {places}.", how=how, places=places)
            else:
                problem = say("Cut off from every region {how}: {places}.", how=how, places=places)
            log.notes.append(typed.problem("Latitude", cut_off[0], sentences(problem, fix), "roads"))


def _label(typed: Typed, row: int) -> str:
    return quoted(str(typed.frame["Name"].iat[row] or typed.frame["ID"].iat[row]))


def _with_cell(typed: Typed, row: int, walk: float = np.inf) -> str:
    name, cell = _label(typed, row), typed.table.address(row, typed.table.columns["Latitude"])
    if walk < np.inf:
        return say("{name} ({cell}, {km:measure} km)", name=name, cell=cell, km=walk / 1000)
    return f"{name} ({cell})"
