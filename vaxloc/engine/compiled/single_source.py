"""Simulated annealing for whole regions: the generalized assignment problem, with stations that may move.

Each open station has a slot. A move shifts a region to another slot, swaps two regions, moves a slot with its people
to another station, or moves a physician. Loads may break their bounds at a penalty, which each slot adapts by itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.engine.compiled.jit import Records, below, entry, exponential, inner, record

SLOT = record(whole="low high load staff", real="penalty", small="station members")
PLACE = record(whole="minimum capacity per_physician", real="opening wage", small="first last", flags="open fixed")
MEMBER = record(whole="demand", small="slot at best_station first last")
OPTION = record(real="cost", small="other")
SCORE = record(
    whole="broken spare_room spare_staff",
    real="value best enough least_penalty rise decay relocation_share staff_share",
    flags="paid",
)


class Assignment(NamedTuple):
    slots: Records
    places: Records
    regions: Records
    score: Records  # one record
    cost: Records  # regions by slots, for the whole region
    near: Records  # each region's cheapest few slots
    members: Records  # slots by regions
    by_region: Records
    by_place: Records


@inner
def _excess(load: int, low: int, high: int) -> int:
    return max(load - high, low - load, 0)


@inner
def _worsening(slot: Records, people: int, low: int, high: int) -> int:
    """How much further the slot is outside its bounds, with so many more people and these bounds."""
    return _excess(slot.load + people, low, high) - _excess(slot.load, slot.low, slot.high)


@inner
def _set(state: Assignment, s: int, people: int, low: int, high: int) -> None:
    slot = state.slots[s]
    state.score[0].broken += _worsening(slot, people, low, high)
    slot.load, slot.low, slot.high = slot.load + people, low, high


@inner
def _shift(state: Assignment, j: int, target: int) -> None:
    region, source = state.regions[j], state.regions[j].slot
    old, new = state.slots[source], state.slots[target]
    old.members -= 1
    last = state.members[source, old.members]
    state.members[source, region.at], state.regions[last].at = last, region.at
    region.slot, region.at, state.members[target, new.members] = target, new.members, j
    new.members += 1
    _set(state, source, -region.demand, old.low, old.high)
    _set(state, target, region.demand, new.low, new.high)
    state.score[0].value += state.cost[j, target] - state.cost[j, source]


@inner
def _reassign(state: Assignment, allowed: float) -> None:
    j = below(len(state.regions))
    source, people = state.regions[j].slot, state.regions[j].demand
    target = state.near[j, int(state.near.shape[1] * np.random.random() ** 2)]
    old = state.slots[source]
    new = state.slots[target]
    change = state.cost[j, target] - state.cost[j, source]
    other = -1
    if target == source:
        return
    if new.members and np.random.random() < 0.8:
        other = state.members[target, below(new.members)]
        change += state.cost[other, source] - state.cost[other, target]
        people -= state.regions[other].demand
    change += old.penalty * _worsening(old, -people, old.low, old.high)
    if change + new.penalty * _worsening(new, people, new.low, new.high) <= allowed:
        _shift(state, j, target)
        if other >= 0:
            _shift(state, other, source)


@inner
def _relocate(state: Assignment, allowed: float) -> None:
    region, score = state.regions[below(len(state.regions))], state.score[0]
    s, rank = region.slot, int((region.last - region.first) * np.random.random() ** 3)
    slot, i = state.slots[s], state.by_region[region.first + rank].other
    old, new = state.places[slot.station], state.places[i]
    if new.open or old.fixed or old.capacity - new.capacity > score.spare_room:
        return
    change = new.opening - old.opening + slot.staff * (new.wage - old.wage)
    reached, high = 0, min(new.capacity, slot.staff * new.per_physician)
    for at in range(new.first, new.last):
        j = state.by_place[at].other
        if state.regions[j].slot == s:
            change, reached = change + state.by_place[at].cost - state.cost[j, s], reached + 1
    if reached < slot.members or change + slot.penalty * _worsening(slot, 0, new.minimum, high) > allowed:
        return
    old.open, new.open, slot.station = False, True, i
    _set(state, s, 0, new.minimum, high)
    score.value, score.spare_room = score.value + change, score.spare_room + new.capacity - old.capacity
    for j in range(len(state.regions)):
        state.cost[j, s] = np.inf
    for at in range(new.first, new.last):
        state.cost[state.by_place[at].other, s] = state.by_place[at].cost


@inner
def _restaff(state: Assignment, allowed: float) -> None:
    """One slot gives a physician and one takes one. A slot past the last stands for those who are not hired."""
    score, count, change = state.score[0], len(state.slots), 0.0
    giving, taking = below(count + (score.spare_staff > 0)), below(count + score.paid)
    for doing in range(2):
        for s, sign in ((giving, -1), (taking, 1)):
            if s < count:
                slot = state.slots[s]
                place = state.places[slot.station]
                high = min(place.capacity, (slot.staff + sign) * place.per_physician)
                if doing:
                    _set(state, s, 0, slot.low, high)
                    slot.staff, score.spare_staff = slot.staff + sign, score.spare_staff - sign
                    score.value += sign * place.wage
                elif high < slot.low or (sign > 0 and high == slot.high):
                    return
                change += sign * place.wage + slot.penalty * _worsening(slot, 0, slot.low, high)
        if giving == taking or change > allowed:
            return


@entry
def assign(state: Assignment, temperature: float, moves: int, seed: int) -> None:
    np.random.seed(seed)
    score = state.score[0]
    for move in range(moves):
        if score.broken == 0 and score.value < score.best - 1e-11 * abs(score.value):
            score.best = score.value
            for region in state.regions:
                region.best_station = state.slots[region.slot].station
            if score.best <= score.enough:
                return
        kind, allowed = np.random.random(), temperature * exponential()
        if kind < score.relocation_share:
            _relocate(state, allowed)
        elif kind < score.relocation_share + score.staff_share:
            _restaff(state, allowed)
        else:
            _reassign(state, allowed)
        if move % len(state.regions) == 0:
            for slot in state.slots:
                factor = score.rise if _excess(slot.load, slot.low, slot.high) else score.decay
                slot.penalty = min(max(slot.penalty * factor, score.least_penalty), 1e100)
