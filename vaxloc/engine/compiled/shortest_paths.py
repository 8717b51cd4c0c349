"""A minimum-cost flow that is kept optimal by successive shortest paths while stations open, close and change size.

Each station has a price π_i, and every region uses only the stations with the least c_ij + π_i. The last station is a
dummy that takes the unserved at a penalty. A station whose load does not suit its price sends people on, or draws them
in, along a shortest path. Each step raises the dual value

    Σ_j d_j · min_i (c_ij + π_i)  −  Σ_i max(π_i · low_i, π_i · high_i)

toward the optimum, so a change that will cost too much is seen early, and `undo` takes it back. Costs and prices are
whole numbers held in floats, so ties are exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.engine.compiled.jit import Records, inner, record
from vaxloc.engine.compiled.knapsack import clearing_price, rent

# The lowest price, and so the penalty for each person that a station is short of its minimum.
FLOOR = -(2.0**48)

# The room that each station has for its edges in either direction.
KEPT_EDGES = 24

ARC = record(whole="flow saved_flow", real="cost", small="region station live_at used_at")
EDGE = record(real="cost", small="other giving taking")
REGION = record(whole="demand", real="least_penalty", small="first last live pieces home")
STATION = record(
    whole="minimum capacity per_physician low high load staff saved_staff seen",
    real="opening wage price saved_price distance",
    small="first last used giving taking slot outward inward edge",
    flags="open fixed dirty touched saved_open",
)
TOTALS = record(
    whole="staff opened work stamp dirty touched_arcs touched_stations",
    real="dual saved_dual opening wages",
)


class FlowNetwork(NamedTuple):
    arcs: Records  # ordered by station
    regions: Records
    stations: Records
    totals: Records  # one record
    live: Records  # each region's arcs, those to open stations first
    used: Records  # each station's arcs, those with people first
    opened: Records
    dirty: Records  # stations whose load may not suit their price
    touched_arcs: Records
    touched_stations: Records
    frontier: Records
    scanned: Records
    edges: Records
    bids: Records


@inner
def remember(net: FlowNetwork, i: int) -> None:
    """The station as it is, for `undo`."""
    station, totals = net.stations[i], net.totals[0]
    if not station.touched:
        station.touched, station.saved_open = True, station.open
        station.saved_price, station.saved_staff = station.price, station.staff
        net.touched_stations[totals.touched_stations] = i
        totals.touched_stations += 1


@inner
def soil(net: FlowNetwork, i: int) -> None:
    if not net.stations[i].dirty:
        net.stations[i].dirty, net.dirty[net.totals[0].dirty] = True, i
        net.totals[0].dirty += 1


@inner
def add_flow(net: FlowNetwork, e: int, people: int) -> None:
    arc, totals = net.arcs[e], net.totals[0]
    station, region = net.stations[arc.station], net.regions[arc.region]
    if arc.saved_flow < 0:
        arc.saved_flow, net.touched_arcs[totals.touched_arcs] = arc.flow, e
        totals.touched_arcs += 1
    if arc.flow == 0 or arc.flow == -people:
        station.outward = -1
        for at in range(region.first, region.first + region.live):
            net.stations[net.arcs[net.live[at]].station].inward = -1
    if arc.flow == 0:
        arc.used_at, region.home = station.first + station.used, e
        net.used[arc.used_at] = e
        station.used += 1
        region.pieces += 1
    arc.flow += people
    station.load += people
    if arc.flow == 0:
        station.used -= 1
        region.pieces -= 1
        last = net.used[station.first + station.used]
        net.used[arc.used_at], net.arcs[last].used_at = last, arc.used_at
        at = region.first
        while region.pieces and net.arcs[region.home].flow == 0:
            region.home, at = net.live[at], at + 1


@inner
def move(net: FlowNetwork, source: int, target: int, people: int) -> None:
    add_flow(net, target, people)
    add_flow(net, source, -people)
    soil(net, net.arcs[source].station)
    soil(net, net.arcs[target].station)


@inner
def priced(net: FlowNetwork, e: int) -> float:
    return float(net.arcs[e].cost + net.stations[net.arcs[e].station].price)


@inner
def cheapest_arc(net: FlowNetwork, j: int) -> int:
    region, best, least = net.regions[j], 0, np.inf
    for at in range(region.first, region.first + region.live):
        cost = priced(net, net.live[at])
        if cost < least:
            best, least = net.live[at], cost
    return best


@inner
def toggle(net: FlowNetwork, i: int) -> None:
    """Opens or closes the station in the lists, and moves nobody."""
    station, totals = net.stations[i], net.totals[0]
    station.open, station.outward, station.inward = not station.open, -1, -1
    for e in range(station.first, station.last):
        arc = net.arcs[e]
        region = net.regions[arc.region]
        at = region.first + region.live - (0 if station.open else 1)
        region.live += 1 if station.open else -1
        other = net.live[at]
        net.live[at], net.live[arc.live_at] = e, other
        net.arcs[other].live_at, arc.live_at = arc.live_at, at
        net.stations[net.arcs[region.home].station].outward = -1
        for option in range(region.live if region.pieces > 1 else 0):
            net.stations[net.arcs[net.live[region.first + option]].station].outward = -1
    totals.work += 2 * (station.last - station.first)
    if station.open:
        station.slot, net.opened[totals.opened] = totals.opened, i
    else:
        last = net.opened[totals.opened - 1]
        net.opened[station.slot], net.stations[last].slot = last, station.slot
    totals.opened += 1 if station.open else -1
    totals.opening += station.opening if station.open else -station.opening


@inner
def size(net: FlowNetwork, i: int, staff: int) -> None:
    """Gives the station the bounds that go with its staff, and moves nobody."""
    station, totals = net.stations[i], net.totals[0]
    totals.staff += staff - station.staff
    totals.wages += (staff - station.staff) * station.wage
    station.staff, station.low = staff, station.minimum if station.open else 0
    station.high = min(station.capacity, staff * station.per_physician)


@inner
def restaff(net: FlowNetwork, i: int, staff: int) -> None:
    remember(net, i)
    soil(net, i)
    station = net.stations[i]
    before = rent(station.price, station.low, station.high)
    size(net, i, staff)
    net.totals[0].dual += before - rent(station.price, station.low, station.high)


@inner
def close(net: FlowNetwork, i: int) -> None:
    remember(net, i)
    toggle(net, i)
    restaff(net, i, 0)
    station = net.stations[i]
    while station.used:
        source = net.used[station.first]
        target, people = cheapest_arc(net, net.arcs[source].region), net.arcs[source].flow
        net.totals[0].dual += people * (priced(net, target) - priced(net, source))
        net.totals[0].work += 20
        move(net, source, target, people)


@inner
def open_(net: FlowNetwork, i: int, staff: int, limit: float) -> bool:
    """At the price that fills the station within its bounds. False if the dual value stays above the limit."""
    remember(net, i)
    station, totals, wanting = net.stations[i], net.totals[0], 0
    low, high = station.minimum, min(station.capacity, staff * station.per_physician)
    count = station.last - station.first
    for at in range(count):
        arc, bid = net.arcs[station.first + at], net.bids[at]
        bid.gain, bid.people = priced(net, net.regions[arc.region].home) - arc.cost, net.regions[arc.region].demand
        wanting += net.regions[arc.region].demand if bid.gain > 0 else 0
    wanted = min(max(wanting, low), high)
    price = 0.0 if wanted == wanting else max(FLOOR, clearing_price(net.bids, count, wanted))
    for at in range(count):
        totals.dual -= net.bids[at].people * max(0.0, net.bids[at].gain - price)
        wanted -= int(net.bids[at].people) if net.bids[at].gain > price else 0
    totals.dual -= rent(price, low, high)
    totals.work += 3 * count
    if totals.dual > limit:
        return False
    station.price = price
    toggle(net, i)
    size(net, i, staff)
    soil(net, i)
    for e in range(station.first, station.last):
        region = net.regions[net.arcs[e].region]
        gain = priced(net, region.home) - priced(net, e)
        if gain > 0 or (gain == 0 and wanted >= region.demand):
            wanted -= region.demand if gain == 0 else 0
            gather(net, e)
    return True


@inner
def gather(net: FlowNetwork, e: int) -> None:
    """Moves all of the arc's region onto it."""
    region = net.regions[net.arcs[e].region]
    for at in range(region.first, region.first + region.live):
        if net.live[at] != e and net.arcs[net.live[at]].flow:
            move(net, net.live[at], e, net.arcs[net.live[at]].flow)
    net.totals[0].work += 20


@inner
def _surplus(station: Records, sign: int) -> int:
    """With a sign of 1, the people too many for the station's price; with -1, those too few."""
    if sign > 0:
        return int(station.load - (station.high if station.price >= 0 else station.low))
    return int((station.high if station.price > 0 else station.low if station.price > FLOOR else 0) - station.load)


@inner
def _way_out(station: Records, sign: int, margin: int) -> float:
    """How far the price must move until the station takes, or gives, `margin` more people."""
    load = station.load + sign * margin
    if sign > 0:
        return 0.0 if load <= station.low else max(0.0, -station.price) if load <= station.high else np.inf
    return 0.0 if load >= station.high else max(0.0, station.price) if load >= station.low else station.price - FLOOR


@inner
def _edges(net: FlowNetwork, i: int, sign: int) -> tuple[int, int]:
    """Where the station's edges lie, and their number: its cheapest way to send people to each neighbour, or to draw
    them from there. They hold at any prices, so they are kept until people move."""
    arcs, station = net.arcs, net.stations[i]
    first, count = (2 * i + (sign > 0)) * KEPT_EDGES, station.outward if sign > 0 else station.inward
    if count >= 0:
        return first, count
    spare, count = 2 * len(net.stations) * KEPT_EDGES, 0
    for at in range(station.first, station.first + station.used if sign > 0 else station.last):
        here = net.used[at] if sign > 0 else at
        region = net.regions[arcs[here].region]
        alone = sign < 0 and region.pieces == 1
        net.totals[0].work += 2 if alone else 2 * region.live
        for option in range(1 if alone else region.live):
            there = region.home if alone else net.live[region.first + option]
            if there == here or (sign < 0 and arcs[there].flow == 0):
                continue
            other, cost = net.stations[arcs[there].station], sign * (arcs[there].cost - arcs[here].cost)
            if other.edge >= count or net.edges[spare + other.edge].other != arcs[there].station:
                other.edge, count = count, count + 1
                net.edges[spare + other.edge].other, net.edges[spare + other.edge].cost = arcs[there].station, np.inf
            edge, giving = net.edges[spare + other.edge], here if sign > 0 else there
            if cost < edge.cost or (cost == edge.cost and arcs[giving].flow > arcs[edge.giving].flow):
                edge.cost, edge.giving, edge.taking = cost, giving, there if sign > 0 else here
    if count > KEPT_EDGES:
        return spare, count
    for at in range(count):
        net.edges[first + at] = net.edges[spare + at]
    station.outward, station.inward = (count, station.inward) if sign > 0 else (station.outward, count)
    return first, count


@inner
def _shortest_path(net: FlowNetwork, source: int, sign: int) -> int:
    """Dijkstra's search for the nearest station that ends the imbalance, which it returns. Moves the prices."""
    stations, totals = net.stations, net.totals[0]
    totals.stamp += 1
    stations[source].seen, stations[source].distance, net.frontier[0] = totals.stamp, 0.0, source
    waiting, scanned, end, length, reached = 1, 0, source, _way_out(stations[source], sign, 0), 0.0
    while waiting:
        nearest = 0
        for at in range(1, waiting):
            if stations[net.frontier[nearest]].distance == reached:
                break
            if stations[net.frontier[at]].distance < stations[net.frontier[nearest]].distance:
                nearest = at
        i, waiting = net.frontier[nearest], waiting - 1
        station, net.frontier[nearest] = stations[i], net.frontier[waiting]
        reached = station.distance
        if reached >= length:
            break
        net.scanned[scanned], scanned = i, scanned + 1
        first, count = _edges(net, i, sign)
        totals.work += 20 + waiting // 2 + 2 * count
        for at in range(first, first + count):
            edge = net.edges[at]
            other = stations[edge.other]
            distance = reached + edge.cost + sign * (other.price - station.price)
            if distance >= length:
                continue
            if other.seen != totals.stamp:
                other.seen, other.distance = totals.stamp, np.inf
                net.frontier[waiting], waiting = edge.other, waiting + 1
            if distance < other.distance:
                other.distance, other.giving, other.taking = distance, edge.giving, edge.taking
                if distance + _way_out(other, sign, 1) < length:
                    end, length = edge.other, distance + _way_out(other, sign, 1)
    for at in range(scanned):
        remember(net, net.scanned[at])
        station = stations[net.scanned[at]]
        change = sign * (length - station.distance)
        totals.dual += change * station.load + rent(station.price, station.low, station.high)
        station.price += change
        totals.dual -= rent(station.price, station.low, station.high)
    return end


@inner
def _augment(net: FlowNetwork, source: int, sign: int) -> None:
    end = _shortest_path(net, source, sign)
    people = min(_surplus(net.stations[source], sign), -_surplus(net.stations[end], sign))
    for sending in range(2):
        i = end
        while i != source and people > 0:
            giving, taking = net.stations[i].giving, net.stations[i].taking
            if sending:
                add_flow(net, taking, people)
                add_flow(net, giving, -people)
            else:
                people = min(people, net.arcs[giving].flow)
            i = net.arcs[giving if sign > 0 else taking].station


@inner
def balance(net: FlowNetwork, limit: float, most_work: int) -> bool:
    """Makes the flow optimal again. False once the dual value passes the limit, or the work its own."""
    totals, busy = net.totals[0], True
    # One path for each station in turn, so that the dual value rises early.
    while busy:
        busy = False
        for at in range(totals.dirty):
            station = net.stations[net.dirty[at]]
            sign = 1 if _surplus(station, 1) > 0 else -1
            if totals.dual > limit or totals.work > most_work:
                return False
            if _surplus(station, sign) > 0:
                _augment(net, net.dirty[at], sign)
                busy = True
    return bool(totals.dual <= limit)


@inner
def keep(net: FlowNetwork) -> None:
    totals = net.totals[0]
    for at in range(totals.touched_arcs):
        net.arcs[net.touched_arcs[at]].saved_flow = -1
    for at in range(totals.touched_stations):
        net.stations[net.touched_stations[at]].touched = False
    for at in range(totals.dirty):
        net.stations[net.dirty[at]].dirty = False
    totals.touched_arcs = totals.touched_stations = totals.dirty = 0
    totals.saved_dual = totals.dual


@inner
def undo(net: FlowNetwork) -> None:
    """Back to the last `keep`."""
    totals = net.totals[0]
    for at in range(totals.touched_stations):
        i = net.touched_stations[at]
        station = net.stations[i]
        if station.open != station.saved_open:
            toggle(net, i)
        size(net, i, station.saved_staff)
        station.price = station.saved_price
    for at in range(totals.touched_arcs):
        arc = net.arcs[net.touched_arcs[at]]
        if arc.flow != arc.saved_flow:
            add_flow(net, net.touched_arcs[at], arc.saved_flow - arc.flow)
    totals.work += 5 * totals.touched_arcs
    totals.dual = totals.saved_dual
    keep(net)


@inner
def send_cheapest(net: FlowNetwork, j: int) -> float:
    """Moves those of the region's people who could pay less. Returns what each pays."""
    region, best = net.regions[j], cheapest_arc(net, j)
    least = priced(net, best)
    net.totals[0].work += 2 * region.live
    if region.pieces == 0:
        add_flow(net, best, region.demand)
    for at in range(region.first, region.first + region.live):
        if net.arcs[net.live[at]].flow and priced(net, net.live[at]) > least:
            move(net, net.live[at], best, net.arcs[net.live[at]].flow)
    return least


@inner
def reprice(net: FlowNetwork) -> None:
    """After penalties or prices have changed: every region goes where it pays least, and the dual value follows."""
    totals, dual = net.totals[0], 0.0
    for j in range(len(net.regions)):
        dual += net.regions[j].demand * send_cheapest(net, j)
    for at in range(totals.opened):
        station = net.stations[net.opened[at]]
        dual -= rent(station.price, station.low, station.high)
        station.outward = station.inward = -1
        soil(net, net.opened[at])
    totals.dual = dual
