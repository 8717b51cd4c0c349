"""What a sweep shows: which plans are beaten by another, and what more stations buy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vaxloc.results.costs import period_cost
from vaxloc.results.figures import Figures, figures_of
from vaxloc.results.result import Result
from vaxloc.study.settings import CALENDAR_SETTINGS, SETTING_FIELDS, TASK_SETTINGS
from vaxloc.text import say
from vaxloc.text.formats import plain

# The calendars of such a sweep are compared by their finish dates, and not by their plans.
_OF_CALENDARS = {SETTING_FIELDS[attribute].name for attribute in CALENDAR_SETTINGS}
SAME_RULES = ("Max stations", "Serve at least %")  # as these change, only the stations do


@dataclass(frozen=True)
class Point:
    result: Result
    label: str  # the swept setting's value
    figures: Figures
    beaten_by: str | None = None  # the label of a plan that is no worse in any figure, and better in one
    saving: float | None = None  # of mean journey for each station more than in the plan before it


@dataclass(frozen=True)
class Curve:
    family: str
    setting: str
    points: tuple[Point, ...]  # in the sweep's order, those without a plan too
    # Whether the plans answer the same task. Half the doses need fewer physicians, but that is no better plan.
    comparable: bool

    @property
    def planned(self) -> list[Point]:
        return [point for point in self.points if point.result.has_plan and point.figures.people]

    @property
    def trades_people(self) -> bool:
        """Whether the plans serve different numbers of the same people."""
        return self.comparable and len({point.figures.people for point in self.planned}) > 1

    @property
    def frontier(self) -> list[Point]:
        """The plans that no other matches in stations and mean journey alone."""
        frontier: list[Point] = []
        for point in sorted(self.planned, key=lambda p: (p.figures.stations, p.figures.journeys.mean)):
            if not frontier or point.figures.journeys.mean < frontier[-1].figures.journeys.mean - 1e-9:
                frontier.append(point)
        return frontier


def curves(results: Sequence[Result], figures: Sequence[Figures] | None = None) -> list[Curve]:
    """One per sweep of two or more scenarios."""
    families: dict[tuple[str, str], list[Point]] = {}
    for number, result in enumerate(results):
        if (sweep := result.scenario.sweep) and sweep.setting not in _OF_CALENDARS:
            point = Point(result, _label(sweep.value), figures[number] if figures else figures_of(result))
            families.setdefault((sweep.family, sweep.setting), []).append(point)
    return [_curve(*key, points) for key, points in families.items() if len(points) > 1]


def _label(value: float | str | None) -> str:
    if value is None:
        return say("none")
    return value if isinstance(value, str) else plain(value)


def _curve(family: str, setting: str, points: list[Point]) -> Curve:
    curve = Curve(family, setting, tuple(points), comparable=False)
    planned = curve.planned
    if len(planned) < 2 or not all(_same_task(planned[0], point) for point in planned[1:]):
        return curve
    scores = _scores(planned)
    slack = 1e-9 * np.maximum(np.abs(scores).max(axis=0), 1)
    beats = (scores[:, None] <= scores + slack).all(axis=2) & (scores[:, None] < scores - slack).any(axis=2)
    unbeaten = ~beats.any(axis=0)

    # Another radius is another task, and a mean over other people is no saving.
    is_alike = setting in SAME_RULES and len({point.figures.travellers for point in planned}) == 1
    savings = {
        id(b): (a.figures.journeys.mean - b.figures.journeys.mean) / (b.figures.stations - a.figures.stations)
        for a, b in pairwise(curve.frontier if is_alike else ())
    }
    marked = {}
    for number, point in enumerate(planned):
        winners = np.flatnonzero(beats[:, number] & unbeaten)
        marked[id(point)] = replace(
            point,
            beaten_by=planned[winners[0]].label if len(winners) else None,
            saving=savings.get(id(point)),
        )
    return replace(curve, points=tuple(marked.get(id(point), point) for point in points), comparable=True)


def _scores(points: list[Point]) -> NDArray[np.float64]:
    """A row per plan, of figures in which less is better."""
    rows = []
    for point in points:
        own, settings, cost = point.figures, point.result.settings, period_cost(point.result)
        teams = own.teams if settings.routes_teams else settings.mobile_teams
        needs = own.stations, own.physicians, teams, cost.total if cost else 0
        rows.append((*needs, own.unserved, own.journeys.mean, own.journeys.max, -(own.covered or 0)))
    return np.array(rows, dtype=float)


def _same_task(first: Point, second: Point) -> bool:
    """The same people, measured and priced in the same way."""
    one, other = first.result, second.result
    if first.figures.demand != second.figures.demand:
        return False
    terms = (*TASK_SETTINGS, "way_of_travel")
    if one.unit != other.unit or any(getattr(one.settings, term) != getattr(other.settings, term) for term in terms):
        return False
    return one.settings.people_column == other.settings.people_column
