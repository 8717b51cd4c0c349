"""Where distance is no objective, or had no time, people still take the shortest journeys that worsen nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import run_starts
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.verify import fault
from vaxloc.engine.parameters import MOST_PAIRS


def shortened(problem: Problem, tasks: Sequence[Task], plan: Plan, budget: Budget) -> Plan:
    """A short search for distance among the plan's stations, with every objective held where it is."""
    for task in tasks:
        problem = problem.limited(Limit(task.goal, problem.value(task.goal, plan)))
    problem = problem.among(problem.opened(plan))
    grace = replace(budget.clock, stop=lambda: False, deadline=0) if budget.clock.stop() else budget.clock
    budget = replace(budget, clock=grace.at_least(budget.parameters.timing.grace), patient=False)
    plan = budget.search(Task.of(problem, plain_distance(problem.stations), plan, gap=tasks[0].gap), budget).plan
    if problem.split or problem.may_leave:
        return plan
    return plan if fault(problem, moved := _into_free_places(problem, plan)) else moved


def _into_free_places(problem: Problem, plan: Plan) -> Plan:
    """Whole regions move to nearer stations whose physicians have time for them, until none can."""
    load, home = plan.loads(problem.stations), plan.pairs.station.copy()
    room = np.minimum(problem.capacity, problem.physicians(plan) * problem.per_physician)
    pairs = problem.reach.within(plan.pairs.distance).nearest(max(1, MOST_PAIRS // max(1, problem.regions))).pairs
    journey, people = plan.pairs.distance.copy(), problem.demand[pairs.region]
    while True:
        fits = (pairs.distance < journey[pairs.region]) & (load[pairs.station] + people <= room[pairs.station])
        fits &= (load - problem.minimum)[home[pairs.region]] >= people
        if not len(moves := np.flatnonzero(fits)):
            return Plan.of(np.arange(problem.regions), home, journey, problem.demand)
        for move in moves[run_starts(pairs.region[moves])].tolist():
            j, i, size = pairs.region[move], pairs.station[move], people[move]
            if load[i] + size <= room[i] and load[home[j]] - size >= problem.minimum[home[j]]:
                load[home[j]] -= size
                load[i] += size
                home[j], journey[j] = i, pairs.distance[move]
