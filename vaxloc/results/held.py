"""A result's plan, as another scenario or a later run can take it up."""

from __future__ import annotations

import numpy as np

from vaxloc.results.figures import positions
from vaxloc.results.result import Result
from vaxloc.study.tables import HeldPlan, Tables


def held_plan(result: Result, tables: Tables) -> HeldPlan:
    # Routes are no part of the plan that the search for stations makes.
    journeys, visits = result.assignments, result.visits[:0] if result.settings.routes_teams else result.visits
    region, visited = (positions(rows["Region"], tables.regions["ID"]).astype(np.int64) for rows in (journeys, visits))
    station = positions(journeys["Station"], tables.stations["ID"]).astype(np.int64)
    is_known, people = (region >= 0) & (station >= 0), journeys["People"].to_numpy(np.int64)
    seen = visits["People"].to_numpy(np.int64)[visited >= 0]
    return HeldPlan(region[is_known], station[is_known], people[is_known], visited[visited >= 0], seen)
