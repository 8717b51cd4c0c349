"""Travel under minimums, by best-first branch and bound over flows. Exact where opening a station costs nothing."""

from __future__ import annotations

import heapq
from functools import partial
from itertools import count

from vaxloc.engine.methods.counting import least_besides_travel
from vaxloc.engine.minimums import Node, dive
from vaxloc.engine.search import Search

# With more stations under their minimum than this, the tree is out of reach.
_MOST_WANTING = 30
_NODES_PER_SECOND = 2


def diving(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if goal.journey and problem.minimum.any() and not goal.counts_stations:
        root = Node.root(problem, goal, search.clock)
        if len(root.wanting) and problem.opened(root.plan or search.plan).sum() <= problem.most_stations:
            dives = [partial(dive, problem, goal, root, search.clock, below) for below in (0, 0.3)]
            for plan in search.tools.together(dives):
                search.offer(plan)


def branching(search: Search) -> None:
    problem, goal = search.problem, search.goal
    if not goal.journey or goal.counts_stations or goal.physician or problem.limits or not problem.minimum.any():
        return
    root, order = Node.root(problem, goal, search.clock), count()
    if not 0 < len(root.wanting) <= _MOST_WANTING:
        return
    waiting, finished, given = [(root.bound, next(order), root)], search.value, least_besides_travel(problem, goal)
    for _ in range(int(_NODES_PER_SECOND * search.tools.seconds)):
        if search.done or not waiting:
            break
        bound, _, node = heapq.heappop(waiting)
        station = node.wanting[[(problem.minimum[node.wanting] * (1 - node.filled)).argmax()]]
        branches = (station, station[:0]), (station[:0], station)
        for child in search.tools.together([partial(node.child, problem, goal, *b, search.clock) for b in branches]):
            search.offer(child.plan)
            if len(child.wanting) and child.bound < search.value:
                heapq.heappush(waiting, (max(bound, child.bound), next(order), child))
            else:
                finished = min(finished, max(bound, child.bound))
        search.prove(given + min(finished, waiting[0][0] if waiting else finished))
