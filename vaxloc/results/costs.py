"""What a plan costs, at the prices that the planner gave. A part without a price is None."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, totals
from vaxloc.results.areas import naturally
from vaxloc.results.figures import by_station, positions
from vaxloc.results.own_values import fees, wages
from vaxloc.results.result import MOBILE, Result
from vaxloc.results.supplies import item_costs
from vaxloc.results.tables import COSTS
from vaxloc.results.work import areas_of, work_of

ALL_AREAS = "(all)"
_PARTS = ["Opening", "Staff", "Fees", "Travel", "Items"]


@dataclass(frozen=True)
class Cost:
    opening: float | None
    staff: float | None
    fees: float | None
    travel: float | None
    items: float | None = None
    weeks: int | None = None  # the last of a campaign; None for the plan's own cost
    first_week: int = 1  # from which a campaign's cost counts all but the opening
    periods: int = 1  # for which the plan's own cost counts the staff, the fees and the travel

    @property
    def total(self) -> float:
        return self.without_items + (self.items or 0.0)

    @property
    def without_items(self) -> float:
        """The parts that the objective cost and the Budget count."""
        return (self.opening or 0.0) + (self.running or 0.0)

    @property
    def running(self) -> float | None:
        """The part that grows in step with time."""
        parts = [part for part in (self.staff, self.fees, self.travel) if part is not None]
        return sum(parts) if parts else None

    @property
    def running_per_period(self) -> float | None:
        return None if self.running is None else self.running / self.periods

    @property
    def is_only_opening(self) -> bool:
        return self.running is None and self.items is None


def period_cost(result: Result) -> Cost | None:
    """Of opening the stations and running them for the Cost periods. None without prices.

    Beside a calendar it has no items, which are counted for the campaign.
    """
    parts = _of_periods(result) if result.has_calendar else costs_by_station(result)
    return _summed(parts, periods=result.settings.periods_paid)


def whole_cost(result: Result) -> Cost | None:
    """As on the sheet Costs. With a calendar: the Rota's physicians, and each visit at its station's mean journey."""
    if not result.has_calendar:
        return period_cost(result)
    rota, first = result.rota, result.settings.first_week
    last = int(rota["Week"][rota["Doses"] > 0].to_numpy().max(initial=first))
    return _summed(costs_by_station(result), weeks=last, first_week=first)


def costs_by_station(result: Result) -> pd.DataFrame:
    """The parts of `whole_cost` for each row of `work_of`; NaN without a price. Teams have only items."""
    work = work_of(result)
    if result.has_calendar:
        stations = work[~work["Mobile"]]
        physicians, visits = (stations[name].to_numpy(float) for name in ("Physicians", "Visits"))
        # The journeys to a station that is not in Staffing are not known.
        mean = by_station(result)["Mean"].fillna(0).reindex(stations.index).to_numpy(float)
        parts = _priced(result, stations["Station"], physicians, visits, visits * mean)
    else:
        parts = _of_periods(result)
    return parts.reindex(work.index).assign(Items=item_costs(result, work))


def costs_by_area(result: Result) -> pd.DataFrame:
    """The sheet Costs: any areas by name, pooled teams if they have a cost, and last the sum."""
    parts, areas = costs_by_station(result), areas_of(result, work_of(result))
    table = parts.groupby(areas).sum(min_count=1)
    names = [name for name in table.index if name and (name != MOBILE or table.loc[name].any())]
    table = table.loc[sorted(names, key=lambda name: (name == MOBILE, name.startswith("("), naturally(name)))]
    table = pd.concat([table, parts.sum(min_count=1).to_frame(ALL_AREAS).T])
    return COSTS.frame(result.name, table.index, *table.to_numpy(float).T, table.sum(axis=1, min_count=1).to_numpy())


def _of_periods(result: Result) -> pd.DataFrame:
    staffing, journeys, periods = result.staffing, result.assignments, result.settings.periods_paid
    travel = journeys["People"].to_numpy(float) * journeys["Distance"].to_numpy(float)
    person_km = totals(positions(journeys["Station"], staffing["Station"]), travel, len(staffing))
    physicians, people = (staffing[name].to_numpy(float) for name in ("Physicians", "People"))
    return _priced(result, staffing["Station"], periods * physicians, periods * people, periods * person_km)


def _priced(
    result: Result, stations: pd.Series[str], physicians: Floats, visits: Floats, person_km: Floats
) -> pd.DataFrame:
    opening = result.stations["Opening cost"].to_numpy(float)
    is_priced = not np.isnan(opening).any() and opening.any()
    return pd.DataFrame(
        {
            "Opening": opening[positions(stations, result.stations["ID"])] if is_priced else np.nan,
            "Staff": wages(result, stations) * physicians,
            "Fees": fees(result, stations) * visits,
            "Travel": (result.settings.cost_per_person_km or np.nan) * person_km,
        }
    )


def _summed(parts: pd.DataFrame, **time: int) -> Cost | None:
    opening, staff, paid, travel, items = (
        float(part.sum()) if part.notna().any() else None for _, part in parts.reindex(columns=_PARTS).items()
    )
    return Cost(opening, staff, paid, travel, items, **time) if parts.notna().to_numpy().any() else None
