"""Location and allocation in turn (Cooper 1964), for thousands of stations with bounds.

Each station's people z_j move together to the nearby site with the least opening_i + Σ_j c_ij · z_j that fits them, and
a flow then assigns everyone afresh.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, ranks, spans, totals, whole_totals
from vaxloc.engine.algorithms.offering import proposal_of
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.algorithms.windows import station_points
from vaxloc.engine.interface.method import Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import MOST_PAIRS


def best_sites(
    problem: Problem, goal: Goal, region: Ints, cluster: Ints, people: Ints, offered: Mask, home: Ints | None = None
) -> Ints:
    """A different station for each cluster of people, or -1. Pieces come ordered by cluster.

    With `home`, each cluster's present station, only sites that are better and that fit the cluster are given.
    """
    clusters = int(cluster.max()) + 1
    size, pieces = whole_totals(cluster, people, clusters), np.bincount(cluster, minlength=clusters)
    breadth = int(np.clip(MOST_PAIRS // (pieces.astype(float) ** 2).sum(), 1, 6))
    near = problem.reach.nearest(breadth + 2 * np.bincount(region, minlength=problem.regions), offered).pairs
    counts = np.bincount(near.region, minlength=problem.regions)
    at = spans((np.cumsum(counts) - counts)[region], counts[region])
    keys = np.unique(np.repeat(cluster, counts[region]) * problem.stations + near.station[at])
    who, site = keys // problem.stations, keys % problem.stations
    if pieces[who].sum() > MOST_PAIRS:
        order = np.lexsort((_off_centre(problem, near, region, cluster, people, who, site), who))
        order = order[ranks(who[order]) < np.maximum(3, MOST_PAIRS // clusters // pieces[who[order]])]
        who, site = who[order], site[order]
    if home is not None:
        fits = (problem.minimum[site] <= size[who]) & (size[who] <= problem.capacity[site])
        who, site = np.append(np.arange(clusters), who[fits]), np.append(home, site[fits])
    piece, trial = spans((np.cumsum(pieces) - pieces)[who], pieces[who]), np.repeat(np.arange(len(who)), pieces[who])
    travel = goal.travel(problem.reach.paired(region[piece], site[trial]))
    if home is None:
        travel = np.nan_to_num(travel, posinf=3 * travel[np.isfinite(travel)].max(initial=1))
    cost = goal.opening[site] + totals(trial, travel * people[piece], len(who))
    if home is not None:
        cost -= cost[who]
        who, site, cost = who[cost < -1e-9], site[cost < -1e-9], cost[cost < -1e-9]
    chosen, taken, order = [-1] * clusters, set(), np.argsort(cost, kind="stable")
    for each, station in zip(who[order].tolist(), site[order].tolist(), strict=True):
        if chosen[each] < 0 and station not in taken:
            chosen[each] = station
            taken.add(station)
    return np.array(chosen)


def _off_centre(
    problem: Problem, near: Pairs, region: Ints, cluster: Ints, people: Ints, who: Ints, site: Ints
) -> Floats:
    """How far each site is from the middle of its cluster."""
    points, size = problem.reach.positions(), totals(cluster, people, 0).clip(min=1)
    middle = np.column_stack([totals(cluster, axis * people, 0) / size for axis in points[region].T])
    squares: Floats = ((station_points(points, near, problem.stations)[site] - middle[who]) ** 2).sum(axis=1)
    return squares


def moved(problem: Problem, goal: Goal, plan: Plan) -> Mask:
    order, opened = np.argsort(plan.pairs.station, kind="stable"), problem.opened(plan)
    home, cluster = np.unique(plan.pairs.station[order], return_inverse=True)
    offered = problem.can_serve & ~opened
    sites = best_sites(problem, goal, plan.pairs.region[order], cluster, plan.people[order], offered, home)
    moving = (sites >= 0) & ~problem.must_open[home]
    opened[home[moving]], opened[sites[moving]] = False, True
    return opened


def many_open(task: Task, budget: Budget) -> bool:
    """Whether annealing alone would take too long to get anywhere."""
    return task.problem.has_bounds and task.expected_stations >= budget.parameters.annealing.most_stations


def _relocate(task: Task, budget: Budget) -> Steps:
    problem, plan, value = task.problem, task.plan, task.value
    while not budget.clock.up and (
        better := shortest_plan(problem, task.goal, moved(problem, task.goal, plan), budget.clock)
    ):
        yield Incumbent(plan := better)
        yield (proposal := proposal_of(task, plan))
        gain, value = value - proposal.value, proposal.value
        if gain <= budget.parameters.annealing.least_gain * abs(value):
            return


LOCATION_ALLOCATION = Method(
    "location-allocation",
    CLASSIC,
    lambda task, budget: task.goal.journey and task.chooses_stations and many_open(task, budget),
    _relocate,
)
