"""Each group's willing people, at the stations of a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, Mask, run_starts, totals
from vaxloc.engine.model.demand import share_doses
from vaxloc.engine.model.eligibility import closest
from vaxloc.planning.frames import without_people
from vaxloc.planning.setup import Setup
from vaxloc.results.figures import positions
from vaxloc.results.own_values import rates
from vaxloc.results.result import MOBILE, MOBILE_NAME, Result
from vaxloc.results.tables import JOINING
from vaxloc.study.campaign.rows import Group
from vaxloc.study.campaign.willing import willing_people
from vaxloc.study.own_values import are_visit_only
from vaxloc.study.tables import Tables


@dataclass(frozen=True, eq=False)
class Catchments:
    stations: pd.DataFrame  # ID, Name, Capacity, Staffed and Rate, in the text order of the IDs
    willing: Ints  # by station and group
    stranded: Ints  # by row of the Regions sheet and group: the willing who have no station
    joining: pd.DataFrame
    region: Ints  # these three are by pair of a region and a station that it uses
    station: Ints
    parts: Floats  # and by group: its willing people

    @staticmethod
    def of(tables: Tables, result: Result, groups: Sequence[Group]) -> Catchments:
        people = willing_people(tables.regions, groups, result.settings)
        planned = [result.assignments[result.assignments["People"] > 0], result.visits.assign(Station=MOBILE)]
        is_planned = tables.regions["ID"].isin(pd.concat([part["Region"] for part in planned])).to_numpy()
        joins = people.any(axis=1) & ~is_planned
        joining = _nearest_open(tables, result, joins)
        homes = tables.regions["ID"][joins & are_visit_only(tables.regions) & bool(result.settings.mobile_teams)]
        visited = pd.DataFrame({"Region": homes, "Station": MOBILE, "People": 1})
        stations = _stations(result, has_teams=bool(len(result.visits) + len(visited)))
        region, station, share = _shares(tables, [*planned, joining.assign(People=1), visited], stations)
        willing = np.zeros((len(stations), len(groups)), dtype=np.int64)
        starts = run_starts(region)
        sizes = np.diff(starts, append=len(region))
        np.add.at(willing, station[starts[sizes == 1]], people[region[starts[sizes == 1]]])
        for start, size in zip(starts[sizes > 1], sizes[sizes > 1], strict=True):
            split = slice(start, start + size)
            willing[station[split]] += np.array(
                [share_doses(n, share[split]) for n in people[region[start]].tolist()]
            ).T
        parts = (share / totals(region, share, len(people))[region])[:, None] * people[region]
        people[region] = 0
        return Catchments(stations, willing, people, joining, region, station, parts)

    def by_region(self, vaccinated: Ints) -> Floats:
        """Those of each station and group, shared among its regions by their willing people."""
        people = (self.parts * (vaccinated / np.maximum(self.willing, 1))[self.station]).sum(axis=1)
        return totals(self.region, people, len(self.stranded))


def _stations(result: Result, *, has_teams: bool) -> pd.DataFrame:
    settings, used = result.settings, result.stations.iloc[positions(result.staffing["Station"], result.stations["ID"])]
    rows = [(*row, True) for row in used[["ID", "Name", "Capacity"]].to_numpy().tolist()]
    if has_teams:
        rows.append((MOBILE, MOBILE_NAME, settings.mobile_teams * settings.per_team, False))
    stations = pd.DataFrame(sorted(rows), columns=["ID", "Name", "Capacity", "Staffed"])
    return stations.assign(Rate=rates(result, stations["ID"]))


def _shares(tables: Tables, parts: list[pd.DataFrame], stations: pd.DataFrame) -> tuple[Ints, Ints, Floats]:
    """Region, station and the plan's people, in the order of the regions and then the stations."""
    trips = pd.concat([part[["Region", "Station", "People"]] for part in parts])
    region, station = positions(trips["Region"], tables.regions["ID"]), positions(trips["Station"], stations["ID"])
    order = np.lexsort((station, region))
    return region[order], station[order], trips["People"].to_numpy(float)[order]


def _nearest_open(tables: Tables, result: Result, wanted: Mask) -> pd.DataFrame:
    """Those of the wanted regions that may use an open station, each with the nearest."""
    if not (wanted.any() and len(result.staffing)):
        return JOINING.empty()
    setup = Setup.of_regions(tables, result.settings, wanted)
    reach = setup.reach if result.settings.assignment == "optimize" else setup.allowed
    opened = setup.stations["ID"].isin(result.staffing["Station"]).to_numpy()
    return without_people(setup, result.name, closest(reach.only(opened)), opened)
