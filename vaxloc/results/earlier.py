"""The calendar that a campaign had before it was planned again."""

from __future__ import annotations

from collections.abc import Sequence

from vaxloc.results.result import Result, table_of, with_tables
from vaxloc.results.tables import EARLIER_CALENDAR
from vaxloc.results.weeks import first_doses_so_far


def with_earlier_calendar(result: Result, last_run: Sequence[Result]) -> Result:
    """That of the scenario's last run from an earlier week. Solving twice in one week keeps it."""
    last = next((each for each in last_run if each.name == result.name and each.has_calendar), None)
    now = result.settings
    if last is None or not result.has_calendar or last.settings.first_week > now.first_week:
        return result
    if (last.settings.start_date, last.settings.target) != (now.start_date, now.target):  # the weeks would mean others
        return result
    if last.settings.first_week == now.first_week:
        return with_tables(result, {EARLIER_CALENDAR: table_of(last, EARLIER_CALENDAR)})
    so_far = first_doses_so_far(last).iloc[: now.first_week - 1].to_numpy()[-1]
    groups = (last.by_group[name].to_numpy() for name in ("Group", "First doses", "Target reached in week"))
    return with_tables(result, {EARLIER_CALENDAR: EARLIER_CALENDAR.frame(*groups, last.settings.first_week, so_far)})
