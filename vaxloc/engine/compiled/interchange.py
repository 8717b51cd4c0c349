"""Fast interchange with annealing: which stations open when everyone goes to the nearest.

Row r gains its saving from the best open station. A swap's effect follows from each row's best and second-best saving,
after Resende and Werneck (2007). The first rows are those of the set cover, with savings of 1 and a weight that grows
while the row is uncovered and decays while all are covered. That lets the search cross from one cover to another where
no single swap leads.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.engine.compiled.jit import Records, below, entry, exponential, inner, record

ENTRY = record(real="saving", small="other")
ROW = record(real="best second weight", small="first last owner runner uncovered_at")
SITE = record(whole="moved", real="opening loss rescue", small="first last slot", flags="open fixed")
TALLY = record(
    whole="covers uncovered opened most_open step work breadth tabu",
    real="value best enough weight_step weight_kept",
    flags="resizing",
)


class SavingsTable(NamedTuple):
    rows: Records
    sites: Records
    tally: Records  # one record
    by_row: Records  # greatest saving first
    by_site: Records
    opened: Records
    uncovered: Records
    pool: Records  # the sites that may open
    best: Records  # the best cover so far, as its sites and then -1


@inner
def _account(table: SavingsTable, r: int, sign: int) -> None:
    """Adds the row to the totals, or takes it out."""
    row, tally = table.rows[r], table.tally[0]
    if row.owner >= 0:
        table.sites[row.owner].loss += sign * row.weight * (row.best - row.second)
        tally.value -= sign * row.best if r >= tally.covers else 0.0
    elif r < tally.covers:
        if sign > 0:
            row.uncovered_at, table.uncovered[tally.uncovered] = tally.uncovered, r
        else:
            last = table.uncovered[tally.uncovered - 1]
            table.uncovered[row.uncovered_at], table.rows[last].uncovered_at = last, row.uncovered_at
        tally.uncovered += sign


@inner
def _toggle(table: SavingsTable, i: int) -> None:
    site, tally = table.sites[i], table.tally[0]
    site.open, site.moved = not site.open, tally.step
    if site.open:
        site.slot, site.loss, table.opened[tally.opened] = tally.opened, 0.0, i
    else:
        last = table.opened[tally.opened - 1]
        table.opened[site.slot], table.sites[last].slot = last, site.slot
    tally.opened += 1 if site.open else -1
    tally.value += site.opening if site.open else -site.opening
    tally.work += site.last - site.first
    for at in range(site.first, site.last):
        r, saving = table.by_site[at].other, table.by_site[at].saving
        row = table.rows[r]
        if (saving <= row.second) if site.open else (row.owner != i and row.runner != i):
            continue
        _account(table, r, -1)
        if site.open and saving > row.best:
            row.second, row.runner, row.best, row.owner = row.best, row.owner, saving, i
        elif site.open:
            row.second, row.runner = saving, i
        else:
            if row.owner == i:
                row.best, row.owner = row.second, row.runner
            scanned = row.first if row.runner >= 0 else row.last
            row.second, row.runner = 0.0, -1
            tally.work += (row.last - scanned) // 2
            for option in range(scanned, row.last):
                other = table.by_row[option].other
                if table.sites[other].open and other != row.owner:
                    row.second, row.runner = table.by_row[option].saving, other
                    break
        _account(table, r, 1)


@inner
def _least_missed(table: SavingsTable, rested: int) -> tuple[int, float]:
    """The open site that costs least to close, of those that last moved before `rested`; and that cost."""
    tally, leaving, least = table.tally[0], -1, np.inf
    for at in range(tally.opened):
        site = table.sites[table.opened[at]]
        # Of equal ones, that which has stood still longest.
        loss = site.loss - site.rescue - site.opening + 1e-12 * tally.weight_step * (site.moved - tally.step)
        site.rescue = 0.0
        if loss < least and not site.fixed and site.moved < rested:
            leaving, least = table.opened[at], loss
    tally.work += tally.opened
    return leaving, least


@inner
def _gain(table: SavingsTable, i: int) -> float:
    """What opening the site saves. Notes at each open site how much less closing it would then cost."""
    site, gain = table.sites[i], 0.0
    for at in range(site.first, site.last):
        row, saving = table.rows[table.by_site[at].other], table.by_site[at].saving
        if saving > row.second:
            gain += row.weight * max(saving - row.best, 0.0)
            if row.owner >= 0:
                table.sites[row.owner].rescue += row.weight * (min(saving, row.best) - row.second)
    table.tally[0].work += site.last - site.first + 10
    return float(gain - site.opening)


@inner
def _step(table: SavingsTable, temperature: float) -> None:
    """The best of a few moves. While a row is uncovered, one of its sites opens whatever that costs."""
    tally, coming, leaving = table.tally[0], -1, -1
    forced = tally.uncovered > 0
    row = table.rows[table.uncovered[below(tally.uncovered)] if forced else 0]
    options = row.last - row.first if forced else len(table.pool)
    best = -np.inf if forced else -temperature * exponential() + 1e-12 * tally.weight_step
    rested = tally.step - below(tally.tabu + 1) if tally.covers else tally.step + 1
    if tally.resizing and not forced:
        out, loss = _least_missed(table, rested)
        if -loss > best:
            leaving, best = out, -loss
    for draw in range(min(options, tally.breadth)):
        at = draw if options <= tally.breadth else below(options)
        i = table.by_row[row.first + at].other if forced else table.pool[at]
        if table.sites[i].open or (table.sites[i].moved >= rested and options > 1):
            continue
        gain = _gain(table, i)
        out, loss = _least_missed(table, rested)
        if tally.opened < tally.most_open and loss > 0:
            out, loss = -1, 0.0
        if gain - loss > best:
            coming, leaving, best = i, out, gain - loss
    if coming >= 0:
        _toggle(table, coming)
    if leaving >= 0:
        _toggle(table, leaving)


@inner
def _adapt_weights(table: SavingsTable) -> None:
    tally = table.tally[0]
    for at in range(tally.uncovered):
        table.rows[table.uncovered[at]].weight += tally.weight_step
    if tally.uncovered == 0:
        for r in range(tally.covers):
            _account(table, r, -1)
            table.rows[r].weight *= tally.weight_kept
            _account(table, r, 1)
        tally.work += tally.covers


@entry
def interchange(table: SavingsTable, changing: Records, temperature: float, work: int, seed: int) -> None:
    """Opens or closes the changing sites, and then searches until the work is done or a cover is good enough."""
    np.random.seed(seed)
    tally = table.tally[0]
    for i in changing:
        _toggle(table, i)
    while tally.opened > tally.most_open:
        leaving = _least_missed(table, tally.step + 1)[0]
        if leaving < 0:
            return
        _toggle(table, leaving)
    end = tally.work + work
    while True:
        if tally.uncovered == 0 and tally.value < tally.best - 1e-11 * abs(tally.value):
            tally.best = tally.value
            for at in range(tally.opened + 1):
                table.best[at] = table.opened[at] if at < tally.opened else -1
        if tally.work >= end or tally.best <= tally.enough:
            return
        tally.step += 1
        tally.work += 20
        _adapt_weights(table)
        _step(table, temperature)
