"""The figures of the mobile teams, whether they are a pool or have routes."""

from __future__ import annotations

from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import FEWEST_TEAMS, TEAMS


def has_routes(result: Result) -> bool:
    """False also where the sheet Teams has rows, and no team works."""
    return bool(len(table_of(result, TEAMS)))


def are_stations_optimal(result: Result) -> bool:
    """Whether the search for the stations proved every step. Routes keep the status from saying so."""
    if result.settings.routes_teams and result.status == "feasible":
        return bool(result.objectives) and all(objective.proven for objective in result.objectives)
    return result.status == "optimal"


def teams_used(result: Result) -> int:
    if result.settings.routes_teams:
        return len(table_of(result, TEAMS))
    return result.settings.mobile_teams if len(result.visits) else 0


def fewest_teams(result: Result) -> int | None:
    """With routes and these stations: no fewer could reach the target, or else as many people as these do."""
    table = table_of(result, FEWEST_TEAMS)
    return int(table.iloc[0].sum()) if len(table) else None


def room_of_teams(result: Result) -> int:
    """The most people in a week of the calendar. Routes repeat each week."""
    settings = result.settings
    return int(result.visits["People"].sum()) if settings.routes_teams else settings.mobile_teams * settings.per_team
