"""A first plan within the stations' bounds, whatever its value and whatever the limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Ints, run_starts
from vaxloc.engine.assigning import border_pairs, shortest_plan
from vaxloc.engine.clock import Clock
from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.minimums import Node, dive
from vaxloc.engine.objectives import Goal, plain_distance
from vaxloc.engine.pairs import Pairs, Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import Listed
from vaxloc.engine.search import Tools
from vaxloc.engine.solvers.milp import Effort
from vaxloc.engine.verify import fault

_MOST_PAIRS = 300_000


def first_plan(problem: Problem, tools: Tools, clock: Clock) -> tuple[Plan | None, bool]:
    """A plan, or none; and whether it is certain that there is none."""
    problem, distance = replace(problem, limits=()), plain_distance(problem.stations)
    if (problem.must_open & (problem.minimum > problem.capacity)).any():
        return None, True
    if not problem.regions:
        return Plan(problem.reach.pairs, problem.demand), False
    if not problem.has_bounds:
        plan = shortest_plan(problem, distance, problem.can_serve, clock)
        return plan, plan is None
    if not problem.split and len(too_large(problem)):
        return None, True
    root = Node.root(problem, distance, clock)
    if root.plan is None:
        return None, root.bound == np.inf
    guide = dive(problem, distance, root, clock)
    if guide is not None and not problem.split:
        guide = _unsplit(problem, guide) or guide
    if guide is not None and not fault(problem, guide):
        return guide, False
    return _by_program(problem, guide or root.plan, tools, clock)


def too_large(problem: Problem) -> Ints:
    """The regions that fit whole into none of their stations."""
    capacity, found = problem.capacity * problem.can_serve, []
    large = np.flatnonzero(problem.demand > capacity[problem.can_serve].min(initial=problem.people))
    for regions in np.array_split(large, 1 + len(large) * problem.stations // 2_000_000):
        pairs = problem.reach.of_regions(regions, problem.can_serve)
        found.append(np.setdiff1d(regions, pairs.region[capacity[pairs.station] >= problem.demand[pairs.region]]))
    return np.concatenate(found)


def _unsplit(problem: Problem, plan: Plan) -> Plan | None:
    """Largest region first, each whole at the station that has most of it, or else the nearest with room."""
    near = Pairs.union([problem.reach.nearest(30, problem.can_serve).pairs, plan.pairs])
    used = problem.opened(plan)[near.station] | (problem.minimum[near.station] <= problem.demand[near.region])
    near = near[used]
    near = near[np.lexsort((-plan.people_on(near), near.region))]
    options = np.split(np.arange(len(near)), run_starts(near.region)[1:])
    room, chosen = problem.capacity.copy(), np.zeros(problem.regions, dtype=np.int64)
    for region in np.argsort(-problem.demand, kind="stable"):
        fitting = options[region][room[near.station[options[region]]] >= problem.demand[region]]
        if not len(fitting):
            return None
        chosen[region] = fitting[0]
        room[near.station[fitting[0]]] -= problem.demand[region]
    return Plan(near[chosen], problem.demand)


def _by_program(problem: Problem, guide: Plan, tools: Tools, clock: Clock) -> tuple[Plan | None, bool]:
    """The program without an objective, on ever more pairs."""
    nothing, depth = Goal(np.zeros(problem.stations)), 1
    while not clock.up and depth <= 64:
        pairs = border_pairs(problem, problem.can_serve, guide, depth)
        if 2 * len(pairs) > problem.reach.size or problem.reach.size < 5000:
            break
        listed = replace(problem, reach=Listed(pairs, problem.regions, problem.stations))
        plan, _ = solve_exactly(listed, nothing, None, tools.solver, Effort(clock, nodes=200))
        if plan is not None:
            return plan, False
        depth *= 4
    if clock.up or problem.reach.size > _MOST_PAIRS:
        return None, False
    plan, bound = solve_exactly(problem, nothing, None, tools.solver, Effort(clock))
    return plan, bound == np.inf
