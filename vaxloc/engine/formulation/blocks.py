"""The program's constraints, one named block for each rule.

    demand      Σ_i z_ij = d_j
    staffing    Σ_j z_ij ≤ b_i · y_i                b_i is a physician's load
    minimum     Σ_j z_ij ≥ minimum_i · x_i
    capacity    Σ_j z_ij ≤ capacity_i · x_i         under `whole physicians`, already a multiple of b_i
    limits      the planner's maxima, and what earlier objectives reached

Each restriction brings rows of its own (`unknowns.py`).

Where people may go without a station (`service.py` has the variables):

    demand      Σ_i z_ij + v_j ≤ d_j
    service     s_a = Σ (z_ij + v_j) over area a,   s_a ≥ its floor,   Σ s_a ≥ those owed,   100 s_a ≥ λ · d_a
    teams       v_j ≤ d_j · t_j,   Σ v_j and Σ t_j within what the teams can do
    unsplit     z_ij ≤ d_j · w_ij,   Σ_i w_ij + t_j ≤ 1

The valid inequalities hold for every plan, and so under any restriction:

    linking     z_ij ≤ d_j · x_i                    where journeys count
    covering    Σ x_i ≥ 1 over a region's stations  else, and for short lists; under shortage, Σ x_i ≥ the share sent
    manning     x_i ≤ y_i                           unless the station must open
    rounding    Σ y_i ≥ ceil(Σ d_j / max b_i)       over each connected part of the map; under shortage, for those owed
                Σ b_i · y_i ≥ Σ d_j                 likewise, where the b_i differ
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import ceil_div, whole_totals
from vaxloc.engine.formulation.program import Program, summing
from vaxloc.engine.formulation.unknowns import ProgramUnknowns
from vaxloc.engine.presolve.dominance import cover_rows, essential_rows

Block = Callable[[Program], Iterator[Any]]


def constraints(program: Program, unknowns: ProgramUnknowns) -> list[Any]:
    rows = [row for block in (RULES | VALID_INEQUALITIES).values() for row in block(program)]
    if restrictions := program.problem.restrictions:
        rows += [row for restriction in restrictions for row in restriction.rows(unknowns)]
        rows += unknowns.exactness()
    return rows


def _demand(program: Program) -> Iterator[Any]:
    if program.service:
        yield _share_sent(program) + cp.multiply(1 / program.groups.demand, program.service.visited) <= 1
    elif program.top is not None:
        yield _share_sent(program) + program.elsewhere == 1
    else:
        yield _share_sent(program) == 1


def _share_sent(program: Program) -> Any:
    shares = cp.multiply(program.unit / program.wanted, program.units)
    return summing(program.pairs.region, len(program.groups.demand)) @ shares


def _service(program: Program) -> Iterator[Any]:
    if service := program.service:
        areas, owed = service.owed.areas, service.owed
        sent = summing(service.area[program.pairs.region], areas) @ program.people
        yield service.served == service.fixed_served + sent + summing(service.area, areas) @ service.visited
        yield cp.sum(service.served) >= owed.fewest
        if service.goal.is_share:
            yield cp.multiply(100 / owed.demand, service.served) >= service.share[0]


def _teams(program: Program) -> Iterator[Any]:
    if (service := program.service) and (teams := program.problem.teams).people:
        yield service.visited <= cp.multiply(program.groups.demand.clip(max=teams.people), service.is_visited)
        yield cp.sum(service.visited) <= teams.people - service.fixed_visits.sum()
        yield cp.sum(service.is_visited) <= teams.regions - np.count_nonzero(service.fixed_visits)


def _unsplit(program: Program) -> Iterator[Any]:
    if (service := program.service) and not program.problem.split and len(pairs := program.pairs):
        yield program.units <= cp.multiply(
            np.minimum(program.wanted, program.room[pairs.station]) / program.unit, service.uses
        )
        yield summing(pairs.region, len(program.groups.demand)) @ service.uses + service.is_visited <= 1


def _staffing(program: Program) -> Iterator[Any]:
    if program.staffed:
        yield program.load <= cp.multiply(program.problem.per_physician, program.physicians)


def _minimum(program: Program) -> Iterator[Any]:
    if program.problem.minimum.any():
        helping: Any = 0
        if program.top is not None:
            yield (helping := program.away) == program.groups.demand @ program.elsewhere
        yield program.load + helping >= cp.multiply(program.problem.minimum, program.open)


def _capacity(program: Program) -> Iterator[Any]:
    yield program.load <= cp.multiply(program.room, program.open)


def _limits(program: Program) -> Iterator[Any]:
    for limit in program.problem.limits:
        if not limit.goal.is_service:
            yield program.value(limit.goal) <= limit.most


def _linking(program: Program) -> Iterator[Any]:
    station = program.pairs.station
    # For a region larger than the station, the capacity's row says as much.
    weak = ~program.surely_open[station] & (program.wanted < program.room[station])
    if program.travel and weak.any():
        yield program.units[weak] <= cp.multiply(program.wanted[weak] / program.unit[weak], program.open[station[weak]])


def _covering(program: Program) -> Iterator[Any]:
    if program.top is not None:
        yield program.problem.capacity @ program.open >= program.problem.people
        if (cover := cover_rows(program.problem)).shape[0]:
            yield cover @ program.open >= 1
    elif not program.travel:
        options = program.pairs.matrix(len(program.groups.demand), program.problem.stations)
        if program.service:
            yield options @ program.open >= _share_sent(program)
        else:
            yield essential_rows(options) @ program.open >= 1


def _manning(program: Program) -> Iterator[Any]:
    if program.staffed:
        yield cp.multiply(~program.problem.must_open, program.open) <= program.physicians


def _rounding(program: Program) -> Iterator[Any]:
    if program.staffed and (program.service or program.top is not None):
        yield cp.sum(program.physicians) >= program.problem.fewest_physicians
    elif program.staffed:
        demand, problem = program.groups.demand, program.problem
        group_part, part = program.pairs.components(len(demand), problem.stations)
        parts = int(part.max()) + 1
        people = whole_totals(group_part, demand, parts) + whole_totals(part, program.fixed_load, parts)
        quickest = np.ones(parts, dtype=np.int64)
        np.maximum.at(quickest, part, problem.per_physician)
        yield summing(part, parts) @ program.physicians >= ceil_div(people, quickest)
        if np.ptp(problem.per_physician):
            yield summing(part, parts) @ cp.multiply(problem.per_physician, program.physicians) >= people


RULES: dict[str, Block] = {
    "demand": _demand,
    "staffing": _staffing,
    "minimum": _minimum,
    "capacity": _capacity,
    "limits": _limits,
    "service": _service,
    "teams": _teams,
    "unsplit": _unsplit,
}

VALID_INEQUALITIES: dict[str, Block] = {
    "linking": _linking,
    "covering": _covering,
    "manning": _manning,
    "rounding": _rounding,
}
