"""The Regions sheet from a map's places, a grid's people, or both, and what they leave out."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Mask
from vaxloc.base.errors import InputError
from vaxloc.importing.maps.areas import NOWHERE, STATE, Division, nearest
from vaxloc.importing.maps.draft import Draft, coordinates
from vaxloc.importing.maps.features import SETTLEMENTS, Feature, degrees
from vaxloc.importing.maps.grid import COARSE, Cells
from vaxloc.importing.maps.people import COUNTRYSIDE, FAR, POINT, count_people
from vaxloc.importing.maps.totals import scaled, tell_totals
from vaxloc.reading.cells import Cell
from vaxloc.roads.extract import Extract
from vaxloc.roads.globe import vectors
from vaxloc.study.schema import REGIONS
from vaxloc.text import listing, say, say_n, sentences

_OVERHANG = 0.01  # of the grid's people beyond the extract's box, from which the grid is of a larger area
# With so few of its people outside the areas, a grid is of those areas, and they live on islets that are not drawn.
_STRAYS, _OFFSHORE = 0.002, 30_000  # a share, and metres
_NAMED = 8


def from_places(draft: Draft, places: list[Feature], division: Division) -> list[Feature]:
    regions = division.labelled([place for place in places if place.type in SETTLEMENTS])
    if not regions:
        raise InputError(say("The extract names no town or village. Add --population GRID, or --regions FILE."))
    draft.credits.append(say("Places and their populations: OpenStreetMap."))
    draft.caveats.append(say("The populations are no census, and lack all who live between places."))
    if unknown := sum(place.population is None for place in regions):
        lacking = say(
            "OpenStreetMap gives no Population for {n} of them, nor for those who live between places.", n=unknown
        )
    else:
        lacking = say("OpenStreetMap gives no Population for those who live between places.")
    found = say_n("Regions: {n} place.", "Regions: {n} places.", len(regions))
    draft.notes.append(sentences(found, lacking, say("For everyone, make the plan again with --population GRID.")))
    return _add_sheet(draft, regions)


def from_extract(
    draft: Draft, grid: Cells, places: list[Feature], division: Division, extract: Extract
) -> list[Feature]:
    cells = _located(grid, division)
    is_inside = extract.covers(grid.degrees)
    # An extract ends at its area's border, well within its box. Beyond that border it has no roads.
    if grid.people[~is_inside].sum() > _OVERHANG * grid.people.sum():
        doubtful = np.flatnonzero(is_inside & (cells[STATE] == NOWHERE))
        is_inside[doubtful] = _is_mapped(extract, degrees(places), grid.degrees[doubtful])
    if not round(grid.people[is_inside].sum()):
        raise InputError(
            say("{file} has nobody within the extract. Download the grid of the same country.", file=grid.file)
        )
    regions = _add_people(draft, grid, cells[is_inside], places, division)
    _tell_of_empty_places(draft, grid, places, regions)
    if (n := round(grid.people[~is_inside].sum())) and grid.is_part:
        draft.warn(say("The plan lacks all whom the population grid has outside the map."))
    elif n:
        draft.warn(say("The plan lacks {n:people} whom the population grid has outside the map.", n=n))
    return regions


def from_areas(draft: Draft, grid: Cells, places: list[Feature], division: Division) -> list[Feature]:
    """The areas are the division's states."""
    cells = _located(grid, division)
    outside = np.flatnonzero(cells[STATE] == NOWHERE)
    if not grid.is_part and grid.people[outside].sum() < _STRAYS * grid.people.sum():
        cells.loc[cells.index[outside], STATE] = nearest(division.states, grid.degrees[outside], _OFFSHORE)
    is_inside = (cells[STATE] != NOWHERE).to_numpy()
    if not round(grid.people[is_inside].sum()):
        raise InputError(
            say("{file} has nobody within the areas. Download the grid of the same country.", file=grid.file)
        )
    regions = _add_people(
        draft, grid, cells[is_inside], [place for place in division.labelled(places) if place.state], division
    )
    if n := round(grid.people[outside][is_inside[outside]].sum()):
        draft.notes.append(say("The grid has {n:people} a little outside the areas. They count with the nearest.", n=n))
    if (n := round(grid.people[~is_inside].sum())) and grid.is_part:
        draft.notes.append(say("The grid's people outside the areas are left out."))
    elif n:
        draft.notes.append(say("The grid has {n:people} more outside the areas, whom the plan leaves out.", n=n))
    if cut := [area.name for area in division.states if not _is_covered(grid, area.shape)]:
        caveat = say("The population grid lacks all or part of {areas}.", areas=listing(cut, _NAMED))
        draft.warn(caveat, say("Use a grid that covers all the areas."))
    return regions


def _located(grid: Cells, division: Division) -> pd.DataFrame:
    return pd.DataFrame(grid.degrees, columns=POINT).assign(People=grid.people, **division.locate(grid.degrees))


def _add_people(
    draft: Draft, grid: Cells, cells: pd.DataFrame, places: list[Feature], division: Division
) -> list[Feature]:
    counted = count_people(scaled(cells, division), places, division)
    squares = sum(each.type == COUNTRYSIDE for each in counted.regions)
    values = {
        "total": sum(each.population or 0 for each in counted.regions),
        "places": say_n("{n} place", "{n} places", len(counted.regions) - squares),
        "squares": say_n("{n} square of {side} km", "{n} squares of {side} km", squares, side=counted.square_km),
    }
    if not places:
        found = say("Regions: {total:people} in {squares}.", **values)
        credit = say(
            "People: the grid {file}, added up in squares of {side} km.", file=grid.file, side=counted.square_km
        )
    else:
        if squares:
            found = say("Regions: {total:people} at {places}, and in {squares} away from them.", **values)
        else:
            found = say("Regions: {total:people} at {places}.", **values)
        credit = say("Places: OpenStreetMap. People: the grid {file}, added up to the nearest place.", file=grid.file)
    draft.notes.append(found)
    draft.credits.append(credit)
    if squares and counted.square_km > FAR / 1000:
        caveat = say(
            "The people of each square of {side} km count as living at one point, so their journeys can be wrong by "
            "several km.",
            side=counted.square_km,
        )
        draft.warn(caveat, say("A plan for a smaller area has smaller squares."))
    tell_totals(draft, cells, counted.regions, division)
    _tell_of_the_grid(draft, grid)
    return _add_sheet(draft, counted.regions)


def _add_sheet(draft: Draft, regions: list[Feature]) -> list[Feature]:
    regions = sorted(regions, key=lambda place: (-(place.population or 0), place.name, place.id))
    columns: dict[str, list[Cell]] = {"Population": [region.population for region in regions], **coordinates(regions)}
    if any(region.type != COUNTRYSIDE for region in regions):
        columns["Kind"] = [region.type for region in regions]
    draft.add_sheet(REGIONS.name, regions, columns)
    return regions


def _tell_of_the_grid(draft: Draft, grid: Cells) -> None:
    for mark, n in grid.marks.items():
        draft.notes.append(
            say_n(
                "{n} cell of {file} holds {mark}, which is a usual mark for an empty cell. It is not counted.",
                "{n} cells of {file} hold {mark}, which is a usual mark for an empty cell. They are not counted.",
                n,
                file=grid.file,
                mark=mark if mark < 1e10 else f"{mark:.3g}",
            )
        )
    if grid.published_metres > COARSE:
        caveat = say(
            "The population grid's cells are {km:whole} km wide. People were spread evenly within each, so shorter "
            "journeys are rough guesses.",
            km=grid.published_metres / 1000,
        )
        draft.warn(caveat, say("A grid with cells of 1 km or less is better."))
    if re.search("_pd_|dens", grid.file, re.IGNORECASE):
        note = say("By its name the grid holds densities. It was read as people per cell: use a grid of counts.")
        draft.notes.append(note)


def _tell_of_empty_places(draft: Draft, grid: Cells, places: list[Feature], regions: list[Feature]) -> None:
    """A hamlet may well be empty in a grid, but no town is."""
    counted = {region.id for region in regions}
    settlements = [place for place in places if place.type in SETTLEMENTS and place.id not in counted]
    settlements.sort(key=lambda place: (SETTLEMENTS.index(place.type), -(place.population or 0)))
    pairs = zip(settlements, grid.covers(degrees(settlements)), strict=True)
    if lacking := [place.name for place, is_covered in pairs if not is_covered or place.type in ("city", "town")]:
        caveat = say("The plan lacks {places}, where the population grid has nobody.", places=listing(lacking, _NAMED))
        draft.warn(caveat, say("If they belong to your area, use a grid that covers all of it."))


def _is_mapped(extract: Extract, places: Floats, cells: Floats) -> Mask:
    roads = extract.degrees(np.arange(0, len(extract.points), 1 + len(extract.points) // 2_000_000))
    mapped = KDTree(vectors(np.vstack([roads, places])))
    return np.isfinite(mapped.query(vectors(cells), distance_upper_bound=FAR)[0])


def _is_covered(grid: Cells, shape: Any) -> bool:
    """But for a strip along its border, which the grid's makers may have drawn differently."""
    if grid.covers(shapely.get_coordinates(shape)[:, ::-1]).all():
        return True
    west, south, east, north = shape.bounds
    x, y = (each.ravel() for each in np.meshgrid(np.linspace(west, east, 100), np.linspace(south, north, 100)))
    inside = np.column_stack([y, x])[shapely.intersects_xy(shape, x, y)]
    return bool((~grid.covers(inside)).sum() <= _OVERHANG * len(inside))
