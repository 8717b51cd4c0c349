"""A plan's figures of merit. The sheets, the report and the JSON all take them from here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from vaxloc.base.arrays import totals
from vaxloc.results.own_values import TOLERANCE, able_to_serve, are_beyond_radius, has_radius
from vaxloc.results.result import MOBILE, Result
from vaxloc.results.tables import ELIGIBLE, EXPECTED, IN_CAMPAIGN, TARGET, VACCINATED
from vaxloc.results.teams import teams_used

NO_JOURNEY = 0.0005  # up to this, a distance is shown as 0.0
NO_STATE = "(no state)"


class Journeys:
    """The distances that people travel, each counted once per person."""

    def __init__(self, distance: ArrayLike, people: ArrayLike) -> None:
        lengths, weights = np.asarray(distance, dtype=float), np.asarray(people, dtype=float)
        order = np.argsort(lengths, kind="stable")
        order = order[weights[order] > 0]
        self.distance: NDArray[np.float64] = lengths[order]
        self.reached: NDArray[np.float64] = np.cumsum(weights[order])
        self.people = round(self.reached[-1]) if len(order) else 0
        self.total = float(self.distance @ weights[order])

    @classmethod
    def of(cls, assignments: pd.DataFrame) -> Journeys:
        return cls(assignments["Distance"], assignments["People"])

    @property
    def mean(self) -> float:
        return self.total / self.people if self.people else 0.0

    def quantile(self, share: float) -> float:
        """The least distance within which that share of the people travel; 0 when nobody does."""
        if not self.people:
            return 0.0
        return float(self.distance[np.searchsorted(self.reached, round(self.people * share, 6))])

    def within(self, distance: float) -> int:
        journeys = int(np.searchsorted(self.distance, distance + TOLERANCE, side="right"))
        return round(self.reached[journeys - 1]) if journeys else 0

    def whiskers(self) -> tuple[float, float]:
        """The shortest and longest journeys within 1.5 interquartile ranges of the middle half."""
        if not self.people:
            return 0.0, 0.0
        low, high = self.quantile(0.25), self.quantile(0.75)
        reach = 1.5 * (high - low) + TOLERANCE
        inside = self.distance[(self.distance >= low - reach) & (self.distance <= high + reach)]
        return float(inside[0]), float(inside[-1])


@dataclass(frozen=True)
class Spread:
    """Of some people's journeys."""

    total: float
    mean: float
    median: float
    p75: float
    p90: float
    max: float

    @classmethod
    def of(cls, journeys: Journeys) -> Spread:
        return cls(journeys.total, journeys.mean, *map(journeys.quantile, (0.5, 0.75, 0.9, 1)))


@dataclass(frozen=True)
class Figures:
    """All zero for a scenario without a plan: ask `Result.has_plan` before showing them."""

    people: int  # served
    visited: int  # those of them whom mobile teams visit
    unserved: int
    stations: int
    physicians: int
    teams: int  # 0 where they visit nobody
    journeys: Spread  # of those who go to a station; this is what people are told
    distance: Spread  # of all who are served, with a visit as 0; this is what the objectives and the JSON count
    at_station: int  # people who live at their station's point
    utilization: float | None  # from 0 to 1; None without physicians
    wasted_doses: int | None  # None unless the planner has said what a container holds
    beyond_radius: int | None  # people; None without a radius
    covered: int | None  # people within the coverage distance; None without one
    crossing: int | None  # people vaccinated outside their state; None without states
    regions: int  # that send someone
    regions_without_demand: int | None  # None for a manual plan, which may also leave out regions that have some
    expected: float | None  # those of the people who will come; None without a curve of turnout

    @property
    def demand(self) -> int:
        return self.people + self.unserved

    @property
    def share(self) -> float:
        """Served, from 0 to 1."""
        return self.people / max(self.demand, 1)

    @property
    def travellers(self) -> int:
        return self.people - self.visited

    @property
    def most_live_at_station(self) -> bool:
        """Then the median is 0, and says nothing of how far anyone goes."""
        return 0 < self.travellers <= 2 * self.at_station


def all_trips(result: Result) -> pd.DataFrame:
    """The assignments, and the teams' visits as journeys of no length to no station."""
    if not len(result.visits):
        return result.assignments
    visits = result.visits.assign(Distance=0.0, Detour=0.0).reindex(columns=result.assignments.columns, fill_value="")
    return pd.concat([result.assignments, visits], ignore_index=True) if len(result.assignments) else visits


def every_assignment(result: Result) -> pd.DataFrame:
    """With the regions that get no dose, in the order of the Regions sheet."""
    if not len(result.without_doses):
        return result.assignments
    both = pd.concat([result.assignments, result.without_doses], ignore_index=True)
    return both.iloc[np.argsort(positions(both["Region"], result.regions["ID"]), kind="stable")]


def catchments(result: Result) -> pd.DataFrame:
    """Who is told to go where: `Station`, `People`, `Distance` and the region's row as `Home`, its main station first.

    Stations also serve regions that get nothing in the plan's one period. Those have 0 people.
    `Far` says whether the journey is beyond the region's radius.
    """
    settings, small = result.settings, result.without_doses
    stops_at_radius = (settings.optimizes or settings.routes_teams) and settings.when_beyond_radius == "no station"
    if stops_at_radius:  # the plan sends no town so far either
        small = small[~are_beyond_radius(result, small["Region"], small["Distance"])]
    parts = [
        result.assignments[result.assignments["People"] > 0],
        result.visits.assign(Station=MOBILE, Distance=np.nan),
        result.joining if result.has_calendar else small,
    ]
    rows = pd.concat(
        pd.DataFrame(
            {
                "Home": positions(part["Region"], result.regions["ID"]),
                "Station": pd.Series(texts(part["Station"]), dtype=object),
                "People": part["People"].to_numpy(np.int64),
                "Distance": part["Distance"].to_numpy(float),
                "Far": are_beyond_radius(result, part["Region"], part["Distance"]),
            }
        )
        for part in parts
    )
    return rows.sort_values(["Home", "People"], ascending=[True, False], kind="stable", ignore_index=True)


def figures_of(result: Result) -> Figures:
    served, settings = all_trips(result), result.settings
    everyone, travelling = Journeys.of(served), Journeys.of(result.assignments)
    physicians, visited = int(result.staffing["Physicians"].sum()), everyone.people - travelling.people
    with_demand = {*texts(served["Region"]), *texts(result.unserved["Region"]), *texts(result.without_doses["Region"])}
    idle = max(len(result.regions) - len(with_demand), 0) if result.has_plan else 0
    trips = with_states(result) if has_states(result) else None
    far = served["People"][are_beyond_radius(result, served["Region"], served["Distance"])].sum()
    expected = [table[EXPECTED].sum() for table in (result.staffing, result.visits) if EXPECTED in table]
    return Figures(
        people=everyone.people,
        visited=visited,
        unserved=int(result.unserved["People"].sum()),
        stations=len(result.staffing),
        physicians=physicians,
        teams=teams_used(result),
        journeys=Spread.of(travelling),
        distance=Spread.of(everyone),
        at_station=travelling.within(NO_JOURNEY),
        utilization=travelling.people / able_to_serve(result).sum() if physicians else None,
        wasted_doses=int(result.staffing["Wasted doses"].sum()) if settings.doses_per_container else None,
        beyond_radius=int(far) if has_radius(result) else None,
        covered=None if settings.coverage_distance is None else everyone.within(settings.coverage_distance),
        crossing=None if trips is None else int(trips.loc[trips["Crosses"], "People"].sum()),
        regions=int(served["Region"].nunique()),
        regions_without_demand=None if settings.assignment == "manual" else idle,
        expected=float(sum(expected)) if expected else None,
    )


def towards_target(result: Result) -> pd.DataFrame | None:
    """For each region, its whole target, those vaccinated so far, and those `Reached` with the plan's people."""
    if TARGET not in result.regions:
        return None
    regions = result.regions[[TARGET, VACCINATED]].astype(float)
    return regions.assign(Reached=np.minimum(regions[VACCINATED] + _served(result), regions[TARGET]))


def of_eligible(result: Result) -> pd.DataFrame | None:
    """For each region, the eligible and those `Reached`: so far, and by the campaign or else by the plan's period."""
    if ELIGIBLE not in (regions := result.regions):
        return None
    served = regions[IN_CAMPAIGN] if IN_CAMPAIGN in regions else _served(result)
    reached = np.minimum(regions.get(VACCINATED, 0) + served, regions[ELIGIBLE])
    return regions[[ELIGIBLE]].astype(float).assign(Reached=reached)


def share_of_eligible(result: Result) -> tuple[float, int] | None:
    """The share that is reached in all regions together, and the eligible. None where there are none."""
    if (regions := of_eligible(result)) is None or not (eligible := regions[ELIGIBLE].sum()):
        return None
    return regions["Reached"].sum() / eligible, round(eligible)


def _served(result: Result) -> NDArray[np.float64]:
    trips, regions = all_trips(result), result.regions["ID"]
    return totals(positions(trips["Region"], regions), trips["People"].to_numpy(float), len(regions))


def texts(column: pd.Series[Any]) -> NDArray[np.object_]:
    """A text column as plain strings, blank where it has no value."""
    return column.to_numpy(dtype=object, na_value="")


def display_names(ids: pd.Series[Any], names: pd.Series[Any]) -> NDArray[np.object_]:
    """The name; the ID where there is none; both where two places share a name."""
    codes, shown = texts(ids), texts(names).copy()
    shared = pd.Index(shown, dtype=object).duplicated(keep=False) & (shown != "")
    shown[shared] = shown[shared] + " (" + codes[shared] + ")"
    return np.where(shown == "", codes, shown)


def positions(wanted: pd.Series[Any], among: pd.Series[Any]) -> NDArray[np.intp]:
    """The row of each wanted ID, or -1."""
    return pd.Index(texts(among), dtype=object).get_indexer(pd.Index(texts(wanted), dtype=object))


def has_states(result: Result) -> bool:
    """Whether borders can be told: both the regions and the open stations name states."""
    return bool(texts(result.regions["State"]).any() and texts(result.staffing["State"]).any())


def with_states(result: Result) -> pd.DataFrame:
    """All trips, with the state at each end. A journey crosses a border only when both states are known."""
    trips = all_trips(result)
    home = np.append(texts(result.regions["State"]), "")[positions(trips["Region"], result.regions["ID"])]
    away = np.append(texts(result.staffing["State"]), "")[positions(trips["Station"], result.staffing["Station"])]
    return trips.assign(From=home, To=away, Crosses=(home != away) & (home != "") & (away != ""))


def journeys_by(trips: pd.DataFrame, home: ArrayLike) -> dict[str, Journeys]:
    """Of the residents of each state or area, given one for each trip."""
    distance, people = trips["Distance"].to_numpy(float), trips["People"].to_numpy(float)
    return {
        str(area): Journeys(distance[at], people[at]) for area, at in trips.groupby(np.asarray(home)).indices.items()
    }


def grouped_journeys(assignments: pd.DataFrame, group: NDArray[np.intp], groups: int) -> pd.DataFrame:
    """People, and their mean, median and longest journey, for each of many groups at once (NaN without people)."""
    distance, people = assignments["Distance"].to_numpy(float), assignments["People"].to_numpy(float)
    order = np.lexsort((distance, group))
    order = order[(group[order] >= 0) & (people[order] > 0)]
    group, distance, people = group[order], distance[order], people[order]
    size = np.bincount(group, people, groups)
    used, reached, end = size > 0, np.cumsum(people), np.cumsum(size)
    mean, median, longest = np.full((3, groups), np.nan)
    mean[used] = np.bincount(group, people * distance, groups)[used] / size[used]
    median[used] = distance[np.searchsorted(reached, (end - size / 2)[used])]
    longest[used] = distance[np.searchsorted(reached, end[used])]
    return pd.DataFrame({"People": size.astype(int), "Mean": mean, "Median": median, "Longest": longest})


def by_region(result: Result) -> pd.DataFrame:
    """Each region with the journeys of its people, and how many are `Visited` and `Unserved`."""
    regions, trips = result.regions.reset_index(drop=True), all_trips(result)
    for name, table in (("Visited", result.visits), ("Unserved", result.unserved)):
        at = positions(table["Region"], regions["ID"])
        regions[name] = np.bincount(at, table["People"].to_numpy(float), len(regions)).astype(int)
    return regions.join(grouped_journeys(trips, positions(trips["Region"], regions["ID"]), len(regions)))


def by_station(result: Result) -> pd.DataFrame:
    """Each open station's staffing with its place, its bounds, the journeys to it and its number of `Regions`."""
    staffing = result.staffing.reset_index(drop=True)
    at = positions(result.assignments["Station"], staffing["Station"])
    journeys = grouped_journeys(result.assignments, at, len(staffing)).drop(columns="People")
    known = result.stations[["Latitude", "Longitude", "Minimum", "Capacity"]].astype(float).reset_index(drop=True)
    sites = known.reindex(positions(staffing["Station"], result.stations["ID"])).reset_index(drop=True)
    sent_to = positions(catchments(result)["Station"], staffing["Station"])
    return staffing.join(sites).join(journeys).assign(Regions=np.bincount(sent_to + 1, minlength=len(staffing) + 1)[1:])
