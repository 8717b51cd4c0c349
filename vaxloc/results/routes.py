"""What follows from the teams' routes: their times, and their sums by day, by team and by base."""

from __future__ import annotations

import pandas as pd

from vaxloc.results.figures import display_names, positions
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import TEAM_DAYS, TEAMS

_SUMS = ["People", "Stops", "Kilometres", "Travel minutes", "Minutes"]


def timed_stops(result: Result) -> pd.DataFrame:
    """Team days, with the minutes from the day's start at which the team `Arrives` and `Leaves`.

    `Home` is the region's row, and `Crew` the team's.
    """
    stops, teams = table_of(result, TEAM_DAYS), table_of(result, TEAMS)
    stops = stops.assign(
        Crew=positions(stops["Team"], teams["Team"]), Home=positions(stops["Region"], result.regions["ID"])
    ).sort_values(["Crew", "Day", "Stop"], ignore_index=True)
    per_stop, per_person = teams[["Minutes per stop", "Minutes per person"]].astype(float).fillna(0).to_numpy().T
    stay = per_stop[stops["Crew"]] + per_person[stops["Crew"]] * stops["People"].astype(float)
    leaves = (stops["Travel minutes"].astype(float) + stay).groupby([stops["Crew"], stops["Day"]]).cumsum()
    return stops.assign(Arrives=leaves - stay, Leaves=leaves)


def by_day(result: Result) -> pd.DataFrame:
    """Each working day of each team. The `Kilometres`, `Travel minutes` and all its `Minutes` have the way back."""
    stops = timed_stops(result)
    days = stops.groupby(["Crew", "Day"])
    sums = days[["People", "Kilometres", "Travel minutes", "Kilometres back", "Minutes back"]].sum()
    sums["Kilometres"] += sums["Kilometres back"]
    sums["Travel minutes"] += sums["Minutes back"]
    return sums.assign(Stops=days.size(), Minutes=days["Leaves"].max() + sums["Minutes back"])[_SUMS].reset_index()


def by_team(result: Result) -> pd.DataFrame:
    """The teams with the sums of their `Days`, the minutes of the `Longest day`, and a `Label` for their base."""
    teams, days = table_of(result, TEAMS).reset_index(drop=True), by_day(result).groupby("Crew")
    bases = teams.drop_duplicates("Base")
    labels = display_names(bases["Base"], bases["Base name"])[positions(teams["Base"], bases["Base"])]
    figures = days[_SUMS].sum().assign(Days=days.size(), **{"Longest day": days["Minutes"].max()})
    return teams.join(figures).assign(Label=labels)


def by_base(result: Result) -> pd.DataFrame:
    """With the number of `Teams`. Their `Room` is the people for whom their working days have a place."""
    teams = by_team(result)
    bases = teams.assign(Room=teams["Days"] * teams["People per day"]).groupby("Base", sort=False)
    sums = bases[[*_SUMS, "Days", "Room"]].sum()
    sums = sums.assign(Teams=bases.size(), **{"Longest day": bases["Longest day"].max()})
    return bases[["Label", "Area"]].first().join(sums).reset_index()
