"""Sets up the compiled annealing over whole regions, and reads plans from it."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints, Mask, ranks, whole_totals
from vaxloc.engine.algorithms.candidates import Adjacency
from vaxloc.engine.algorithms.cycles import cooling
from vaxloc.engine.algorithms.rounding import rounded_staff
from vaxloc.engine.compiled.jit import records
from vaxloc.engine.compiled.single_source import MEMBER, OPTION, PLACE, SCORE, SLOT, Assignment, assign
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem


class WholeRegions:
    """Stations may move along the pairs. Where the goal counts no journeys, the first valid plan will do."""

    def __init__(self, problem: Problem, goal: Goal, pairs: Pairs, budget: Budget) -> None:
        self.problem, self.goal, self.budget, self.settings = problem, goal, budget, budget.parameters.single_source
        self.shape = Adjacency(pairs.region, pairs.station, problem.regions, problem.stations)
        self.random = budget.random()
        self.entries = self.shape.entries(OPTION, goal.travel(pairs) * problem.demand[pairs.region])

    def annealed(
        self, opened: Mask, guide: Plan, physicians: float, heat: float, moves: float, *, moving: bool
    ) -> Plan | None:
        """Each region starts where the guide sends most of it."""
        problem, settings = self.problem, self.settings
        if problem.regions * opened.sum() > settings.most_cells or (state := self._state(opened, guide)) is None:
            return None
        if not self._staff(state, physicians):
            return None
        journeys, score = state.cost[np.arange(problem.regions), state.regions["slot"]], state.score
        unit = float(journeys.mean() - self.goal.at_home * problem.demand.mean()) or 1.0
        score["value"], score["enough"] = journeys.sum(), -np.inf if self.goal.journey else 1e300
        score["relocation_share"] = settings.relocation_share if moving else 0
        state.slots["penalty"], score["least_penalty"] = unit / problem.demand.mean(), unit / problem.demand.mean() / 10
        for stage in cooling(heat * unit, moves, self.budget, self.random):
            state.near[:] = np.lexsort((self.random.random(state.cost.shape), state.cost))[:, : settings.near]
            assign(self.budget.clock, state, *stage)
            if score["best"] <= score["enough"]:
                break
        if np.isinf(score["best"][0]):
            return None
        region, station = np.arange(problem.regions), state.regions["best_station"].astype(np.int64)
        return Plan(problem.reach.paired(region, station), problem.demand)

    def _state(self, opened: Mask, guide: Plan) -> Assignment | None:
        problem, settings, n, stations = self.problem, self.settings, self.problem.regions, np.flatnonzero(opened)
        pairs = Pairs.union([problem.reach.nearest(4 * settings.near, opened).pairs, guide.pairs])
        pairs = pairs[opened[pairs.station] & (problem.demand[pairs.region] <= problem.capacity[pairs.station])]
        cells = (pairs.region, np.searchsorted(stations, pairs.station))
        (cost, dislike) = np.full((2, n, len(stations)), np.inf)
        cost[cells] = self.goal.travel(pairs) * problem.demand[pairs.region]
        dislike[cells] = -guide.people_on(pairs)
        if np.isinf(cost.min(axis=1)).any():
            return None
        slot, members = dislike.argmin(axis=1), np.zeros((len(stations), n), dtype=np.int32)
        regions = records(MEMBER, n, demand=problem.demand, slot=slot, **self.shape.row_spans)
        order = np.argsort(slot, kind="stable")
        regions["at"][order] = ranks(slot[order])
        members[slot, regions["at"]] = np.arange(n)
        slots = records(
            SLOT, len(stations), station=stations, low=problem.minimum[stations], high=problem.capacity[stations]
        )
        slots["load"] = whole_totals(slot, problem.demand, len(stations))
        slots["members"] = np.bincount(slot, minlength=len(stations))
        places = records(PLACE, problem.stations, open=opened, fixed=problem.must_open, **self.shape.column_spans)
        places["minimum"], places["capacity"], places["opening"] = problem.minimum, problem.capacity, self.goal.opening
        places["per_physician"], places["wage"] = problem.per_physician, self.goal.wages * bool(self.goal.journey)
        near = np.zeros((n, min(settings.near, len(stations))), dtype=np.int32)
        score = records(
            SCORE, 1, best=np.inf, rise=settings.rise, decay=settings.rise ** (-settings.broken / len(slots))
        )
        return Assignment(slots, places, regions, score, cost, near, members, *self.entries)

    def _staff(self, state: Assignment, physicians: float) -> bool:
        """Gives the slots their physicians and bounds. False if their minimums need too many."""
        problem, slots, score = self.problem, state.slots, state.score
        b = problem.per_physician[slots["station"]]
        staff: Ints | None = np.full(len(slots), problem.people)
        if np.isfinite(physicians) or self.goal.counts_staff:
            staff = rounded_staff(slots["load"], slots["low"], slots["high"], b, physicians)
            score["staff_share"] = self.settings.staff_share
            score["paid"] = self.goal.counts_staff and bool(self.goal.journey)
        if staff is None:
            return False
        score["spare_room"] = slots["high"].sum() - problem.people
        score["spare_staff"] = min(physicians, 2**60) - staff.sum()
        slots["staff"], slots["high"] = staff, np.minimum(slots["high"], staff * b)
        score["broken"] = np.maximum(slots["load"] - slots["high"], slots["low"] - slots["load"]).clip(min=0).sum()
        return True
