"""An objective by bisection: is there a plan within this value?

That is the way for the longest journey, which only takes pairs away. It also serves a count of stations or physicians
under a limit on travel, since the question then becomes the least travel under that count. Quick answers come first,
to lower the value; slower ones follow, to raise the bound.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Floats
from vaxloc.engine.feasibility import Failure, find_plan
from vaxloc.engine.problem import Limit
from vaxloc.engine.reach import MOST_PAIRS
from vaxloc.engine.search import Search
from vaxloc.engine.tolerances import SAME_DISTANCE


def bisects(search: Search) -> bool:
    goal = search.goal
    counts = goal.is_station_count or goal.is_physician_count
    return goal.longest or (counts and any(limit.goal.journey for limit in search.problem.limits))


def bisecting(search: Search, improve: Callable[[Search], None]) -> None:
    passes = [(1 / 30, False), (1 / 4, False)] + [(1, True)] * search.patient
    for effort, patient in passes:
        tools, tried = replace(search.tools, seconds=search.tools.seconds * effort), -np.inf
        while not search.done:
            levels, complete = _levels(search)
            if not len(levels):
                search.prove(search.value if complete else search.bound)
            open_levels = levels[levels > tried]
            if not len(open_levels):
                break
            level = float(open_levels[(len(open_levels) - 1) // 2])
            problem = search.problem.limited(Limit(search.goal, level))
            clock = search.clock if patient else search.clock.share(0.3)
            found = find_plan(problem, tools, clock, improve, patient=patient, hint=search.plan)
            if not isinstance(found, Failure):
                search.offer(found)
            elif found.certain:
                above = levels[levels > level + SAME_DISTANCE].min(initial=search.value)
                search.prove(float(above) if complete else level)
            tried = level if isinstance(found, Failure) or search.value > level + SAME_DISTANCE else tried


def _levels(search: Search) -> tuple[Floats, bool]:
    """Values from the bound to just below the best plan's, and whether they are all that a plan can have."""
    low, high = search.bound, search.value
    if not search.goal.longest:
        return np.arange(np.ceil(low), high), True
    reach = search.problem.reach.within(high)
    if reach.size > MOST_PAIRS // 4:
        return low + (high - low) * np.arange(1, 64) / 64, False
    levels = np.unique(reach.pairs.distance)
    return levels[(levels >= low - SAME_DISTANCE) & (levels < high - 2 * SAME_DISTANCE)], True
