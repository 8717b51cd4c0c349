"""An objective by bisection: is there a plan within this value?

That is the way for the longest journey (the p-centre), which only takes pairs away. It also serves a count of stations
or physicians under a limit on travel, since the question then becomes the least travel under that count. Quick answers
come first, to lower the value. Patient ones follow, in turn just below the value and halfway down to the bound.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.bounds.whole_program import program_size
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import EVERY_FEATURE, Feature
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.tolerances import SAME_DISTANCE


def _applies(task: Task, budget: Budget) -> bool:
    goal = task.goal
    if not (goal.is_station_count or goal.is_physician_count) or Feature.TRAVEL_LIMIT not in task.features:
        return goal.longest
    return not task.problem.may_leave and program_size(task) > budget.parameters.programs.large / 4


def _run(task: Task, budget: Budget) -> Steps:
    floor, share = -np.inf, budget.parameters.timing.probe_share
    while not budget.clock.up and len(levels := _levels(task := budget.latest(), floor)):
        level = float(levels[(len(levels) - 1) // 2])
        yield from _probe(task, level, replace(budget, patient=False, clock=budget.clock.share(share)))
        if budget.latest().value > level + SAME_DISTANCE:
            floor = level
    yield PAUSE
    for turn in count():
        if not len(levels := _levels(task := budget.latest(), -np.inf)):
            yield Bound(task, _next_level(task, task.bound - 2 * SAME_DISTANCE))
            return
        worthwhile = levels[: max(1, int(np.searchsorted(levels, task.cutoff)))]
        level = float(worthwhile[(len(worthwhile) - 1) // 2 if turn % 2 else -1])
        clock = budget.clock.share(share if turn % 2 else 2 * share).at_least(min(budget.clock.left, 1))
        yield from _probe(task, level, replace(budget, clock=clock, seed=(*budget.seed, turn)))
        yield PAUSE


def _probe(task: Task, level: float, budget: Budget) -> Steps:
    found = find_plan(task.problem.limited(Limit(task.goal, level)), budget, hint=task.plan)
    if not isinstance(found, Failure):
        yield Incumbent(found)
    elif found.certain:
        yield Bound(task, _next_level(task, level))


def _journeys(task: Task) -> Floats | None:
    """Every length that the longest journey of a better plan can have, unless they are too many."""
    reach = task.problem.reach.within(task.value)
    if reach.size > MOST_PAIRS // 4:
        return None
    return np.unique(np.append(reach.pairs.distance, 0.0) if task.problem.may_leave else reach.pairs.distance)


def _levels(task: Task, floor: float) -> Floats:
    """Values to ask about, from the bound to just below the incumbent's, and above the floor."""
    low, high = max(task.bound, 0), task.value
    if not task.goal.longest:
        levels = np.arange(np.ceil(low), high)
    elif (lengths := _journeys(task)) is None:
        levels = np.append(low + (high - low) * np.arange(1, 64) / 64, task.cutoff)
    else:
        levels = lengths[(lengths >= low - SAME_DISTANCE) & (lengths < high - 2 * SAME_DISTANCE)]
    return np.sort(levels[levels > floor])


def _next_level(task: Task, level: float) -> float:
    """No plan has a value between the level and this."""
    if not task.goal.longest:
        return float(np.floor(level)) + 1
    lengths = _journeys(task)
    return level if lengths is None else float(lengths[lengths > level + SAME_DISTANCE].min(initial=task.value))


BISECTION = Method("bisection", EVERY_FEATURE, _applies, _run, Restart.NEVER)
