"""Knapsacks of bids, each for some people at a gain per person: the continuous one, and the one of whole bids."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.compiled.jit import Records, inner, record

BID = record(real="gain people", small="index", flags="tried taken")

# Past this, the continuous knapsack has to do.
_MOST_BIDS = 300
_MOST_NODES = 5000


@inner
def clearing_price(bids: Records, count: int, people: float) -> float:
    """The highest price that bids for so many people gain at least; minus infinity if there are too few.

    By quickselect, which reorders the bids.
    """
    first, last = 0, count
    while first < last:
        pivot = bids[(first + last) // 2].gain
        above, at, under, more, equal = first, first, last, 0.0, 0.0
        while at < under:
            if bids[at].gain > pivot:
                more += bids[at].people
                _exchange(bids, at, above)
                above, at = above + 1, at + 1
            elif bids[at].gain < pivot:
                under -= 1
                _exchange(bids, at, under)
            else:
                equal, at = equal + bids[at].people, at + 1
        if more >= people:
            last = above
        elif more + equal >= people:
            return float(pivot)
        else:
            first, people = under, people - more - equal
    return -np.inf


@inner
def _exchange(bids: Records, one: int, other: int) -> None:
    bids[one].gain, bids[other].gain = bids[other].gain, bids[one].gain
    bids[one].people, bids[other].people = bids[other].people, bids[one].people
    bids[one].index, bids[other].index = bids[other].index, bids[one].index


@inner
def best_packing(bids: Records, count: int, room: float) -> float:
    """The most that whole bids gain within the room, which it marks as taken; -1 if that is too hard to find.

    By the depth-first search of Horowitz and Sahni (1974).
    """
    if count > _MOST_BIDS:
        return -1.0
    for at in range(count):
        bids[at].tried = bids[at].taken = False
        while at and bids[at - 1].gain < bids[at].gain:
            _exchange(bids, at, at - 1)
            at -= 1
    best, gained, at = 0.0, 0.0, 0
    for _ in range(_MOST_NODES):
        end, left, greedy = at, room, gained
        while end < count and bids[end].people <= left:
            end, left, greedy = end + 1, left - bids[end].people, greedy + bids[end].people * bids[end].gain
        if greedy + (left * bids[end].gain if end < count else 0.0) > best * (1 + 1e-13):
            for each in range(at, end):
                bids[each].tried = True
            at, room, gained = min(end + 1, count), left, greedy
            if end < count:
                continue
            best = gained
            for each in range(count):
                bids[each].taken = bids[each].tried
        while at and not bids[at - 1].tried:
            at -= 1
        if at == 0:
            return best
        last = bids[at - 1]
        last.tried, room, gained = False, room + last.people, gained - last.people * last.gain
    return -1.0


@inner
def rent(price: float, low: int, high: int) -> float:
    """What a station's price is worth at the load that suits that price."""
    return price * (high if price > 0 else low)
