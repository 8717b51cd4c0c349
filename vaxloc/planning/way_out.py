"""For a scenario that is impossible: how many people could be served, and the settings that give that plan."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.objectives import PEOPLE_SERVED
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.solvers import Solvers, SolverUnavailable
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.text import Message

_LEAST_SECONDS, _MOST_SECONDS = 2.0, 10.0


def way_out(setup: Setup, clock: Clock, solvers: Solvers, cores: int) -> Iterator[Finding]:
    settings, asked = setup.settings, setup.settings.serve_at_least
    eased = replace(settings, assignment="optimize", serve_at_least=0.0)
    changes: dict[str, object] = {}
    if settings.assignment != "optimize":
        changes["Assignment"] = "optimize"
    if settings.beyond_radius == "stop":
        eased = replace(eased, beyond_radius="no station")
        changes["Beyond radius"] = "no station"
    short = replace(setup, settings=eased)
    problem, goal = short.problem().without_useless_stations(), short.goal(PEOPLE_SERVED.name)
    clock = replace(clock, deadline=clock.now() + min(max(clock.left, _LEAST_SECONDS), _MOST_SECONDS))
    try:
        budget = Budget(clock, solvers, search, settings.time_limit, cores)
        if isinstance(plan := find_plan(problem, budget), Failure):
            if plan.certain:
                yield _way_out(Message("Serving fewer people would not help: these rules allow no plan at all."))
            return
        task = search(Task.of(problem, goal, plan, gap=settings.gap / 100), budget)
    except SolverUnavailable:
        return
    served, everyone = round(-task.value), problem.people
    if not served:
        if task.proven:
            yield _way_out(Message("Under these rules, nobody can be served."))
        return
    # In hundredths, and below 100, so that the plan may leave out those who are out of reach.
    share = min(math.floor(Fraction(10_000 * served, everyone)), 9999) / 100
    if asked is not None and share < asked:
        changes["Serve at least %"] = share
    if asked is None or settings.objectives[0][0] != PEOPLE_SERVED.name:
        changes["Objective 1"] = PEOPLE_SERVED.name
    if not changes:
        return
    values = {"served": served, "everyone": everyone, "share": served / everyone}
    if task.value == task.bound:
        fact = Message("{served} of the {everyone:people} ({share:percent}) can be served, and no more.", **values)
    else:
        fact = Message("At least {served} of the {everyone:people} ({share:percent}) can be served.", **values)
    owed = None if asked is None else Message("Serve at least % asks for {owed}.", owed=everyone - setup.most_unserved)
    listed = [Message("{setting} to {value}", setting=name, value=value) for name, value in changes.items()]
    yield _way_out(owed, fact, Message("For that plan, set {changes}.", changes=listed))


def _way_out(*messages: Message | None) -> Finding:
    return Finding.of("way out", Severity.ERROR, *messages)
