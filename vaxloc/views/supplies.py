"""The time that orders, supplies and costs are for."""

from __future__ import annotations

from vaxloc.results.result import Result
from vaxloc.text import say
from vaxloc.views.assumptions import periods


def time_counted(result: Result) -> str:
    if not result.has_calendar:
        return say("These figures are for {time}.", time=periods(result, result.settings.periods_paid))
    if (first := result.settings.first_week) > 1:
        return say("These figures are for the campaign from week {first} on.", first=first)
    return say("These figures are for the whole campaign.")
