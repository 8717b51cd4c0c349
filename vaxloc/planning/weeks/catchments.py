"""Each group's willing people, at the stations of a plan."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, Mask, run_starts, totals
from vaxloc.engine.model.demand import share_doses
from vaxloc.engine.model.eligibility import closest
from vaxloc.planning.frames import without_people
from vaxloc.planning.setup import Setup
from vaxloc.results.figures import positions
from vaxloc.results.result import MOBILE, Result
from vaxloc.results.tables import JOINING
from vaxloc.study.own_values import are_visit_only
from vaxloc.study.tables import Tables


@dataclass(frozen=True, eq=False)
class Catchments:
    sites: int
    region: Ints  # these three are by pair of a row of Regions and a site that it uses
    station: Ints
    parts: Ints  # and by group: its willing people
    stranded: Ints  # by row of Regions and group: the willing who have no station

    @staticmethod
    def of(people: Ints, trips: pd.DataFrame, regions: pd.DataFrame, sites: pd.DataFrame) -> Catchments:
        """The `people` of each region and group go where its `trips` do, and in their proportions."""
        none = np.zeros(0, dtype=np.int64)
        nowhere = Catchments(len(sites), none, none, people[:0], people)
        region, station = positions(trips["Region"], regions["ID"]), positions(trips["Station"], sites["ID"])
        return nowhere.with_shares(region, station, trips["People"].to_numpy(float))

    def with_shares(self, region: Ints, station: Ints, share: Floats) -> Catchments:
        """With these pairs, in place of those that their regions have."""
        order = np.lexsort((station, region))
        region, station, share = region[order], station[order], share[order]
        parts, starts = self.of_regions[region], run_starts(region)
        sizes = np.diff(starts, append=len(region))
        for start, size in zip(starts[sizes > 1], sizes[sizes > 1], strict=True):
            split = slice(start, start + size)
            parts[split] = np.array([share_doses(n, share[split]) for n in parts[start].tolist()]).T
        kept, stranded = ~np.isin(self.region, region), self.stranded.copy()
        stranded[region] = 0
        pairs = zip((self.region, self.station, self.parts), (region, station, parts), strict=True)
        region, station, parts = (np.concatenate([own[kept], new]) for own, new in pairs)
        return Catchments(self.sites, region, station, parts, stranded)

    @cached_property
    def willing(self) -> Ints:
        """By site and group."""
        willing = np.zeros((self.sites, self.parts.shape[1]), dtype=np.int64)
        np.add.at(willing, self.station, self.parts)
        return willing

    @cached_property
    def of_regions(self) -> Ints:
        """By row of Regions and group, with or without a station."""
        return self.by_row(self.parts) + self.stranded

    def by_row(self, by_pair: Ints) -> Ints:
        people = np.zeros_like(self.stranded)
        np.add.at(people, self.region, by_pair)
        return people

    def by_region(self, vaccinated: Ints) -> Floats:
        """Those of each site and group, shared among its regions by their willing people."""
        people = (self.parts * (vaccinated / np.maximum(self.willing, 1))[self.station]).sum(axis=1)
        return totals(self.region, people, len(self.stranded))


def trips_of(tables: Tables, result: Result, has_people: Mask) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Region, Station and People, with the teams as a station. And the regions that only the calendar serves."""
    planned = [result.assignments[result.assignments["People"] > 0], result.visits.assign(Station=MOBILE)]
    joins = has_people & ~tables.regions["ID"].isin(pd.concat([part["Region"] for part in planned])).to_numpy()
    joining = _nearest_open(tables, result, joins)
    homes = tables.regions["ID"][joins & are_visit_only(tables.regions) & bool(result.settings.mobile_teams)]
    visited = pd.DataFrame({"Region": homes, "Station": MOBILE, "People": 1})
    parts = [*planned, joining.assign(People=1), visited]
    return pd.concat([part[["Region", "Station", "People"]] for part in parts]), joining


def _nearest_open(tables: Tables, result: Result, wanted: Mask) -> pd.DataFrame:
    """Those of the wanted regions that may use an open station, each with the nearest."""
    if not (wanted.any() and len(result.staffing)):
        return JOINING.empty()
    setup = Setup.of_regions(tables, result.settings, wanted)
    reach = setup.reach if result.settings.optimizes or result.settings.routes_teams else setup.allowed
    opened = setup.stations["ID"].isin(result.staffing["Station"]).to_numpy()
    return without_people(setup, result.name, closest(reach.only(opened)), opened)
