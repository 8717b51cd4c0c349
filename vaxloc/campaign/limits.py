"""What keeps those who still wait from a first dose, week by week."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.model import Campaign

_NEARLY_FULL, _BEHIND = 0.995, 0.01


class Limit(IntEnum):
    SUPPLY = 0
    CAPACITY = 1
    PHYSICIANS = 2
    SLACK = 3
    OWN_ROOM = 4  # the campaign lacks doses, but this station is full and has fallen behind the others


def held_back(campaign: Campaign, first: Ints, *, is_steadied: bool = False) -> Ints:
    """The people who wait at the end of each week, by week, place and the first limit that holds for them.

    Supply: no vaccine of theirs is at hand, after the second doses that are owed. Capacity: for each that is, their
    station is full, now or in the week of the second dose. Physicians: where it is not, all of them are at work.
    Slack: the calendar `is_steadied`, and their station has the staff of its busiest week.
    Otherwise the doses are kept for a later week, which is supply again.
    """
    load, vaccines = campaign.load(first), range(len(campaign.interval))
    has_room = (load < _NEARLY_FULL * campaign.capacity) & (True if campaign.is_open is None else campaign.is_open)
    has_staff = np.ones_like(has_room)
    if campaign.physicians is not None:
        has_staff = (campaign.staff(load).sum(axis=1) < campaign.physicians)[:, None] | ~campaign.staffed
    at_peak = _NEARLY_FULL * campaign.staff(load).max(axis=0) * campaign.per_physician
    is_below_peak = (load < at_peak) | ~campaign.staffed | (not is_steadied)
    leeways = has_room, has_room & has_staff, has_room & has_staff & is_below_peak
    leeway = [np.take_along_axis(has, campaign.places, axis=1) for has in leeways]
    people = np.zeros((campaign.weeks, len(campaign.capacity), len(Limit)), dtype=np.int64)
    stock, waiting = campaign.usable.copy(), campaign.willing.copy()
    everyone = np.maximum(campaign.everyone.sum(axis=0), 1)
    for week, doses in enumerate(first):
        waiting -= doses.sum(axis=2)
        for vaccine in vaccines:
            campaign.draw(stock, week, vaccine, int(doses[:, :, vaccine].sum()))
        at_hand = campaign.allowed & [campaign.courses(stock, week, vaccine) > 0 for vaccine in vaccines]
        is_possible = [
            np.array([has[campaign.visits(week, vaccine)].all(axis=0) for vaccine in vaccines]).T @ at_hand.T
            for has in leeway
        ]
        cause = np.select([~at_hand.any(axis=1), *(~each for each in is_possible)], list(Limit)[:4], Limit.SUPPLY)
        is_behind = waiting > campaign.everyone * (waiting.sum(axis=0) / everyone + _BEHIND)
        cause[is_behind & ~leeway[0][week][:, None] & (cause == Limit.SUPPLY)] = Limit.OWN_ROOM
        for limit in Limit:
            people[week, :, limit] = (waiting * (cause == limit)).sum(axis=1)
    return campaign.at_places(people)
