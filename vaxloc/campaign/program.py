"""The calendar's program, in CVXPY.

With x first doses by week t, pool i, group g and vaccine v, and τ_v the weeks to the second dose:

    stock_tv = stock_(t-1)v + arrivals_tv − Σ_ig (x_tigv + x_(t-τ)igv) ≥ 0     held back, both count in week t
    load_ti = Σ_gv (x_tigv + x_(t-τ)igv) ≤ capacity_i
    load_ti ≤ b_i · y_ti,    Σ_i y_ti ≤ physicians
    Σ_tv x_tigv ≤ willing_ig

Vaccines that are given together are one v, which counts in the stock of each. A first dose in week t of 1 to W
spares W − t + 1 weeks of waiting.

A station's physicians each give its rate b, but the one beyond its last full load only the room that is left. So for
any slope s, a pool's load is at most s · y plus all that its possible physicians could give above s.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, sums_before, totals, whole_totals
from vaxloc.campaign.model import Campaign
from vaxloc.engine.formulation.program import summing

_NEGLIGIBLE = 0.05
_SLOPES = 4  # between a pool's slowest rate and its fastest


def pooled_willing(campaign: Campaign, pool: Ints) -> Ints:
    """Without those for whom their station could have no room in all the weeks."""
    willing: Ints = summing(pool, pool.max() + 1) @ np.minimum(
        campaign.willing, campaign.room[:, None] * campaign.weeks
    )
    return willing


def possible_cells(campaign: Campaign, pool: Ints) -> Mask:
    """Where a first dose could be given, by week, pool, group and vaccine."""
    has_doses = (campaign.usable[: campaign.weeks] <= 0) @ campaign.takes.T == 0
    has_people = pooled_willing(campaign, pool) > 0
    cells: Mask = has_doses[:, None, None, :] & has_people[:, :, None] & campaign.allowed
    return cells


@dataclass(frozen=True, eq=False)
class CumulativeDoses:
    """The first doses so far, with an entry for each week in which a pool's group can get any."""

    so_far: Any
    adding_up: Any  # the constraint that makes it so
    willing: Floats
    weeks: Ints  # until the next entry
    line: Ints  # the same for all entries of one pool and group
    entry: Ints  # of each cell

    def of(self, first: Floats) -> Floats:
        weekly = totals(self.entry, first, len(self.line))
        return weekly + sums_before(self.line, weekly)


class CalendarProgram:
    def __init__(self, campaign: Campaign, pool: Ints, cells: Mask, *, whole: bool = False) -> None:
        self.campaign, self.pool, self.cells, self.whole = campaign, pool, cells, whole
        self.week, self.place, self.group, self.vaccine = np.nonzero(cells)
        self.pools, self.willing = cells.shape[1], pooled_willing(campaign, pool)
        # People are counted in a unit that keeps the numbers near 1, for the solvers' tolerances.
        self.unit = 1.0 if whole else max(float(self.willing.sum()) / self.pools / campaign.weeks, 1.0)
        most = self.willing[self.place, self.group] if whole else np.full(len(self.week), np.inf)
        self.first = cp.Variable(len(self.week), integer=whole, bounds=[np.zeros(len(most)), most])
        self.spared = cp.Variable(campaign.ranks)  # weeks of waiting, by rank
        self.stock = cp.Variable(campaign.usable.size, nonneg=True)
        self.physicians = cp.Variable(campaign.horizon * self.pools, integer=whole, nonneg=True)
        self.load = self._both_doses(self.place, self.pools, campaign.interval)
        spares = summing(campaign.rank[self.group], campaign.ranks) * (campaign.weeks - self.week)
        self.constraints = [self.spared == spares @ self.first, self._supply(), self._room(), self._people()]
        if campaign.is_short_of_staff:
            self.constraints += self._staff()

    def _both_doses(self, key: Ints, keys: int, later: Ints) -> Any:
        """Doses by week and key, with each second dose so many weeks after its first."""
        size, has_second = self.campaign.horizon * keys, self.campaign.interval[self.vaccine] > 0
        firsts = summing(self.week * keys + key, size)
        seconds = summing((self.week + later[self.vaccine]) * keys + key, size) * has_second
        return (firsts + seconds) @ self.first

    def _supply(self) -> Any:
        campaign, vaccines = self.campaign, len(self.campaign.interval)
        later = np.zeros_like(campaign.interval) if campaign.holds_back else campaign.interval
        drawn = self._both_doses(self.vaccine, vaccines, later)
        if campaign.contents is not None:
            drawn = sparse.kron(sparse.eye_array(campaign.horizon), campaign.takes.T, format="csr") @ drawn
        arrivals = np.diff(campaign.usable, axis=0, prepend=0).ravel() / self.unit
        return (
            self.stock == sparse.eye_array(len(arrivals), k=-campaign.usable.shape[1]) @ self.stock + arrivals - drawn
        )

    def _weekly(self, by_station: Ints) -> Ints:
        return np.tile(whole_totals(self.pool, by_station, self.pools), self.campaign.horizon)

    def _room(self) -> Any:
        return self.load <= self._weekly(self.campaign.room) / self.unit

    def _people(self) -> Any:
        reached = summing(self.place * self.willing.shape[1] + self.group, self.willing.size) @ self.first
        return reached <= self.willing.ravel() / self.unit

    def _staff(self) -> list[Any]:
        """Physicians count in `unit` / the fastest rate."""
        campaign, b = self.campaign, self.campaign.per_physician
        assert campaign.physicians is not None
        staffed = np.flatnonzero(self._weekly(campaign.staffed.astype(np.int64)))
        by_week, place = summing(staffed // self.pools, campaign.horizon), staffed % self.pools
        load, (full, rest) = self.load[staffed], np.divmod(campaign.room, b)
        fastest, slowest = self._most(b), -self._most(-b)
        is_mixed = (slowest < fastest)[place].any()
        is_nearly_full = rest[campaign.staffed].sum() <= _NEGLIGIBLE * campaign.room[campaign.staffed].sum()
        if is_nearly_full and not (self.whole or is_mixed):  # far quicker, and nearly as tight
            work = (by_week * (campaign.fastest / fastest[place])) @ load
            return [work <= campaign.physicians * (campaign.fastest / self.unit)]
        physicians = self.physicians[staffed] * (1 if self.whole else self.unit / campaign.fastest)
        slopes = [fastest, self._most(rest)]
        if is_mixed:
            slopes += list(np.linspace(slowest, fastest, _SLOPES, endpoint=False))
        rows = []
        for slope in slopes:
            above = full * (b - slope[self.pool]).clip(min=0) + (rest - slope[self.pool]).clip(min=0)
            most = cp.multiply(slope[place], physicians) + totals(self.pool, above, self.pools)[place]
            rows.append(load <= most / self.unit)
        return [*rows, by_week @ physicians <= campaign.physicians]

    def _most(self, by_station: Ints) -> Floats:
        most = np.full(self.pools, float(by_station.min()))
        np.maximum.at(most, self.pool, by_station)
        return most

    def cumulative(self) -> CumulativeDoses:
        weeks = self.campaign.weeks
        line = self.place * self.willing.shape[1] + self.group
        keys, entry = np.unique(line * weeks + self.week, return_inverse=True)
        line, week = np.divmod(keys, weeks)
        goes_on, so_far = line[1:] == line[:-1], cp.Variable(len(keys))
        before = sparse.diags_array(np.append(goes_on, 0.0), shape=(len(keys),) * 2).tocsr()[np.arange(len(keys)) - 1]
        adding_up = so_far == before @ so_far + summing(entry, len(keys)) @ self.first
        lasts = np.append(np.where(goes_on, week[1:], weeks), weeks) - week
        return CumulativeDoses(so_far, adding_up, self.willing.ravel()[line] / self.unit, lasts, line, entry)

    def doses(self, values: Floats) -> Floats:
        """The values of `first` in people, by week, pool, group and vaccine."""
        doses = np.zeros(self.cells.shape)
        doses[self.cells] = np.maximum(values, 0) * self.unit
        return doses
