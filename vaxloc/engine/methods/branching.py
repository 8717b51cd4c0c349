"""Travel under minimums and a limit on stations, by branch and bound over flows. For few stations and many regions."""

from __future__ import annotations

import heapq
from functools import partial
from itertools import count

import numpy as np

from vaxloc.engine.arrays import Ints
from vaxloc.engine.methods.counting import least_besides_travel
from vaxloc.engine.minimums import Node, dive
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search

# With more stations under their minimum than this, or more over the limit, the tree is out of reach.
_MOST_WANTING = 30
_MOST_SURPLUS = 3
_NODES_PER_SECOND = 3


def diving(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if goal.journey and problem.minimum.any() and not goal.counts_stations:
        root = Node.root(problem, goal, search.clock)
        if len(root.wanting) and _surplus(problem, root) <= len(root.wanting):
            dives = [partial(dive, problem, goal, root, search.clock, below) for below in (0, 0.3)]
            for plan in search.tools.together(dives):
                search.offer(plan)


def branching(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if not goal.journey or goal.counts_stations or goal.physician or not problem.has_bounds or not problem.split:
        return
    if not all(limit.goal.is_station_count for limit in problem.limits) or problem.can_serve.sum() > 10 * _MOST_WANTING:
        return
    root, order = Node.root(problem, goal, search.clock), count()
    if (
        len(root.wanting) > _MOST_WANTING
        or _surplus(problem, root) > _MOST_SURPLUS
        or not len(_doubtful(problem, root))
    ):
        return
    waiting, finished, given = [(root.bound, next(order), root)], np.inf, least_besides_travel(problem, goal)
    for _ in range(int(_NODES_PER_SECOND * search.tools.seconds)):
        if search.done or not waiting:
            break
        bound, _, node = heapq.heappop(waiting)
        station = _doubtful(problem, node)
        branches = [(station[:0], station)] + [(station, station[:0])] * bool(node.forced.sum() < problem.most_stations)
        for child in search.tools.together([partial(node.child, problem, goal, *b, search.clock) for b in branches]):
            search.offer(child.plan)
            if child.bound < search.cutoff and len(_doubtful(problem, child)):
                heapq.heappush(waiting, (max(bound, child.bound), next(order), child))
            else:
                finished = min(finished, max(bound, child.bound))
        search.prove(given + min(finished, waiting[0][0] if waiting else finished))


def _surplus(problem: Problem, node: Node) -> int:
    return 0 if node.plan is None else int(problem.opened(node.plan).sum()) - problem.most_stations


def _doubtful(problem: Problem, node: Node) -> Ints:
    """The station to branch on, if any: the furthest below its minimum, or else the busiest of too many."""
    if len(node.wanting):
        return node.wanting[[(problem.minimum[node.wanting] * (1 - node.filled)).argmax()]]
    if node.plan is None or _surplus(problem, node) <= 0:
        return node.wanting
    load = node.plan.loads(problem.stations) * ~node.forced
    return np.flatnonzero(load)[np.argsort(-load[load > 0], kind="stable")[:1]]
