"""From a choice of stations to a plan: who goes where, and with how many physicians."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Ints, Mask, ceil_div, ranks, run_starts, sums_before, whole_totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.merging import Groups
from vaxloc.engine.objectives import Goal, travel_in
from vaxloc.engine.pairs import Pairs, Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS, Listed
from vaxloc.engine.search import Search
from vaxloc.engine.transport import list_lengths, open_bounds, transport
from vaxloc.engine.verify import fault

# The most pairs with a choice that one program for fixed stations is given.
_MOST_CHOICES = 25_000


def shortest_plan(problem: Problem, goal: Goal, opened: Mask, clock: Clock) -> Plan | None:
    """The least travel with these stations within their bounds. It ignores the limits, and may split regions."""
    if problem.has_bounds:
        return _flow_plan(problem, goal, *open_bounds(problem, opened), clock)
    pairs = problem.reach.nearest(1, opened & problem.can_serve).pairs
    return Plan(pairs, problem.demand) if len(pairs) == problem.regions else None


def _flow_plan(problem: Problem, goal: Goal, low: Ints, high: Ints, clock: Clock) -> Plan | None:
    if (low > high).any() or not low.sum() <= problem.people <= high.sum():
        return None
    flow = transport(problem, travel_in((goal,)), low, high, clock).flow
    return flow.plan if flow.complete else None


def with_staff(problem: Problem, goal: Goal, opened: Mask, physicians: Ints, clock: Clock) -> Plan | None:
    """The least travel with these stations and no more than these physicians."""
    low, high = open_bounds(problem, opened)
    return _flow_plan(problem, goal, low, np.minimum(high, physicians * problem.per_physician), clock)


def try_stations(search: Search, opened: Mask, *, nodes: int = 30, depth: float = 1) -> bool:
    """Offers the search the best plan that a short effort finds with these stations."""
    problem, goal, before = search.problem, search.goal, search.value
    opened, travel = opened | problem.must_open, travel_in(problem.goals(goal))
    base = shortest_plan(problem, travel, opened, search.clock)
    if base is None:
        return False
    search.offer(base)
    spare = int(problem.physicians(base).sum()) - problem.fewest_physicians
    at_best = problem.value(goal, base) - goal.physician * spare
    if (
        search.done
        or at_best >= min(search.value, search.cutoff + 1e-9)
        or not (fault(problem, base) or goal.physician)
    ):
        return search.value < before
    starts = [search.plan] if opened[search.plan.pairs.station].all() else []
    if problem.split and any(each.physician for each in problem.goals(goal)):
        rounded = with_staff(problem, travel, opened, _rounded_staff(problem, goal, base), search.clock)
        if rounded is not None and not fault(problem, rounded):
            search.offer(rounded)
            starts.append(rounded)
    if not search.done:
        start = min(starts, key=lambda plan: problem.value(goal, plan), default=None)
        _solve_borders(search, opened, base, start, nodes, depth)
    return search.value < before


def _rounded_staff(problem: Problem, goal: Goal, plan: Plan) -> Ints:
    """Physicians by largest remainder: as few as each part of the map needs, or as many as are allowed."""
    load, part, b = plan.loads(problem.stations), problem.parts[1], problem.per_physician
    staff = np.maximum(load // b, ceil_div(problem.minimum * (load > 0), b))
    short = load - staff * b
    # Where a region has no other station, even a small remainder needs a physician.
    alone = problem.reach.choices(load > 0)[plan.pairs.region] == 1
    stuck = whole_totals(plan.pairs.station, plan.people * alone, problem.stations) > staff * b
    order = np.lexsort((-short, ~stuck, part))
    needed = ceil_div(whole_totals(part, load, 0), b) - whole_totals(part, staff, 0)
    staff[order[ranks(part[order]) < needed[part[order]]]] += 1
    if not goal.physician and np.isfinite(problem.most_physicians):
        short = load - staff * b
        extra = np.lexsort((-short, ~(stuck & (short > 0))))[: max(0, int(problem.most_physicians - staff.sum()))]
        staff[extra] += 1
    return staff


def _solve_borders(search: Search, opened: Mask, base: Plan, start: Plan | None, nodes: int, depth: float) -> None:
    """The program with the stations fixed, in which only the regions near a border have a choice."""
    problem = search.problem
    fixed, goals = replace(problem, must_open=opened, reach=problem.reach.only(opened)), problem.goals(search.goal)
    # Where journeys do not count, merging does more than a narrow border would.
    merges = problem.split and not any(goal.journey for goal in goals) and fixed.reach.size <= MOST_PAIRS // 4
    if not merges or len(Groups.merged(fixed, goals).pairs) > _MOST_CHOICES // 4:
        pairs = Pairs.union([border_pairs(problem, opened, base, depth), *([start.pairs] if start else [])])
        fixed, merges = replace(fixed, reach=Listed(pairs, problem.regions, problem.stations)), False
    if merges or fixed.reach.size - problem.regions <= _MOST_CHOICES:
        effort = search.effort(nodes=nodes, aim="plan", gap=search.tools.gap, enough=max(search.bound, _target(search)))
        search.offer(solve_exactly(fixed, search.goal, start, search.tools.solver, effort)[0])


def _target(search: Search) -> float:
    return search.target.most if search.target else -np.inf


def border_pairs(problem: Problem, opened: Mask, plan: Plan, depth: float) -> Pairs:
    """The plan's pairs and, from each station to each neighbour, the smallest detours for `depth` physicians' people."""
    near = problem.reach.nearest(list_lengths(problem, problem.capacity * opened), opened & problem.can_serve).pairs
    largest = np.lexsort((-plan.people, plan.pairs.region))
    home = plan.pairs[largest[run_starts(plan.pairs.region[largest])]]
    border = home.station[near.region] * problem.stations + near.station
    order = np.lexsort((near.distance - home.distance[near.region], border))
    people, border = problem.demand[near.region[order]], border[order]
    enough = depth * (problem.per_physician if problem.split else max(problem.per_physician, people.mean()))
    kept = (sums_before(border, people) < enough) | (ranks(border) < (1 if problem.split else 3) * depth)
    return Pairs.union([near[order[kept]], plan.pairs])
