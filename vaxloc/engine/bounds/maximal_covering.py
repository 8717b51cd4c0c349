"""Coverage and shortage without flows: the maximal covering program of Church and ReVelle (1974), and its kin.

For each group of regions with the same stations, c_g is the share that stations serve and t_g the share visited:

    c_g ≤ Σ x_i over its stations,   c_g + t_g ≤ 1,   Σ d_g t_g ≤ the teams' people,   Σ n_g t_g ≤ their regions

with n_g its number of regions. It seeks the most Σ d_g (c_g + t_g), the fairest share of it, or the cheapest stations
for what is owed. For coverage only the near stations count, and where everyone is to be served, the rows of the set
cover keep every region in reach. Capacities count only in their sum, and journeys not at all, so its bound holds under
every other rule.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Floats, mask_of, totals
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.bounds.counting import rooms
from vaxloc.engine.bounds.whole_program import fits, newer_plans, proving
from vaxloc.engine.formulation.program import summing
from vaxloc.engine.interface.method import Bound, Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.service import Service
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.presolve.aggregation import signatures
from vaxloc.engine.presolve.dominance import cover_rows
from vaxloc.engine.solvers.milp import MODELLING, Exchange, Milp


def _applies(task: Task, budget: Budget) -> bool:
    problem, goal = task.problem, task.goal
    if goal.is_coverage:
        most = budget.parameters.programs.most_covering_pairs
        return task.chooses_stations and not problem.has_bounds and problem.reach.within(goal.horizon).size <= most
    is_asked = goal.is_service or (goal.counts_stations and not goal.journey)
    if not (problem.may_leave and is_asked and task.chooses_stations and problem.reach.size <= MOST_PAIRS // 3):
        return False
    return not (problem.has_bounds and fits(task, budget))


class _Cover:
    def __init__(self, task: Task) -> None:
        self.task, problem, self.service = task, task.problem, task.problem.service(task.goal)
        pairs, teams = problem.reach.within(task.goal.horizon).only(problem.can_serve).pairs, problem.teams
        if task.goal.is_coverage:  # what is owed may be served from afar
            self.service = Service.of_areas(0 * problem.demand, problem.demand)
        # A share of a group stands for that share of its regions only if they are equally large, or all or nothing.
        is_partial = teams.people > 0 and (self.service.most_unserved != 0 or Feature.CAPACITIES in problem.features)
        size = problem.demand if is_partial else np.zeros_like(problem.demand)
        kinds = signatures(pairs, problem.regions), self.service.area, size
        _, self.first, group = np.unique(np.column_stack(kinds), axis=0, return_index=True, return_inverse=True)
        self.group, leading = group.ravel(), pairs[mask_of(self.first, problem.regions)[pairs.region]]
        self.options = replace(leading, region=self.group[leading.region]).matrix(len(self.first), problem.stations)
        self.demand, self.is_whole = totals(self.group, problem.demand, 0), teams.people > 0 and not is_partial

    def compile(self) -> Milp:
        problem, service, goal, groups = self.task.problem, self.service, self.task.goal, len(self.first)
        offered, teams = problem.can_serve | problem.must_open, problem.teams
        self.open = cp.Variable(problem.stations, integer=True, bounds=[1.0 * problem.must_open, 1.0 * offered])
        self.covered = cp.Variable(groups, bounds=[0, 1])
        self.visited = cp.Variable(groups, bounds=[0, float(teams.people > 0)])
        self.share = cp.Variable(1, bounds=[0, 100])
        served = summing(service.area[self.first], service.areas) @ cp.multiply(
            self.demand, self.covered + self.visited
        )
        rows = [
            self.covered <= self.options @ self.open,
            self.covered + self.visited <= 1,
            self.demand @ self.visited <= teams.people,
            np.bincount(self.group) @ self.visited <= teams.regions,
            served >= service.floors,
            cp.sum(served) >= service.fewest,
            cp.sum(served) <= min(problem.people, problem.most_served(problem.most_physicians) + teams.people),
            cp.sum(self.open) <= problem.most_stations,
            *(self._cost(limit.goal) <= limit.most for limit in problem.limits if limit.feature is Feature.COST_LIMIT),
        ]
        if problem.has_bounds:
            rows.append(cp.sum(served) <= rooms(problem) @ self.open + teams.people)
        if not service.most_unserved:
            rows.append(self.covered + self.visited >= 1)
        if not problem.may_leave and (cover := cover_rows(problem)).shape[0]:
            rows.append(cover @ self.open >= 1)
        if goal.is_share:
            rows.append(cp.multiply(100 / service.demand, served) >= self.share[0])
            value = -self.share[0]
        else:
            value = -cp.sum(served) if goal.served or goal.is_coverage else self._cost(goal)
        return Milp.compile(cp.Problem(cp.Minimize(value), rows)).reduced()

    def _cost(self, goal: Goal) -> cp.Expression:
        return goal.opening @ self.open + self.task.problem.least_wages(goal)

    def vector(self, milp: Milp, task: Task) -> Floats:
        problem = task.problem
        near = Plan.on(task.plan.pairs, task.plan.people * (task.plan.pairs.distance <= task.goal.horizon))
        served, visited = (
            totals(self.group, people, 0) / self.demand
            for people in (problem.served(replace(near, visits=task.plan.visits)), task.plan.visited(problem.regions))
        )
        visited = visited * (self.options @ task.opened == 0) if self.is_whole else visited
        values = task.opened, served - visited, visited, np.array([-task.value if task.goal.is_share else 0.0])
        return milp.vector(list(zip((self.open, self.covered, self.visited, self.share), values, strict=True)))


def _run(task: Task, budget: Budget) -> Steps:
    cover = _Cover(task)
    if cover.options.nnz > budget.parameters.programs.most_covering_pairs:
        return
    with MODELLING:
        milp = cover.compile()

    def found(vector: Floats) -> None:
        if milp.value(vector) < budget.latest().value - 1e-9:
            opened = milp.part(cover.open, vector) > 0.5
            if task.problem.may_leave:
                budget.report(Incumbent(serving_plan(task.problem, task.goal, opened, budget.clock.at_least(1))))
            else:
                for update in filter(None, offering(task, budget, opened, task.goal)):
                    budget.report(update)

    newer = newer_plans(task, budget, lambda now: cover.vector(milp, now))
    exchange = Exchange(lambda bound: budget.report(Bound(task, bound)), found, newer)
    outcome = budget.prover(milp, cover.vector(milp, task), replace(proving(task, budget), exchange=exchange))
    if outcome.vector is not None:
        found(outcome.vector)
        yield Bound(task, outcome.bound)


MAXIMAL_COVERING = Method("maximal covering", SHORTAGE, _applies, _run)
