"""The restrictions that the annealing keeps as it goes: a longest detour, and a number of stations for each area.

A region's arcs lie nearest first, so those that an open station makes too long a detour are the end of its list. They
are barred by a cost above every penalty, and the flow stays a plain minimum-cost flow.
"""

from __future__ import annotations

from typing import NamedTuple

from vaxloc.engine.compiled import shortest_paths as flow
from vaxloc.engine.compiled.jit import Records, inner, record
from vaxloc.engine.compiled.shortest_paths import FlowNetwork

_BARRED = -4 * flow.FLOOR

AREA = record(small="opened fewest most")
SITE = record(small="area", flags="heeded")


class Restrictions(NamedTuple):
    nearest: Records  # each region's arcs, nearest first, and the dummy's last
    bars_from: Records  # for each arc, the first place there that its station bars; empty without a longest detour
    barred_from: Records  # the same for each region, by the stations that are heeded
    sites: Records  # by station
    areas: Records
    breaches: Records  # one number: the stations that areas lack, or have too many


@inner
def _breaches(area: Records, change: int) -> int:
    return int(max(0, area.fewest - area.opened - change, area.opened + change - area.most))


@inner
def added_breaches(kept: Restrictions, leaving: int, coming: int) -> int:
    """By closing one station and opening another. Either may be -1."""
    if leaving >= 0 and coming >= 0 and kept.sites[leaving].area == kept.sites[coming].area:
        return 0
    added = 0
    for i, change in ((leaving, -1), (coming, 1)):
        if i >= 0:
            area = kept.areas[kept.sites[i].area]
            added += _breaches(area, change) - _breaches(area, 0)
    return added


@inner
def _first_barred(net: FlowNetwork, kept: Restrictions, j: int) -> int:
    region = net.regions[j]
    for at in range(region.first, region.last - 1):
        if kept.sites[net.arcs[kept.nearest[at]].station].heeded:
            return int(kept.bars_from[kept.nearest[at]])
    return int(region.last - 1)


@inner
def _bar(net: FlowNetwork, kept: Restrictions, j: int, first: int) -> bool:
    """Returns whether an arc to an open station has changed its cost."""
    before, region, matters = kept.barred_from[j], net.regions[j], False
    for at in range(min(first, before), max(first, before)):
        arc = net.arcs[kept.nearest[at]]
        arc.cost += _BARRED if first < before else -_BARRED
        matters = matters or net.stations[arc.station].open
    kept.barred_from[j] = first
    net.totals[0].work += 4 + abs(first - before)
    for at in range(region.first, region.first + region.live if matters else 0):
        station = net.stations[net.arcs[net.live[at]].station]
        station.outward = station.inward = -1
    return matters


@inner
def heed(net: FlowNetwork, kept: Restrictions, i: int, is_open: bool, moving: bool) -> None:
    """Just before the station opens or closes. If `moving`, people follow the new costs, and so does the dual value."""
    site, change = kept.sites[i], 1 if is_open else -1
    if site.heeded == is_open:
        return
    flow.remember(net, i)
    area, station = kept.areas[site.area], net.stations[i]
    kept.breaches[0] += _breaches(area, change) - _breaches(area, 0)
    site.heeded = is_open
    area.opened += change
    for e in range(station.first, station.last if len(kept.bars_from) else 0):
        j = net.arcs[e].region
        if is_open and kept.bars_from[e] < kept.barred_from[j]:
            first = int(kept.bars_from[e])
        elif not is_open and kept.bars_from[e] == kept.barred_from[j]:
            first = _first_barred(net, kept, j)
        else:
            continue
        paid = flow.priced(net, net.regions[j].home)
        if _bar(net, kept, j, first) and moving:
            net.totals[0].dual += net.regions[j].demand * (flow.send_cheapest(net, j) - paid)


@inner
def undo(net: FlowNetwork, kept: Restrictions) -> None:
    """Back to the flow's last `keep`."""
    for at in range(net.totals[0].touched_stations):
        i = net.touched_stations[at]
        if i < len(kept.sites):
            heed(net, kept, i, net.stations[i].saved_open, False)
    flow.undo(net)
