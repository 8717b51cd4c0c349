"""Branch and bound on the minimums, with a flow at each node.

A node has stations that are forced open, with their minimum, and stations that are closed. The rest may take any number
up to their capacity, so the node's flow is a bound for all below it. Where one of those gets people but too few, it is
forced open in one branch and closed in the other.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.engine.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.clock import Clock
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.transport import Shortage, transport


@dataclass(frozen=True, eq=False)
class Node:
    forced: Mask
    closed: Mask
    plan: Plan | None  # None where no flow was found
    bound: float  # on travel; infinity where there is certainly none
    wanting: Ints  # the stations under their minimum, emptiest first
    filled: Floats

    @staticmethod
    def at(problem: Problem, goal: Goal, forced: Mask, closed: Mask, clock: Clock) -> Node:
        low, high = problem.minimum * forced, problem.capacity * ~closed
        nobody = np.zeros(0, dtype=np.int64)
        if (low > high).any() or not low.sum() <= problem.people <= high.sum():
            return Node(forced, closed, None, np.inf, nobody, np.zeros(0))
        found = transport(problem, goal, low, high, clock)
        if isinstance(found, Shortage):
            return Node(forced, closed, None, np.inf if found.certain else -np.inf, nobody, np.zeros(0))
        load = found.flow.plan.loads(problem.stations)
        wanting = np.flatnonzero((load > 0) & (load < problem.minimum))
        filled = load[wanting] / problem.minimum[wanting]
        order = np.argsort(filled, kind="stable")
        return Node(forced, closed, found.flow.plan, found.bound, wanting[order], filled[order])

    @staticmethod
    def root(problem: Problem, goal: Goal, clock: Clock) -> Node:
        return Node.at(problem, goal, problem.must_open, ~problem.can_serve, clock)

    def child(self, problem: Problem, goal: Goal, force: Ints, close: Ints, clock: Clock) -> Node:
        forced, closed = self.forced.copy(), self.closed.copy()
        forced[force], closed[close] = True, True
        return Node.at(problem, goal, forced, closed, clock)


def dive(
    problem: Problem, goal: Goal, node: Node, clock: Clock, closing_below: float = 0.5, *, lenient: bool = False
) -> Plan | None:
    """Closes the emptiest stations a few at a time and forces the fullest open, until all minimums hold.

    A lenient dive drops the minimum of a station that it can neither close nor fill.
    """
    while node.plan is not None and len(node.wanting) and not clock.up:
        emptiest = node.wanting[node.filled < closing_below]
        batch = emptiest[: 1 + len(emptiest) // 3] if len(emptiest) else node.wanting[::-1]
        while True:
            choices = [(batch[:0], batch), (batch, batch[:0])][:: 1 if len(emptiest) else -1]
            child = node.child(problem, goal, *choices[0], clock)
            if child.plan is None and len(batch) == 1:
                child = node.child(problem, goal, *choices[1], clock)
            if child.plan is not None or len(batch) == 1 or clock.up:
                break
            batch = batch[: len(batch) // 2]
        if child.plan is None and lenient:
            problem = replace(problem, minimum=problem.minimum * ~mask_of(batch, problem.stations))
            child = node.child(problem, goal, batch[:0], batch[:0], clock)
        node = child
    return node.plan if lenient or not len(node.wanting) else None
