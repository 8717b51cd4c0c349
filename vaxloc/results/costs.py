"""What a plan costs, at the prices that the planner gave. A part without a price is None."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.results.figures import by_station, positions
from vaxloc.results.result import Result


@dataclass(frozen=True)
class Cost:
    opening: float | None
    staff: float | None
    travel: float | None
    weeks: int | None = None  # of a whole campaign; None for the plan's own cost
    periods: int = 1  # for which the plan's own cost counts the staff and the travel

    @property
    def total(self) -> float:
        return (self.opening or 0.0) + (self.running or 0.0)

    @property
    def running(self) -> float | None:
        """The part that grows with time."""
        if self.staff is None and self.travel is None:
            return None
        return (self.staff or 0.0) + (self.travel or 0.0)

    @property
    def running_per_period(self) -> float | None:
        return None if self.running is None else self.running / self.periods


def period_cost(result: Result) -> Cost | None:
    """Of opening the stations and running them for the Cost periods: the objective cost. None without prices."""
    if not len(result.staffing):  # teams have no price
        return None
    person_km = float(result.assignments["People"].to_numpy(float) @ result.assignments["Distance"].to_numpy(float))
    periods = result.settings.periods_paid
    staff, travel = _running(result, periods * result.staffing["Physicians"].sum(), periods * person_km)
    cost = Cost(_opening(result), staff, travel, periods=periods)
    return None if cost.opening is None and cost.running is None else cost


def whole_cost(result: Result) -> Cost | None:
    """With a calendar, the campaign's: the Rota's physicians, and each dose at its station's mean journey."""
    cost = period_cost(result)
    if cost is None or not result.has_calendar:
        return cost
    rota, stations = result.rota, by_station(result)
    mean_journey = np.append(stations["Mean"].fillna(0), 0.0)  # the last is the teams'
    person_km = rota["Doses"].to_numpy(float) @ mean_journey[positions(rota["Station"], stations["Station"])]
    last_week = int(rota["Week"][rota["Doses"] > 0].to_numpy().max(initial=1))
    return Cost(cost.opening, *_running(result, rota["Physicians"].sum(), person_km), last_week)


def _running(result: Result, physicians: float, person_km: float) -> tuple[float | None, float | None]:
    wage, fare = result.settings.cost_per_physician, result.settings.cost_per_person_km
    return float(wage * physicians) if wage else None, float(fare * person_km) if fare else None


def _opening(result: Result) -> float | None:
    prices = result.stations["Opening cost"].to_numpy(float)
    if np.isnan(prices).any() or not prices.any():
        return None
    return float(prices[positions(result.staffing["Station"], result.stations["ID"])].sum())
