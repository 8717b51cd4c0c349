"""Sets up the compiled Lagrangian relaxation, and reads bounds and reduced costs from it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats, Mask, least, run_starts, totals
from vaxloc.engine.algorithms.candidates import Adjacency, candidates_for
from vaxloc.engine.compiled import subgradient
from vaxloc.engine.compiled.jit import records
from vaxloc.engine.compiled.knapsack import BID
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.tolerances import FINEST_GAP


class Lagrangian:
    def __init__(self, task: Task, budget: Budget) -> None:
        problem, n, m = task.problem, task.problem.regions, task.problem.stations
        goal, self.given = problem.with_wages(task.goal)
        self.budget, self.settings = budget, budget.parameters.subgradient
        self.goal = goal
        self.fewest = problem.fewest_stations
        self.most = problem.most_stations
        listed = candidates_for(problem, goal, task.expected_stations, budget.parameters.lists)
        shape = Adjacency(listed.pairs.region, listed.pairs.station, n, m)
        self.regions = records(subgradient.CLIENT, n, demand=problem.demand, top=listed.top, **shape.row_spans)
        # Each multiplier moves in proportion to what its region's journeys cost.
        lengths = np.bincount(shape.row, minlength=n).clip(min=1)
        spread = totals(shape.row, listed.cost - least(shape.row, listed.cost, n)[shape.row], n) / lengths
        spread += goal.opening[task.opened].sum() / problem.people
        self.regions["scale"] = np.maximum(spread, 0.1 * np.median(spread)) if np.median(spread) > 0 else 1
        self.stations = records(subgradient.FACILITY, m, opening=goal.opening, **shape.column_spans)
        self.stations["minimum"], self.stations["capacity"] = problem.minimum, problem.capacity
        self.ascent = records(
            subgradient.ASCENT, 1, people=problem.people, split=problem.split, fewest=self.fewest, most=self.most
        )
        self.ascent["least_pace"] = self.settings.least_pace
        entries = shape.entries(subgradient.LINK, listed.cost)
        self.state = subgradient.LagrangianState(
            self.regions, self.stations, self.ascent, *entries, records(BID, max(n, m) + 1)
        )

    def restart(
        self, multipliers: Floats, forced: Mask, offered: Mask, pace: float, memory: float, patience: int
    ) -> None:
        self.regions["multiplier"] = np.minimum(multipliers, self.regions["top"])
        self.stations["forced"], self.stations["offered"] = forced, offered
        self.ascent["bound"] = -np.inf
        self.ascent["pace"] = pace
        self.ascent["idle"] = 0
        self.ascent["patience"] = patience
        self.ascent["memory"] = memory
        self._ascend(1)

    def ascend(self, task: Task, steps: int) -> None:
        """Toward the incumbent's value, but not far above the bound while that is poor."""
        bound = self.bound
        aim = min(task.value, bound + 0.1 * max(abs(bound), task.value - bound))
        self.ascent["aim"] = max(aim, bound + self.settings.least_aim * abs(bound)) - self.given
        self.ascent["cutoff"] = task.cutoff - self.given
        self._ascend(steps)

    def _ascend(self, steps: int) -> None:
        subgradient.ascend(self.budget.clock, self.state, steps)

    @property
    def bound(self) -> float:
        return float(self.given + self.ascent["bound"][0])

    @property
    def converged(self) -> bool:
        return bool(self.ascent["pace"][0] < self.settings.least_pace)

    @property
    def work(self) -> int:
        return int(self.ascent["work"][0])

    @property
    def multipliers(self) -> Floats:
        return np.array(self.regions["multiplier"])

    @property
    def chosen(self) -> Mask:
        return np.array(self.stations["best_chosen"])

    @property
    def openings(self) -> Floats:
        return np.array(self.stations["share"])

    def conditional_bounds(self) -> tuple[Floats, Floats]:
        """For each undecided station, bounds on the plans that open it and on those that do not, from reduced costs."""
        cost, ranked = self.stations["best_net_cost"], self.stations["best_ranked"]
        free, number = self.stations["offered"] & ~self.stations["forced"], ranked.sum()
        last_in, first_out = cost[free & ranked].max(initial=-np.inf), cost[free & ~ranked].min(initial=np.inf)
        opening = cost - (last_in if number >= self.most else max(last_in, 0))
        closing = (first_out if number <= self.fewest else min(first_out, 0)) - cost
        base = self.given + self.ascent["ranked_bound"][0]
        return base + np.where(free & ~ranked, opening, 0), base + np.where(free & ranked, closing, 0)

    def narrowed(self, task: Task, most: float) -> Problem:
        """Without the stations and pairs that no plan within this value uses."""
        problem, spare = task.problem, most + FINEST_GAP * abs(most) + 1e-9 - self.conditional_bounds()[0]
        problem = problem.among((self.stations["offered"] & (spare >= 0)) | problem.must_open)
        if problem.reach.size > MOST_PAIRS // 4:
            return problem
        pairs = problem.reach.pairs
        reduced = (self.goal.travel(pairs) - self.multipliers[pairs.region]).clip(min=0)
        # A station that is short of its minimum may be glad of a dear journey.
        reduced *= (1 if problem.split else problem.demand[pairs.region]) * (problem.minimum[pairs.station] == 0)
        return replace(problem, reach=Listed(pairs[reduced <= spare[pairs.station]], problem.regions, problem.stations))


def first_multipliers(task: Task) -> Floats:
    """Between each region's journey in the incumbent and its journey to the next open station."""
    if task.duals:
        return task.duals.multipliers
    problem, goal, plan = task.problem, task.problem.with_wages(task.goal)[0], task.plan
    near = problem.reach.nearest(2, task.opened & problem.can_serve).pairs
    now = np.maximum.reduceat(goal.travel(plan.pairs), run_starts(plan.pairs.region))
    second = np.maximum.reduceat(goal.travel(near), run_starts(near.region))
    multipliers: Floats = now + (second - now).clip(min=0) / 3 + goal.opening[task.opened].sum() / problem.people / 2
    return multipliers
