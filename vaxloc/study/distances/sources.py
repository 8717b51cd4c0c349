"""The planner's own distances: on the sheet, in the file that Settings names, and in those that scenarios name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from vaxloc.base.errors import InputError, InputLog
from vaxloc.reading.cells import Grid, cell_text, quoted
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.layout.headings import has_rows
from vaxloc.reading.numbers.units import standard_unit
from vaxloc.study.checks.needs import usable_stations
from vaxloc.study.distances.context import DistanceContext
from vaxloc.study.distances.file import read_distance_file
from vaxloc.study.distances.sense import note_false_zeros, note_stations_without_route, note_unlikely_unit
from vaxloc.study.distances.sheet import read_distances
from vaxloc.study.entries import Entry
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import NO_FOLDER, Options, named_file
from vaxloc.study.schema import DISTANCES
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Routes
from vaxloc.text import say


@dataclass
class OwnDistances:
    """Each table by the Distances file that names it, as typed; None stands for the sheet."""

    usual: str | None  # as Settings or --set has it
    tables: dict[str | None, Routes | None] = field(default_factory=dict)
    unread: set[str | None] = field(default_factory=set)  # for their errors

    def are_given(self, settings: Settings) -> bool:
        return self.tables.get(settings.distances_file) is not None or settings.distances_file in self.unread

    @property
    def others(self) -> dict[str | None, Routes | None]:
        return {name: routes for name, routes in self.tables.items() if name != self.usual}


def read_own_distances(
    grid: Grid | None,
    places: tuple[Typed | None, Typed | None],
    scenarios: tuple[Sequence[Declared], Sequence[Declared]],
    options: Options,
    folder: Path | None,
    log: InputLog,
) -> OwnDistances:
    """For the scenarios to solve, and for those that are saved. Problems count only where one to solve has them."""
    (regions, stations), (declared, as_saved) = places, scenarios
    own = OwnDistances(cell_text(options.distances_file.value) if options.distances_file else None)
    entries = {own.usual: options.distances_file}
    for each in (*declared, *as_saved):
        name = each.scenario.settings.distances_file
        entries.setdefault(name, each.entries["distances_file"] if name else None)
    if not (regions and stations and "ID" in regions.table.columns and "ID" in stations.table.columns):
        own.unread = {name for name in entries if name or has_rows(grid)}
        return own
    for name, entry in entries.items():
        users, keepers = ([d for d in some if d.scenario.settings.distances_file == name] for some in scenarios)
        heard = log if users or name == own.usual else InputLog()
        source = _Source(grid if name in (None, own.usual) else None, name, entry, folder)
        errors_before, first = len(heard.errors), next(iter([*users, *keepers, *declared]), None)
        network = _network(regions, stations, first, options)
        routes = own.tables[name] = source.read(network, heard)
        if len(heard.errors) > errors_before:
            own.unread.add(name)
        if routes is None or not users:
            continue
        if not network.has_roads:
            usable = np.any([usable_stations(each, stations.frame) for each in users], axis=0)
            note_stations_without_route(routes, network.stations, usable, log)
        if not log.errors:
            note_unlikely_unit(routes, regions, stations, network.style.distance_unit, log)
            note_false_zeros(routes, regions, stations, log)
            _check_other_units(routes, users, network, source, log)
    return own


def _network(regions: Typed, stations: Typed, first: Declared | None, options: Options) -> DistanceContext:
    return DistanceContext(
        Ids(regions, or_names=True),
        Ids(stations, or_names=True),
        replace(options.style, distance_unit=first.scenario.settings.distance_unit if first else "km"),
        options.chosen[DISTANCES],
        unit_is_set=first is not None and "distance_unit" in first.entries,
        has_roads=options.roads_file is not None,
    )


@dataclass(frozen=True)
class _Source:
    grid: Grid | None
    name: str | None
    entry: Entry | None  # where the file is named
    folder: Path | None

    def read(self, network: DistanceContext, log: InputLog) -> Routes | None:
        # The planner's own headings may be the file's, and not those of the empty sheet.
        on_sheet = network if self.entry is None and has_rows(self.grid) else replace(network, chosen={})
        routes = read_distances(self.grid, on_sheet, log) if self.grid else None
        if self.entry is None or self.name is None:
            if routes is not None and not len(routes.distance) and not log.errors:
                message = say("The rows hold no distance. Fill them in, or delete them to use straight lines.")
                log.error(message, DISTANCES.name)
            return routes
        path = named_file(self.name, self.entry, self.folder)
        if routes is not None and self.entry.cell:
            message = say("The Distances sheet is filled in too. Clear either this setting or the sheet's rows.")
        elif path is None:
            message = str(NO_FOLDER)
        else:
            try:
                errors_before = len(log.errors)
                routes = read_distance_file(path, network, log)
                if len(log.errors) > errors_before or (routes is not None and len(routes.distance)):
                    return routes
                message = say(
                    "{file} holds no distances. Fill it in, or clear this setting to use straight lines.",
                    file=path.name,
                )
            except InputError as error:
                message = str(error)
        log.errors.append(self.entry.problem(message))
        return None


def _check_other_units(
    routes: Routes, users: list[Declared], network: DistanceContext, source: _Source, log: InputLog
) -> None:
    """These scenarios share one table, so it must read the same in the unit of each, as plain numbers do."""
    first = network.style.distance_unit
    others = {standard_unit(d.scenario.settings.distance_unit): d for d in reversed(users)}
    for other in (other for unit, other in others.items() if unit != standard_unit(first)):
        unit, own = other.scenario.settings.distance_unit, InputLog()
        again = source.read(replace(network, style=replace(network.style, distance_unit=unit), unit_is_set=True), own)
        if network.has_roads or own.errors or again is None or not np.array_equal(again.distance, routes.distance):
            message = say(
                "Distance unit is {unit} here, but the distances were read in {first}, for the scenario {scenario}. "
                "Give all scenarios the same Distance unit.",
                unit=unit,
                first=first,
                scenario=quoted(users[0].scenario.name),
            )
            log.errors.append(other.problem("distance_unit", message))
