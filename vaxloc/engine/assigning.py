"""From a choice of stations to a plan: who goes where, and with how many physicians."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Ints, Mask, ranks, run_starts, sums_before
from vaxloc.engine.clock import Clock
from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.hall import Hall
from vaxloc.engine.objectives import Goal, travel_in
from vaxloc.engine.pairs import Pairs, Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import Listed
from vaxloc.engine.search import Search
from vaxloc.engine.transport import Transport, list_lengths, open_bounds, transport
from vaxloc.engine.verify import fault

# The most pairs with a choice that one program for fixed stations is given.
_MOST_CHOICES = 12_000
_FEW_PAIRS = 2000
_ROUNDS = 24
_DOUBLINGS = 1


def shortest_plan(problem: Problem, goal: Goal, opened: Mask, clock: Clock) -> Plan | None:
    """The least travel with these stations within their bounds. It ignores the limits, and may split regions."""
    if problem.has_bounds:
        return _flow_plan(problem, goal, *open_bounds(problem, opened), clock)
    pairs = problem.reach.nearest(1, opened & problem.can_serve).pairs
    return Plan(pairs, problem.demand) if len(pairs) == problem.regions else None


def _flow_plan(problem: Problem, goal: Goal, low: Ints, high: Ints, clock: Clock) -> Plan | None:
    if (low > high).any() or not low.sum() <= problem.people <= high.sum():
        return None
    found = transport(problem, travel_in((goal,)), low, high, clock, _DOUBLINGS)
    return found.flow.plan if isinstance(found, Transport) else None


def with_staff(problem: Problem, goal: Goal, opened: Mask, physicians: Ints, clock: Clock) -> Plan | None:
    """The least travel with these stations and no more than these physicians."""
    low, high = open_bounds(problem, opened)
    return _flow_plan(problem, goal, low, np.minimum(high, physicians * problem.per_physician), clock)


def plan_with(search: Search, opened: Mask) -> Plan | None:
    """A quick plan with these stations that keeps every rule; none if they cannot beat the search's plan."""
    problem, goal = search.problem, search.goal
    opened, travel = opened | problem.must_open, travel_in(problem.goals(goal))
    base = shortest_plan(problem, travel, opened, search.clock)
    if base is None:
        return None
    spare = int(problem.physicians(base).sum()) - problem.fewest_physicians
    if problem.value(goal, base) - goal.physician * spare >= search.value:
        return None
    plans: list[Plan | None] = [base]
    if not problem.split and fault(problem, base):
        plans.append(_whole_regions(search, opened, base))
    elif problem.split and spare and (goal.physician or problem.fewest_physicians + spare > problem.most_physicians):
        plans.append(_rounded(search, base, travel))
    valid = [plan for plan in plans if plan is not None and not fault(problem, plan)]
    return min(valid, key=lambda plan: problem.value(goal, plan), default=None)


def try_stations(search: Search, opened: Mask) -> bool:
    return search.offer(plan_with(search, opened))


def hall_for(search: Search, base: Plan) -> Hall:
    """For staffing the plan's stations, within the limit on physicians."""
    problem, load = search.problem, base.loads(search.problem.stations)
    near = problem.reach.nearest(2 + list_lengths(problem, problem.capacity * (load > 0)), load > 0).pairs
    reach = Listed(Pairs.union([near, base.pairs]), problem.regions, problem.stations)
    limits = tuple(limit for limit in problem.limits if limit.goal.is_physician_count)
    fixed = replace(problem, must_open=problem.opened(base), reach=reach)
    return Hall(fixed, load, limits, search.tools.solver, search.clock)


def _rounded(search: Search, base: Plan, travel: Goal) -> Plan | None:
    """The plan closest to this one that has few enough physicians, with the same stations."""
    problem, hall = search.problem, hall_for(search, base)
    if search.goal.physician:
        physicians = Goal(np.zeros(problem.stations), physician=1)
        choice, _ = hall.lowest(physicians, problem.physicians(base).sum() - 0.5, _ROUNDS // 3)
    else:
        choice = hall.any(_ROUNDS)
    return with_staff(problem, travel, choice.opened, choice.physicians, search.clock) if choice else None


def _whole_regions(search: Search, opened: Mask, base: Plan) -> Plan | None:
    """The program with the stations fixed, in which only the regions near a border have a choice."""
    problem = search.problem
    pairs = border_pairs(problem, opened, base, 4 if problem.regions <= _FEW_PAIRS / 4 else 1)
    if len(pairs) - problem.regions > _MOST_CHOICES:
        return None
    fixed = replace(problem, must_open=problem.opened(base), reach=Listed(pairs, problem.regions, problem.stations))
    effort = search.effort(nodes=20, aim="plan", gap=max(search.tools.gap, 1e-3), enough=search.bound)
    if fixed.reach.size <= _FEW_PAIRS:
        effort = replace(effort, nodes=200, gap=0, cutoff=search.cutoff)
    return solve_exactly(fixed, search.goal, None, search.tools.solver, effort)[0]


def border_pairs(problem: Problem, opened: Mask, plan: Plan, depth: float) -> Pairs:
    """The plan's pairs and, across each border, the smallest detours for `depth` physicians' people."""
    near = problem.reach.nearest(list_lengths(problem, problem.capacity * opened), opened & problem.can_serve).pairs
    largest = np.lexsort((-plan.people, plan.pairs.region))
    home = plan.pairs[largest[run_starts(plan.pairs.region[largest])]]
    border = home.station[near.region] * problem.stations + near.station
    order = np.lexsort((near.distance - home.distance[near.region], border))
    people, border = problem.demand[near.region[order]], border[order]
    enough = depth * (problem.per_physician if problem.split else max(problem.per_physician, people.mean()))
    kept = (sums_before(border, people) < enough) | (ranks(border) < (1 if problem.split else 3) * depth)
    return Pairs.union([near[order[kept]], plan.pairs])
