"""A bound for a priority that is done within a few weeks, from those weeks alone but for single stations.

Late in a campaign, the first priorities have only a few people left, who wait at single full stations. Pools miss that.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import possible_cells
from vaxloc.campaign.relaxation import PoolRelaxation
from vaxloc.engine.clock import Clock

_MOST_CELLS = 30_000
_WIDE = 0.01  # a gap that is worth the time


def early_bound(campaign: Campaign, first: Ints, rank: int, waiting: Ints, bound: int, clock: Clock) -> int:
    """As `PoolRelaxation.least_waiting`, and no less than the `bound` that is known."""
    if waiting[rank] - bound <= _WIDE * waiting[rank] or clock.up:
        return bound
    each, own = np.arange(len(campaign.capacity)), campaign.rank == rank
    campaign = replace(campaign, allowed=campaign.allowed & (campaign.rank <= rank)[:, None])
    left = campaign.willing[:, own].sum() - first[:, :, own].sum(axis=(1, 2, 3)).cumsum()
    cells = possible_cells(campaign, each).sum(axis=(1, 2, 3)).cumsum()
    weeks = min(int(np.count_nonzero(left)), int(np.count_nonzero(cells <= _MOST_CELLS)))
    if left[:weeks].sum() <= bound:
        return bound
    early = replace(campaign.until(weeks + int(campaign.interval.max())), weeks=weeks)
    return max(bound, PoolRelaxation(early, each, possible_cells(early, each)).least_waiting(rank, waiting, clock))
