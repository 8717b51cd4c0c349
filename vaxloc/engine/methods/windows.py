"""Large neighbourhood search: the integer program again and again, each time for one window on the map.

The people of a few neighbouring stations are set free, along with the closed stations near them. All else stays, and
what it uses of each limit is taken off. Two windows that share no station are solved at once. Windows grow when a
round of them finds nothing.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from vaxloc.engine.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.excerpt import Excerpt
from vaxloc.engine.pairs import Pairs, Plan
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search

_FIRST_STATIONS = 3
_FIRST_PAIRS = 3000
_NODES = 40


def windows(search: Search, round: int = 0) -> None:
    """Ends when the widest windows have gone over the map without gain. Later rounds allow wider ones."""
    problem, random = search.problem, search.random(1, round)
    size, fruitless, most_pairs = _FIRST_STATIONS, 0, int(_FIRST_PAIRS * 1.3 ** min(round, 8))
    if not any(goal.journey for goal in problem.goals(search.goal)) and problem.split:
        most_pairs, size = 8 * most_pairs, 2 * size  # such regions merge
    for _ in range(1 + int(search.tools.seconds * (4 if search.patient else 1))):
        if search.done:
            return
        opened = int((search.plan.loads(problem.stations) > 0).sum())
        picked, capped = _pick(search, size, most_pairs, random)
        fruitless = 0 if improve_in(search, picked) else fruitless + max(1, len(picked))
        if fruitless >= min(30 if search.patient else 10, max(4, 2 * opened / size)):
            if capped or size >= 0.4 * opened:
                return
            size, fruitless = size + max(1, size // 2), 0


def improve_in(search: Search, excerpts: list[Excerpt]) -> bool:
    """The windows share no station."""
    parts = search.tools.together([partial(_solve, search, window) for window in excerpts])
    gains = [
        search.offer(window.pasted(search.plan, part)) for window, part in zip(excerpts, parts, strict=True) if part
    ]
    return any(gains)


def _solve(search: Search, window: Excerpt) -> Plan | None:
    effort = search.effort(nodes=_NODES, aim="plan", gap=search.tools.gap)
    return solve_exactly(window.problem, window.goal, window.plan, search.tools.solver, effort)[0]


def _pick(search: Search, size: int, most_pairs: int, random: np.random.Generator) -> tuple[list[Excerpt], bool]:
    """Up to two windows, and whether the limit on pairs kept either smaller than `size` stations."""
    problem, plan = search.problem, search.plan
    load = plan.loads(problem.stations)
    graph, taken, found, capped = neighbours(problem, plan, load > 0, random), load < 0, [], False
    per_region = int(np.clip(3 * problem.can_serve.sum() / (load > 0).sum(), 6, 40))
    pieces = np.bincount(plan.pairs.station, minlength=problem.stations)
    for _ in range(2):
        weight = _promise(search, load) * ~taken
        if not weight.any():
            break
        apart = dijkstra(graph, False, [int(random.choice(problem.stations, p=weight / weight.sum()))], min_only=True)
        core = np.argsort(apart, kind="stable")
        core = core[np.isfinite(apart[core]) & (load[core] > 0) & ~taken[core]][:size]
        fitting = np.cumsum(pieces[core]) * min(per_region, problem.reach.size / problem.regions) <= most_pairs
        capped |= not fitting.all()
        core = core[: max(2, fitting.sum())]
        breadth = int(np.clip(most_pairs // pieces[core].sum(), 2, per_region))
        found.append(_window(search, mask_of(core, problem.stations), ~taken, breadth))
        taken |= found[-1].inside
    return found, capped


def _promise(search: Search, load: Ints) -> Floats:
    """How likely each station is to be a window's centre: those with idle room, where that is what counts."""
    problem, goal = search.problem, search.goal
    if goal.journey:
        return (load > 0).astype(float)
    size = np.full_like(load, problem.per_physician) if goal.physician else problem.capacity.clip(min=1)
    weight: Floats = (load > 0) * (0.002 + (-load % size / size) ** 2)
    return weight


def neighbours(problem: Problem, plan: Plan, used: Mask, random: np.random.Generator) -> sparse.csr_array:
    """Stations are close where one's people have the other nearby. Noise varies the windows' shapes."""
    near = problem.reach.nearest(4, problem.can_serve).pairs, problem.reach.nearest(3, used).pairs, plan.pairs
    to_any, to_open, to_own = (pairs.matrix(problem.regions, problem.stations) for pairs in near)
    graph = sparse.csr_array(to_own.T @ (to_any + to_open + to_own), dtype=float)
    graph.data = random.uniform(0.5, 1.5, graph.nnz) / graph.data**0.25
    return graph


def _window(search: Search, core: Mask, free: Mask, breadth: int) -> Excerpt:
    problem, plan = search.problem, search.plan
    freed = np.unique(plan.pairs.region[core[plan.pairs.station]])
    used = plan.loads(problem.stations) > 0
    lengths = np.zeros(problem.regions, dtype=np.int64)
    lengths[freed] = breadth
    options = [
        problem.reach.nearest(lengths, problem.can_serve & free).pairs,
        problem.reach.nearest(np.minimum(lengths, 4), used & free).pairs,
    ]
    inside = core | mask_of(np.concatenate([pairs.station for pairs in options]), problem.stations)
    # The other people at the stations on the window's rim come along, without a choice.
    pairs = Pairs.union([*options, plan.pairs[inside[plan.pairs.station]]])
    return Excerpt.of(problem, search.goal, plan, inside, pairs)
