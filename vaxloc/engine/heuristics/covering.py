"""Stations that reach everyone: a greedy cover and, where they cost the same, swaps with one fewer each time.

    least  Σ opening_i · x_i   with   Σ x_i ≥ 1 over each region's stations

Regions that share no station each need one of their own, so the sum of their cheapest is a bound.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, spans
from vaxloc.engine.algorithms.cycles import cycles, seed
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.algorithms.swaps import Swaps
from vaxloc.engine.bounds.set_cover import covers, given, more_rows, packing_bound
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Method, Restart, Steps
from vaxloc.engine.interface.task import Proposal, Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.parameters import FLOW_PAIRS
from vaxloc.engine.presolve.dominance import cover_rows, essential_rows, reduced_cover, rows_of, uncovered


def _run(task: Task, budget: Budget) -> Steps:
    problem, cost, random, settings = task.problem, task.goal.opening, budget.random(), budget.parameters.interchange
    rows, swaps, best = cover_rows(problem), None, np.ones(len(cost), dtype=bool)
    swapping = not problem.has_bounds and not np.ptp(cost)
    is_first = True
    for work, _ in cycles(settings.first_cover_work, settings.heats, budget):
        while not budget.clock.up:
            if swaps is None:
                reduced = rows if problem.has_bounds else reduced_cover(rows, cost)
                yield Bound(task, given(task) + packing_bound(reduced, cost))
                swaps, best = Swaps(reduced, cost, np.zeros(len(cost), dtype=bool), budget), greedy_cover(reduced, cost)
                if is_first:
                    yield from _offered(task, budget, _completed(task, best, random))
                    is_first = False
            if swapping and (enough := budget.latest().enough - given(task)) < cost[best].sum():
                most = min(work * swaps.size, budget.parameters.cycles.most_work / 4)
                best = _fewer(swaps, best, enough / cost[0], most, budget, random)
            if (more := more_rows(problem, rows, best, random)) is None:
                break
            rows, swaps = essential_rows(more), None
        if swaps is not None:
            yield from _offered(task, budget, _completed(task, best, random))
        if not swapping:
            return
        yield PAUSE


def _offered(task: Task, budget: Budget, opened: Mask) -> Steps:
    if (value := given(task) + float(task.goal.opening[opened].sum())) < budget.latest().value:
        if task.goal.is_station_count:
            yield Proposal(opened | task.problem.must_open, value)
        yield from offering(task, budget, opened, plain_distance(task.problem.stations))


def _completed(task: Task, opened: Mask, random: np.random.Generator) -> Mask:
    """With stations for the regions that a sample of the rows has missed."""
    problem = task.problem
    while len(missed := random.permutation(uncovered(problem, opened))):
        sizes = problem.reach.choices()[missed]
        missed = missed[np.cumsum(sizes) - sizes < FLOW_PAIRS]
        opened = opened | greedy_cover(rows_of(problem, missed), task.goal.opening)
    return opened


def _fewer(swaps: Swaps, best: Mask, enough: float, work: float, budget: Budget, random: np.random.Generator) -> Mask:
    end = swaps.work + work
    while best.sum() > max(1, enough + 1e-9) and swaps.work < end and not budget.clock.up:
        swaps.place(swaps.opened if swaps.opened.sum() == best.sum() - 1 else best, int(best.sum()) - 1)
        swaps.run(0.0, int(min(end - swaps.work, work / 4)), seed(random), 1.0, until_covered=True)
        if (found := swaps.best()) is not None:
            best = found
    return best


def greedy_cover(rows: sparse.csr_array, cost: Floats) -> Mask:
    """Opens the station that covers most for its cost until all is covered, then closes what is not needed."""
    columns, chosen = sparse.csr_array(rows.T), []
    covers, times = np.diff(columns.indptr).astype(float), np.zeros(rows.shape[0], dtype=np.int64)

    def rows_at(station: int) -> Ints:
        return columns.indices[columns.indptr[station] : columns.indptr[station + 1]].astype(np.int64)

    while covers.any():
        chosen.append(int((covers / (cost + 1e-9)).argmax()))
        met = rows_at(chosen[-1])
        new = met[times[met] == 0]
        np.subtract.at(covers, rows.indices[spans(rows.indptr[new], rows.indptr[new + 1] - rows.indptr[new])], 1)
        times[met] += 1
    opened = mask_of(np.array(chosen, dtype=np.int64), len(cost))
    for station in sorted(chosen, key=lambda station: -cost[station]):
        if (times[rows_at(station)] > 1).all():
            opened[station] = False
            times[rows_at(station)] -= 1
    return opened


COVERING = Method("covering", CLASSIC, covers, _run, Restart.NEVER)
