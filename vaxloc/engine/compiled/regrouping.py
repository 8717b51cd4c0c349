"""Ruin and recreate for whole regions, under annealing, after Christiaens and Vanden Berghe (2020).

A move takes some regions off a few neighbouring stations, may close one station and open another, and puts the regions
back one by one at the cheapest station with room. Each station that it changed then moves to a better site nearby.

The limit on stations is a price on each, which rises while too many are open and falls while too few are. So a station
can close in one place, and another open far away some moves later.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.engine.compiled.jit import Records, below, entry, exponential, inner, record

TOWN = record(whole="demand", small="home saved_home best_home next previous first last", flags="touched")
HALL = record(
    whole="minimum capacity per_physician load saved_load",
    real="opening wage",
    small="head members first last",
    flags="open fixed touched saved_open",
)
BOOKS = record(
    whole="opened most_open spare_staff loose touched_towns touched_halls work neighbours taken",
    real="value change best price price_step",
)

_LEEWAY = 2  # stations above or below the limit
_PASSED_OVER = 0.02  # the share of stations that a region overlooks
_SITES = 4  # tried for each station that a move has changed


class Grouping(NamedTuple):
    towns: Records
    halls: Records
    books: Records  # one record
    cost: Records  # regions by stations, for the whole region
    by_town: Records  # stations, cheapest first
    by_hall: Records  # regions
    loose: Records
    keys: Records
    touched_towns: Records
    touched_halls: Records


@inner
def _touch(state: Grouping, i: int) -> None:
    hall, books = state.halls[i], state.books[0]
    if not hall.touched:
        hall.touched, hall.saved_open, hall.saved_load = True, hall.open, hall.load
        state.touched_halls[books.touched_halls] = i
        books.touched_halls += 1


@inner
def _set_open(state: Grouping, i: int, is_open: bool) -> None:
    _touch(state, i)
    state.halls[i].open = is_open


@inner
def _attach(state: Grouping, j: int, i: int) -> None:
    _touch(state, i)
    town, hall = state.towns[j], state.halls[i]
    town.home, town.next, town.previous = i, hall.head, -1
    if hall.head >= 0:
        state.towns[hall.head].previous = j
    hall.head, hall.load, hall.members = j, hall.load + town.demand, hall.members + 1
    state.books[0].change += state.cost[j, i]


@inner
def _detach(state: Grouping, j: int) -> None:
    town, books = state.towns[j], state.books[0]
    _touch(state, town.home)
    hall = state.halls[town.home]
    if not town.touched:
        town.touched, town.saved_home, state.touched_towns[books.touched_towns] = True, town.home, j
        books.touched_towns += 1
    if town.previous >= 0:
        state.towns[town.previous].next = town.next
    else:
        hall.head = town.next
    if town.next >= 0:
        state.towns[town.next].previous = town.previous
    hall.load, hall.members = hall.load - town.demand, hall.members - 1
    books.change -= state.cost[j, town.home]
    town.home = -1


@inner
def _loosen(state: Grouping, j: int) -> None:
    _detach(state, j)
    state.loose[state.books[0].loose] = j
    state.books[0].loose += 1


@inner
def _ruin(state: Grouping, seed: int, closing: bool) -> None:
    """Of the seed's nearest open stations, the first may close, and each gives up some regions."""
    books, town = state.books[0], state.towns[seed]
    wanted = 1 + below(books.neighbours)
    for at in range(town.first, town.last):
        i = state.by_town[at]
        hall = state.halls[i]
        if not hall.open:
            continue
        share = books.taken * np.random.random() / max(hall.members, 1)
        if closing and not hall.fixed:
            _set_open(state, i, False)
            share, closing, wanted = 1.0, False, wanted + 1
        j = hall.head
        books.work += hall.members
        while j >= 0:
            following = state.towns[j].next
            if share >= 1 or np.random.random() < share:
                _loosen(state, j)
            j = following
        wanted -= 1
        if wanted == 0:
            return


@inner
def _closed_near(state: Grouping, j: int) -> int:
    """One of the region's closed stations, mostly the cheapest; -1 if it has none."""
    town = state.towns[j]
    for at in range(town.first, town.last):
        if not state.halls[state.by_town[at]].open and np.random.random() < 0.7:
            return int(state.by_town[at])
    return -1


@inner
def _open(state: Grouping, i: int) -> None:
    """Sets those regions loose that would rather go there."""
    hall = state.halls[i]
    _set_open(state, i, True)
    for at in range(hall.first, hall.last):
        j = state.by_hall[at]
        if state.towns[j].home >= 0 and state.cost[j, i] < state.cost[j, state.towns[j].home]:
            _loosen(state, j)
    state.books[0].work += hall.last - hall.first


@inner
def _with_room(state: Grouping, j: int, passing: float) -> int:
    town = state.towns[j]
    for at in range(town.first, town.last):
        hall = state.halls[state.by_town[at]]
        if hall.open and hall.load + town.demand <= hall.capacity and np.random.random() >= passing:
            state.books[0].work += 10 + at - town.first
            return int(state.by_town[at])
    return -1


@inner
def _recreate(state: Grouping) -> bool:
    """In random order, or those first that are small or large. False if one finds no room."""
    count, leaning = state.books[0].loose, below(4) - 1
    for at in range(count):
        j = state.loose[at]
        key = np.random.random()
        if leaning > 0:
            key = (0.5 + key) * state.towns[j].demand
        elif leaning < 0:
            key = (0.5 + key) / state.towns[j].demand
        while at and state.keys[at - 1] < key:
            state.keys[at], state.loose[at] = state.keys[at - 1], state.loose[at - 1]
            at -= 1
        state.keys[at], state.loose[at] = key, j
    for at in range(count):
        i = _with_room(state, state.loose[at], _PASSED_OVER)
        if i < 0:
            return False
        _attach(state, state.loose[at], i)
    return True


@inner
def _cost_at(state: Grouping, members_of: int, i: int) -> float:
    """Of one station's regions at another."""
    hall, site = state.halls[members_of], state.halls[i]
    if not site.minimum <= hall.load <= site.capacity:
        return np.inf
    cost, j = site.opening + site.wage * hall.load / site.per_physician, hall.head
    while j >= 0:
        cost, j = cost + state.cost[j, i], state.towns[j].next
    state.books[0].work += 5 + hall.members
    return float(cost)


@inner
def _recentre(state: Grouping, i: int) -> None:
    hall = state.halls[i]
    best, least, j = i, _cost_at(state, i, i), hall.head
    while j >= 0:
        if hall.members <= _SITES or below(hall.members) < _SITES:
            site = state.by_town[state.towns[j].first]
            if not state.halls[site].open:
                cost = _cost_at(state, i, site)
                if cost < least:
                    best, least = site, cost
        j = state.towns[j].next
    if best != i:
        _set_open(state, best, True)
        while hall.head >= 0:
            j = hall.head
            _detach(state, j)
            _attach(state, j, best)


@inner
def _is_taken(state: Grouping, allowed: float) -> bool:
    """Whether the move keeps the rules and costs no more than is allowed. If so, it enters the books."""
    books, opened, staff = state.books[0], 0, 0
    change = books.change
    for at in range(books.touched_halls):
        hall = state.halls[state.touched_halls[at]]
        hall.open = hall.fixed or hall.members > 0
        if hall.open and hall.load < hall.minimum:
            return False
        more = int(hall.open) - int(hall.saved_open)
        hired = (-hall.saved_load) // hall.per_physician - (-hall.load) // hall.per_physician
        opened, staff, change = opened + more, staff + hired, change + more * hall.opening + hired * hall.wage
    surplus = books.opened + opened - books.most_open
    if staff > books.spare_staff or (opened > 0 and surplus > _LEEWAY) or change + books.price * opened > allowed:
        return False
    if opened < 0 and surplus < -_LEEWAY and change > allowed:
        return False
    books.opened += opened
    books.spare_staff -= staff
    books.value += change
    return True


@inner
def _end_move(state: Grouping, is_taken: bool) -> None:
    books = state.books[0]
    for at in range(books.touched_towns):
        j = state.touched_towns[at]
        town = state.towns[j]
        if not is_taken and town.home != town.saved_home:
            if town.home >= 0:
                _detach(state, j)
            _attach(state, j, town.saved_home)
        town.touched = False
    for at in range(books.touched_halls):
        hall = state.halls[state.touched_halls[at]]
        hall.open, hall.touched = hall.open if is_taken else hall.saved_open, False
    books.work += 30 + 10 * books.touched_towns
    books.loose = books.touched_towns = books.touched_halls = 0
    books.change = 0.0


@inner
def _move(state: Grouping, seed: int, allowed: float) -> bool:
    books, kind = state.books[0], np.random.random()
    closing, opening = kind < 0.45, 0.1 < kind < 0.55
    _ruin(state, seed, closing)
    if opening:
        site = _closed_near(state, state.loose[below(books.loose)] if books.loose else seed)
        if site >= 0:
            _open(state, site)
    if not _recreate(state):
        return False
    for at in range(books.touched_halls):
        hall = state.halls[state.touched_halls[at]]
        if hall.members and not hall.fixed and (hall.load != hall.saved_load):
            _recentre(state, state.touched_halls[at])
    return _is_taken(state, allowed)


@entry
def regroup(state: Grouping, temperature: float, work: int, seed: int) -> None:
    """A region that has no station yet starts at its best one."""
    np.random.seed(seed)
    books = state.books[0]
    for j in range(len(state.towns)):
        if state.towns[j].home < 0:
            _attach(state, j, state.towns[j].best_home)
    _end_move(state, True)
    end = books.work + work
    while books.work < end:
        _end_move(state, _move(state, below(len(state.towns)), temperature * exponential()))
        books.price = max(0.0, books.price + books.price_step * np.sign(books.opened - books.most_open))
        if books.opened <= books.most_open and books.value < books.best - 1e-10 * abs(books.value):
            books.best = books.value
            for town in state.towns:
                town.best_home = town.home
