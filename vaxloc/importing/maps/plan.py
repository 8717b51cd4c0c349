"""The sheets of a plan that starts from a map, and an account of them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats
from vaxloc.base.errors import InputError, some
from vaxloc.importing.maps.features import HEALTH_FACILITIES, SETTLEMENTS, Feature, degrees, read_features
from vaxloc.reading.cells import Cell, Grid
from vaxloc.results.numbers import count, people
from vaxloc.roads import Watcher
from vaxloc.roads.extract import Extract, read_extract
from vaxloc.roads.globe import vectors
from vaxloc.roads.router import build_router
from vaxloc.roads.speeds import Travel
from vaxloc.study.schema import REGIONS, STATIONS

_RADIUS, _WEEKLY_SHARE = 30, 0.05
_SERVE_THE_MOST: dict[str, Cell] = {
    **{
        f"Objective {rank}": name
        for rank, name in enumerate(("people served", "stations", "physicians", "distance"), 1)
    },
    "Beyond radius": "nearest station",
}


@dataclass
class MapPlan:
    settings: dict[str, Cell]
    grids: list[Grid] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the terminal and the Start sheet
    credits: list[str] = field(default_factory=list)  # for the report
    caveats: list[str] = field(default_factory=list)


def plan_from_map(
    extract_file: Path, grid: Path | None, folder: Path, own: Collection[str], watcher: Watcher
) -> MapPlan:
    """Without the sheets that the planner has `own` tables for."""
    if grid:
        from vaxloc.importing.maps.grid import check_grid

        check_grid(grid)
    extract, whole_path = read_extract(extract_file, watcher), extract_file.resolve()
    beside = whole_path.relative_to(folder.resolve()) if whole_path.is_relative_to(folder.resolve()) else whole_path
    plan = MapPlan({"Roads file": beside.as_posix(), "Radius": _RADIUS})
    if beside.is_absolute():
        plan.notes.append(
            "The extract is in another folder, so Roads file has its whole path. To hand the plan on, put the extract "
            "beside it and leave only its name there."
        )
    features = [] if len(own) == 2 else read_features(extract_file, watcher)
    features = [each for each, is_in in zip(features, extract.covers(degrees(features)), strict=True) if is_in]
    places, sites = ([each for each in features if each.is_place == wanted] for wanted in (True, False))
    regions = [] if REGIONS.name in own else _add_regions(plan, places, grid, extract, watcher)
    stations = [] if STATIONS.name in own else _add_stations(plan, sites, places)
    if regions and stations and (cut_off := _cut_off(extract, degrees(regions), degrees(stations), watcher)):
        plan.settings |= _SERVE_THE_MOST
        plan.notes.append(
            f"No road leads to a station from {count(cut_off, 'region')}. So Objective 1 is people served, and the "
            "plan will name those who are left out. Beyond radius still sends all others to a station, however far."
        )
    placeholders = [f"Doses ({plan.settings['Doses']:,})"] if "Doses" in plan.settings else []
    plan.notes.append(f"Set your own {some([*placeholders, f'Radius ({_RADIUS} minutes by car)'])}.")
    return plan


def _add_regions(
    plan: MapPlan, places: list[Feature], grid: Path | None, extract: Extract, watcher: Watcher
) -> list[Feature]:
    if grid:
        regions = _from_grid(plan, places, grid, extract, watcher)
    else:
        regions = [place for place in places if place.type in SETTLEMENTS]
        if not regions:
            raise InputError("The extract names no town or village. Add --population GRID, or --regions FILE.")
        unknown = sum(place.population is None for place in regions)
        plan.credits.append("Places and their populations: OpenStreetMap.")
        plan.caveats.append("The populations are no census, and lack all who live between places.")
        plan.notes.append(
            f"Regions: {count(len(regions), 'place')}. OpenStreetMap gives no Population for "
            + f"{unknown:,} of them, nor for " * bool(unknown)
            + "those who live between places. For everyone, make the plan again with --population GRID."
        )
    regions.sort(key=lambda place: (-(place.population or 0), place.name, place.id))
    if total := sum(place.population or 0 for place in regions):
        plan.settings["Doses"] = max(round(float(f"{total * _WEEKLY_SHARE:.2g}")), 1)
    rows: list[list[Cell]] = [[p.id, p.name or None, p.population, p.latitude, p.longitude, p.type] for p in regions]
    plan.grids.append(Grid(REGIONS.name, [["ID", "Name", "Population", "Latitude", "Longitude", "Kind"], *rows]))
    return regions


def _from_grid(plan: MapPlan, places: list[Feature], grid: Path, extract: Extract, watcher: Watcher) -> list[Feature]:
    from vaxloc.importing.maps.people import COUNTRYSIDE, FAR, count_people

    counted = count_people(grid, places, extract, watcher)
    squares, total = (
        sum(each.type == COUNTRYSIDE for each in counted.regions),
        sum(each.population or 0 for each in counted.regions),
    )
    note = f"Regions: {people(total)} of {grid.name}, at {count(len(counted.regions) - squares, 'place')}"
    rural = f" and in {count(squares, 'square')} of {counted.square_km} km more than {FAR / 1000:g} km from any"
    plan.notes.append(f"{note}{rural * bool(squares)}. Check that total against your own.")
    plan.credits.append(f"Places: OpenStreetMap. People: the grid {grid.name}, added up to the nearest place.")
    if counted.beyond:
        plan.caveats.append(
            f"The plan lacks {people(counted.beyond)} of the population grid, who live outside the map."
        )
        plan.notes.append(f"The grid has {people(counted.beyond)} more outside the extract, who are not in the plan.")
    if re.search("_pd_|dens", grid.name, re.IGNORECASE):
        plan.notes.append("By its name the grid holds densities. It was read as people per cell: use a grid of counts.")
    return counted.regions


def _add_stations(plan: MapPlan, sites: list[Feature], places: list[Feature]) -> list[Feature]:
    """Returns those that the plan may use."""
    if not sites:
        raise InputError("The extract has no health facility, pharmacy, school or hall. Add --stations FILE.")
    near = [""] * len(sites)
    if places:
        nearest = KDTree(vectors(degrees(places))).query(vectors(degrees(sites)))[1]
        near = [f" near {places[at].name}" for at in np.asarray(nearest)]
    rows: list[list[Cell]] = [
        [
            site.id,
            site.name or f"Unnamed {site.type}{where}",
            site.type,
            site.latitude,
            site.longitude,
            site.address or None,
        ]
        for site, where in zip(sites, near, strict=True)
    ]
    rows.sort(key=lambda row: (row[2] not in HEALTH_FACILITIES, str(row[2]), str(row[1]), str(row[0])))
    plan.grids.append(Grid(STATIONS.name, [["ID", "Name", "Type", "Latitude", "Longitude", "Address"], *rows]))
    tally = Counter(str(row[2]) for row in rows)
    note = (
        f"Stations: {len(sites):,}, of the types {some([f'{kind} ({number:,})' for kind, number in tally.items()], 9)}."
    )
    used = [kind for kind in HEALTH_FACILITIES if kind in tally] or list(tally)
    if len(used) < len(tally):
        plan.settings["Station type"] = ", ".join(used)
        note += " Only the health facilities are used until you add the others to Station type."
    plan.notes.append(f"{note} The map does not say whether they are open and fit, or what they can take.")
    plan.credits.append("Stations: OpenStreetMap.")
    plan.caveats.append("The stations are as a map has them, which does not say whether they are open and fit.")
    return [site for site in sites if site.type in used]


def _cut_off(extract: Extract, regions: Floats, stations: Floats, watcher: Watcher) -> int:
    return int((~build_router(extract, Travel(), regions, stations, watcher).reaches_a_site()).sum())
