"""Diving on the minimums, with a flow at each node.

A node has stations that are forced open, with their minimum, and stations that are closed. The rest may take any number
up to their capacity. Where one of those gets people but too few, it is closed or forced open in the next node.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.algorithms.transport import NoFlow, transport
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Dive:
    plan: Plan | None  # the last flow, which may still miss minimums
    impossible: bool = False  # not even the first node has a flow


@dataclass(frozen=True, eq=False)
class _Node:
    forced: Mask
    closed: Mask
    plan: Plan
    wanting: Ints  # the stations under their minimum, emptiest first
    filled: Floats


def _node(problem: Problem, forced: Mask, closed: Mask, clock: Clock) -> _Node | NoFlow:
    low, high = problem.minimum * forced, problem.capacity * ~closed
    if high.sum() < problem.people:
        return NoFlow(np.ones(problem.regions, dtype=bool), True)
    found = transport(problem, plain_distance(problem.stations), low, high, clock, rounds=0)
    if isinstance(found, NoFlow):
        return found
    load = found.flow.plan.loads(problem.stations)
    wanting = np.flatnonzero((load > 0) & (load < problem.minimum))
    filled = load[wanting] / problem.minimum[wanting]
    order = np.argsort(filled, kind="stable")
    return _Node(forced, closed, found.flow.plan, wanting[order], filled[order])


def dive(problem: Problem, clock: Clock, *, lenient: bool = False) -> Dive:
    """Closes the emptiest stations a few at a time and forces the fullest open, until all minimums hold.

    A lenient dive drops the minimum of a station that it can neither close nor fill.
    """
    node = _node(problem, problem.must_open, ~problem.can_serve, clock)
    if isinstance(node, NoFlow):
        return Dive(None, node.certain)
    while len(node.wanting) and not clock.up:
        emptiest = node.wanting[node.filled < 0.5]
        batch = emptiest[: 1 + len(emptiest) // 3] if len(emptiest) else node.wanting[::-1]
        while True:
            these = mask_of(batch, problem.stations)
            choices = [(node.forced, node.closed | these), (node.forced | these, node.closed)]
            if not len(emptiest):
                choices.reverse()
            child = _node(problem, *choices[0], clock)
            if isinstance(child, NoFlow) and len(batch) == 1:
                child = _node(problem, *choices[1], clock)
            if isinstance(child, _Node) or len(batch) == 1 or clock.up:
                break
            batch = batch[: len(batch) // 2]
        if isinstance(child, NoFlow) and lenient:
            problem = replace(problem, minimum=problem.minimum * ~these)
            child = _node(problem, node.forced, node.closed, clock)
        if isinstance(child, NoFlow):
            break
        node = child
    return Dive(node.plan)
