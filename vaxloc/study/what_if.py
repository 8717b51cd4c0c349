"""The tables as a scenario's Open, Close and Move leave them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from vaxloc.reading.layout.columns import Ids
from vaxloc.study.own_values import BETWEEN_IDS, has_own, key_of
from vaxloc.study.scenarios.places import ends_of
from vaxloc.study.schema import MUST_GO_TO, REGIONS, STATIONS
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Tables


def as_asked(tables: Tables, settings: Settings) -> Tables:
    if not (settings.open or settings.close or settings.move):
        return tables
    stations = tables.stations.assign(Status=statuses(tables.stations, settings))
    return replace(tables, stations=stations, regions=_with_moves(tables.regions, stations, settings))


def statuses(stations: pd.DataFrame, settings: Settings) -> pd.Series[str]:
    status = stations["Status"].copy()
    status.iloc[rows_named(stations, settings.open)] = "must open"
    status.iloc[rows_named(stations, settings.close)] = "closed"
    return status


def rows_named(stations: pd.DataFrame, names: tuple[str, ...]) -> list[int]:
    if not names:
        return []
    ids = Ids.of_frame(stations, STATIONS.name)
    return [row for row in map(ids.find, names) if row >= 0]


def moves(regions: pd.DataFrame, stations: pd.DataFrame, named: Iterable[str]) -> list[tuple[int, int]]:
    """The row of each region and of its station."""
    homes, sites = Ids.of_frame(regions, REGIONS.name), Ids.of_frame(stations, STATIONS.name)
    pairs = (ends_of(move, homes, sites) for move in named)
    return [(homes.find(pair[0]), sites.find(pair[1])) for pair in pairs if pair]


def _with_moves(regions: pd.DataFrame, stations: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """A region that is moved to several stations may use any of them."""
    if not settings.move:
        return regions
    wanted: dict[int, set[str]] = {}
    for region, station in moves(regions, stations, settings.move):
        wanted.setdefault(region, set()).add(stations["ID"].iloc[station])
    cells = regions[key_of(MUST_GO_TO)].tolist() if has_own(regions, MUST_GO_TO) else [""] * len(regions)
    for region, ids in wanted.items():
        cells[region] = BETWEEN_IDS.join(sorted(ids))
    return regions.assign(**{key_of(MUST_GO_TO): pd.Series(cells, regions.index, dtype=str)})
