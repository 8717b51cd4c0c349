"""Short journeys with whole physicians or whole regions, for stations that stay as they are.

Only the regions near a border have a choice, so the program for a tile of some twenty stations is small. The map is
cut into tiles differently for each sweep.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from vaxloc.engine.arrays import Mask, mask_of
from vaxloc.engine.assigning import border_pairs, shortest_plan
from vaxloc.engine.excerpt import Excerpt
from vaxloc.engine.methods.windows import improve_in, neighbours
from vaxloc.engine.pairs import Pairs
from vaxloc.engine.search import Search

_TILE_STATIONS = 16
_SWEEPS = 8


def moving_borders(search: Search, round: int = 0) -> None:
    """Ends when a sweep wins little of what rounding costs. Later rounds have larger tiles."""
    problem, goal, random = search.problem, search.goal, search.random(3, round)
    staffed = any(each.physician for each in problem.goals(goal))
    if not goal.journey or not (staffed or (problem.has_bounds and not problem.split)):
        return
    for _ in range(_SWEEPS):
        opened, before = problem.opened(search.plan), search.value
        if search.done or (base := shortest_plan(problem, goal, opened, search.clock)) is None:
            return
        spare = int(problem.physicians(base).sum()) - problem.fewest_physicians
        at_stake, noise = before - problem.value(goal, base) + goal.physician * spare, search.tools.gap * abs(before)
        if at_stake <= noise:
            return
        pairs = Pairs.union([border_pairs(problem, opened, base, 1), search.plan.pairs])
        tiles = _tiles(search, opened, _TILE_STATIONS + 6 * min(round, 5), random)
        for first in range(0, len(tiles), 2):
            if not search.done:
                improve_in(search, [_excerpt(search, tile, pairs) for tile in tiles[first : first + 2]])
        if before - search.value < max(0.03 * at_stake, 0.5 * noise, 1e-9):
            return


def _tiles(search: Search, opened: Mask, size: int, random: np.random.Generator) -> list[Mask]:
    graph, left, tiles = neighbours(search.problem, search.plan, opened, random), opened.copy(), []
    for seed in random.permutation(np.flatnonzero(opened)):
        if left[seed]:
            apart = dijkstra(graph, False, seed)
            nearest = np.argsort(apart, kind="stable")
            nearest = nearest[opened[nearest] & np.isfinite(apart[nearest])][: 2 * size]
            tile = mask_of(nearest[left[nearest]][:size], len(opened))
            left &= ~tile
            if tile.sum() > 1:
                tiles.append(tile)
    return tiles


def _excerpt(search: Search, tile: Mask, pairs: Pairs) -> Excerpt:
    plan = search.plan
    here = mask_of(plan.pairs.region[tile[plan.pairs.station]], search.problem.regions)
    excerpt = Excerpt.of(search.problem, search.goal, plan, tile, pairs[here[pairs.region] & tile[pairs.station]])
    return replace(excerpt, problem=replace(excerpt.problem, must_open=np.ones(tile.sum(), dtype=bool)))
