"""Which stations, where they have capacities or minimums: annealing with a flow at every move.

    least  Σ opening_i over the open set S  +  the cheapest flow to S within its bounds,   with |S| ≤ p

A swap, add or drop that costs Δ more is taken with probability exp(−Δ / T), while the temperature T falls.
"""

from __future__ import annotations

from itertools import cycle

from vaxloc.engine.algorithms.annealer import Annealer, divisible
from vaxloc.engine.algorithms.cycles import Starts, best_stations, cooling, cycles, outdated, search_space
from vaxloc.engine.algorithms.offering import proposal_of
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC


def _applies(task: Task, budget: Budget) -> bool:
    priced = task.goal.journey or (task.goal.counts_stations and not task.goal.is_station_count)
    return bool(priced) and task.problem.has_bounds and task.chooses_stations


def _run(task: Task, budget: Budget) -> Steps:
    problem, settings = task.problem, budget.parameters.annealing
    goal, pairs = search_space(task, budget, with_wages=True)
    annealer = Annealer(divisible(problem, pairs, goal), goal, budget)
    random, starts, softness = budget.random(), Starts(), cycle(settings.penalty_shares)
    for work, heat in cycles(settings.first_work * len(pairs), settings.heats, budget):
        now = budget.latest()
        proposal = starts.next(now, once=True) if random.random() < budget.parameters.cycles.proposal_share else None
        annealer.soften(next(softness))
        annealer.place(best := best_stations(now))
        unit = (annealer.travel + goal.opening[best].sum()) / best.sum() or 1.0
        if proposal and proposal.opened.sum() <= problem.most_stations:
            annealer.place(proposal.opened)
        annealer.steer(problem.most_stations, 0, 1.0, unit)
        # Too few moves could not undo what heat stirs up.
        heat *= min(1, work / (settings.first_work * len(pairs))) ** 2
        for number, stage in enumerate(cooling(heat * unit, work, budget, random)):
            annealer.run(*stage)
            if number == 0 and not budget.clock.up:
                yield from _updates(now, annealer)
                annealer.forget()
        yield from _updates(now, annealer)
        if outdated(task, budget, work):
            return
        yield PAUSE


def _updates(task: Task, annealer: Annealer) -> Steps:
    if (plan := annealer.best_plan()) is not None:
        yield Incumbent(plan)
        yield proposal_of(task, plan)


ANNEALING = Method("annealing", CLASSIC, _applies, _run, Restart.AT_ONCE)
