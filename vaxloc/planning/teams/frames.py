"""The teams' routes as the tables of a result."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd

from vaxloc.planning.places import numbers
from vaxloc.planning.teams.task import Task
from vaxloc.results.result import Reason
from vaxloc.results.tables import TEAM_DAYS, TEAMS
from vaxloc.teams.search import Routes

_OF_THE_KIND = ["Speed", "People per day", "Hours per day", "Minutes per stop", "Minutes per person"]


def team_frames(task: Task, routes: Routes, scenario: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The teams, numbered by kind in the order of their bases, and their stops."""
    setup, kinds, counts = task.setup, task.rows.to_dict("records"), Counter[int]()
    regions = setup.regions[["ID", "Name"]].to_numpy()[task.places].tolist()
    bases = setup.stations[["ID", "Name", "Latitude", "Longitude"]].to_numpy()[task.bases].tolist()
    areas = setup.station_areas(setup.settings.area_column)[task.bases]
    teams, stops = [], []
    for team, legs in sorted(zip(routes.teams, routes.legs, strict=True), key=lambda pair: pair[0].days[0][:2]):
        kind, base = team.days[0].kind, team.days[0].base - len(regions)
        counts[kind] += 1
        name, row = f"{kinds[kind]['Team']} {counts[kind]}", kinds[kind]
        mode = (row["Travel by"] or setup.settings.travel_by) if setup.settings.roads_file else ""
        teams.append([name, row["Team"], *bases[base], areas[base], mode, *(row[each] for each in _OF_THE_KIND)])
        for number, (day, way) in enumerate(zip(team.days, legs, strict=True), 1):
            for at, (place, people) in enumerate(zip(day.stops, day.people, strict=True)):
                back = way[-1] if at + 1 == len(day.stops) else (np.nan, np.nan)
                stops.append([scenario, name, bases[base][0], number, at + 1, *regions[place], people, *way[at], *back])
    return pd.DataFrame(teams, columns=list(TEAMS.headings)), pd.DataFrame(stops, columns=list(TEAM_DAYS.headings))


def with_reasons(unserved: pd.DataFrame, task: Task, routes: Routes) -> pd.DataFrame:
    """Whoever is left out now was left to the teams."""
    place = np.searchsorted(task.places, numbers(task.setup.regions, unserved["Region"]))
    is_spared = routes.has_idle_team & (task.setup.settings.serve_at_least is not None)
    reasons = [Reason.NO_TEAM_REACHES.value, Reason.NOT_NEEDED.value]
    by_place = np.select([~routes.is_in_reach, is_spared], reasons, Reason.NO_TEAM_HAS_TIME.value)
    return unserved.assign(Reason=by_place[place].astype(object))
