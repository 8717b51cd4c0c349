"""Who is served at given stations, when not everyone can be: maximum flows say how many, a cheapest flow where."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Ints, Mask, least, mask_of, run_starts
from vaxloc.engine.algorithms.repricing import repriced
from vaxloc.engine.algorithms.rounding import rounded_staff
from vaxloc.engine.algorithms.shortage_network import ShortageNetwork
from vaxloc.engine.algorithms.transport import fullest_plan, list_lengths
from vaxloc.engine.algorithms.visits import visitable
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.goal import Goal, blended
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.pricing import cheapest
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.service import Service
from vaxloc.engine.parameters import SERVING_PAIRS

# So heavy that no detour outweighs a journey that an earlier objective counts.
_OVERRIDING = 1e4


def serving_plan(problem: Problem, goal: Goal, opened: Mask, clock: Clock, staff: Ints | None = None) -> Plan | None:
    """As many as possible, or the fairest share, if that is the goal; else those who are owed. Then little travel.

    It heeds the limits on service and on physicians, but no other.
    """
    opened = (opened & problem.can_serve) | problem.must_open
    low, high = problem.minimum * opened, problem.capacity * opened
    if staff is not None:
        return _Serving(problem, goal, low, np.minimum(high, staff * problem.per_physician), clock).plan()
    plan = _Serving(problem, goal, low, high, clock).plan()
    if plan is None or problem.physicians(plan).sum() <= problem.most_physicians:
        return plan
    staff = rounded_staff(plan.loads(problem.stations), low, high, problem.per_physician, problem.most_physicians)
    return None if staff is None else serving_plan(problem, goal, opened, clock, staff)


def max_flow_pairs(problem: Problem, service: Service, high: Ints, clock: Clock) -> tuple[Pairs, Plan]:
    """The nearest stations, with whatever pairs it takes to fill them all. Also a plan that does."""
    is_plain = (high[high > 0] >= problem.people).all() and not problem.minimum[high > 0].any()
    count = 1 if is_plain else np.maximum(list_lengths(problem, high), problem.reach.list_length(SERVING_PAIRS))
    shortlist = problem.reach.nearest(count, high > 0)
    plan, pairs = fullest_plan(problem, shortlist.pairs, high, clock)
    if service.areas > 1 and not is_plain and np.isfinite(shortlist.beyond).any():
        # With every area's share of the room, other regions are left to fill the far stations.
        order, share = np.argsort(service.area, kind="stable"), min(1.0, plan.people.sum() / problem.people)
        shared = np.empty_like(problem.demand)
        shared[order] = np.diff(np.floor(np.cumsum(problem.demand[order]) * share), prepend=0)
        pairs = fullest_plan(replace(problem, demand=shared), pairs, high, clock)[1]
    return pairs, plan


@dataclass(eq=False)
class _Serving:
    problem: Problem
    goal: Goal
    low: Ints
    high: Ints
    clock: Clock

    def plan(self) -> Plan | None:
        problem, self.service = self.problem, self.problem.service(self.goal)
        pairs, fullest = max_flow_pairs(problem, self.service, self.high, self.clock)
        self.travel = blended(problem.goals(self.goal), _OVERRIDING, float(pairs.distance.max(initial=0)))
        visits = self._visits(pairs, fullest)
        if problem.split:
            return self._flow(pairs, visits)
        pairs = pairs[~mask_of(visits, problem.regions)[pairs.region]]
        if (shared := self._flow(pairs, visits)) is None:
            return None
        return self._flow(_one_each(problem, shared, pairs, self.high), visits)

    def _visits(self, pairs: Pairs, fullest: Plan) -> Ints:
        problem, none = self.problem, np.zeros(0, dtype=np.int64)
        if not problem.teams.people:
            return none
        if problem.has_bounds and fullest.people.sum() < problem.people:
            # Of the fullest flows, one that leaves out few and large regions.
            anyone = Service.of_areas(0 * problem.demand, problem.demand).with_total(int(fullest.people.sum()))
            network = ShortageNetwork.of(pairs, problem.stations, anyone, none)
            cost = (network.pairs.station >= problem.stations) / np.append(problem.demand, 1)[network.pairs.region]
            flow = network.flow(cost, problem.demand, self.low, self.high, anyone, 0)
            fullest = network.plan(flow) if flow else fullest
        # Where physicians are short or count, any visit saves their time.
        journey = np.nan_to_num(least(pairs.region, pairs.distance, problem.regions), posinf=0)
        relieves = self.goal.counts_staff or (not self.goal.journey and np.isfinite(problem.most_physicians))
        saving = journey + (1 + journey.max()) * (100 if relieves else 1e-6)
        lack = problem.demand - problem.served(fullest)
        return visitable(problem, self.service, lack, saving, most=self.goal.is_service, fairest=self.goal.is_share)

    def _flow(self, pairs: Pairs, visits: Ints) -> Plan | None:
        problem, service, team = self.problem, self.service, self.problem.teams.people
        network = ShortageNetwork.of(pairs, problem.stations, service, visits)
        if self.goal.is_service:
            most = network.most_served(problem.demand, self.high, service, team)
            most = int(min(most, problem.most_served(problem.most_physicians) + team))
            if self.goal.is_share:
                service = service.fairest(
                    lambda asked: asked.fewest <= most and network.can_serve(problem.demand, self.high, asked, team)
                )
            service = service.with_total(most)
        elif problem.split:
            top = cheapest(problem.reach, self.travel, self.high > 0).top
            plans = repriced(problem, self.travel, network, top, service, self.low, self.high, self.clock)
            last = deque(plans, 1)
            return last[0][0] if last else None
        flow = network.flow(network.costs(self.travel), problem.demand, self.low, self.high, service, team)
        return network.plan(flow) if flow else None


def _one_each(problem: Problem, shared: Plan, pairs: Pairs, high: Ints) -> Pairs:
    """Each region keeps the station that takes most of it. Those that have none go where that leaves most room."""
    order = np.lexsort((-shared.people, shared.pairs.region))
    kept = shared.pairs[order[run_starts(shared.pairs.region[order])]]
    room = high - Plan(kept, problem.demand[kept.region]).loads(problem.stations)
    others, added = pairs[~mask_of(kept.region, problem.regions)[pairs.region]], []
    starts = run_starts(others.region)
    for first, end in zip(starts.tolist(), [*starts[1:].tolist(), len(others)], strict=False):
        wanted = problem.demand[others.region[first]]
        added.append(at := first + int(room[others.station[first:end]].clip(max=wanted).argmax()))
        room[others.station[at]] -= wanted
    return Pairs.union([kept, others[np.array(added, dtype=np.int64)]])
