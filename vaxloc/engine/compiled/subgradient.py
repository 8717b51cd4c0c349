"""The Lagrangian relaxation of "everyone is served", raised by the volume algorithm of Barahona and Anbil (2000).

With a multiplier λ_j on each region's demand, every station decides alone. Its reduced cost is

    v_i = opening_i + least Σ_j (c_ij − λ_j) · z_ij   with   0 ≤ z_ij ≤ d_j,  minimum_i ≤ Σ_j z_ij ≤ capacity_i

and for any λ, Σ_j d_j · λ_j plus the least sum of v_i over an allowed number of stations, or over stations with
room for everyone, is a bound. Where regions may not be split, each z_ij is 0 or d_j, which raises it further. Short
lists suffice while no λ_j passes the cost beyond its list. The running mean of the stations chosen approaches the
openings of the linear relaxation.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.engine.compiled.jit import Records, entry, inner, record
from vaxloc.engine.compiled.knapsack import best_packing, clearing_price, rent

CLIENT = record(real="demand scale top multiplier trial unserved direction", small="first last")
FACILITY = record(
    whole="minimum capacity",
    real="opening reduced_cost net_cost best_net_cost wanting price share",
    small="first last",
    flags="forced offered chosen ranked packed best_chosen best_ranked examined whole",
)
LINK = record(real="cost", small="other", flags="taken")
ASCENT = record(
    whole="people fewest most work idle patience",
    real="bound ranked_bound pace memory aim cutoff least_pace",
    flags="split",
)


class LagrangianState(NamedTuple):
    regions: Records
    stations: Records
    ascent: Records  # one record
    by_region: Records  # cheapest first
    by_station: Records
    bids: Records


@inner
def _reduced_costs(state: LagrangianState) -> float:
    """Returns Σ_j d_j · λ_j."""
    earned, floor, ascent = 0.0, -np.inf, state.ascent[0]
    for station in state.stations:
        station.reduced_cost, station.wanting, station.price = station.opening, 0.0, 0.0
        station.examined = station.whole = False
    for region in state.regions:
        earned += region.demand * region.trial
        # At a price below this, people would come who are not on the lists.
        floor, at = max(floor, region.trial - region.top), region.first
        while at < region.last and state.by_region[at].cost < region.trial:
            station = state.stations[state.by_region[at].other]
            station.reduced_cost += region.demand * (state.by_region[at].cost - region.trial)
            station.wanting += region.demand
            at += 1
        ascent.work += 10 + at - region.first
    for station in state.stations:
        short = station.wanting < station.minimum and floor < 0
        if station.offered and (short or station.wanting > station.capacity):
            count = 0
            for at in range(station.first, station.last):
                region = state.regions[state.by_station[at].other]
                state.bids[count].gain = region.trial - state.by_station[at].cost
                state.bids[count].people = region.demand
                count += state.bids[count].gain > (floor if short else 0.0)
            price = max(floor, clearing_price(state.bids, count, station.minimum if short else station.capacity))
            station.price = price if price > -np.inf else 0.0
            station.reduced_cost = station.opening - rent(station.price, station.minimum, station.capacity)
            for at in range(count):
                station.reduced_cost -= state.bids[at].people * max(0.0, state.bids[at].gain - station.price)
            ascent.work += station.last - station.first + 5 * count
    return earned


@inner
def _choose(state: LagrangianState, room_price: float) -> float:
    """Chooses an allowed number of stations by reduced cost, less the price of their room. Returns the sum."""
    ascent, free, forced, paying, total = state.ascent[0], 0, 0, 0, room_price * state.ascent[0].people
    for station in state.stations:
        forced, station.net_cost = forced + station.forced, station.reduced_cost - room_price * station.capacity
        if station.offered and not station.forced:
            state.bids[free].gain, state.bids[free].people = -station.net_cost, 1.0
            free, paying = free + 1, paying + (station.net_cost < 0)
    wanted = min(max(paying, ascent.fewest - forced), ascent.most - forced, free)
    last = -clearing_price(state.bids, free, wanted) if wanted > 0 else -np.inf
    for at in range(free):
        wanted -= -state.bids[at].gain < last
    for station in state.stations:
        tied = station.offered and not station.forced and station.net_cost == last and wanted > 0
        station.ranked = station.chosen = station.forced or tied or (station.offered and station.net_cost < last)
        wanted -= tied
        total += station.net_cost if station.chosen else 0.0
    ascent.work += 10 * len(state.stations)
    return float(total)


@inner
def _choose_with_room(state: LagrangianState) -> tuple[float, float]:
    """The least sum of reduced costs, and the lesser one that `net_cost` and `ranked` go with.

    Where the best stations have too little room for everyone, those that stay closed are a knapsack.
    """
    ranked, count, room, spare, total = _choose(state, 0.0), 0, 0, -state.ascent[0].people, 0.0
    for i in range(len(state.stations)):
        station = state.stations[i]
        room += station.capacity if station.chosen else 0
        if station.offered:
            spare, total = spare + station.capacity, total + station.reduced_cost
            if not station.forced and station.reduced_cost > 0:
                bid, count = state.bids[count], count + 1
                bid.gain, bid.people, bid.index = station.reduced_cost / station.capacity, station.capacity, i
    if room >= state.ascent[0].people:
        return ranked, ranked
    saved = best_packing(state.bids, count, spare)
    if saved < 0 or total - saved <= ranked:
        return ranked, ranked
    for station in state.stations:
        station.packed = station.offered
    for at in range(count):
        state.stations[state.bids[at].index].packed = not state.bids[at].taken
    ranked = _choose(state, max(0.0, clearing_price(state.bids, count, spare + 0.5)))
    for station in state.stations:
        station.chosen = station.packed
    return total - saved, ranked


@inner
def _pack_whole_regions(state: LagrangianState) -> bool:
    """Raises the reduced costs of chosen stations that are full to what whole regions allow. False if none rose."""
    raised = False
    for station in state.stations:
        if station.chosen and station.price > 0 and not station.examined:
            count, station.examined = 0, True
            for at in range(station.first, station.last):
                link, bid = state.by_station[at], state.bids[count]
                region, link.taken = state.regions[link.other], False
                bid.gain, bid.people, bid.index = region.trial - link.cost, region.demand, at
                count += bid.gain > 0
            gained = best_packing(state.bids, count, station.capacity)
            state.ascent[0].work += station.last - station.first + 30 * count
            if gained >= 0:
                station.reduced_cost, station.whole, raised = station.opening - gained, True, True
                for at in range(count):
                    state.by_station[state.bids[at].index].taken = state.bids[at].taken
    return raised


@inner
def _subgradient(state: LagrangianState) -> None:
    """The share of each region that the chosen stations leave unserved."""
    for region in state.regions:
        region.unserved = 1.0
    for station in state.stations:
        if station.chosen and station.whole:
            for at in range(station.first, station.last):
                state.regions[state.by_station[at].other].unserved -= state.by_station[at].taken
        elif station.chosen:
            left = float(station.capacity if station.price > 0 else station.minimum if station.price < 0 else 0)
            tied = 0.0
            for at in range(station.first, station.last):
                region = state.regions[state.by_station[at].other]
                gain = region.trial - state.by_station[at].cost
                if gain > station.price:
                    region.unserved, left = region.unserved - 1, left - region.demand
                tied += region.demand if gain == station.price else 0.0
            for at in range(station.first, station.last if left > 0 and tied else station.first):
                region = state.regions[state.by_station[at].other]
                if region.trial - state.by_station[at].cost == station.price:
                    region.unserved -= min(1.0, left / tied)
            state.ascent[0].work += 2 * (station.last - station.first)


@entry
def ascend(state: LagrangianState, steps: int) -> None:
    """Steps from the best multipliers along the running mean of the subgradients. A bound of -∞ starts afresh."""
    ascent = state.ascent[0]
    for _ in range(steps):
        fresh, norm = ascent.bound == -np.inf, 0.0
        for region in state.regions:
            if region.multiplier >= region.top:
                region.direction = min(region.direction, 0.0)
            norm += region.demand * region.scale * region.direction**2
        if not fresh and (ascent.bound >= ascent.cutoff or ascent.pace < ascent.least_pace):
            return
        step = 0.0 if fresh else ascent.pace * (ascent.aim - ascent.bound) / max(norm, 1e-12)
        for region in state.regions:
            region.trial = min(region.multiplier + step * region.scale * region.direction, region.top)
        earned = _reduced_costs(state)
        while True:
            least, ranked = _choose_with_room(state)
            if ascent.split or not _pack_whole_regions(state):
                break
        bound = earned + least
        _subgradient(state)
        news, agreement, better = 1.0 if fresh else 1 - ascent.memory, 0.0, bound > ascent.bound
        for region in state.regions:
            agreement += region.demand * region.scale * region.direction * region.unserved
            region.direction += news * (region.unserved - region.direction)
            region.multiplier = region.trial if better else region.multiplier
        for station in state.stations:
            station.share += news * (station.chosen - station.share)
            if better:
                station.best_net_cost = station.net_cost
                station.best_chosen = station.chosen
                station.best_ranked = station.ranked
        ascent.ranked_bound = earned + ranked if better else ascent.ranked_bound
        ascent.bound, ascent.idle = max(bound, ascent.bound), 0 if better else ascent.idle + 1
        if better and agreement >= 0 and not fresh:
            ascent.pace = min(2.0, 1.1 * ascent.pace)
        elif ascent.idle >= ascent.patience:
            ascent.pace, ascent.idle = 0.66 * ascent.pace, 0
