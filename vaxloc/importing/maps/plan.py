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
from vaxloc.base.errors import InputError
from vaxloc.engine.model.objectives import DISTANCE, PEOPLE_SERVED, PHYSICIANS
from vaxloc.engine.model.objectives import STATIONS as FEWEST_STATIONS
from vaxloc.importing.maps.features import HEALTH_FACILITIES, SETTLEMENTS, Feature, degrees, read_features
from vaxloc.reading.cells import Cell, Grid
from vaxloc.roads import Watcher
from vaxloc.roads.extract import Extract, read_extract
from vaxloc.roads.globe import vectors
from vaxloc.roads.router import build_router
from vaxloc.roads.speeds import Travel
from vaxloc.study.schema import REGIONS, STATIONS
from vaxloc.text import formats, listing, say, say_n, sentences

_RADIUS, _WEEKLY_SHARE = 30, 0.05
_SERVE_THE_MOST: dict[str, Cell] = {
    "Objective 1": PEOPLE_SERVED.name,
    "Objective 2": FEWEST_STATIONS.name,
    "Objective 3": PHYSICIANS.name,
    "Objective 4": DISTANCE.name,
    "Beyond radius": "nearest station",
}


@dataclass
class MapContent:
    settings: dict[str, Cell]
    grids: list[Grid] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the terminal and the Start sheet
    credits: list[str] = field(default_factory=list)  # for the report
    caveats: list[str] = field(default_factory=list)


def plan_from_map(
    extract_file: Path, grid: Path | None, folder: Path, own: Collection[str], watcher: Watcher
) -> MapContent:
    """Without the sheets that the planner has `own` tables for."""
    if grid:
        from vaxloc.importing.maps.grid import check_grid

        check_grid(grid)
    extract, whole_path = read_extract(extract_file, watcher), extract_file.resolve()
    beside = whole_path.relative_to(folder.resolve()) if whole_path.is_relative_to(folder.resolve()) else whole_path
    plan = MapContent({"Roads file": beside.as_posix(), "Radius": _RADIUS})
    if beside.is_absolute():
        plan.notes.append(
            say(
                "The extract is in another folder, so Roads file has its whole path. To hand the plan on, put the "
                "extract beside it and leave only its name there."
            )
        )
    features = [] if len(own) == 2 else read_features(extract_file, watcher)
    features = [each for each, is_in in zip(features, extract.covers(degrees(features)), strict=True) if is_in]
    places, sites = ([each for each in features if each.is_place == wanted] for wanted in (True, False))
    regions = [] if REGIONS.name in own else _add_regions(plan, places, grid, extract, watcher)
    stations = [] if STATIONS.name in own else _add_stations(plan, sites, places)
    if regions and stations and (cut_off := _cut_off(extract, degrees(regions), degrees(stations), watcher)):
        plan.settings |= _SERVE_THE_MOST
        plan.notes.append(
            say(
                "No road leads to a station from {cut_off:regions}. So Objective 1 is people served, and the plan will "
                "name those who are left out. Beyond radius still sends all others to a station, however far.",
                cut_off=cut_off,
            )
        )
    if doses := plan.settings.get("Doses"):
        note = say("Set your own Doses ({doses}) and Radius ({radius} minutes by car).", doses=doses, radius=_RADIUS)
    else:
        note = say("Set your own Radius ({radius} minutes by car).", radius=_RADIUS)
    plan.notes.append(note)
    return plan


def _add_regions(
    plan: MapContent, places: list[Feature], grid: Path | None, extract: Extract, watcher: Watcher
) -> list[Feature]:
    if grid:
        regions = _from_grid(plan, places, grid, extract, watcher)
    else:
        regions = [place for place in places if place.type in SETTLEMENTS]
        if not regions:
            raise InputError(say("The extract names no town or village. Add --population GRID, or --regions FILE."))
        plan.credits.append(say("Places and their populations: OpenStreetMap."))
        plan.caveats.append(say("The populations are no census, and lack all who live between places."))
        if unknown := sum(place.population is None for place in regions):
            lacking = say(
                "OpenStreetMap gives no Population for {n} of them, nor for those who live between places.", n=unknown
            )
        else:
            lacking = say("OpenStreetMap gives no Population for those who live between places.")
        found = say_n("Regions: {n} place.", "Regions: {n} places.", len(regions))
        plan.notes.append(sentences(found, lacking, say("For everyone, make the plan again with --population GRID.")))
    regions.sort(key=lambda place: (-(place.population or 0), place.name, place.id))
    if total := sum(place.population or 0 for place in regions):
        plan.settings["Doses"] = max(round(float(f"{total * _WEEKLY_SHARE:.2g}")), 1)
    rows: list[list[Cell]] = [[p.id, p.name or None, p.population, p.latitude, p.longitude, p.type] for p in regions]
    plan.grids.append(Grid(REGIONS.name, [["ID", "Name", "Population", "Latitude", "Longitude", "Kind"], *rows]))
    return regions


def _from_grid(
    plan: MapContent, places: list[Feature], grid: Path, extract: Extract, watcher: Watcher
) -> list[Feature]:
    from vaxloc.importing.maps.people import COUNTRYSIDE, FAR, count_people

    counted = count_people(grid, places, extract, watcher)
    squares = sum(each.type == COUNTRYSIDE for each in counted.regions)
    values = {
        "total": sum(each.population or 0 for each in counted.regions),
        "file": grid.name,
        "places": say_n("{n} place", "{n} places", len(counted.regions) - squares),
    }
    if squares:
        found = say_n(
            "Regions: {total:people} of {file}, at {places} and in {n} square of {side} km more than {far} km from "
            "any.",
            "Regions: {total:people} of {file}, at {places} and in {n} squares of {side} km more than {far} km from "
            "any.",
            squares,
            side=counted.square_km,
            far=FAR / 1000,
            **values,
        )
    else:
        found = say("Regions: {total:people} of {file}, at {places}.", **values)
    plan.notes.append(sentences(found, say("Check that total against your own.")))
    credit = say("Places: OpenStreetMap. People: the grid {file}, added up to the nearest place.", file=grid.name)
    plan.credits.append(credit)
    if n := counted.beyond:
        plan.caveats.append(say("The plan lacks {n:people} whom the population grid has outside the map.", n=n))
        plan.notes.append(say("The grid has {n:people} more outside the extract, whom the plan leaves out.", n=n))
    if re.search("_pd_|dens", grid.name, re.IGNORECASE):
        note = say("By its name the grid holds densities. It was read as people per cell: use a grid of counts.")
        plan.notes.append(note)
    return counted.regions


def _add_stations(plan: MapContent, sites: list[Feature], places: list[Feature]) -> list[Feature]:
    """Returns those that the plan may use."""
    if not sites:
        raise InputError(say("The extract has no health facility, pharmacy, school or hall. Add --stations FILE."))
    near = [""] * len(sites)
    if places:
        nearest = KDTree(vectors(degrees(places))).query(vectors(degrees(sites)))[1]
        near = [places[at].name for at in np.asarray(nearest)]
    rows: list[list[Cell]] = [
        [site.id, _site_name(site, place), site.type, site.latitude, site.longitude, site.address or None]
        for site, place in zip(sites, near, strict=True)
    ]
    rows.sort(key=lambda row: (row[2] not in HEALTH_FACILITIES, str(row[2]), str(row[1]), str(row[0])))
    plan.grids.append(Grid(STATIONS.name, [["ID", "Name", "Type", "Latitude", "Longitude", "Address"], *rows]))
    tally = Counter(str(row[2]) for row in rows)
    types = listing([f"{kind} ({formats.whole(number)})" for kind, number in tally.items()], 9)
    notes = [say("Stations: {n}, of the types {types}.", n=len(sites), types=types)]
    used = [kind for kind in HEALTH_FACILITIES if kind in tally] or list(tally)
    if len(used) < len(tally):
        plan.settings["Station type"] = ", ".join(used)
        notes.append(say("Only the health facilities are used until you add the others to Station type."))
    notes.append(say("The map does not say whether they are open and fit, or what they can take."))
    plan.notes.append(sentences(*notes))
    plan.credits.append(say("Stations: OpenStreetMap."))
    plan.caveats.append(say("The stations are as a map has them, which does not say whether they are open and fit."))
    return [site for site in sites if site.type in used]


def _site_name(site: Feature, near: str) -> str:
    if site.name:
        return site.name
    if near:
        return say("Unnamed {type} near {place}", type=site.type, place=near)
    return say("Unnamed {type}", type=site.type)


def _cut_off(extract: Extract, regions: Floats, stations: Floats, watcher: Watcher) -> int:
    return int((~build_router(extract, Travel(), regions, stations, watcher).reaches_a_site()).sum())
