"""Simulated annealing over which stations open and how many physicians each has, with an optimal flow at every step.

A move swaps, adds or drops a station, or moves, adds or drops a physician. People may go unserved at a penalty, which
rises for the regions that stay unserved and decays while all are served. That lets the search cross from one tight
plan to another where no single move leads. No move adds to what areas lack or have too many, and one that takes from
it is always made.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.engine.compiled import restricting
from vaxloc.engine.compiled import shortest_paths as flow
from vaxloc.engine.compiled.jit import Records, below, entry, exponential, inner, record
from vaxloc.engine.compiled.restricting import Restrictions
from vaxloc.engine.compiled.shortest_paths import FlowNetwork

WALK = record(
    whole="most_stations most_physicians best_arcs moves accepted period calm_period",
    real="best enough penalty_step penalty_kept station_share near_share staff_near_share resize_share",
    flags="staffed paid",
)

_ENDLESS = 2**62


class Walk(NamedTuple):
    rules: Records  # one record
    kept: Restrictions
    best_arcs: Records
    best_flows: Records


@inner
def _charges(net: FlowNetwork) -> float:
    return float(net.totals[0].opening + net.totals[0].wages)


@inner
def _most_staff(net: FlowNetwork, i: int) -> int:
    return int(-(-net.stations[i].capacity // net.stations[i].per_physician))


@inner
def _least_staff(net: FlowNetwork, i: int) -> int:
    return int(-(-net.stations[i].minimum // net.stations[i].per_physician))


@inner
def _any_open(net: FlowNetwork) -> int:
    """The dummy has the first slot."""
    return int(net.opened[1 + below(net.totals[0].opened - 1)])


@inner
def _region_of(net: FlowNetwork, i: int) -> int:
    """One that the station serves, or any if it serves none."""
    station = net.stations[i]
    if station.used == 0:
        return below(len(net.regions))
    return int(net.arcs[net.used[station.first + below(station.used)]].region)


@inner
def _neighbour(net: FlowNetwork, j: int) -> int:
    """One of the region's open stations, the cheaper of two draws; any open one if it has none."""
    region, dummy, best, least = net.regions[j], len(net.stations) - 1, _any_open(net), np.inf
    for _ in range(2):
        arc = net.arcs[net.live[region.first + below(region.live)]]
        if arc.station != dummy and arc.cost < least:
            best, least = arc.station, arc.cost
    return best


@inner
def _stroll(net: FlowNetwork, i: int) -> int:
    """The station itself, or an open one a few steps away."""
    while np.random.random() < 0.5:
        i = _neighbour(net, _region_of(net, i))
    return i


@inner
def _near_idle(net: FlowNetwork) -> int:
    """A station at or near idle physicians. While people go unserved, those are in pockets that nobody can reach."""
    chosen, total = _any_open(net), 0
    for at in range(1, net.totals[0].opened):
        station = net.stations[net.opened[at]]
        idle = station.staff * station.per_physician - station.load
        total += idle
        if idle and below(total) < idle:
            chosen = net.opened[at]
    return _stroll(net, chosen)


@inner
def _candidate(net: FlowNetwork, walk: Walk, j: int) -> int:
    """One of the region's closed stations, mostly a near one; -1 if the draws find none."""
    region = net.regions[j]
    for _ in range(8 if region.last - region.first > 1 else 0):
        rank = int((region.last - region.first - 1) * np.random.random() ** 2)
        i = net.arcs[walk.kept.nearest[region.first + rank]].station
        if not net.stations[i].open:
            return int(i)
    return -1


@inner
def _move_station(net: FlowNetwork, walk: Walk, limit: float, most_work: int) -> bool:
    rules, dummy = walk.rules[0], len(net.stations) - 1
    leaving, near = _any_open(net), np.random.random() < rules.near_share
    if net.stations[dummy].load and rules.staffed and np.random.random() < 0.5:
        leaving, near = _near_idle(net), False
        coming = _candidate(net, walk, _region_of(net, leaving))
    elif net.stations[dummy].load and np.random.random() < 0.5:
        coming = _candidate(net, walk, _region_of(net, dummy))
    else:
        coming = _candidate(net, walk, _region_of(net, leaving) if near else below(len(net.regions)))
    if coming >= 0 and near:
        station = net.stations[coming]
        nearby = net.arcs[station.first + below(station.last - station.first)].region
        if net.stations[dummy].load and net.arcs[net.regions[nearby].home].station != dummy:
            leaving = net.arcs[net.regions[nearby].home].station
    if not rules.staffed and np.random.random() < rules.resize_share:
        if net.totals[0].opened - 1 < rules.most_stations and np.random.random() < 0.5:
            leaving = -1
        elif net.totals[0].opened > 2 and (net.stations[leaving].opening or net.stations[leaving].price < 0):
            coming = dummy
    if coming < 0 or (leaving >= 0 and net.stations[leaving].fixed):
        return False
    breaches = restricting.added_breaches(walk.kept, leaving, -1 if coming == dummy else coming)
    if breaches > 0:
        return False
    if breaches < 0:
        limit = np.inf
    staff = _most_staff(net, coming)
    if rules.staffed:
        staff = min(staff, max(net.stations[leaving].staff, _least_staff(net, coming), 1))
        if staff != net.stations[leaving].staff and not _hand_over(net, leaving, net.stations[leaving].staff - staff):
            return False
    if leaving >= 0:
        restricting.heed(net, walk.kept, leaving, False, True)
        flow.close(net, leaving)
    if coming != dummy:
        restricting.heed(net, walk.kept, coming, True, True)
        charges = _charges(net) + net.stations[coming].opening + net.stations[coming].wage * staff
        if not flow.open_(net, coming, staff, limit - charges):
            return False
    return flow.balance(net, limit - _charges(net), most_work)


@inner
def _hand_over(net: FlowNetwork, leaving: int, physicians: int) -> bool:
    """Gives them to the station's neighbours, or takes them from there."""
    sign = 1 if physicians > 0 else -1
    for _ in range(4 * abs(physicians)):
        i = _neighbour(net, _region_of(net, leaving))
        if physicians and i != leaving and _least_staff(net, i) <= net.stations[i].staff + sign <= _most_staff(net, i):
            flow.restaff(net, i, net.stations[i].staff + sign)
            physicians -= sign
    return physicians == 0


@inner
def _move_physician(net: FlowNetwork, rules: Records, limit: float, most_work: int) -> bool:
    dummy, taking = len(net.stations) - 1, _any_open(net)
    giving = _any_open(net)
    if net.stations[dummy].load and np.random.random() < 0.5:
        taking = _stroll(net, _neighbour(net, _region_of(net, dummy)))
        giving = _near_idle(net)
    elif np.random.random() < rules.staff_near_share:
        giving = _stroll(net, _neighbour(net, _region_of(net, taking)))
    if net.stations[giving].price > net.stations[taking].price:
        giving, taking = taking, giving
    if np.random.random() < rules.resize_share:
        if net.totals[0].staff < rules.most_physicians and np.random.random() < 0.5:
            giving = -1
        elif rules.paid:
            taking = -1
    if giving == taking or (taking >= 0 and net.stations[taking].staff >= _most_staff(net, taking)):
        return False
    if giving >= 0:
        if net.stations[giving].staff <= _least_staff(net, giving):
            return False
        flow.restaff(net, giving, net.stations[giving].staff - 1)
    if taking >= 0:
        flow.restaff(net, taking, net.stations[taking].staff + 1)
    return flow.balance(net, limit - _charges(net), most_work)


@inner
def _adapt_penalties(net: FlowNetwork, walk: Walk) -> None:
    rules, dummy = walk.rules[0], net.stations[len(net.stations) - 1]
    for e in range(dummy.first, dummy.last):
        arc, least = net.arcs[e], net.regions[net.arcs[e].region].least_penalty
        if arc.flow:
            arc.cost = min(arc.cost + np.ceil(rules.penalty_step / arc.flow), -flow.FLOOR / 4)
        elif dummy.load == 0:
            arc.cost = least + np.floor(rules.penalty_kept * (arc.cost - least))
    flow.reprice(net)
    flow.balance(net, np.inf, _ENDLESS)
    flow.keep(net)


@inner
def _note_if_best(net: FlowNetwork, walk: Walk) -> None:
    rules, totals = walk.rules[0], net.totals[0]
    value = totals.dual + _charges(net)
    if net.stations[len(net.stations) - 1].load or walk.kept.breaches[0] or value >= rules.best - 1e-11 * abs(value):
        return
    for at in range(totals.opened):
        if net.stations[net.opened[at]].load < net.stations[net.opened[at]].low:
            return
    rules.best, rules.best_arcs = value, 0
    for at in range(totals.opened):
        station = net.stations[net.opened[at]]
        for used in range(station.first, station.first + station.used):
            walk.best_arcs[rules.best_arcs] = net.used[used]
            walk.best_flows[rules.best_arcs] = net.arcs[net.used[used]].flow
            rules.best_arcs += 1
    totals.work += rules.best_arcs


@entry
def anneal(net: FlowNetwork, walk: Walk, temperature: float, work: int, seed: int) -> None:
    """Until the work is done, or the best value is good enough."""
    np.random.seed(seed)
    rules, totals = walk.rules[0], net.totals[0]
    end = totals.work + work
    _note_if_best(net, walk)
    while totals.work < end and rules.best > rules.enough:
        limit = totals.dual + _charges(net) + temperature * exponential()
        if np.random.random() < rules.station_share:
            accepted = _move_station(net, walk, limit, totals.work + work)
        else:
            accepted = _move_physician(net, rules, limit, totals.work + work)
        rules.moves += 1
        rules.accepted += accepted
        totals.work += 50
        if accepted:
            flow.keep(net)
        else:
            restricting.undo(net, walk.kept)
        if rules.moves % (rules.period if net.stations[len(net.stations) - 1].load else rules.calm_period) == 0:
            _adapt_penalties(net, walk)
        _note_if_best(net, walk)


@entry
def settle(net: FlowNetwork, kept: Restrictions, changing: Records, staff: Records, work: int) -> bool:
    """Gives these stations this staff, where -1 closes one. False if the flow needs more work to be optimal."""
    for at in range(len(changing)):
        i = changing[at]
        restricting.heed(net, kept, i, staff[at] >= 0, False)
        if net.stations[i].open and staff[at] < 0:
            flow.close(net, i)
        elif staff[at] >= 0:
            if not net.stations[i].open:
                flow.toggle(net, i)
            flow.size(net, i, staff[at])
    flow.reprice(net)
    settled = flow.balance(net, np.inf, net.totals[0].work + work)
    flow.keep(net)
    return settled
