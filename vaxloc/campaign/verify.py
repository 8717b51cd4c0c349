"""Checks a calendar against the rules, dose by dose in Python's whole numbers. It shares no code with the search."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.model import Campaign

_Doses = Counter[tuple[int, int, int]]


def broken_rule(campaign: Campaign, first: Ints, second: Ints | None = None) -> str:
    """The first rule that the calendar breaks, or nothing. `second` has the doses that were owed."""
    second = np.zeros((0, 0, 0), dtype=np.int64) if second is None else second
    if first.shape != campaign.shape or any(each.dtype.kind != "i" or (each < 0).any() for each in (first, second)):
        return "doses are whole numbers, and first doses fall within the weeks"
    intervals, allowed = campaign.interval.tolist(), campaign.allowed.tolist()
    begun: Counter[tuple[int, int, int]] = Counter()  # by week, station and vaccine
    reached: Counter[tuple[int, int]] = Counter()
    for (week, station, group, vaccine), doses in _entries(first).items():
        if not allowed[group][vaccine]:
            return "a group gets only the vaccines that it may have"
        reached[station, group] += doses
        begun[week, station, vaccine] += doses
    if any(doses > campaign.willing[key] for key, doses in reached.items()):
        return "only the willing are vaccinated"
    owed, due = _entries(second), Counter() if campaign.due is None else _entries(campaign.due)
    backlog: Counter[tuple[int, ...]] = Counter()
    for key in sorted({*owed, *due}):
        backlog[key[1:]] += due[key] - owed[key]
        if backlog[key[1:]] < 0:
            return "no second dose is given before it is due"
    given: Counter[tuple[int, int, int]] = Counter()  # by week, place and vaccine
    places = None if campaign.place is None else campaign.place.tolist()
    later = [((week + intervals[v], station, v), n) for (week, station, v), n in begun.items() if intervals[v]]
    for (week, station, vaccine), doses in (*begun.items(), *later, *owed.items()):
        given[week, station if places is None else places[week][station], vaccine] += doses
    return _broken_supply(campaign, begun, given, due) or _broken_room(campaign, given)


def _entries(doses: Ints) -> Counter[tuple[int, ...]]:
    return Counter(dict(zip(map(tuple, np.argwhere(doses).tolist()), doses[doses != 0].tolist(), strict=True)))


def _broken_supply(campaign: Campaign, begun: _Doses, given: _Doses, due: Counter[tuple[int, ...]]) -> str:
    for stock, usable in enumerate(campaign.usable.T.tolist()):
        own = {stock} if campaign.contents is None else set(np.flatnonzero(campaign.contents[:, stock]).tolist())
        weekly: list[Counter[int]] = [Counter() for _ in usable]
        for (week, place, vaccine), doses in given.items():
            if vaccine in own:
                weekly[week][place] += doses
        courses: Counter[int] = Counter()
        for (week, _, vaccine), doses in begun.items():
            if vaccine in own:
                courses[week] += doses * (2 if campaign.interval[vaccine] else 1)
        all_owed = sum(doses for key, doses in due.items() if key[2] in own)
        so_far, set_aside, containers = Counter[int](), 0, campaign.containers.get(stock)
        for week, most in enumerate(usable):
            so_far.update(weekly[week])
            set_aside += courses[week]
            if so_far.total() > most or (campaign.holds_back and set_aside and set_aside + all_owed > most):
                return "no dose is given before it can be used"
            if containers and sum(math.ceil(n / containers.yields) for n in so_far.values()) > containers.at_hand[week]:
                return "the stations' whole containers keep within the deliveries"
    return ""


def _broken_room(campaign: Campaign, given: _Doses) -> str:
    load: Counter[tuple[int, int]] = Counter()
    for (week, place, _), doses in given.items():
        load[week, place] += doses
    capacity, staffed, rate = campaign.capacity.tolist(), campaign.staffed.tolist(), campaign.per_physician.tolist()
    physicians: Counter[int] = Counter()
    for (week, place), doses in load.items():
        if campaign.is_open is not None and not campaign.is_open[week, place]:
            return "a station works only within its dates"
        if doses > capacity[place]:
            return "a station keeps within its capacity"
        if staffed[place]:
            physicians[week] += (doses + rate[place] - 1) // rate[place]
    if campaign.physicians is not None and any(n > campaign.physicians[week] for week, n in physicians.items()):
        return "all stations together keep within the physicians"
    return ""
