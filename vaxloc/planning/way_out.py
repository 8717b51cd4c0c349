"""For a scenario that is impossible: how many people could be served, and the settings that give that plan."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.solvers import SolverUnavailable, solver_named
from vaxloc.planning.setup import Setup
from vaxloc.planning.words import counted, listing
from vaxloc.text.formats import percent, plain

_LEAST_SECONDS, _MOST_SECONDS = 2.0, 10.0


def way_out(setup: Setup, clock: Clock, cores: int) -> tuple[str, ...]:
    settings, asked = setup.settings, setup.settings.serve_at_least
    eased = replace(settings, assignment="optimize", serve_at_least=0.0)
    changes = ["Assignment to optimize"] * (settings.assignment != "optimize")
    if settings.beyond_radius == "stop":
        eased = replace(eased, beyond_radius="no station")
        changes.append("Beyond radius to no station")
    short = replace(setup, settings=eased)
    problem, goal = short.problem().without_useless_stations(), short.goal("people served")
    clock = replace(clock, deadline=clock.now() + min(max(clock.left, _LEAST_SECONDS), _MOST_SECONDS))
    try:
        budget = Budget(clock, solver_named(settings.solver), search, settings.time_limit, cores)
        if isinstance(plan := find_plan(problem, budget), Failure):
            return ("Serving fewer people would not help: these rules allow no plan at all.",) * plan.certain
        task = search(Task.of(problem, goal, plan, gap=settings.gap / 100), budget)
    except SolverUnavailable:
        return ()
    served, everyone = round(-task.value), problem.people
    if not served:
        return ("Under these rules, nobody can be served.",) * task.proven
    if asked is None:
        changes.append("Objective 1 to people served")
    else:
        # In hundredths, and below 100, so that the plan may leave out those who are out of reach.
        share = min(math.floor(Fraction(10_000 * served, everyone)), 9999) / 100
        changes += [f"Serve at least % to {plain(share)}"] * (share < asked)
        changes += ["Objective 1 to people served"] * (settings.objectives[0][0] != "people served")
    amount = f"{served:,} of the {counted(everyone, 'person')} ({percent(served / everyone)})"
    fact = f"{amount} can be served, and no more" if task.value == task.bound else f"At least {amount} can be served"
    short_of = f"Serve at least % asks for {everyone - setup.most_unserved:,}. " if asked is not None else ""
    return (f"{short_of}{fact}. For that plan, set {listing(changes)}.",) if changes else ()
