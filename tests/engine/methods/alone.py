"""Runs methods without the rest of the portfolio, on seeded problems of a kind that they take."""

from dataclasses import replace
from itertools import count

import numpy as np

from tests.engine.instances import NO_SHORTCUT, Instance, budget, instance, short_instance, simple, ticking
from tests.engine.meanings import every_plan
from tests.engine.printed import printed
from vaxloc.engine.bounds.counting import COUNTING
from vaxloc.engine.heuristics.repair import REPAIR
from vaxloc.engine.interface.task import Draft, Duals, Task
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.model.verify import fault
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.search.portfolio import Portfolio


def alone(task, *methods, looks=300, parameters=NO_SHORTCUT):
    portfolio = Portfolio(presolve=(COUNTING,), opening=methods, heuristics=methods)
    found = search(task, budget(ticking(looks), parameters=parameters), portfolio=portfolio)
    assert fault(task.problem, found.plan) is None
    return found


def _task(case):
    plan = find_plan(case.problem, budget())
    if isinstance(plan, Failure):
        return None
    # Any multipliers will do for a tree to start from.
    duals = Duals(np.zeros(case.problem.regions), np.zeros(case.problem.stations))
    return Task.of(case.problem.without_useless_stations(), case.objectives[0][0], plan, duals=duals)


def _with_draft(task):
    best = search(replace(task, problem=task.problem.unrestricted), budget())
    return replace(task, drafts=(Draft(best.plan, best.value),) * bool(fault(task.problem, best.plan)))


def tiny(method, seed, parameters):
    """A task that the method takes, and the values of all its plans by brute force."""

    def takes(task):
        return task and method.takes(task, budget(parameters=parameters))

    draws, share = count(1000 * seed), 1 if method is REPAIR or seed % 5 == 2 else 0
    while True:
        draw = next(draws)
        is_short = Feature.UNSERVED in method.handles and (seed + draw // 20) % 2
        case = short_instance(draw, (3, 5), (2, 3), 2, share) if is_short else instance(draw, (3, 6), (3, 4), 3, share)
        if method is not REPAIR and not takes(_task(replace(case, problem=case.problem.unrestricted))):
            continue  # a first plan under restrictions takes far longer
        if (task := _task(case)) and method is REPAIR:
            task = _with_draft(task)
        if takes(task):
            return task, every_plan(case).value(task.goal.name)


def town(seed, objective, *, room=None, minimum=0, radius=np.inf, split=True, regions=24, stations=12, **most):
    """A task beyond brute force, and its optimum. `room` is all the capacity as a multiple of the demand."""
    random = np.random.default_rng(seed)
    while True:
        homes = random.random((regions, 1, 2))
        sites = random.random((stations, 2))
        demand = random.integers(1, 30, regions)
        matrix = np.rint(60 * np.linalg.norm(homes - sites, axis=2))
        matrix[matrix > np.maximum(radius, matrix.min(axis=1, keepdims=True))] = np.inf
        rates = Rates(random.integers(200, 900, stations).astype(float), 0, 1, 15)
        rules = {"minimum": np.full(stations, minimum), "split": split, "per_physician": 25}
        if room:
            rules["capacity"] = (random.uniform(0.6, 1.4, stations) * room * demand.sum() / stations).astype(np.int64)
        most = {name: -(-demand.sum() // 25) if value == "fewest" else value for name, value in most.items()}
        limits = tuple(Limit(goal_named(name.removeprefix("most_"), rates), value) for name, value in most.items())
        case = Instance(simple(matrix, demand, limits=limits, **rules), rates, matrix, [(objective, 0)])
        if task := _task(case):
            return replace(task, duals=None), printed(case)[0]
