"""The choice of stations alone, as a Benders master: no flows and no physicians.

    least  Σ opening_i · x_i  +  Σ d_j · c_ij · w_ij  +  Σ θ_zone

The cuts of `cuts.py` hold up each zone's travel θ. Where regions may not be split, the few that are large against a
station are in no zone: w_ij says where each goes. An earlier objective that counts journeys has a θ of its own, so its
limit is inside the relaxation. With the rows of the set cover and of Hall, that is a small program whose bound holds
for the whole problem, however few of the cuts it has.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, totals
from vaxloc.engine.algorithms.candidates import candidates_for
from vaxloc.engine.algorithms.cuts import Cuts, Cutter
from vaxloc.engine.algorithms.hall import HallRows
from vaxloc.engine.algorithms.zones import equal_zones
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import Programs
from vaxloc.engine.presolve.dominance import cover_rows, uncovered
from vaxloc.engine.solvers.highs import LinearRelaxation
from vaxloc.engine.solvers.milp import MODELLING, Effort, Exchange, Milp, Outcome, Solver
from vaxloc.engine.tolerances import FINEST_GAP

# The solver sees values of about this size.
_SCALE = 1e4


class Master:
    """Its columns are a choice, which is x and then w, and then each goal's θ in a unit of its own."""

    def __init__(self, task: Task, budget: Budget) -> None:
        problem, self.settings = task.problem, budget.parameters.programs
        self.problem, self.budget = problem, budget
        self.goal, self.wages = problem.with_wages(task.goal)
        self.hall = HallRows(problem) if Feature.CAPACITIES in problem.features else None
        self.large = _large_pairs(problem, self.settings)
        self.sent = _summing(self.large.station, problem.demand[self.large.region], problem.stations)
        self.limits = [limit for limit in problem.limits if limit.goal.journey or limit.goal.counts_stations]
        sizes = {self.goal: max(abs(task.value), abs(task.bound))}
        sizes |= {each.goal: abs(each.most) for each in self.limits if each.goal.journey and each.goal not in sizes}
        self.goals, self.units = list(sizes), np.array([(size or 1) / _SCALE for size in sizes.values()])
        self.unit = float(self.units[0])

        zone, demand = _zones(task, self.settings), problem.demand * ~mask_of(self.large.region, problem.regions)
        self.zones, self.cutters = int(zone.max()) + 1, []
        for weights, goal in self._blends(task):
            listed = candidates_for(problem, goal, task.expected_stations, budget.parameters.lists)
            self.cutters.append((weights * self.units, Cutter(listed, demand, problem.capacity, zone)))
        floors = (totals(zone, demand * cutter.listed.floor, self.zones) for _, cutter in self.cutters)
        self.floor = np.concatenate([floor / unit for floor, unit in zip(floors, self.units, strict=False)])
        self.width = problem.stations + len(self.large)
        self.rows, self.levels = sparse.csr_array((0, self.width + len(self.floor))), np.zeros(0)
        self._rows_of: dict[bytes, list[int]] = {}
        self.excluded: list[Mask] = []  # sets of stations whose plans are accounted for elsewhere
        if self.hall and task.duals:
            (weights, cutter), choice = self.cutters[0], np.pad(task.duals.openings, (0, len(self.large)))
            self._add(weights, cutter.at_duals(task.duals, np.zeros(problem.stations)), choice, FINEST_GAP)

    def _blends(self, task: Task) -> list[tuple[Floats, Goal]]:
        """Each goal alone. Where they compete for room, also the task's own with each that limits it."""
        alone, longest = np.eye(len(self.goals)), float(task.plan.pairs.distance.max(initial=0))
        blends = list(zip(alone, self.goals, strict=True))
        for weights, other in blends[1:] if self.hall else []:
            assert other.journey is not None
            weight = self.settings.limit_weight * self.goal.growth(longest) / other.growth(longest)
            blends.append((alone[0] + weight * weights, self.goal.plus(weight * other.per_journey, other.journey)))
        return blends

    @property
    def size(self) -> int:
        return len(self.levels) + len(self.excluded) + (len(self.hall.people) if self.hall else 0)

    def choice(self, opened: Mask, plan: Plan) -> Floats:
        """These stations, with the large regions where the plan has them."""
        return np.append(opened, plan.people_on(self.large) > 0).astype(float)

    def _parts(self, choice: Any) -> tuple[Any, Any]:
        return choice[: self.problem.stations], choice[self.problem.stations : self.width]

    def _besides_zones(self, goal: Goal, choice: Any) -> Any:
        wages = self.wages if goal is self.goal else self.problem.least_wages(goal)
        large = goal.travel(self.large) * self.problem.demand[self.large.region]
        return wages + np.append(goal.opening, large) @ choice

    def _add(self, weights: Floats, cuts: Cuts, choice: Floats, gap: float) -> float:
        """Keeps those cuts that say more at this choice than the known ones. Returns what they all come to."""
        scale, zones = float(weights.max()), [weight * cuts.parts for weight in weights]
        rows = sparse.csr_array(sparse.hstack((cuts.savings, -cuts.prices @ self.sent, *zones)) / scale)
        point = np.append(choice, 0 * self.floor)
        said, known = cuts.levels / scale - rows @ point, self.levels - self.rows @ point
        floors, new = rows @ np.append(0 * choice, self.floor), list[int]()
        for at, members in enumerate(np.split(cuts.parts.indices, cuts.parts.indptr[1:-1])):
            earlier = self._rows_of.setdefault(weights.tobytes() + members.tobytes(), [])
            if said[at] - known[earlier].max(initial=floors[at]) > _SCALE * gap / 4 / self.zones:
                earlier.append(len(self.levels) + len(new))
                new.append(at)
        self.rows = sparse.csr_array(sparse.vstack((self.rows, rows[new])))
        self.levels = np.append(self.levels, cuts.levels[new] / scale)
        return scale * float(said.sum())

    def _cut_at_nearest(self, choice: Floats, gap: float) -> list[float]:
        share, sent = self._parts(choice)
        cutters = self.cutters[: len(self.goals)]
        return [self._add(weights, each.at_nearest(share, self.sent @ sent), choice, gap) for weights, each in cutters]

    def cut(self, choice: Floats) -> float:
        """Adds the cuts that are tight at this whole choice. Returns its value, or infinity where it breaks a row."""
        problem, (share, sent) = self.problem, self._parts(choice)
        opened, travel = share > 0.5, self._cut_at_nearest(choice, FINEST_GAP)
        if self.hall:
            if self.hall.separate(opened):
                return np.inf
            for rank, (weights, cutter) in enumerate(self.cutters):
                cost = self._add(weights, cutter.at_flow(opened, self.sent @ sent), choice, FINEST_GAP)
                if rank < len(travel):
                    travel[rank] = max(travel[rank], cost)

        def value(goal: Goal) -> float:
            return float(self._besides_zones(goal, choice)) + dict(zip(self.goals, travel, strict=True)).get(goal, 0)

        valid = opened.sum() <= problem.most_stations and not len(uncovered(problem, opened))
        return value(self.goal) if valid and all(each.allows(value(each.goal)) for each in self.limits) else np.inf

    def _program(self) -> Milp:
        problem, large = self.problem, self.large
        lower = np.concatenate((problem.must_open, np.zeros(len(large)), self.floor))
        upper = np.concatenate((problem.must_open | problem.can_serve, np.ones(len(large)), self.floor + np.inf))
        with MODELLING:
            columns = cp.Variable(len(lower), bounds=[lower, upper])
            opened = columns[: problem.stations]

            def value(goal: Goal) -> Any:
                units = np.repeat(self.units * [each is goal for each in self.goals], self.zones)
                return self._besides_zones(goal, columns[: self.width]) + units @ columns[self.width :]

            rows = [cp.sum(opened) <= problem.most_stations, cp.sum(opened) >= problem.fewest_stations]
            # An earlier objective's limit is tight, so the cuts' rounding alone could rule out every choice.
            limits = (each for each in self.limits if not each.goal.is_station_count)
            rows += [value(each.goal) <= each.most + FINEST_GAP * abs(each.most) for each in limits]
            if (cover := cover_rows(problem)).shape[0]:
                rows.append(cover @ opened >= 1)
            if self.hall and len(self.hall.people):
                rows.append(self.hall.room @ opened >= self.hall.people)
            if len(large):
                sent, region = self._parts(columns)[1], np.unique(large.region, return_inverse=True)[1]
                rows += [_summing(region, np.ones(len(large)), region.max() + 1) @ sent == 1]
                rows += [sent <= opened[large.station], self.sent @ sent <= cp.multiply(problem.capacity, opened)]
            if len(self.levels):
                rows.append(self.rows @ columns >= self.levels)
            if self.excluded:
                rows.append(np.where(self.excluded, 1, -1) @ opened <= np.sum(self.excluded, axis=1) - 1)
            milp = Milp.compile(cp.Problem(cp.Minimize(value(self.goal) / self.unit), rows))
        return replace(milp, integer=np.arange(len(lower)) < self.width)

    def solve(
        self, solver: Solver, effort: Effort, watch: Callable[[float], None], met: Callable[[Floats], object]
    ) -> Outcome:
        """The outcome's vector is a choice. `watch` hears the bound as it rises, and `met` each better choice."""
        unit, width = self.unit, self.width
        exchange = Exchange(lambda bound: watch(bound * unit), lambda vector: met(np.rint(vector[:width]) + 0.0))
        effort = replace(effort, cutoff=effort.cutoff / unit, step=0, exchange=exchange)
        outcome = solver(self._program(), None, effort)
        return Outcome(None if outcome.vector is None else np.rint(outcome.vector[:width]) + 0.0, outcome.bound * unit)

    def tighten(self) -> float:
        """Cuts until the linear relaxation is about right. Returns its bound."""
        relaxation, bound = LinearRelaxation(self._program()), -np.inf
        for _ in range(self.settings.cut_rounds):
            if (outcome := relaxation.solve(self.budget.clock)).vector is None:
                break
            bound, choice = outcome.bound * self.unit, outcome.vector[: self.width].clip(0, 1)
            size, known = self.size, len(self.levels)
            self._cut_at_nearest(choice, 1e-3)
            relaxation.require(self.rows[known:], self.levels[known:])
            if self.hall and (added := self.hall.separate(self._parts(choice)[0])):
                relaxation.require(self.hall.room[-added:], self.hall.people[-added:])
            if self.size == size:
                break
        return bound


def _summing(keys: Ints, weights: Ints | Floats, size: int) -> sparse.csr_array:
    return sparse.csr_array((1.0 * weights, (keys, np.arange(len(keys)))), shape=(size, len(keys)))


def _large_pairs(problem: Problem, settings: Programs) -> Pairs:
    """All those of the largest regions that may not be split."""
    large = np.zeros(0, dtype=np.int64)
    if not problem.split and Feature.CAPACITIES in problem.features:
        large = np.argsort(-problem.demand, kind="stable")
        large = large[problem.demand[large] > settings.large_share * np.median(problem.capacity[problem.can_serve])]
        large = large[np.cumsum(problem.reach.choices()[large]) <= settings.large_pairs]
    return problem.reach.of_regions(large, problem.can_serve)


def _zones(task: Task, settings: Programs) -> Ints:
    """Halfway between zones of equal people and zones of equally many regions."""
    is_crowded = task.features & {Feature.CAPACITIES, Feature.TRAVEL_LIMIT}
    problem = replace(task.problem, demand=np.ceil(task.problem.demand**0.5).astype(int))
    region, piece_zone, _ = equal_zones(problem, settings.crowded_zones if is_crowded else settings.zones)
    zone = np.zeros(problem.regions, dtype=np.int64)
    zone[region] = piece_zone
    return np.unique(zone, return_inverse=True)[1]
