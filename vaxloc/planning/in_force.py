"""The Current plan, in the engine's numbers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, Mask, mask_of, ranks, whole_totals
from vaxloc.engine.model.fares import Fare
from vaxloc.planning.places import numbers


@dataclass(frozen=True, eq=False)
class InForce:
    """The journeys are those of the regions that have demand, in their order."""

    region: Ints
    station: Ints
    people: Ints
    is_used: Mask  # by station, also by regions without demand
    loads: Ints  # the same
    moving: Fare

    @staticmethod
    def of(rows: pd.DataFrame, regions: pd.DataFrame, stations: pd.DataFrame) -> InForce:
        region, station = numbers(regions, rows["Region"]), numbers(stations, rows["Station"])
        order = np.lexsort((station, region))
        region, station, given = region[order], station[order], rows["People"].to_numpy(float)[order]
        # Rows without People share what the region's other rows leave of its demand. The last is for those without.
        is_blank, place = np.isnan(given), np.where(region < 0, len(regions), region)
        people = np.nan_to_num(given).astype(np.int64)
        demand = np.append(regions["Demand"].to_numpy(np.int64), 0)
        left = np.maximum(demand - whole_totals(place, people, len(demand)), 0)[place[is_blank]]
        sharing = np.bincount(place[is_blank], minlength=len(demand))[place[is_blank]]
        people[is_blank] = left // sharing + (ranks(place[is_blank]) < left % sharing)
        is_used, loads = mask_of(station, len(stations)), whole_totals(station, people, len(stations))
        region, station, people = (each[region >= 0] for each in (region, station, people))
        return InForce(region, station, people, is_used, loads, Fare.for_leaving(region, station, len(regions)))
