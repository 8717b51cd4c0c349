"""A calendar's figures. The sheets, the report and the JSON all take them from here."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.results.figures import positions, texts
from vaxloc.results.result import MOBILE, HeldBack, ObjectiveResult, Result, table_of
from vaxloc.results.tables import CALENDAR_GOALS, FIRST_VISITS, HANDOVERS
from vaxloc.results.teams import room_of_teams

# Names in the JSON.
LATENESS, PEAKS, PEAKS_WITHOUT_SLACK = "lateness", "peaks", "peaks without slack"  # not for the catalogue


@dataclass(frozen=True)
class GroupFigures:
    name: str
    priority: int
    willing: int
    first_doses: int  # of the willing, though more may have been given
    without_station: int
    reached: int | None  # the week in which the target has had its first dose
    finished: int | None  # and its last
    nearly: int | None  # the week in which nearly all have had their first dose

    @property
    def share(self) -> float:
        """With a first dose, from 0 to 1."""
        return self.first_doses / max(self.willing, 1)

    @property
    def without_dose(self) -> int:
        return self.willing - self.first_doses


def groups(result: Result) -> list[GroupFigures]:
    """In order of priority."""
    return [
        GroupFigures(
            row["Group"],
            int(row["Priority"]),
            int(row["Willing"]),
            min(int(row["First doses"]), int(row["Willing"])),
            int(row["Without a station"]),
            _week(row["Target reached in week"]),
            _week(row["Target completed in week"]),
            _week(row["99% reached in week"]),
        )
        for row in result.by_group.to_dict("records")
    ]


def _week(value: float) -> int | None:
    return None if np.isnan(value) else int(value)


def has_second_doses(result: Result) -> bool:
    return bool(result.calendar["Second doses"].any() or goal(result, LATENESS))


def goal(result: Result, name: str) -> ObjectiveResult | None:
    for own, value, bound, proven in table_of(result, CALENDAR_GOALS).itertuples(index=False):
        if own == name:
            return ObjectiveResult(name, value, bound, bool(proven))
    return None


def quickest_waiting(result: Result) -> list[ObjectiveResult]:
    """Of the calendar without any slack, which is what the search has proven."""
    return [goal(result, each.name) or each for each in result.waiting]


def has_joined_vaccines(result: Result) -> bool:
    return bool((result.rota["Doses"] != result.rota["Visits"]).any())


def last_day(result: Result, week: int) -> datetime.date | None:
    start = result.settings.start_date
    return datetime.date.fromisoformat(start) + datetime.timedelta(weeks=week, days=-1) if start else None


def busiest_week(result: Result) -> tuple[int, int]:
    """The first with the most physicians, and how many."""
    physicians = result.calendar["Physicians"].to_numpy(float)
    return int(np.nanargmax(physicians)) + 1, int(np.nanmax(physicians))


def weeks_held_back(result: Result) -> dict[HeldBack, list[int]]:
    """The limit that holds most weeks back comes first."""
    causes = texts(result.calendar["Held back by"])
    found = {cause: (np.flatnonzero(causes == cause.value) + 1).tolist() for cause in HeldBack}
    del found[HeldBack.NOBODY_LEFT]
    return {cause: weeks for cause, weeks in sorted(found.items(), key=lambda item: -len(item[1])) if weeks}


def left_waiting(result: Result) -> pd.Series[int]:
    """By station, the people without a first dose in the end. One that has handed over leaves none."""
    left, handovers = result.rota.groupby("Station")["Still waiting"].last(), table_of(result, HANDOVERS)
    return left.mask(left.index.isin(handovers["Station"][handovers["Successor"] != ""]), 0).rename("Left")


def short_of_room(result: Result) -> pd.DataFrame:
    """The stations at which people wait because it is full. Those with the most such waiting come first."""
    rota = result.rota
    full = rota[rota["Held back by"] == HeldBack.CAPACITY.value].groupby("Station", sort=False)
    table = full.agg(Name=("Station name", "first"), Weeks=("Week", "size"), Waiting=("Still waiting", "sum"))
    last = left_waiting(result)
    done = rota[rota["Still waiting"] == 0].groupby("Station")["Week"].min().rename("Done")
    table = table.join(last.where(last > 0)).join(done).reset_index()
    teams = room_of_teams(result)
    capacity = np.append(result.stations["Capacity"].to_numpy(float), np.nan)
    table["Capacity"] = np.where(
        table["Station"] == MOBILE, teams, capacity[positions(table["Station"], result.stations["ID"])]
    )
    table["Label"] = np.where(texts(table["Name"]) == "", texts(table["Station"]), texts(table["Name"]))
    return table.sort_values("Waiting", ascending=False, kind="stable").reset_index(drop=True)


def first_doses_so_far(result: Result) -> pd.DataFrame:
    """In people, by week, with a column for each group."""
    visits = table_of(result, FIRST_VISITS).rename(columns={"People": "First doses"})
    doses = (visits if len(visits) else result.doses_by_week).groupby(["Week", "Group"])["First doses"].sum().unstack()
    every = doses.reindex(index=result.calendar["Week"], columns=texts(result.by_group["Group"]))
    return every.astype(float).fillna(0).cumsum()
