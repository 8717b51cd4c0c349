"""Where there were too many journeys by road to keep, a result claims nothing that those dropped could undo."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.setup import Setup
from vaxloc.results.result import Result

_KEPT = "There are too many pairs of regions and stations to keep all, so each region has only its nearest stations."
_MEND = "Set a smaller Radius, or offer fewer stations."


def with_dropped_routes(result: Result, setup: Setup) -> Result:
    routes = setup.tables.routes_of(setup.settings)
    if routes is None or routes.horizon is None:
        return result
    if not _could_matter(setup, routes.horizon[setup.regions.index.to_numpy()]):
        warning = f"{_KEPT} The plan needs no others, but Closures knows no stand-in beyond them."
        return replace(result, warnings=(*result.warnings, warning)) if result.has_plan else result
    if not result.has_plan:
        doubt = f"{_KEPT} With the others there may be a plan. {_MEND} What follows holds for the nearest only."
        return replace(result, status="no plan", reasons=(doubt, *result.reasons))
    return replace(
        result,
        status="feasible" if result.status == "optimal" else result.status,
        objectives=tuple(replace(each, bound=None, proven=False) for each in result.objectives),
        warnings=(f"{_KEPT} With the others the plan might be different and better. {_MEND}", *result.warnings),
    )


def _could_matter(setup: Setup, horizon: np.ndarray) -> bool:
    settings = setup.settings
    if settings.assignment in ("responsible", "manual"):
        return False
    needed, nearest = setup.allowed.shortest(), setup.allowed.nearest(1).pairs
    if settings.keeps_to_state:
        home, there = setup.regions["State"].to_numpy()[nearest.region], setup.stations["State"].to_numpy()
        needed[nearest.region[home != there[nearest.station]]] = np.inf
    if settings.assignment == "optimize":
        needed = np.maximum(needed, np.inf if settings.radius is None else settings.radius)
    return bool((np.isfinite(horizon) & (horizon <= needed + SAME_DISTANCE)).any())
