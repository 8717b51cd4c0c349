"""Hands the program to a solver, and turns its answer into a verified plan."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, whole_totals
from vaxloc.engine.algorithms.embedding import choosing
from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.formulation.blocks import constraints
from vaxloc.engine.formulation.program import Program
from vaxloc.engine.formulation.service import ServiceVariables
from vaxloc.engine.formulation.unknowns import ProgramUnknowns
from vaxloc.engine.model.goal import Goal, plain_distance
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.model.service import Service
from vaxloc.engine.model.verify import fault
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers import Solvers
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver
from vaxloc.engine.tolerances import FINEST_GAP


def solve_program(
    groups: Groups, goal: Goal, start: Plan | None, solver: Solver, effort: Effort
) -> tuple[Plan | None, float]:
    """The best plan found, and a bound on those with these pairs; a bound of infinity means that there is none."""
    problem = groups.problem
    if not problem.may_leave and not np.bincount(groups.pairs.region, minlength=len(groups.demand)).all():
        return None, np.inf
    if not len(groups.demand):
        return (None, np.inf) if fault(problem, groups.fixed) else (groups.fixed, problem.value(goal, groups.fixed))
    return Formulation(groups, goal).solve(start, solver, effort)


def solve_at(problem: Problem, opened: Mask, goal: Goal, solvers: Solvers, effort: Effort) -> tuple[Plan | None, float]:
    """The same for the plans with just these stations."""
    problem = problem.among(opened).with_open(opened)
    groups = Groups.of(problem, problem.goals(goal), problem.reach.pairs)
    # SCIP is far quicker where only the knapsacks of whole regions are left.
    is_packing = not problem.split and not any(each.counts_staff for each in problem.goals(goal))
    return solve_program(groups, goal, None, solvers if is_packing else solvers.prove, effort)


class Formulation:
    """The compiled program, which translates between plans and the solver's vectors."""

    def __init__(self, groups: Groups, goal: Goal, top: Floats | None = None) -> None:
        self.groups, self.problem, self.goal = groups, groups.problem, goal
        with MODELLING:
            self.program = program = Program(groups, goal, top)
            self.unknowns = ProgramUnknowns(program)
            rows = constraints(program, self.unknowns)
            self.milp = Milp.compile(cp.Problem(cp.Minimize(program.value(goal)), rows)).reduced()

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
            if self._goes_elsewhere(outcome.vector):
                break
        return best, bound

    def _goes_elsewhere(self, vector: Floats) -> bool:
        return self.program.top is not None and self.milp.part(self.program.elsewhere, vector).max() > 1e-6

    def vector(self, plan: Plan) -> Floats:
        program, problem = self.program, self.problem
        values = problem.opened(plan), problem.physicians(plan), self.groups.gather(plan) / program.unit
        variables = list(zip((program.open, program.physicians, program.units), values, strict=True))
        variables += self.unknowns.values(plan)
        known = [(variable, value) for variable, value in variables if variable.size]
        if program.top is not None:
            demand = self.groups.demand
            away = demand - whole_totals(program.pairs.region, self.groups.gather(plan), len(demand))
            known += [(program.elsewhere, away / demand), (program.away, away.sum(keepdims=True))]
        if program.service:
            known += program.service.values(plan)
        return self.milp.vector(known)

    def plan(self, vector: Floats) -> Plan | None:
        plan = self.unverified_plan(vector)
        return None if plan is None or fault(self.problem, plan) else plan

    def unverified_plan(self, vector: Floats) -> Plan | None:
        groups, program = self.groups, self.program
        if program.service:
            return self._serving(vector, program.service)
        units = self.milp.part(program.units, vector)
        exact = (units if self.problem.split else np.rint(units)) * program.unit
        people = np.rint(exact).astype(np.int64)
        served = whole_totals(groups.pairs.region, people, len(groups.demand))
        whole = np.abs(exact - people).max() < 1e-4 and (served == groups.demand).all()
        return groups.scatter(people) if whole else self._by_flow(vector, exact)

    def _room(self, vector: Floats) -> tuple[Ints, Ints]:
        """The least and most that the vector's stations and physicians take of the regions that have a choice."""
        program, problem = self.program, self.problem
        opened = self.milp.part(program.open, vector) > 0.5
        low, high = problem.minimum * opened, problem.capacity * opened
        if problem.restrictions:
            low = np.maximum(low, opened & ~problem.must_open)
        if program.staffed:
            time = self._whole(program.physicians, vector) * problem.per_physician
            high = np.minimum(high, time)
            if Reads.STAFF in problem.reads:
                low = np.maximum(low, time - problem.per_physician + 1)
        return (low - program.fixed_load).clip(min=0), high - program.fixed_load

    def _whole(self, variable: Any, vector: Floats) -> Ints:
        return np.rint(self.milp.part(variable, vector)).astype(np.int64)

    def _by_flow(self, vector: Floats, people: Floats | Ints) -> Plan | None:
        """Whole people for the vector's stations and physicians, and on its routes where those are restricted."""
        program, pairs, (low, high) = self.program, self.groups.pairs, self._room(vector)
        cost = self.groups.cost(program.travel[0]) if program.travel else pairs.distance
        usable = (people > 0.01) | (Reads.ROUTES not in self.problem.reads)
        flow = cheapest_flow(pairs[usable], cost[usable], self.groups.demand, low, high)
        return self.groups.scatter(flow.plan.people_on(pairs)) if flow else None

    def _serving(self, vector: Floats, service: ServiceVariables) -> Plan | None:
        """The same under shortage, for the vector's visits and for as many people in each area."""
        groups, program, problem, pairs = self.groups, self.program, self.problem, self.groups.pairs
        exact = self.milp.part(program.units, vector) * program.unit if len(pairs) else np.zeros(0)
        people, visited = np.rint(exact).astype(np.int64), self._whole(service.visited, vector)
        if np.abs(np.append(exact - people, self.milp.part(service.visited, vector) - visited)).max() < 1e-4:
            fits = (whole_totals(pairs.region, people, len(visited)) + visited <= groups.demand).all()
            if fits and not fault(problem.unrestricted, plan := groups.scatter(people, visited)):
                return plan
        wanted = whole_totals(service.area, groups.demand, service.owed.areas)
        owed = Service(service.area, wanted, self._whole(service.served, vector) - service.fixed_served)
        usable = pairs if problem.split or not len(pairs) else pairs[self._whole(service.uses, vector) > 0]
        visitable = np.flatnonzero(self._whole(service.is_visited, vector)) if problem.teams.people else visited[:0]
        (low, high), reach = self._room(vector), Listed(usable, len(groups.demand), problem.stations)
        teams = replace(problem.teams, people=problem.teams.people - int(service.fixed_visits.sum()))
        part = replace(problem, demand=groups.demand, minimum=low, capacity=high, reach=reach, teams=teams)
        embedding = choosing(part, owed, visitable)
        travel = program.travel[0].for_regions(groups.leaders) if program.travel else plain_distance(problem.stations)
        inner, every = embedding.problem, embedding.problem.reach.pairs
        cost = embedding.goal(travel).travel(every)
        if (flow := cheapest_flow(every, cost, inner.demand, inner.minimum, inner.capacity)) is None:
            return None
        found = embedding.outer_plan(flow.plan)
        return groups.scatter(found.people_on(pairs), found.visits)
