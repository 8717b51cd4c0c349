"""A plan that starts from a map or a population grid: which of its sheets come from where."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from vaxloc.base.arrays import Floats
from vaxloc.base.errors import InputError
from vaxloc.engine.model.objectives import DISTANCE, PEOPLE_SERVED, PHYSICIANS
from vaxloc.engine.model.objectives import STATIONS as FEWEST_STATIONS
from vaxloc.importing.maps import boundaries, regions
from vaxloc.importing.maps.areas import STATE, Division
from vaxloc.importing.maps.census import Census
from vaxloc.importing.maps.draft import Draft
from vaxloc.importing.maps.features import Feature, degrees, read_features, without_town_centres
from vaxloc.importing.maps.grid import COARSE, check_grid, read_cells
from vaxloc.importing.maps.own_sheets import points_of, with_areas
from vaxloc.importing.maps.polygons import areas_of
from vaxloc.importing.maps.stations import from_sites
from vaxloc.importing.sheets import ImportedSheet
from vaxloc.reading.cells import Cell, quoted
from vaxloc.roads import Watcher
from vaxloc.roads.date_line import narrowed
from vaxloc.roads.extract import Extract, read_extract
from vaxloc.roads.router import build_router
from vaxloc.roads.speeds import Travel
from vaxloc.text import listing, say

_RADIUS, _WEEKLY_SHARE = 30, 0.05
_ROUGH_COAST = 2000  # metres; published borders are simplified
_SERVE_THE_MOST: dict[str, Cell] = {
    "Objective 1": PEOPLE_SERVED.name,
    "Objective 2": FEWEST_STATIONS.name,
    "Objective 3": PHYSICIANS.name,
    "Objective 4": DISTANCE.name,
    "Beyond radius": "nearest station",
}


@dataclass(frozen=True)
class Sources:
    extract: Path | None
    grid: Path | None
    census: ImportedSheet | None
    regions: ImportedSheet | None  # with a grid, these are areas
    stations: ImportedSheet | None


@dataclass(frozen=True)
class _Map:
    extract: Extract
    places: list[Feature]
    sites: list[Feature]
    levels: boundaries.Levels


def draft_plan(sources: Sources, folder: Path, watcher: Watcher) -> tuple[Draft, list[ImportedSheet]]:
    """Also the planner's own sheets that go into the plan."""
    draft = Draft()
    census = Census.of(sources.census) if sources.census else None
    if sources.grid:
        check_grid(sources.grid)
    if sources.extract:
        map_ = _read_map(sources.extract, watcher)
        _name_the_extract(draft, sources.extract, folder)
    else:
        map_ = None
    own = [sources.stations] if sources.stations else []
    homes: list[Feature] = []
    if sources.grid and sources.regions:
        homes, division = _in_own_areas(draft, sources.regions, sources.grid, census, map_, watcher)
    elif map_ and sources.regions:
        own.insert(0, sources.regions)
        division = _division(draft, map_, points_of(sources.regions), None)
        if STATE in sources.regions.table.known:  # the map may spell them differently
            division = Division()
    elif map_:
        homes, division = _on_the_map(draft, map_, sources.grid, census, watcher)
    else:
        raise ValueError("A grid needs areas or a map.")
    if map_:
        sites = [] if sources.stations else from_sites(draft, division.labelled(map_.sites), map_.places)
        _add_first_settings(draft, map_.extract, homes, sites, watcher)
    return draft, [with_areas(sheet, division) for sheet in own]


def _read_map(path: Path, watcher: Watcher) -> _Map:
    extract = read_extract(path, watcher)
    features, borders = read_features(path, watcher)
    features = list(compress(features, extract.covers(degrees(features))))
    places = without_town_centres([each for each in features if each.is_place])
    return _Map(extract, places, [each for each in features if not each.is_place], boundaries.areas_by_level(borders))


def _name_the_extract(draft: Draft, extract: Path, folder: Path) -> None:
    path = extract.resolve()
    if path.is_relative_to(folder.resolve()):
        path = path.relative_to(folder.resolve())
    else:
        draft.notes.append(
            say(
                "The extract is in another folder, so Roads file has its whole path. To hand the plan on, put the "
                "extract beside it and leave only its name there."
            )
        )
    draft.settings |= {"Roads file": path.as_posix(), "Radius": _RADIUS}


def _in_own_areas(
    draft: Draft, sheet: ImportedSheet, grid: Path, census: Census | None, map_: _Map | None, watcher: Watcher
) -> tuple[list[Feature], Division]:
    areas, notes = areas_of(sheet.table)
    draft.notes.append(say("Areas: {n} from {table}.", n=len(areas), table=sheet.table.name))
    if census:
        areas, more = census.applied(areas)
        notes += [_source_of_totals(census.source, census.file), *more]
    elif "Population" in sheet.table.known:
        notes.append(_source_of_totals(sheet.table.known["Population"].source, sheet.table.name))
    shapes = [area.shape for area in areas]
    west, south, east, north = shapely.total_bounds(shapes)
    cells = read_cells(
        grid, narrowed(np.array([south, west, north, east]), shapely.get_coordinates(shapes)[:, 0]), watcher
    )
    division = Division(areas, reach=_ROUGH_COAST)
    homes = regions.from_areas(draft, cells, map_.places if map_ else [], division)
    used = ("ID", "Name", STATE, "Population", "Latitude", "Longitude")
    unused = [*(each for name, each in sheet.table.known.items() if name not in used), *sheet.table.own]
    if unused:
        columns = listing([quoted(column.heading) for column in unused], 5)
        notes.append(
            say("These columns of {table} are not in the plan: {columns}.", table=sheet.table.name, columns=columns)
        )
    draft.notes += notes
    return homes, division


def _on_the_map(
    draft: Draft, map_: _Map, grid: Path | None, census: Census | None, watcher: Watcher
) -> tuple[list[Feature], Division]:
    division = _division(draft, map_, degrees(map_.places or map_.sites), census)
    if grid is None:
        return regions.from_places(draft, map_.places, division), division
    cells = read_cells(grid, map_.extract.box, watcher)
    # The middle of a cell on the coast may lie in the sea.
    division = replace(division, reach=max(division.reach, min(cells.published_metres, COARSE)))
    return regions.from_extract(draft, cells, map_.places, division, map_.extract), division


def _division(draft: Draft, map_: _Map, points: Floats, census: Census | None) -> Division:
    """The areas that a census names become the states or the districts, whatever their level."""
    state, district = boundaries.chosen_levels(map_.levels, points)
    if census is None:
        return boundaries.division_of(map_.levels, state, district)
    if not map_.levels:
        raise InputError(say("The extract has no whole boundary for --census. Give the areas with --regions FILE."))
    usual = boundaries.division_of(map_.levels, state, None).states
    named = max(
        sorted(map_.levels),
        key=lambda level: (census.matches(boundaries.placed_in(usual, map_.levels[level])), level == state),
    )
    if state is None or named <= state:
        division = boundaries.division_of(map_.levels, named, district if named == state else state)
        areas, notes = census.applied(division.states)
        division = replace(division, states=areas)
    else:
        division = boundaries.division_of(map_.levels, state, named)
        areas, notes = census.applied(division.districts)
        division = replace(division, districts=areas)
    draft.notes += [_source_of_totals(census.source, census.file), *notes]
    return division


def _source_of_totals(column: str, table: str) -> str:
    return say("The areas' own totals are {column} in {table}.", column=column, table=table)


def _add_first_settings(
    draft: Draft, extract: Extract, homes: list[Feature], sites: list[Feature], watcher: Watcher
) -> None:
    if homes and sites:
        router = build_router(extract, Travel(), degrees(homes), degrees(sites), watcher)
        if cut_off := int((~router.reaches_a_site()).sum()):
            draft.settings |= _SERVE_THE_MOST
            draft.notes.append(
                say(
                    "No road leads to a station from {cut_off:regions}. So Objective 1 is people served, and the plan "
                    "will name those who are left out. Beyond radius still sends all others to a station, however far.",
                    cut_off=cut_off,
                )
            )
    if total := sum(home.population or 0 for home in homes):
        draft.settings["Doses"] = doses = max(round(float(f"{total * _WEEKLY_SHARE:.2g}")), 1)
        note = say("Set your own Doses ({doses}) and Radius ({radius} minutes by car).", doses=doses, radius=_RADIUS)
    else:
        note = say("Set your own Radius ({radius} minutes by car).", radius=_RADIUS)
    draft.notes.append(note)
