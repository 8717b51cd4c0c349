"""Branch and bound on which stations open, best bound first, with the Lagrangian relaxation at each node.

A leaf has every station decided. Its bound is first that of the flow to them. Where physicians or whole regions make
plans dearer than that flow, the leaf waits its turn again, and is then solved as a small integer program.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from vaxloc.base.arrays import Floats, Mask
from vaxloc.engine.algorithms.offering import offering, proposal_of
from vaxloc.engine.algorithms.relaxation import Lagrangian, first_multipliers
from vaxloc.engine.algorithms.transport import Transport, transport
from vaxloc.engine.formulation.solving import solve_at
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    forced: Mask = field(compare=False)
    offered: Mask = field(compare=False)
    multipliers: Floats = field(compare=False)
    visits: int = field(compare=False, default=0)  # as a leaf


def _applies(task: Task, budget: Budget) -> bool:
    settings = budget.parameters.subgradient
    if task.duals is None or task.duals.openings.sum() > settings.tree_stations:
        return False
    return (
        task.value - task.bound <= settings.tree_gap * abs(task.value)
        or task.duals.openings.sum() < settings.tree_stations / 3
    )


def _run(task: Task, budget: Budget) -> Steps:
    problem, tree, reported = task.problem, _Tree(task, budget), 0
    tree.waiting.append(
        _Node(task.bound, problem.must_open, problem.can_serve | problem.must_open, first_multipliers(task))
    )
    most_nodes = budget.parameters.subgradient.tree_cells / (problem.regions + problem.stations)
    while 0 < len(tree.waiting) < most_nodes and not budget.clock.up:
        node = heapq.heappop(tree.waiting)
        yield from tree.visit(node, budget.latest())
        if node.visits or tree.relaxation.work - reported > budget.parameters.cycles.most_work / 50:
            reported = tree.relaxation.work
            yield Bound(task, tree.bound)
            yield PAUSE
    yield Bound(task, tree.bound)


class _Tree:
    def __init__(self, task: Task, budget: Budget) -> None:
        self.task, self.problem, self.budget, self.relaxation = task, task.problem, budget, Lagrangian(task, budget)
        self.waiting: list[_Node] = []
        self.closed = np.inf  # the least bound of what has left the tree
        self.offered: set[bytes] = set()

    @property
    def bound(self) -> float:
        return min(self.closed, self.waiting[0].bound) if self.waiting else self.closed

    def visit(self, node: _Node, now: Task) -> Steps:
        relaxation, settings, number = self.relaxation, self.budget.parameters.subgradient, node.forced.sum()
        if number > relaxation.most or self.problem.capacity[node.offered].sum() < self.problem.people:
            return
        leaf = number == relaxation.most or not (node.offered & ~node.forced).any()
        if node.bound < now.cutoff:
            offered = node.forced if leaf else node.offered
            relaxation.restart(
                node.multipliers, node.forced, offered, settings.node_pace, settings.node_memory, settings.node_patience
            )
            relaxation.ascend(now, settings.node_steps * (4 if leaf else 1))
            node = replace(node, bound=max(node.bound, relaxation.bound), multipliers=relaxation.multipliers)
        if node.bound >= now.cutoff:
            self.closed = min(self.closed, node.bound)
        elif leaf:
            yield from self._program(node, now) if node.visits else self._flow(node)
        else:
            yield from self._branch(node, now)

    def _branch(self, node: _Node, now: Task) -> Steps:
        chosen, openings = self.relaxation.chosen, self.relaxation.openings
        if np.abs(openings - chosen).max() < 0.4 and chosen.tobytes() not in self.offered:
            self.offered.add(chosen.tobytes())
            yield from offering(now, self.budget, chosen, self.task.goal)
        free, (if_open, if_closed) = node.offered & ~node.forced, self.relaxation.conditional_bounds()
        shut, needed = free & (if_open >= now.cutoff), free & (if_closed >= now.cutoff)
        self.closed = min(self.closed, if_open[shut].min(initial=np.inf), if_closed[needed].min(initial=np.inf))
        children = [node := replace(node, forced=node.forced | needed, offered=node.offered & ~shut)]
        if len(undecided := np.flatnonzero(free & ~shut & ~needed)):
            station = np.arange(len(free)) == undecided[np.abs(openings[undecided] - 0.6).argmin()]
            children = [replace(node, forced=node.forced | station), replace(node, offered=node.offered & ~station)]
        for child in children:
            heapq.heappush(self.waiting, child)

    def _flow(self, node: _Node) -> Steps:
        problem, goal, opened = self.problem, self.relaxation.goal, node.forced
        found = transport(problem, goal, problem.minimum * opened, problem.capacity * opened, self.budget.clock)
        bound = node.bound
        if isinstance(found, Transport):
            bound = max(bound, found.bound + goal.opening[opened].sum() + self.relaxation.given)
            yield Incumbent(found.flow.plan)
            yield proposal_of(self.task, found.flow.plan)
        if isinstance(found, Transport) or not found.certain:
            heapq.heappush(self.waiting, replace(node, bound=bound, visits=1))

    def _program(self, node: _Node, now: Task) -> Steps:
        """With more nodes at each visit, so that one hard leaf does not hold up the plans that others have."""
        budget, problem = self.budget, self.relaxation.narrowed(self.task, now.cutoff)
        nodes = budget.parameters.programs.small_nodes * node.visits**3
        effort = budget.effort(now, nodes=nodes, cutoff=now.cutoff, aim="bound")
        plan, bound = solve_at(problem, node.forced, self.task.goal, budget.solver, effort)
        yield Incumbent(plan)
        heapq.heappush(
            self.waiting, replace(node, bound=max(node.bound, min(bound, now.cutoff)), visits=node.visits + 1)
        )


BRANCH_AND_BOUND = Method("branch and bound", CLASSIC, _applies, _run, Restart.NEVER, is_brief=True)
