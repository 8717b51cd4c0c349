"""What a sweep shows: which plans are beaten by another, and what more stations buy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vaxloc.results.figures import Headline, headline
from vaxloc.results.numbers import count, people
from vaxloc.results.result import Result
from vaxloc.study.settings import CALENDAR_SETTINGS, SETTING_FIELDS
from vaxloc.text.formats import measure, percent, plain, whole

# The calendars of such a sweep are compared by their finish dates, and not by their plans.
_OF_CALENDARS = {SETTING_FIELDS[attribute].name for attribute in CALENDAR_SETTINGS}
SAME_RULES = ("Max stations", "Serve at least %")  # as these change, only the stations do


@dataclass(frozen=True)
class Point:
    result: Result
    label: str  # the swept setting's value
    figures: Headline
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
    def text(self) -> str:
        """What more stations buy or, where that is not the question, how far the figures move."""
        if self.trades_people:
            return self._reach()
        if not any(point.saving for point in self.points):
            return self._ranges()
        steps = _frontier(self.planned)
        return " ".join(
            f"From {a.figures.stations:,} to {count(b.figures.stations, 'station')}, the mean journey falls by "
            f"{measure(a.figures.distance.mean - b.figures.distance.mean)} {a.result.unit}."
            for a, b in [(steps[0], steps[1]), (steps[-2], steps[-1])][: len(steps) - 1]
        )

    def _reach(self) -> str:
        steps: list[Headline] = []
        for figures in sorted((point.figures for point in self.planned), key=lambda f: (f.stations, -f.people)):
            steps += [figures] if not steps or figures.people > steps[-1].people else []
        served = [point.figures.people for point in self.planned]
        low, high = (percent(pick(served) / steps[0].demand) for pick in (min, max))
        text = f"As {self.setting} changes, the plans serve {whole(min(served))} to {people(max(served))} "
        text += f"({low} to {high})."
        # Where teams, staff or the radius change too, the gain is not the stations' own.
        if self.setting not in SAME_RULES or len(steps) < 2:
            return text
        gains = [
            f"From {a.stations:,} to {count(b.stations, 'station')}, each further one reaches on average "
            f"{people((b.people - a.people) / (b.stations - a.stations))}."
            for a, b in dict.fromkeys(((steps[0], steps[1]), (steps[-2], steps[-1])))
        ]
        return " ".join([text, *gains])

    def _ranges(self) -> str:
        if len(self.planned) < 2:
            return "Fewer than two of these scenarios have a plan, so there is nothing to trade."
        figures = [point.figures for point in self.planned]
        parts = [
            span([each.stations for each in figures], "station"),
            span([each.physicians for each in figures], *self.planned[0].result.settings.staff),
        ]
        text = f"As {self.setting} changes, the plans need {' and '.join(parts)}."
        if len(units := {point.result.unit for point in self.planned}) == 1:
            low, high = (measure(pick(each.distance.mean for each in figures)) for pick in (min, max))
            text += f" The mean journey {f'stays at {low}' if low == high else f'is {low} to {high}'} {units.pop()}."
        return text


def span(values: Sequence[int], one: str, many: str = "") -> str:
    """Such as "35 to 350 stations", or "80 stations"."""
    return (f"{min(values):,} to " if min(values) < max(values) else "") + count(max(values), one, many)


def curves(results: Sequence[Result], figures: Sequence[Headline] | None = None) -> list[Curve]:
    """One per sweep of two or more scenarios."""
    families: dict[tuple[str, str], list[Point]] = {}
    for number, result in enumerate(results):
        if (sweep := result.scenario.sweep) and sweep.setting not in _OF_CALENDARS:
            label = (
                "none" if sweep.value is None else sweep.value if isinstance(sweep.value, str) else plain(sweep.value)
            )
            point = Point(result, label, figures[number] if figures else headline(result))
            families.setdefault((sweep.family, sweep.setting), []).append(point)
    return [_curve(*key, points) for key, points in families.items() if len(points) > 1]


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
    is_alike = setting in SAME_RULES and len({point.figures.people for point in planned}) == 1
    savings = {
        id(b): (a.figures.distance.mean - b.figures.distance.mean) / (b.figures.stations - a.figures.stations)
        for a, b in pairwise(_frontier(planned) if is_alike else ())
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


def _frontier(points: list[Point]) -> list[Point]:
    """The plans that no other matches in stations and mean journey alone."""
    frontier: list[Point] = []
    for point in sorted(points, key=lambda p: (p.figures.stations, p.figures.distance.mean)):
        if not frontier or point.figures.distance.mean < frontier[-1].figures.distance.mean - 1e-9:
            frontier.append(point)
    return frontier


def _scores(points: list[Point]) -> NDArray[np.float64]:
    """A row per plan, of figures in which less is better."""
    costs = [next((each.value for each in p.result.objectives if each.name == "cost"), None) for p in points]
    figures, used = [p.figures for p in points], [p.result.settings.mobile_teams for p in points]
    return np.array(
        [
            (f.stations, f.physicians, f.unserved, teams, f.distance.mean, f.distance.max, -(f.covered or 0), cost)
            for f, teams, cost in zip(figures, used, [0] * len(costs) if None in costs else costs, strict=True)
        ],
        dtype=float,
    )


def _same_task(first: Point, second: Point) -> bool:
    """The same people, measured and priced in the same way."""
    one, other = first.result, second.result
    if first.figures.demand != second.figures.demand:
        return False
    terms = (
        "vaccinations_per_physician",
        "vaccinations_per_mobile_team",
        "visits_per_mobile_team",
        "distances_file",
        "way_of_travel",
        "coverage_distance",
        "cost_per_physician",
        "cost_per_person_km",
    )
    if one.unit != other.unit or any(getattr(one.settings, term) != getattr(other.settings, term) for term in terms):
        return False
    return one.settings.doses is None or one.settings.demand_basis == other.settings.demand_basis
