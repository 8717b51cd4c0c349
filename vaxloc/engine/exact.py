"""Solves the integer program, after reductions and with inequalities that leave its optimum as it is.

    z_ij ≤ d_j · x_i                 where journeys cost something, else only Σ_i x_i ≥ 1 over each region's stations
    x_i ≤ y_i                        a station that need not open is open only if it serves someone
    Σ y_i ≥ ceil(Σ d_j / b)          over each connected part of the map

Flows stay continuous while all that is asked of journeys is one sum: with x and y fixed, what remains is then a
minimum-cost flow, whose optimum is whole.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.engine.arrays import Floats, ceil_div, whole_totals
from vaxloc.engine.flow import cheapest_flow
from vaxloc.engine.merging import Groups
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.program import Program, summing
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver
from vaxloc.engine.verify import fault


def solve_exactly(
    problem: Problem, goal: Goal, start: Plan | None, solver: Solver, effort: Effort, *, as_printed: bool = False
) -> tuple[Plan | None, float]:
    """The best plan found, verified, and a bound for this problem; a bound of infinity means that there is no plan."""
    goals = problem.goals(goal)
    groups = Groups.singly(problem) if as_printed else Groups.merged(problem, goals)
    if len(np.unique(groups.pairs.region)) < len(groups.demand):
        return None, np.inf
    if not len(groups.pairs):
        return (None, np.inf) if fault(problem, groups.fixed) else (groups.fixed, problem.value(goal, groups.fixed))
    travel = [each for each in goals if each.journey]
    with MODELLING:
        whole_people = as_printed or len({each.journey for each in travel}) > 1
        staffed = as_printed or any(each.physician for each in goals)
        program = Program(groups, whole_people=whole_people, staffed=staffed)
        tightening = [] if as_printed else _tightening(program, linked=bool(travel))
        milp = Milp.compile(cp.Problem(cp.Minimize(program.value(goal)), program.constraints + tightening))
    vector = None if start is None else _starting_vector(program, milp, start)
    # Within its tolerance a solver may bend a rule; the second try leaves it a thousandth of that.
    best, bound = None, -np.inf
    for precise in (False, True):
        outcome = solver(milp, vector, replace(effort, precise=precise))
        if outcome.vector is None:
            # Finding nothing proves nothing where there is a start, or where the first try found something.
            trusted = not precise and (start is None or outcome.bound < np.inf)
            return best, outcome.bound if trusted else bound
        plan, bound = _whole_plan(program, milp, outcome.vector, travel), max(bound, outcome.bound)
        if plan is not None and not fault(problem, plan):
            best, claimed = plan, float(milp.cost @ outcome.vector) + milp.offset
            if problem.value(goal, plan) <= claimed + 1e-7 * (1 + abs(claimed)):
                break
    return best, bound


def _tightening(program: Program, *, linked: bool) -> list[Any]:
    groups, problem = program.groups, program.groups.problem
    pairs, rows = groups.pairs, []
    unsure = ~program.surely_open[pairs.station]
    if linked and unsure.any():
        most = np.minimum(program.wanted, program.room[pairs.station])[unsure]
        rows.append(program.people[unsure] <= cp.multiply(most, program.open[pairs.station[unsure]]))
    elif unsure.any():
        rows.append(pairs.matrix(len(groups.demand), problem.stations) @ program.open >= 1)
    if program.staffed:
        rows.append(cp.multiply(~problem.must_open, program.open) <= program.physicians)
        group_part, station_part = pairs.components(len(groups.demand), problem.stations)
        parts = int(station_part.max()) + 1
        people = whole_totals(group_part, groups.demand, parts) + whole_totals(station_part, program.fixed_load, parts)
        rows.append(summing(station_part, parts) @ program.physicians >= ceil_div(people, problem.per_physician))
    return rows


def _starting_vector(program: Program, milp: Milp, plan: Plan) -> Floats:
    problem, units = program.groups.problem, program.groups.gather(plan) / program.unit
    staff = problem.physicians(plan)
    return milp.vector([(program.open, problem.opened(plan)), (program.physicians, staff), (program.units, units)])


def _whole_plan(program: Program, milp: Milp, vector: Floats, travel: list[Goal]) -> Plan | None:
    groups, problem = program.groups, program.groups.problem
    pairs, units = groups.pairs, milp.part(program.units, vector)
    people = np.rint(units).astype(np.int64) * program.unit
    served = whole_totals(pairs.region, people, len(groups.demand))
    if np.abs(units - np.rint(units)).max() < 1e-5 and (served == groups.demand).all():
        return groups.scatter(people)
    opened = milp.part(program.open, vector) > 0.5
    high = problem.capacity * opened
    if program.staffed:
        high = np.minimum(high, np.rint(milp.part(program.physicians, vector)).astype(np.int64) * problem.per_physician)
    low, high = (problem.minimum * opened - program.fixed_load).clip(min=0), high - program.fixed_load
    if (high < low).any():
        return None
    cost = travel[0].travel(pairs.distance) if travel else pairs.distance
    flow = cheapest_flow(pairs, cost, groups.demand, low, high)
    return groups.scatter(flow.people) if flow else None
