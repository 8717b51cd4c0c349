"""The journeys that a plan may use: all of them, or each home's shortest where all would not fit in memory."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, Ints
from vaxloc.roads import Watcher
from vaxloc.roads.router import Block, Router, located
from vaxloc.roads.speeds import Travel

MOST_PAIRS = 10_000_000


@dataclass(frozen=True, eq=False)
class Nearest:
    home: NDArray[np.int32]
    site: NDArray[np.int32]
    distance: Floats  # in minutes or km
    horizon: Floats  # by home: no journey that was dropped is shorter; infinity where none was


def distances(block: Block, in_minutes: bool) -> Floats:
    """Either way with the walk to and from the road."""
    if in_minutes:
        return block.minutes
    return np.where(np.isinf(block.minutes), np.inf, np.round((block.on_road + block.off_road) / 1000, 3))


def keeps_all(router: Router) -> bool:
    return router.homes * router.sites <= MOST_PAIRS


def nearest(
    router: Router, travel: Travel, in_minutes: bool, most_minutes: float, named: Ints, watcher: Watcher
) -> Nearest:
    """A home with nothing within `most_minutes` is searched again without. The `named` pairs are kept."""
    width = router.sites if keeps_all(router) else min(max(MOST_PAIRS // router.homes, 2), router.sites)
    best, site = np.full((router.homes, width), np.inf), np.zeros((router.homes, width), np.int32)
    horizon, of_named = np.full(router.homes, np.inf), np.full(len(named), np.inf)

    def take(block: Block) -> None:
        homes, found = block.homes, distances(block, in_minutes)
        is_here, cells = located(homes, block.sites, *named.T)
        of_named[is_here] = found[cells]
        if width == router.sites:
            best[np.ix_(homes, block.sites)], site[np.ix_(homes, block.sites)] = found, block.sites
            return
        sites = np.hstack([site[homes], np.broadcast_to(block.sites, found.shape)])
        order = np.argpartition(found := np.hstack([best[homes], found]), width, axis=1)[:, : width + 1]
        found, sites = np.take_along_axis(found, order, 1), np.take_along_axis(sites, order, 1)
        best[homes], site[homes], horizon[homes] = (
            found[:, :-1],
            sites[:, :-1],
            np.minimum(horizon[homes], found[:, -1]),
        )

    for block in router.blocks(travel, np.arange(router.homes), most_minutes, watcher):
        take(block)
    if np.isfinite(most_minutes):
        is_lonely = np.isinf(best).all(axis=1)
        horizon[~is_lonely] = horizon[~is_lonely].clip(max=most_minutes)
        for block in router.blocks(travel, np.flatnonzero(is_lonely), np.inf, watcher):
            take(block)
    home, place = np.nonzero(np.isfinite(best))
    is_kept = ((site[named[:, 0]] == named[:, 1:]) & np.isfinite(best[named[:, 0]])).any(axis=1)
    is_lost = np.isfinite(of_named) & ~is_kept
    return Nearest(
        np.r_[home, named[is_lost, 0]].astype(np.int32),
        np.r_[site[home, place], named[is_lost, 1]].astype(np.int32),
        np.r_[best[home, place], of_named[is_lost]],
        horizon,
    )
