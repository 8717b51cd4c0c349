"""A guide for pools, spread over their stations in whole people."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints, totals, whole_totals
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.relaxation import Guide
from vaxloc.campaign.sharing import level_up


def spread(campaign: Campaign, guide: Guide, *, keeps_groups: bool = False) -> Ints:
    """It keeps to each station's capacity and people. Supply and physicians it keeps only as nearly as the guide does.

    A pool's doses are shared evenly, but never so that a station lacks room for its part of the later ones. Whatever
    a station then gets goes to its own most urgent people, since some stations finish a group before others. If it
    `keeps_groups`, only what no group's share uses does.
    """
    # Fractions are not carried over: what they leave free is given out afterwards, and in the same week.
    weekly = (guide.doses + 0.01).astype(np.int64)
    pool, pools, willing = guide.pool, weekly.shape[1], campaign.willing
    free, everyone = _free(campaign, is_shared=pools < len(pool)), campaign.everyone
    part = np.array([room / np.maximum(totals(pool, room, pools), 1)[pool] for room in free])
    to_come, load = campaign.own_load(weekly), np.zeros((campaign.horizon, len(pool)), dtype=np.int64)
    first, left = np.zeros(campaign.shape, dtype=np.int64), willing.copy()
    for week, quotas in enumerate(weekly):
        fair, slots, unserved = np.zeros_like(first[week]), {}, left.copy()
        for vaccine in np.flatnonzero(quotas.any(axis=(0, 1))).tolist():
            visits, doses = campaign.visits(week, vaccine), quotas[:, :, vaccine].sum(axis=1)
            to_come[visits] -= doses
            kept = (to_come[visits][:, pool] * part[visits]).astype(np.int64)
            room = np.maximum((free[visits] - load[visits] - kept).min(axis=0), 0)
            for group in np.flatnonzero(quotas[:, :, vaccine].any(axis=0)):
                people, most = everyone[:, group], np.minimum(unserved[:, group], room)
                share = level_up(quotas[:, group, vaccine], pool, people - unserved[:, group], people, most)
                fair[:, group, vaccine], room = share, room - share
                unserved[:, group] -= share
            own = fair[:, :, vaccine].sum(axis=1)
            people, waiting = (each @ campaign.allowed[:, vaccine] for each in (everyone, unserved))
            rest = level_up(
                doses - whole_totals(pool, own, pools), pool, people - waiting, people, np.minimum(room, waiting)
            )
            slots[vaccine] = own + rest
            load[visits] += slots[vaccine]
        _fill(campaign, first[week], fair, slots, left, keeps_groups=keeps_groups)
        for vaccine, unused in slots.items():
            load[campaign.visits(week, vaccine)] -= unused
    return first


def _free(campaign: Campaign, *, is_shared: bool) -> Ints:
    """By week and station, the room at its people's place. A guide for single stations has shared it already."""
    free = np.take_along_axis(campaign.weekly_room - campaign.busy, campaign.places, axis=1)
    if campaign.place is None or not is_shared:
        return free
    people = np.broadcast_to(campaign.willing.sum(axis=1), free.shape)
    there = np.take_along_axis(campaign.at_places(people), campaign.place, axis=1)
    return np.asarray(free * (people / np.maximum(there, 1)), dtype=np.int64)


def _fill(
    campaign: Campaign, first: Ints, fair: Ints, slots: dict[int, Ints], left: Ints, *, keeps_groups: bool
) -> None:
    """Each priority takes its own share of the week's doses, and then any others that it may have."""
    ranks, limits = range(campaign.ranks), (fair, np.broadcast_to(left[:, :, None], fair.shape))
    turns = [(rank, most) for rank in ranks for most in limits]
    if keeps_groups:
        turns = [(rank, most) for most in limits for rank in ranks]
    for rank, most in turns:
        for group in np.flatnonzero(campaign.rank == rank):
            for vaccine in (each for each in slots if campaign.allowed[group, each]):
                doses = np.minimum(np.minimum(slots[vaccine], left[:, group]), most[:, group, vaccine])
                first[:, group, vaccine] += doses
                left[:, group] -= doses
                slots[vaccine] -= doses
