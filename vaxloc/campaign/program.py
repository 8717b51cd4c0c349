"""The calendar's program, in CVXPY.

With x first doses by week t, pool i, group g and vaccine v, and τ_v the weeks to the second dose:

    stock_tv = stock_(t-1)v + arrivals_tv − Σ_ig (x_tigv + x_(t-τ)igv) ≥ 0     held back, both count in week t
    load_ti = Σ_gv (x_tigv + x_(t-τ)igv) ≤ capacity_i
    load_ti ≤ b_i · y_ti,    Σ_i y_ti ≤ physicians
    Σ_tv x_tigv ≤ willing_ig

Vaccines that are given together are one v, which counts in the stock of each. A first dose in week t of 1 to W
spares W − t + 1 weeks of waiting. A load counts at the place to which the pool's people go in that week.

Second doses that are owed are unknowns of their own, which add to the load and take from the stock. Their backlog is
what has fallen due less what was given. Its sum over the weeks is the waiting of rank 0.

A station's physicians each give its rate b, but the one beyond its last full load only the room that is left. So for
any slope s, a pool's load is at most s · y plus all that its possible physicians could give above s.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, sums_before, totals
from vaxloc.campaign.model import Campaign
from vaxloc.engine.formulation.program import summing

_NEGLIGIBLE = 0.05
_SLOPES = 4  # between a pool's slowest rate and its fastest


def pooled_willing(campaign: Campaign, pool: Ints) -> Ints:
    """Without those for whom their station could have no room in all the weeks."""
    room = campaign.room[campaign.places].max(axis=0)
    willing: Ints = summing(pool, pool.max() + 1) @ np.minimum(campaign.willing, room[:, None] * campaign.weeks)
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
    willing: Floats  # who could have room
    everyone: Floats  # also those without room, and those with an earlier first dose
    before: Floats  # those with an earlier first dose
    weeks: Ints  # until the next entry
    line: Ints  # the same for all entries of one pool and group
    entry: Ints  # of each cell

    def of(self, first: Floats) -> Floats:
        weekly = totals(self.entry, first, len(self.line))
        return weekly + sums_before(self.line, weekly)


def _unknowns(most: Floats | Ints, whole: bool) -> Any:
    """A program cannot hold an empty variable, so that has one entry, which is 0."""
    most = most if len(most) else np.zeros(1)
    return cp.Variable(len(most), integer=whole, bounds=[np.zeros(len(most)), most])


def _times(matrix: Any, unknowns: Any) -> Any:
    return (matrix if matrix.shape[1] else sparse.csr_array((matrix.shape[0], 1))) @ unknowns


class CalendarProgram:
    """A pool holds whole families, unless each station is one. If it `packs`, each is, and gets whole containers."""

    def __init__(
        self, campaign: Campaign, pool: Ints, cells: Mask, *, whole: bool = False, packs: bool = False
    ) -> None:
        self.campaign, self.pool, self.cells, self.whole = campaign, pool, cells, whole
        self.week, self.place, self.group, self.vaccine = np.nonzero(cells)
        self.pools, self.willing = cells.shape[1], pooled_willing(campaign, pool)
        self.due = self._pooled(campaign.due_doses)
        self.may_be_owed, self.has_owed = self.due.cumsum(axis=0) > 0, bool(self.due.any())
        # People are counted in a unit that keeps the numbers near 1, for the solvers' tolerances.
        people = float(self.willing.sum() + self.due.sum())
        self.unit = 1.0 if whole else max(people / self.pools / (campaign.weeks or campaign.horizon), 1.0)
        most = self.willing[self.place, self.group] if whole else np.full(len(self.week), np.inf)
        self.first = _unknowns(most, whole)
        self.second = _unknowns(np.full(self.may_be_owed.sum(), np.inf), whole)
        self.backlog = _unknowns(np.full(self.may_be_owed.sum(), np.inf), False)
        self.spared = cp.Variable(campaign.ranks)  # weeks of waiting, by rank
        self.physicians = cp.Variable(campaign.horizon * self.pools, integer=whole, nonneg=True)
        self._visits = self._given()
        vaccines, size = len(campaign.interval), campaign.horizon * self.pools
        busy = self._pooled(campaign.busy).ravel() / self.unit
        self.load = self._sum(summing(np.arange(size * vaccines) // vaccines, size)) + busy
        spared = _times(summing(campaign.rank[self.group], campaign.ranks) * (campaign.weeks - self.week), self.first)
        if self.has_owed:
            week = np.nonzero(self.may_be_owed)[0]
            spared += _times(summing(0 * week, campaign.ranks) * (campaign.horizon - week), self.second)
        room = self._pooled(campaign.weekly_room).ravel() / self.unit
        self.constraints = [self.spared == spared, *self._supply(), self.load <= room, self._people()]
        if self.has_owed:
            self.constraints.append(self._never_early())
        if campaign.is_short_of_staff:
            self.constraints += self._staff()
        if packs:
            self.constraints += self._containers()

    @property
    def most_waiting(self) -> Ints:
        most = self.campaign.most_waiting.copy()
        most[0] += self.campaign.due_doses.cumsum(axis=0).sum()
        return most

    def _pooled(self, by_week: Ints) -> Ints:
        """From by week and station, and any further axes."""
        pooled = np.zeros((len(by_week), self.pools, *by_week.shape[2:]), dtype=np.int64)
        np.add.at(pooled.swapaxes(0, 1), self.pool, by_week.swapaxes(0, 1))
        return pooled

    def _given(self) -> tuple[Any, Any]:
        """The matrices from `first` and from `second` to the visits by week, pool of the place, and vaccine."""
        campaign, vaccines = self.campaign, len(self.campaign.interval)
        there = self.pool[campaign.places[:, np.unique(self.pool, return_index=True)[1]]]

        def visits(week: Ints, pool: Ints, vaccine: Ints) -> Any:
            return summing((week * self.pools + there[week, pool]) * vaccines + vaccine, self.due.size)

        interval = campaign.interval[self.vaccine]
        seconds = visits(self.week + interval, self.place, self.vaccine) * (interval > 0)
        return visits(self.week, self.place, self.vaccine) + seconds, visits(*np.nonzero(self.may_be_owed))

    def _sum(self, of_visits: Any) -> Any:
        total = _times(of_visits @ self._visits[0], self.first)
        return total + _times(of_visits @ self._visits[1], self.second) if self.has_owed else total

    def _supply(self) -> list[Any]:
        campaign, vaccines = self.campaign, len(self.campaign.interval)
        takes = sparse.kron(sparse.eye_array(campaign.horizon), campaign.takes.T, format="csr")
        week, _, vaccine = np.indices(self.due.shape).reshape(3, -1)
        of_visits = takes @ summing(week * vaccines + vaccine, takes.shape[1])
        if not campaign.holds_back:
            return [self._in_stock(self._sum(of_visits), campaign.usable_in_containers)]
        both = (
            summing(self.week * vaccines + self.vaccine, takes.shape[1]) * (1 + (campaign.interval > 0))[self.vaccine]
        )
        rows = [self._in_stock(_times(takes @ both, self.first), campaign.usable_for_first_doses(campaign.due_doses))]
        if self.has_owed:
            rows.append(self._in_stock(_times(of_visits @ self._visits[1], self.second), campaign.usable))
        return rows

    def _in_stock(self, drawn: Any, usable: Ints) -> Any:
        stock, arrivals = cp.Variable(usable.size, nonneg=True), np.diff(usable, axis=0, prepend=0).ravel() / self.unit
        return stock == sparse.eye_array(usable.size, k=-usable.shape[1]) @ stock + arrivals - drawn

    def _never_early(self) -> Any:
        cells = np.flatnonzero(self.may_be_owed)
        earlier = sparse.eye_array(self.due.size, k=-self.due[0].size, format="csr")[cells][:, cells]
        return self.backlog == earlier @ self.backlog + self.due.ravel()[cells] / self.unit - self.second

    def _containers(self) -> list[Any]:
        campaign, rows = self.campaign, []
        so_far = sparse.kron(np.tri(campaign.horizon), sparse.eye_array(self.pools), format="csr")
        by_week = summing(np.arange(so_far.shape[0]) // self.pools, campaign.horizon)
        for stock, containers in campaign.containers.items():
            takes = campaign.takes[:, stock]
            settled = (campaign.at_places(campaign.settled_doses) @ takes).cumsum(axis=0).ravel()
            sent = cp.Variable(so_far.shape[0], integer=True, nonneg=True)
            used = self._sum(sparse.kron(so_far, takes[None], format="csr")) + settled
            rows += [used <= float(containers.yields) * sent, by_week @ sent <= containers.at_hand]
        return rows

    def _people(self) -> Any:
        reached = _times(summing(self.place * self.willing.shape[1] + self.group, self.willing.size), self.first)
        return reached <= self.willing.ravel() / self.unit

    def _staff(self) -> list[Any]:
        """Physicians count in `unit` / the fastest rate."""
        campaign, b = self.campaign, self.campaign.per_physician
        assert campaign.physicians is not None
        staffed = np.flatnonzero(np.tile(totals(self.pool, campaign.staffed, self.pools), campaign.horizon))
        by_week, place = summing(staffed // self.pools, campaign.horizon), staffed % self.pools
        load, (full, rest) = self.load[staffed], np.divmod(campaign.room, b)
        fastest, slowest = self.most(b), -self.most(-b)
        is_mixed = (slowest < fastest)[place].any()
        is_nearly_full = rest[campaign.staffed].sum() <= _NEGLIGIBLE * campaign.room[campaign.staffed].sum()
        if is_nearly_full and not (self.whole or is_mixed):  # far quicker, and nearly as tight
            work = (by_week * (campaign.fastest / fastest[place])) @ load
            return [work <= campaign.physicians * (campaign.fastest / self.unit)]
        physicians = self.physicians[staffed] * (1 if self.whole else self.unit / campaign.fastest)
        slopes = [fastest, self.most(rest)]
        if is_mixed:
            slopes += list(np.linspace(slowest, fastest, _SLOPES, endpoint=False))
        rows = []
        for slope in slopes:
            above = full * (b - slope[self.pool]).clip(min=0) + (rest - slope[self.pool]).clip(min=0)
            most = cp.multiply(slope[place], physicians) + totals(self.pool, above, self.pools)[place]
            rows.append(load <= most / self.unit)
        return [*rows, by_week @ physicians <= campaign.physicians]

    def most(self, by_station: Ints) -> Floats:
        """By pool."""
        most = np.full(self.pools, float(by_station.min()))
        np.maximum.at(most, self.pool, by_station)
        return most

    def cumulative(self) -> CumulativeDoses:
        weeks = self.campaign.weeks
        line = self.place * self.willing.shape[1] + self.group
        keys, entry = np.unique(line * weeks + self.week, return_inverse=True)
        line, week = np.divmod(keys, weeks)
        goes_on, so_far = line[1:] == line[:-1], cp.Variable(len(keys))
        earlier = sparse.diags_array(np.append(goes_on, 0.0), shape=(len(keys),) * 2).tocsr()[np.arange(len(keys)) - 1]
        adding_up = so_far == earlier @ so_far + summing(entry, len(keys)) @ self.first
        lasts = np.append(np.where(goes_on, week[1:], weeks), weeks) - week
        pooled = summing(self.pool, self.pools)
        everyone, had_one = pooled @ self.campaign.everyone, pooled @ (self.campaign.everyone - self.campaign.willing)
        willing, everyone, before = (each.ravel()[line] / self.unit for each in (self.willing, everyone, had_one))
        return CumulativeDoses(so_far, adding_up, willing, everyone, before, lasts, line, entry)

    def doses(self, values: Floats) -> Floats:
        """The values of `first` in people, by week, pool, group and vaccine."""
        doses = np.zeros(self.cells.shape)
        doses[self.cells] = np.maximum(values[: len(self.week)], 0) * self.unit
        return doses

    def second_doses(self, values: Floats) -> Floats:
        """The values of `second` in people, by week, pool and vaccine."""
        doses = np.zeros(self.due.shape)
        doses[self.may_be_owed] = np.maximum(values[: self.may_be_owed.sum()], 0) * self.unit
        return doses
