"""What a plan costs, at the prices that the planner gave. A part without a price is None."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, totals
from vaxloc.results.figures import by_station, positions
from vaxloc.results.own_values import fees, wages
from vaxloc.results.result import Result


@dataclass(frozen=True)
class Cost:
    opening: float | None
    staff: float | None
    fees: float | None
    travel: float | None
    weeks: int | None = None  # of a whole campaign; None for the plan's own cost
    periods: int = 1  # for which the plan's own cost counts the staff, the fees and the travel

    @property
    def total(self) -> float:
        return (self.opening or 0.0) + (self.running or 0.0)

    @property
    def running(self) -> float | None:
        """The part that grows with time."""
        parts = [part for part in (self.staff, self.fees, self.travel) if part is not None]
        return sum(parts) if parts else None

    @property
    def running_per_period(self) -> float | None:
        return None if self.running is None else self.running / self.periods


def period_cost(result: Result) -> Cost | None:
    """Of opening the stations and running them for the Cost periods: the objective cost. None without prices."""
    parts = _sums(_of_periods(result))
    if all(part is None for part in parts):
        return None
    return Cost(*parts, periods=result.settings.periods_paid)


def whole_cost(result: Result) -> Cost | None:
    """With a calendar, the campaign's: the Rota's physicians, and each visit at its station's mean journey."""
    cost, rota = period_cost(result), result.rota
    if cost is None or not result.has_calendar:
        return cost
    return Cost(*_sums(by_open_station(result)), int(rota["Week"][rota["Doses"] > 0].to_numpy().max(initial=1)))


def by_open_station(result: Result) -> pd.DataFrame:
    """The parts of `whole_cost` for each row of Staffing; NaN without a price. Teams have none."""
    if not result.has_calendar:
        return _of_periods(result)
    stations = by_station(result)
    at = positions(result.rota["Station"], stations["Station"])
    rota = result.rota[at >= 0]
    physicians, visits = (totals(at[at >= 0], rota[n].to_numpy(float), len(stations)) for n in ("Physicians", "Visits"))
    return _priced(result, physicians, visits, visits * stations["Mean"].fillna(0).to_numpy(float))


def _of_periods(result: Result) -> pd.DataFrame:
    staffing, journeys, periods = result.staffing, result.assignments, result.settings.periods_paid
    travel = journeys["People"].to_numpy(float) * journeys["Distance"].to_numpy(float)
    person_km = totals(positions(journeys["Station"], staffing["Station"]), travel, len(staffing))
    physicians, people = (staffing[name].to_numpy(float) for name in ("Physicians", "People"))
    return _priced(result, periods * physicians, periods * people, periods * person_km)


def _priced(result: Result, physicians: Floats, visits: Floats, person_km: Floats) -> pd.DataFrame:
    stations, opening = result.staffing["Station"], result.stations["Opening cost"].to_numpy(float)
    is_priced = not np.isnan(opening).any() and opening.any()
    return pd.DataFrame(
        {
            "Opening": opening[positions(stations, result.stations["ID"])] if is_priced else np.nan,
            "Staff": wages(result, stations) * physicians,
            "Fees": fees(result, stations) * visits,
            "Travel": (result.settings.cost_per_person_km or np.nan) * person_km,
        }
    )


def _sums(parts: pd.DataFrame) -> tuple[float | None, float | None, float | None, float | None]:
    opening, staff, paid, travel = (float(part.sum()) if part.notna().any() else None for _, part in parts.items())
    return opening, staff, paid, travel
