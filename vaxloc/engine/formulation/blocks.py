"""The program's constraints, one named block for each rule.

    demand      Σ_i z_ij = d_j
    staffing    Σ_j z_ij ≤ b · y_i                  b is a physician's load
    minimum     Σ_j z_ij ≥ minimum_i · x_i
    capacity    Σ_j z_ij ≤ capacity_i · x_i         under `whole physicians`, already a multiple of b
    limits      the planner's maxima, and what earlier objectives reached

The valid inequalities cut off no plan of a classic problem, and are left out of any other:

    linking     z_ij ≤ d_j · x_i                    where journeys count
    covering    Σ x_i ≥ 1 over a region's stations  where they do not
    manning     x_i ≤ y_i                           unless the station must open
    rounding    Σ y_i ≥ ceil(Σ d_j / b)             over each connected part of the map
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import cvxpy as cp

from vaxloc.engine.arrays import ceil_div, whole_totals
from vaxloc.engine.formulation.program import Program, summing
from vaxloc.engine.presolve.dominance import essential_rows

Block = Callable[[Program], Iterator[Any]]


def constraints(program: Program) -> list[Any]:
    blocks = RULES | VALID_INEQUALITIES if program.problem.is_classic else RULES
    return [row for block in blocks.values() for row in block(program)]


def _demand(program: Program) -> Iterator[Any]:
    demand = program.groups.demand
    yield summing(program.pairs.region, len(demand)) @ cp.multiply(program.unit / program.wanted, program.units) == 1


def _staffing(program: Program) -> Iterator[Any]:
    if program.staffed:
        yield program.load <= program.problem.per_physician * program.physicians


def _minimum(program: Program) -> Iterator[Any]:
    if program.problem.minimum.any():
        yield program.load >= cp.multiply(program.problem.minimum, program.open)


def _capacity(program: Program) -> Iterator[Any]:
    yield program.load <= cp.multiply(program.room, program.open)


def _limits(program: Program) -> Iterator[Any]:
    for limit in program.problem.limits:
        yield program.value(limit.goal) <= limit.most


def _linking(program: Program) -> Iterator[Any]:
    station = program.pairs.station
    # For a region larger than the station, the capacity's row says as much.
    weak = ~program.surely_open[station] & (program.wanted < program.room[station])
    if program.travel and weak.any():
        yield program.units[weak] <= cp.multiply(program.wanted[weak] / program.unit[weak], program.open[station[weak]])


def _covering(program: Program) -> Iterator[Any]:
    if not program.travel:
        options = program.pairs.matrix(len(program.groups.demand), program.problem.stations)
        yield essential_rows(options) @ program.open >= 1


def _manning(program: Program) -> Iterator[Any]:
    if program.staffed:
        yield cp.multiply(~program.problem.must_open, program.open) <= program.physicians


def _rounding(program: Program) -> Iterator[Any]:
    if program.staffed:
        demand, problem = program.groups.demand, program.problem
        group_part, part = program.pairs.components(len(demand), problem.stations)
        parts = int(part.max()) + 1
        people = whole_totals(group_part, demand, parts) + whole_totals(part, program.fixed_load, parts)
        yield summing(part, parts) @ program.physicians >= ceil_div(people, problem.per_physician)


RULES: dict[str, Block] = {
    "demand": _demand,
    "staffing": _staffing,
    "minimum": _minimum,
    "capacity": _capacity,
    "limits": _limits,
}

VALID_INEQUALITIES: dict[str, Block] = {
    "linking": _linking,
    "covering": _covering,
    "manning": _manning,
    "rounding": _rounding,
}
