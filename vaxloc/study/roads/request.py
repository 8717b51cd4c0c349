"""What a study asks of its Roads file. The file itself is read only when the journeys are needed."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from vaxloc.base.arrays import Mask
from vaxloc.base.errors import InputError, InputLog
from vaxloc.reading.cells import Grid, cell_text
from vaxloc.reading.layout.columns import Typed
from vaxloc.roads.speeds import Travel
from vaxloc.study.entries import Entry
from vaxloc.study.roads.speeds import OwnSpeeds, read_speeds
from vaxloc.study.scenarios.options import NO_FOLDER, Options, named_file
from vaxloc.study.settings import Settings


@dataclass(frozen=True, eq=False)
class RoadsFile:
    entry: Entry
    path: Path
    digest: str
    speeds: OwnSpeeds

    def travel(self, settings: Settings) -> Travel:
        return Travel(*settings.way_of_travel, self.speeds.get(settings.travel_by, ()))


@dataclass(frozen=True, eq=False)
class RoadRequest:
    file: RoadsFile
    regions: Typed
    stations: Typed
    travelling: Mask  # the regions from which anyone may come, in some scenario
    offered: Mask  # the stations to which they may go


def read_roads_file(
    speeds: Grid | None, options: Options, folder: Path | None, log: InputLog, *, by_motorbike: bool
) -> RoadsFile | None:
    if (entry := options.roads_file) is None:
        return None
    from vaxloc.roads.pbf import checked_digest

    own = read_speeds(speeds, options, log, by_motorbike=by_motorbike)
    try:
        if (path := named_file(cell_text(entry.value), entry, folder)) is None:
            raise InputError(str(NO_FOLDER))
        return RoadsFile(entry, path, checked_digest(path), own)
    except InputError as error:
        log.errors.append(entry.problem(str(error)))
        return None
