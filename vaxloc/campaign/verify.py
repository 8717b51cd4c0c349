"""Checks a calendar against the rules, dose by dose in Python's whole numbers. It shares no code with the search."""

from __future__ import annotations

from collections import Counter

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.model import Campaign


def broken_rule(campaign: Campaign, first: Ints) -> str:
    """The first rule that the calendar breaks, or nothing."""
    if first.shape != campaign.shape or first.dtype.kind != "i" or (first < 0).any():
        return "doses are whole numbers, and first doses fall within the weeks"
    intervals, allowed = campaign.interval.tolist(), campaign.allowed.tolist()
    stocks = [[vaccine] for vaccine in range(len(intervals))]
    if campaign.contents is not None:
        stocks = [np.flatnonzero(row).tolist() for row in campaign.contents]
    drawn: Counter[tuple[int, int]] = Counter()
    load: Counter[tuple[int, int]] = Counter()
    reached: Counter[tuple[int, int]] = Counter()
    for (week, station, group, vaccine), doses in zip(
        np.argwhere(first).tolist(), first[first > 0].tolist(), strict=True
    ):
        if not allowed[group][vaccine]:
            return "a group gets only the vaccines that it may have"
        reached[station, group] += doses
        load[week, station] += doses
        if interval := intervals[vaccine]:
            load[week + interval, station] += doses
        for stock in stocks[vaccine]:
            drawn[week, stock] += doses
            if interval:
                drawn[week if campaign.holds_back else week + interval, stock] += doses
    if any(doses > campaign.willing[key] for key, doses in reached.items()):
        return "only the willing are vaccinated"
    for stock, usable in enumerate(campaign.usable.T.tolist()):
        so_far = 0
        for week, most in enumerate(usable):
            so_far += drawn[week, stock]
            if so_far > most:
                return "no dose is given before it can be used"
    capacity, staffed, rate = campaign.capacity.tolist(), campaign.staffed.tolist(), campaign.per_physician.tolist()
    physicians: Counter[int] = Counter()
    for (week, station), doses in load.items():
        if doses > capacity[station]:
            return "a station keeps within its capacity"
        if staffed[station]:
            physicians[week] += (doses + rate[station] - 1) // rate[station]
    if campaign.physicians is not None and any(n > campaign.physicians[week] for week, n in physicians.items()):
        return "all stations together keep within the physicians"
    return ""
