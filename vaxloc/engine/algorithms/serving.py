"""Who is served at given stations, when not everyone can be: maximum flows say how many, a cheapest flow where.

All are flows of the classic problem in `embedding.py`. The areas' floors can be kept where the maximum flow places
everyone, and a flow that keeps them can be made as full as any other.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Ints, Mask, mask_of, run_starts
from vaxloc.engine.algorithms.embedding import choosing
from vaxloc.engine.algorithms.rounding import rounded_staff
from vaxloc.engine.algorithms.transport import NoFlow, fullest_plan, list_lengths, transport
from vaxloc.engine.algorithms.visits import visitable
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.fares import Fare
from vaxloc.engine.model.goal import Goal, blended
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.pricing import cheapest
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.model.service import Service
from vaxloc.engine.parameters import OVERRIDING, REROUTING_ROUNDS, SERVING_PAIRS

_NOWHERE = np.zeros(0, dtype=np.int64)


class MaximumFlows:
    """To all stations that have a capacity, whatever their minimums. Each flow keeps the pairs that the last added."""

    def __init__(self, problem: Problem, service: Service, visits: Ints, clock: Clock) -> None:
        self.embedding, self.clock = choosing(problem, replace(service, total=0), visits), clock
        count = np.maximum(list_lengths(problem, problem.capacity), problem.reach.list_length(SERVING_PAIRS))
        self.pairs = Pairs.union([problem.reach.nearest(count, problem.capacity > 0).pairs, self.embedding.links])
        self.is_certain = True  # whether no other pair would let the last flow place more
        self.fullest = self.fair = self._flow(0 * service.floors)
        self.most = int(self.fullest.people.sum())

    def keeps(self, service: Service) -> bool:
        """Whether these floors can be kept. If so, `fair` does."""
        if service.areas == 1:
            return service.fewest <= self.most
        plan = self._flow(service.demand - service.floors)
        if is_kept := bool(plan.people.sum() == service.demand.sum()):
            self.fair = plan
        return is_kept

    def _flow(self, spare: Ints) -> Plan:
        problem = self.embedding.problem
        high = np.concatenate((problem.capacity[: self.embedding.outer.stations], spare, problem.capacity[-2:]))
        plan, self.pairs, self.is_certain = fullest_plan(problem, self.pairs, high, self.clock)
        return plan


def serving_plan(problem: Problem, goal: Goal, opened: Mask, clock: Clock, staff: Ints | None = None) -> Plan | None:
    """As many as possible, or the fairest share, if that is the goal; else those who are owed. Then little travel.

    It heeds the limits on service and on physicians, but no other.
    """
    opened = (opened & problem.can_serve) | problem.must_open
    low, high = problem.minimum * opened, problem.capacity * opened
    room = high if staff is None else np.minimum(high, staff * problem.per_physician)
    plan = None if (low > room).any() else _plan(replace(problem, minimum=low, capacity=room), goal, clock)
    if plan is None or staff is not None or problem.physicians(plan).sum() <= problem.most_physicians:
        return plan
    staff = rounded_staff(plan.loads(problem.stations), low, high, problem.per_physician, problem.most_physicians)
    return None if staff is None else serving_plan(problem, goal, opened, clock, staff)


def _plan(problem: Problem, goal: Goal, clock: Clock) -> Plan | None:
    journey = np.nan_to_num(problem.reach.shortest(problem.can_serve), posinf=0)
    travel = blended(problem.goals(goal), OVERRIDING, float(journey.max(initial=0)))
    if not problem.has_bounds:
        problem = _on(problem, cheapest(problem.reach, travel, problem.can_serve).pairs)
    if problem.split and not problem.teams.people:
        return _served(problem, goal, travel, _NOWHERE, clock)
    flows = MaximumFlows(problem, problem.service(goal), _NOWHERE, clock)
    # Where physicians are short or count, any visit saves their time.
    relieves = goal.counts_staff or (not goal.journey and np.isfinite(problem.most_physicians))
    saving = journey + (1 + journey.max()) * (100 if relieves else 1e-6)
    visits = visitable(problem, goal, _lack(problem, flows), saving) if problem.teams.people else _NOWHERE
    if problem.split:
        return _served(problem, goal, travel, visits, clock)
    pairs = flows.pairs[(flows.pairs.station < problem.stations) & ~np.isin(flows.pairs.region, visits)]
    if (shared := _served(_on(problem, pairs), goal, travel, visits, clock)) is None:
        return None
    return _served(_on(problem, _one_each(problem, shared, pairs)), goal, travel, visits, clock)


def _on(problem: Problem, pairs: Pairs) -> Problem:
    return replace(problem, reach=Listed(pairs, problem.regions, problem.stations))


def _lack(problem: Problem, flows: MaximumFlows) -> Ints:
    """What the stations leave of each region. Of the fullest flows, one that leaves out few and large regions."""
    plan = flows.fullest
    if problem.has_bounds and flows.most < problem.people:
        anyone = Service.of_areas(0 * problem.demand, problem.demand).with_total(flows.most)
        small_first = Goal(np.zeros(problem.stations), journey=Fare(tolls=1 - 1 / problem.demand))
        plan = _cheapest(problem, anyone, small_first, _NOWHERE, flows, 0) or plan
    return problem.demand - problem.served(plan)


def _served(problem: Problem, goal: Goal, travel: Goal, visits: Ints, clock: Clock) -> Plan | None:
    service = problem.service(goal)
    flows = MaximumFlows(problem, service, visits, clock)
    most = int(min(flows.most, problem.most_served(problem.most_physicians) + problem.teams.people))
    if service.fewest > most or not flows.keeps(service):
        return None
    if goal.is_share:
        service = service.fairest(lambda asked: asked.fewest <= most, flows.keeps)
    rounds = REROUTING_ROUNDS if any(each.journey for each in problem.goals(goal)) else 0
    return _cheapest(problem, service.with_total(most) if goal.is_service else service, travel, visits, flows, rounds)


def _cheapest(
    problem: Problem, service: Service, travel: Goal, visits: Ints, flows: MaximumFlows, rounds: int
) -> Plan | None:
    embedding = choosing(problem, service, visits)
    # The unused pairs go along, since they are what the flow needs to choose from.
    inner, start = embedding.problem, Plan(flows.pairs, flows.fair.people_on(flows.pairs))
    found = transport(inner, embedding.goal(travel), inner.minimum, inner.capacity, flows.clock, rounds, start)
    if isinstance(found, NoFlow):
        return None if found.certain else embedding.outer_plan(flows.fair)
    return embedding.outer_plan(found.flow.plan)


def _one_each(problem: Problem, shared: Plan, pairs: Pairs) -> Pairs:
    """Each region keeps the station that takes most of it. Those that have none go where that leaves most room."""
    order = np.lexsort((-shared.people, shared.pairs.region))
    kept = shared.pairs[order[run_starts(shared.pairs.region[order])]]
    room = problem.capacity - Plan(kept, problem.demand[kept.region]).loads(problem.stations)
    others, added = pairs[~mask_of(kept.region, problem.regions)[pairs.region]], []
    starts = run_starts(others.region)
    for first, end in zip(starts.tolist(), [*starts[1:].tolist(), len(others)], strict=False):
        wanted = problem.demand[others.region[first]]
        added.append(at := first + int(room[others.station[first:end]].clip(max=wanted).argmax()))
        room[others.station[at]] -= wanted
    return Pairs.union([kept, others[np.array(added, dtype=np.int64)]])
