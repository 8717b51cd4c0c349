"""What Min stations per area and the sheet Areas ask of each area of Compare by."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, Ints, Mask, whole_totals
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.restrictions.areas import PhysiciansByArea, StationsByArea
from vaxloc.reading.names import fold
from vaxloc.study.schema import AREAS
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Tables

MIN_STATIONS, MAX_STATIONS, MAX_PHYSICIANS = LIMITS = tuple(column.name for column in AREAS.columns[1:])


@dataclass(frozen=True, eq=False)
class AreaLimits:
    """Of the areas that have demand, or a row on the sheet."""

    names: pd.Index[str]
    of_station: Ints  # its place among the names; after the last for a station in none
    row: Ints  # on the sheet, or -1
    cells: dict[str, Floats]  # by column of the sheet; NaN for a blank
    follows_setting: Mask
    fewest: Ints

    @staticmethod
    def of(tables: Tables, settings: Settings, with_demand: set[str], hosts: NDArray[np.object_]) -> AreaLimits:
        """`hosts` is each station's area."""
        sheet = pd.DataFrame(columns=["Area", *LIMITS]) if tables.areas is None else tables.areas
        rows = {fold(name): row for row, name in enumerate(sheet["Area"].tolist())}
        known = {*tables.regions[settings.area_column].tolist(), *hosts} - {""}
        names = pd.Index(sorted(area for area in known if area in with_demand or fold(area) in rows), dtype=object)
        place = names.get_indexer(pd.Index(hosts, dtype=object))
        row = np.array([rows.get(fold(area), -1) for area in names], np.int64)
        cells = {column: np.append(sheet[column].to_numpy(float), np.nan)[row] for column in LIMITS}
        follows = np.isnan(cells[MIN_STATIONS]) & names.isin(with_demand)
        fewest = np.where(follows, settings.min_stations_per_area, np.nan_to_num(cells[MIN_STATIONS])).astype(np.int64)
        return AreaLimits(names, np.where(place < 0, len(names), place).astype(np.int64), row, cells, follows, fewest)

    def sums(self, amounts: Ints | Mask) -> Ints:
        """Over each area's stations."""
        return whole_totals(self.of_station, amounts, len(self.names) + 1)[:-1]

    def restrictions(self, people: int) -> Iterator[Restriction]:
        none = np.zeros(len(self.names) + 1, np.int64)
        if self.fewest.any() or np.isfinite(self.cells[MAX_STATIONS]).any():
            most = self._most(MAX_STATIONS, len(self.of_station))
            yield StationsByArea(self.of_station, np.append(self.fewest, 0), most)
        if np.isfinite(self.cells[MAX_PHYSICIANS]).any():
            yield PhysiciansByArea(self.of_station, none, self._most(MAX_PHYSICIANS, people))

    def _most(self, column: str, ample: int) -> Ints:
        most: Ints = np.fmin(np.append(self.cells[column], ample), ample).astype(np.int64)
        return most
