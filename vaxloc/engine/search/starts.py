"""Plans to start from. One that no longer fits its problem is repaired, with few people moved.

Some plan within all the rules comes first, as a rule from a flow to the old stations. A short search then minimises
the people who are sent to another station than before. Short journeys and few new stations break the ties.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Ints, Mask, mask_of, most_first, ranks, sums_before
from vaxloc.engine.algorithms.transport import Transport, transport
from vaxloc.engine.heuristics.construction import first_plan
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.fares import LENGTH, Fare
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.verify import fault
from vaxloc.engine.search.feasibility import Failure, find_plan

# What the longest journey weighs against being moved.
_TIE = 0.01


def fitted(problem: Problem, starts: Sequence[Plan], budget: Budget, *, is_thorough: bool = True) -> list[Plan]:
    """Those that keep the rules, and then those that could be repaired. They number places as the problem does."""
    kept = [_allowed_part(problem, start) for start in starts]
    broken = [start for start, plan in zip(starts, kept, strict=True) if fault(problem, plan)]
    found, clock = [plan for plan in kept if not fault(problem, plan)], budget.clock
    clock = clock.share(budget.parameters.timing.start_share)
    for number, start in enumerate(broken):
        share = replace(budget, clock=clock.share(1 / (len(broken) - number)))
        if (plan := _repaired(problem, start, share, is_thorough)) is not None:
            found.append(plan)
    return found


def _allowed_part(problem: Problem, start: Plan) -> Plan:
    """With today's distances."""
    pairs = problem.reach.paired(start.pairs.region, start.pairs.station)
    plan = Plan.of(pairs.region, pairs.station, pairs.distance, start.people * np.isfinite(pairs.distance))
    return replace(plan, visits=start.visits)


def _repaired(problem: Problem, start: Plan, budget: Budget, is_thorough: bool) -> Plan | None:
    if budget.clock.up:
        return None
    goal, settings, brief = _moving_few(problem, start), budget.parameters.repair, replace(budget, patient=False)
    hint, bare = _allowed_part(problem, start), replace(problem, limits=(), restrictions=())
    if problem.may_leave:
        hint = _trimmed(problem, hint)
    elif fault(bare, hint) or problem.opened(hint).sum() > problem.most_stations:
        hint = _rerouted(problem, goal, start, brief) or hint
    if isinstance(found := find_plan(problem, budget, hint), Failure):
        return None
    if problem.may_leave:  # or else the way to move nobody is to leave them out
        most = goal_named("people served", Rates(goal.opening))
        problem = problem.limited(Limit(most, -float(min(problem.served(each).sum() for each in (hint, found)))))
    task = budget.search(Task.of(problem, goal, found, gap=settings.start_gap), brief)
    few = Limit(goal, task.bound + settings.moved_share * problem.people)
    if task.proven or few.allows(task.value) or not is_thorough:
        return task.plan
    return budget.search(replace(task, target=few), budget).plan


def _moving_few(problem: Problem, start: Plan) -> Goal:
    old = problem.opened(start)
    longest = np.append(start.pairs.distance, problem.reach.shortest(old))
    opening = ~old * _TIE * problem.people / max(1, old.sum())
    leaving = Fare.for_leaving(start.pairs.region, start.pairs.station, problem.regions)
    goal = Goal(opening, journey=leaving, name="people moved")
    return goal.plus(_TIE / (longest[np.isfinite(longest)].max(initial=0) or 1.0), LENGTH)


def _rerouted(problem: Problem, goal: Goal, start: Plan, budget: Budget) -> Plan | None:
    """To the fullest of the old stations, as many as may open; or else with the help of any other."""
    fullest = most_first(start.loads(problem.stations) * (problem.can_serve & ~problem.must_open))
    old = mask_of(fullest[: max(0, problem.most_stations - problem.must_open.sum())], problem.stations)
    old |= problem.must_open
    goal = goal.plus(2 * _TIE, Fare(fees=(~old).astype(float)))
    for offered in (old, old | (problem.minimum == 0)):
        found = transport(problem, goal, problem.minimum * old, problem.capacity * offered, budget.clock, rounds=4)
        if isinstance(found, Transport) and (plan := first_plan(problem.among(offered), budget, found.flow.plan)[0]):
            return plan
    return None


def _trimmed(problem: Problem, plan: Plan) -> Plan:
    """Without the people for whom there is no demand, no room or no team. The farthest go first."""

    def within(people: Ints, keys: Ints, most: Ints, order: Ints) -> Ints:
        kept = people.copy()
        kept[order] = np.clip(most[keys[order]] - sums_before(keys[order], people[order]), 0, people[order])
        return kept

    pairs, teams, regions = plan.pairs, problem.teams, np.arange(problem.regions)
    visits = np.minimum(plan.visited(problem.regions), problem.demand)
    visits = visits * mask_of(most_first(visits)[: teams.regions], problem.regions)
    visits = within(visits, 0 * regions, np.array([teams.people]), regions)
    people = plan.people if problem.split else plan.people * ((ranks(pairs.region) == 0) & (visits == 0)[pairs.region])
    people = within(people, pairs.region, problem.demand - visits, np.arange(len(pairs)))
    people = within(people, pairs.station, problem.capacity, np.lexsort((pairs.distance, pairs.station)))
    filled: Mask = Plan(pairs, people).loads(problem.stations) >= problem.minimum
    return replace(Plan.on(pairs, people * filled[pairs.station]), visits=visits)
