"""The next few stations worth opening, as a table of a result."""

from __future__ import annotations

from itertools import islice

import pandas as pd

from vaxloc.engine.analysis.openings import openings
from vaxloc.engine.model.pairs import Plan
from vaxloc.planning.setup import Setup
from vaxloc.results.tables import NEXT_STATIONS

_MOST = 5
_WORTH_IT = 0.005  # of the mean journey


def next_stations(setup: Setup, scenario: str, plan: Plan) -> pd.DataFrame:
    """None for a fixed rule, or where people are left out: then shorter journeys are not the question."""
    travellers, rows = int(plan.people.sum()), []
    served = travellers + plan.visited(len(setup.regions)).sum()
    if setup.settings.assignment == "optimize" and travellers and served == setup.demand.sum():
        problem, mean = setup.problem(), plan.travel / travellers
        for station, better in islice(openings(problem, plan), _MOST):
            before, mean = mean, better.travel / better.people.sum()
            if before - mean < _WORTH_IT * before:
                break
            people, physicians = better.loads(problem.stations)[station], problem.physicians(better).sum()
            rows.append(
                (scenario, *setup.stations[["ID", "Name"]].iloc[station], people, before - mean, mean, physicians)
            )
    return pd.DataFrame(rows, columns=list(NEXT_STATIONS.headings))
