"""Hands the program to a solver, and turns its answer into a verified plan."""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np

from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.arrays import Floats, whole_totals
from vaxloc.engine.formulation.blocks import constraints
from vaxloc.engine.formulation.program import Program
from vaxloc.engine.model.objectives import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.verify import fault
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver
from vaxloc.engine.tolerances import FINEST_GAP


def solve_program(
    groups: Groups, goal: Goal, start: Plan | None, solver: Solver, effort: Effort
) -> tuple[Plan | None, float]:
    """The best plan found, and a bound on those with these pairs; a bound of infinity means that there is none."""
    problem = groups.problem
    if not np.bincount(groups.pairs.region, minlength=len(groups.demand)).all():
        return None, np.inf
    if not len(groups.pairs):
        return (None, np.inf) if fault(problem, groups.fixed) else (groups.fixed, problem.value(goal, groups.fixed))
    return Formulation(groups, goal).solve(start, solver, effort)


class Formulation:
    """The compiled program, which translates between plans and the solver's vectors."""

    def __init__(self, groups: Groups, goal: Goal) -> None:
        self.groups, self.problem, self.goal = groups, groups.problem, goal
        with MODELLING:
            self.program = program = Program(groups, goal)
            self.milp = Milp.compile(cp.Problem(cp.Minimize(program.value(goal)), constraints(program))).reduced()

    def solve(self, start: Plan | None, solver: Solver, effort: Effort) -> tuple[Plan | None, float]:
        vector, best, bound = None if start is None else self.vector(start), None, -np.inf
        # Within its tolerance a solver may bend a rule; the second try leaves it a thousandth of that.
        for precise in (False, True):
            outcome = solver(self.milp, vector, replace(effort, precise=precise))
            if outcome.vector is None:
                # Finding nothing proves nothing where there is a start, or where the first try found something.
                trusted = not precise and (start is None or outcome.bound < np.inf)
                return best, outcome.bound if trusted else bound
            plan, bound = self.plan(outcome.vector), max(bound, outcome.bound)
            if plan is not None:
                best, claimed = plan, self.milp.value(outcome.vector)
                if self.problem.value(self.goal, plan) <= claimed + FINEST_GAP * (1 + abs(claimed)):
                    break
        return best, bound

    def vector(self, plan: Plan) -> Floats:
        program, problem = self.program, self.problem
        values = problem.opened(plan), problem.physicians(plan), self.groups.gather(plan) / program.unit
        return self.milp.vector(list(zip((program.open, program.physicians, program.units), values, strict=True)))

    def plan(self, vector: Floats) -> Plan | None:
        groups, program = self.groups, self.program
        units = self.milp.part(program.units, vector)
        exact = (units if self.problem.split else np.rint(units)) * program.unit
        people = np.rint(exact).astype(np.int64)
        served = whole_totals(groups.pairs.region, people, len(groups.demand))
        whole = np.abs(exact - people).max() < 1e-4 and (served == groups.demand).all()
        plan = groups.scatter(people) if whole else self._by_flow(vector)
        return None if plan is None or fault(self.problem, plan) else plan

    def _by_flow(self, vector: Floats) -> Plan | None:
        """Whole people for the vector's stations and physicians."""
        program, problem, pairs = self.program, self.problem, self.groups.pairs
        opened = self.milp.part(program.open, vector) > 0.5
        high = problem.capacity * opened
        if program.staffed:
            staff = np.rint(self.milp.part(program.physicians, vector)).astype(np.int64)
            high = np.minimum(high, staff * problem.per_physician)
        low, high = (problem.minimum * opened - program.fixed_load).clip(min=0), high - program.fixed_load
        if (high < low).any():
            return None
        cost = program.travel[0].travel(pairs.distance) if program.travel else pairs.distance
        flow = cheapest_flow(pairs, cost, self.groups.demand, low, high)
        return self.groups.scatter(flow.people) if flow else None
