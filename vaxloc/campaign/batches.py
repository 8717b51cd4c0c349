"""A guide for few pools, worked out for each station: in batches, since one program for all would take too long.

A batch is a cross-section of the pools. It gets its people's share of the guide's doses and physicians, and may use
them only where a best calendar of the pools could, give or take a week.
"""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_dilation

from vaxloc.base.arrays import Floats, Ints, run_starts, totals
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.pools import pooled
from vaxloc.campaign.program import possible_cells
from vaxloc.campaign.relaxation import Guide, PoolRelaxation
from vaxloc.campaign.rounding import rounded
from vaxloc.campaign.spreading import spread
from vaxloc.engine.clock import Clock
from vaxloc.engine.formulation.program import summing

_BATCH = 24


def refined(campaign: Campaign, guide: Guide, draft: Ints, count: int, clock: Clock, threads: Executor) -> Ints:
    """With more than `count` stations, they stay in that many pools. A batch that runs out of time keeps the draft."""
    fine, pool = pooled(campaign, count), guide.pool
    cells = binary_dilation(guide.cells, np.ones((3, 1, 1, 1), dtype=bool))
    by_size = np.lexsort((fine, np.bincount(fine, campaign.willing.sum(axis=1))[fine], pool))
    order = fine[by_size][run_starts(fine[by_size])]
    batches = -(-len(order) // _BATCH)
    batch = (np.argsort(order) % batches)[fine][campaign.family]
    draft = draft.copy()

    def work_out(number: int) -> None:
        stations = np.flatnonzero(batch == number)
        if clock.up or not len(stations):
            return
        _, members, own_pool = np.unique(fine[stations], return_index=True, return_inverse=True)
        part = _part(campaign, guide, stations)
        own_cells = cells[:, pool[stations[members]]] & possible_cells(part, own_pool)
        if own_cells.any() and (found := PoolRelaxation(part, own_pool, own_cells).guide(clock)):
            draft[:, stations] = spread(part, rounded(part, found, clock))

    list(threads.map(work_out, range(batches)))
    return draft


def _part(campaign: Campaign, guide: Guide, stations: Ints) -> Campaign:
    """The campaign of these stations alone. What the guide leaves unused is shared by head."""
    willing, pools = campaign.willing[stations], guide.doses.shape[1]
    share = (
        summing(guide.pool[stations], pools) @ willing / np.maximum(summing(guide.pool, pools) @ campaign.willing, 1)
    )
    own, by_head = guide.doses * share[:, :, None], willing.sum() / max(campaign.willing.sum(), 1)
    usable = campaign.drawn(own) + by_head * np.maximum(campaign.usable - campaign.drawn(guide.doses), 0)
    physicians = None
    if campaign.is_short_of_staff and campaign.physicians is not None:
        work = _work(campaign, guide.pool, stations, own)
        all_work = _work(campaign, guide.pool, np.arange(len(guide.pool)), guide.doses)
        spare = np.maximum(campaign.physicians * campaign.fastest - all_work, 0)
        physicians = np.round((work + by_head * spare) / campaign.fastest).astype(np.int64)
    return replace(campaign.only(stations), usable=usable.astype(np.int64), physicians=physicians)


def _work(campaign: Campaign, pool: Ints, stations: Ints, doses: Floats) -> Floats:
    """By week, what the pools' doses ask of physicians at these stations, in doses at the fastest rate."""
    pool, pools, people = pool[stations], doses.shape[1], campaign.willing[stations].sum(axis=1)
    slowness = (campaign.staffed * campaign.fastest / campaign.per_physician)[stations]
    mean_slowness = totals(pool, people * slowness, pools) / totals(pool, people, pools).clip(1)
    work: Floats = campaign.own_load(doses) @ mean_slowness + campaign.busy[:, stations] @ slowness
    return work
