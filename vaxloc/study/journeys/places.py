"""A study's regions and stations on the roads, and what is amiss with any of them, by its cell."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.base.errors import InputError, InputLog, InputProblem, some
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.roads import Watcher
from vaxloc.roads.cache import kept
from vaxloc.roads.extract import Extract, read_extract
from vaxloc.roads.router import Router, build_router
from vaxloc.roads.speeds import HOW, Travel
from vaxloc.study.checks.coordinates import points_of
from vaxloc.study.roads.request import RoadRequest

FAR_FROM_A_ROAD = 2000  # metres
_NAMED = 5
_ROADS = {"car": "road for cars", "bicycle": "road or path for bicycles", "foot": "road or path"}


@dataclass(frozen=True, eq=False)
class Placed:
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

    @cached_property
    def _extract(self) -> Extract:
        try:
            return read_extract(self.request.file.path, self.watcher)
        except InputError as error:
            raise InputError([self.request.file.entry.problem(str(error))]) from None

    def _sides(self) -> tuple[tuple[Typed, Ints, slice], ...]:
        homes = len(self.regions)
        return (self.request.regions, self.regions, np.s_[:homes]), (
            self.request.stations,
            self.stations,
            np.s_[homes:],
        )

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
                mend = "Correct its coordinates, or use a larger extract."
                mend = "Latitude and Longitude look swapped: change them round." if is_swapped else mend
                message = f"{_label(typed, row)} at {point[0]:g}, {point[1]:g} lies outside {file.path.name}. {mend}"
                problems.append(_problem(typed, row, message, "outside"))
        if len(problems) == self.request.travelling.sum() + self.request.offered.sum():
            south, west, north, east = self._extract.box
            message = (
                f"All regions and stations lie outside {file.path.name}, which covers latitudes {south:.1f} to "
                f"{north:.1f} and longitudes {west:.1f} to {east:.1f}. Name their area's extract, or correct them."
            )
            problems.insert(0, file.entry.problem(message))
        if problems:
            raise InputError(problems)

    def note_remote(self, log: InputLog) -> None:
        for (typed, rows, side), walkers in zip(self._sides(), self.router.neighbours.T, strict=True):
            walk = self.router.walk[side]
            far = np.flatnonzero((np.isfinite(walk) | mask_of(walkers, len(walk))) & (walk > FAR_FROM_A_ROAD))
            far = far[np.argsort(-walk[far], kind="stable")]
            what = f"More than {FAR_FROM_A_ROAD / 1000:g} km from any {_ROADS[self.travel.mode]}"
            mend = "Any journey includes that walk. If it is not real, check the coordinates."
            _note(
                typed,
                rows[far].tolist(),
                what,
                mend,
                log,
                [f", {m / 1000:.1f} km" * (m < np.inf) for m in walk[far[:_NAMED]].tolist()],
            )

    def note_cut_off(self, has_route: tuple[Mask, Mask], log: InputLog) -> None:
        """`has_route` is by row, for the regions and for the stations."""
        without = [name for name in ("Ferries", "Tracks") if not getattr(self.travel, name.lower())]
        mend = (
            "Check the coordinates, " + f"set {some(without)} to yes, " * bool(without) + "or add a row to Distances."
        )
        for (typed, rows, _), found, others in zip(self._sides(), has_route, ("station", "region"), strict=True):
            _note(
                typed,
                rows[~found[rows]].tolist(),
                f"Cut off from every {others} {HOW[self.travel.mode]}",
                mend,
                log,
            )


def _label(typed: Typed, row: int) -> str:
    return quoted(str(typed.frame["Name"].iat[row] or typed.frame["ID"].iat[row]))


def _problem(typed: Typed, row: int, message: str, kind: str) -> InputProblem:
    return typed.table.problem(row, typed.table.columns["Latitude"], message, kind)


def _note(typed: Typed, rows: list[int], what: str, mend: str, log: InputLog, more: Sequence[str] = ()) -> None:
    if rows:
        column = typed.table.columns["Latitude"]
        named = [
            f"{_label(typed, row)} ({typed.table.address(row, column)}{detail})"
            for row, detail in zip(rows, more or [""] * _NAMED, strict=False)
        ]
        message = f"{what}: {some([*named, *rows[_NAMED:]], _NAMED)}. {mend}"
        log.notes.append(_problem(typed, rows[0], message, "roads"))
