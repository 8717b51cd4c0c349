"""Where there were too many journeys by road to keep, a result claims nothing that those dropped could undo."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import mask_of
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Audience, Finding, Severity
from vaxloc.results.result import Result, with_findings, with_more_findings
from vaxloc.study.own_values import are_visit_only, names_stations
from vaxloc.study.schema import MUST_GO_TO
from vaxloc.text import Message

_KIND = "journeys dropped"
_FACT = Message(
    "There are too many pairs of regions and stations to keep all, so each region has only its nearest stations."
)
_ADVICE = Message("Set a smaller Radius, or offer fewer stations.")


def with_dropped_routes(result: Result, setup: Setup) -> Result:
    routes = setup.tables.routes_of(setup.settings)
    if routes is None or routes.horizon is None:
        return result
    if not _could_matter(setup, routes.horizon[setup.regions.index.to_numpy()]):
        effect = Message("The plan needs no others, but Closures knows no stand-in beyond them.")
        note = Finding.of(_KIND, Severity.NOTE, _FACT, effect, audience=Audience.PLANNER)
        return with_more_findings(result, note) if result.has_plan else result
    if not result.has_plan:
        effect = Message("With the others there may be a plan. The other reasons hold for the nearest only.")
        doubt = Finding.of(_KIND, Severity.ERROR, _FACT, effect, _ADVICE)
        return with_findings(replace(result, status="no plan"), (doubt, *result.findings))
    unproven = replace(
        result,
        status="feasible" if result.status == "optimal" else result.status,
        objectives=tuple(replace(each, bound=None, proven=False) for each in result.objectives),
    )
    effect = Message("With the others the plan might be different and better.")
    return with_more_findings(unproven, Finding.of(_KIND, Severity.WARNING, _FACT, effect, _ADVICE))


def _could_matter(setup: Setup, horizon: np.ndarray) -> bool:
    settings = setup.settings
    if settings.assignment in ("responsible", "manual"):
        return False
    if setup.in_force and settings.assignment == "current":
        joins = ~mask_of(setup.in_force.region, len(horizon)) & ~are_visit_only(setup.regions)
        return bool((joins & np.isfinite(horizon) & (horizon <= setup.allowed.shortest(setup.in_force.is_used))).any())
    needed, nearest = setup.allowed.shortest(), setup.allowed.nearest(1).pairs
    if settings.keeps_to_state:
        home, there = setup.regions["State"].to_numpy()[nearest.region], setup.stations["State"].to_numpy()
        needed[nearest.region[home != there[nearest.station]]] = np.inf
    if settings.assignment == "optimize":
        needed = np.maximum(needed, setup.radii)
    needed[names_stations(setup.regions, MUST_GO_TO)] = -np.inf  # those journeys are never dropped
    needed[are_visit_only(setup.regions)] = -np.inf
    return bool((np.isfinite(horizon) & (horizon <= needed + SAME_DISTANCE)).any())
