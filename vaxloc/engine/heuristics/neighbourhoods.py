"""Large neighbourhood search: the integer program again and again, each time for one window on the map.

The regions of a few neighbouring stations are set free, with the stations near them to choose from. All else stays as
it is, but is still part of the program, so every rule holds. Windows grow when a round of them finds nothing.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.formulation.solving import solve_program
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import EVERY_FEATURE
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.presolve.aggregation import Groups

_ELSEWHERE = 8  # stations to choose from, for a region outside the window


def _run(task: Task, budget: Budget) -> Steps:
    settings, random, width, fruitless = budget.parameters.neighbourhoods, budget.random(), 1.0, 0
    while True:
        task = budget.latest()
        size = round(settings.first_stations * width)
        most_pairs = min(settings.most_pairs, settings.first_pairs * width)
        pairs, freed = _window(task, size, most_pairs, random), None
        if task.problem.may_leave:
            pairs, freed = _with_those_left_out(task, pairs, budget.parameters.shortage.freed_regions, random)
        groups = Groups.of(task.problem, task.problem.goals(task.goal), pairs, task.plan, freed=freed)
        effort = budget.effort(task, nodes=settings.nodes, aim="plan", gap=task.gap / 10, enough=task.enough)
        yield Incumbent(solve_program(groups, task.goal, task.plan, budget.solver, effort)[0])
        fruitless = 0 if budget.latest().value < task.value else fruitless + 1
        if fruitless > 2 * task.opened.sum() / size:
            width, fruitless = width * settings.growth if size < task.opened.sum() else 1.0, 0
        yield PAUSE


def _window(task: Task, size: int, most_pairs: float, random: np.random.Generator) -> Pairs:
    """The pairs of the regions that are set free."""
    problem, plan = task.problem, task.plan
    if not (load := plan.loads(problem.stations)).any():
        return plan.pairs
    weight = _centre_weights(task, load)
    apart = dijkstra(
        _neighbours(task, random), False, [int(random.choice(problem.stations, p=weight / weight.sum()))], min_only=True
    )
    core = np.lexsort((random.random(len(apart)), apart, load == 0))[: min(size, (load > 0).sum())]
    breadth = int(np.clip(3 * problem.can_serve.sum() / (load > 0).sum(), size + 3, 40 + size))
    if any(goal.journey for goal in problem.goals(task.goal)) or not problem.split:
        pieces = np.cumsum(np.bincount(plan.pairs.station, minlength=problem.stations)[core])
        core = core[: max(2, (pieces * min(breadth, problem.reach.size / problem.regions) <= most_pairs).sum())]
        breadth = int(np.clip(most_pairs // pieces[len(core) - 1], 2, breadth))
    freed = np.unique(plan.pairs.region[mask_of(core, problem.stations)[plan.pairs.station]])
    options = problem.reach.of_regions(freed, problem.can_serve, breadth), problem.reach.of_regions(freed, load > 0, 4)
    return Pairs.union([*options, plan.pairs[mask_of(freed, problem.regions)[plan.pairs.region]]])


def _with_those_left_out(task: Task, window: Pairs, most: int, random: np.random.Generator) -> tuple[Pairs, Mask]:
    """Also the regions that lack a station near the window or near one place elsewhere, and some that are visited."""
    problem, plan = task.problem, task.plan
    visited = plan.visited(problem.regions)
    lack = problem.demand - problem.served(plan) + visited
    stations, freed = mask_of(window.station, problem.stations), mask_of(window.region, problem.regions)
    if len(lacking := np.flatnonzero(lack)):
        service = problem.service(task.goal)
        behind = 1 - service.by_area(problem.served(plan)) / service.demand
        weight = lack[lacking] * ((behind / (behind.max() or 1))[service.area[lacking]] ** 20 + 1e-9)
        elsewhere = random.choice(lacking, 1, p=weight / weight.sum())
        stations[problem.reach.of_regions(elsewhere, problem.can_serve, _ELSEWHERE).station] = True
        freed[elsewhere] = True
        near = problem.reach.of_regions(lacking, stations, 1)
        freed[near.region[np.argsort(near.distance, kind="stable")[:most]]] = True
        freed[random.permutation(np.flatnonzero(visited))[: most // 10]] = True
    added = np.flatnonzero(freed & ~mask_of(window.region, problem.regions))
    options = (
        problem.reach.of_regions(added, among & problem.can_serve, _ELSEWHERE) for among in (stations, task.opened)
    )
    return Pairs.union([window, *options, plan.pairs[freed[plan.pairs.region]]]), freed


def _centre_weights(task: Task, load: Ints) -> Floats:
    """How likely each station is to be a window's centre: those with idle room, where that is what counts."""
    problem, goal = task.problem, task.goal
    if goal.journey:
        return (load > 0).astype(float)
    size = problem.per_physician if goal.counts_staff else problem.capacity.clip(min=1)
    weight: Floats = (load > 0) * (0.01 + (-load % size / size) ** 2)
    return weight


def _neighbours(task: Task, random: np.random.Generator) -> sparse.csr_array:
    """Open stations are close where one's people have the other nearby. Noise varies the windows' shapes."""
    problem = task.problem
    near = problem.reach.nearest(3, task.opened).pairs, task.plan.pairs
    to_open, to_own = (pairs.matrix(problem.regions, problem.stations) for pairs in near)
    graph = sparse.csr_array(to_own.T @ (to_open + to_own), dtype=float)
    graph.data = random.uniform(0.5, 1.5, graph.nnz) / graph.data**0.25
    return graph


NEIGHBOURHOODS = Method(
    "neighbourhoods", EVERY_FEATURE, lambda task, budget: task.problem.regions and not task.goal.longest, _run
)
