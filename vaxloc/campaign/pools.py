"""Stations that are planned as one.

Adding up stations only loosens the rules, so a program over pools bounds every calendar. It loses little where their
members need about as long for each priority and, where physicians are short, work about as fast.
"""

from __future__ import annotations

import heapq

import numpy as np

from vaxloc.base.arrays import Floats, Ints
from vaxloc.campaign.model import Campaign
from vaxloc.engine.formulation.program import summing


def pooled(campaign: Campaign, count: int) -> Ints:
    """Each station's pool: at most `count`, and one more for the mobile teams. A family stays together."""
    stations = len(campaign.capacity)
    if count >= stations:
        return np.arange(stations)
    of_family = summing(campaign.family, stations)
    by_rank = (of_family @ campaign.willing)[campaign.family] @ (campaign.rank[:, None] <= np.arange(campaign.ranks))
    by_rank += (of_family @ campaign.busy.sum(axis=0))[campaign.family, None]
    is_open = 1 if campaign.is_open is None else campaign.is_open[: max(campaign.weeks, 1)].mean(axis=0)
    capacity = (of_family @ (campaign.capacity * is_open))[campaign.family]
    needs = np.minimum(by_rank / np.maximum(capacity, 1e-9)[:, None], campaign.weeks + 1)
    weight = np.minimum(campaign.room, campaign.willing.sum(axis=1) / np.maximum(needs[:, -1], 1)) + 1
    if campaign.is_short_of_staff and np.ptp(campaign.per_physician):
        needs = np.column_stack([needs, campaign.weeks * np.log(campaign.per_physician)])
    members = np.flatnonzero(campaign.staffed)
    heap = [(-np.inf, 0, members)] if len(members) else []
    while heap and len(heap) < count and heap[0][0] < -1e-9:
        *_, members = heapq.heappop(heap)
        for half in _halves(needs[members], weight[members]):
            part = members[half]
            heapq.heappush(heap, (-float(_spread(needs[part], weight[part])[-1]), int(part[0]), part))
    pool = np.full(stations, len(heap))
    for number, (*_, members) in enumerate(heap):
        pool[members] = number
    return np.unique(pool[campaign.family], return_inverse=True)[1]


def _spread(points: Floats, weight: Floats) -> Floats:
    """The weighted sum of squares about their mean, of the first point, the first two, and so on."""
    points = points - points[0]
    sums = np.cumsum(points * weight[:, None], axis=0)
    spread: Floats = np.cumsum(weight * (points**2).sum(axis=1)) - (sums**2).sum(axis=1) / np.cumsum(weight)
    return spread


def _halves(points: Floats, weight: Floats) -> list[Ints]:
    """Cut across the direction in which they differ most, where that leaves the least spread."""
    if len(points) < 2:
        return [np.arange(len(points))]
    centred = points - np.average(points, axis=0, weights=weight)
    order = np.argsort(centred @ np.linalg.eigh(centred.T * weight @ centred)[1][:, -1], kind="stable")
    front, back = _spread(points[order], weight[order]), _spread(points[order[::-1]], weight[order[::-1]])
    return np.split(order, [1 + int(np.argmin(front[:-1] + back[-2::-1]))])
