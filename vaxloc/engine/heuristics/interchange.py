"""Which stations, for short journeys or wide coverage, as if they had no bounds: the p-median and its kin.

    least  Σ opening_i over the open set S  +  Σ_j d_j · min c_ij over S,   with |S| ≤ p and every region in reach

`compiled/interchange.py` anneals over swaps.
"""

from __future__ import annotations

from vaxloc.engine.algorithms.candidates import candidates_for
from vaxloc.engine.algorithms.cycles import Starts, best_stations, cooling, cycles, outdated, travel_goal
from vaxloc.engine.algorithms.offering import offering
from vaxloc.engine.algorithms.swaps import Swaps
from vaxloc.engine.interface.method import PAUSE, Budget, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.presolve.dominance import cover_rows


def _applies(task: Task, budget: Budget) -> bool:
    # Stations chosen for short journeys overlap evenly, which makes it easier to fill every physician's load.
    helpful = bool(task.goal.journey) or task.goal.is_physician_count
    return helpful and task.chooses_stations and not task.problem.has_bounds


def _run(task: Task, budget: Budget) -> Steps:
    problem, travel, settings = task.problem, travel_goal(task, budget, with_wages=True), budget.parameters.interchange
    listed = candidates_for(problem, travel, task.expected_stations, budget.parameters.lists)
    swaps = Swaps(cover_rows(problem), travel.opening, problem.must_open, budget, (listed, problem.demand))
    random, starts = budget.random(), Starts()
    for work, heat in cycles(settings.first_work * swaps.size, settings.heats, budget):
        now = budget.latest()
        proposal = starts.next(now, once=True) if random.random() < budget.parameters.cycles.proposal_share else None
        swaps.place(proposal.opened if proposal else best_stations(now), problem.most_stations)
        if swaps.opened.sum() < problem.most_stations:
            swaps.run(0.0, int(work / 10), 0, swaps.unit())
        unit = swaps.unit()
        swaps.forget()
        for stage in cooling(heat * unit, work, budget, random):
            swaps.run(*stage, unit)
        if (found := swaps.best()) is not None:
            yield from offering(now, budget, found, travel)
        if outdated(task, budget, work):
            return
        yield PAUSE


INTERCHANGE = Method("interchange", CLASSIC, _applies, _run, Restart.AT_ONCE)
