"""What a report says as a whole. The full page and the mail are two renderings of it."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from vaxloc.base.errors import ReportError
from vaxloc.maps.atlas import Atlas, can_map
from vaxloc.maps.backdrop import OSM_CREDIT
from vaxloc.maps.plans import Gazetteer, Plan, journey_scales
from vaxloc.report import charts
from vaxloc.report.campaign import CalendarsCompared
from vaxloc.report.chapter import Chapter
from vaxloc.report.curves import CurveChart, curve_chart
from vaxloc.report.lookup import lookup_data
from vaxloc.results.result import Result
from vaxloc.results.tradeoff import Curve, curves
from vaxloc.text import headed, say
from vaxloc.views import attention
from vaxloc.views.assumptions import assumptions
from vaxloc.views.comparison import Comparison
from vaxloc.views.headline import Headline, title_of
from vaxloc.views.settings import differences, settings_used
from vaxloc.views.sweeps import sweep_text

# These keep the file small enough to mail, however large the study.
MOST_DETAILED = 24  # scenarios with their own map and tables
_ROWS = 4000  # stations listed, over all scenarios


class Report:
    """Planners' templates rely on `title`, `date`, `answer` and `results`."""

    def __init__(self, results: Sequence[Result], notes: Sequence[str] = ()) -> None:
        if not results:
            raise ReportError(say("There are no results to report. Solve the plan first."))
        self.results, self.title, self.date = list(results), title_of(results), datetime.date.today()
        self.several = len(results) > 1
        plans = [Plan(result, number) for number, result in enumerate(results, 1)]
        self.headline = Headline(results, [plan.figures for plan in plans])
        self.comparison = Comparison(results, [plan.figures for plan in plans])
        served = [plan for plan in plans if plan.figures.people]
        self.scales = journey_scales(plans)
        self.places = Gazetteer(served) if served else None
        self._detailed = served[:MOST_DETAILED]
        mapped = [plan for plan in self._detailed if can_map(plan)]
        self.atlas = None
        if mapped and self.places:
            self.atlas = Atlas(mapped, self.places, self.scales, _map_width(len(mapped)))

        self.notes = [*notes, *attention.cautions(results)]
        most_rows = _fair_share([len(plan.stations) for plan in self._detailed], _ROWS)
        self.chapters = [
            Chapter(
                plan,
                self.scales[plan.unit],
                change,
                self.atlas.scene(plan) if self.atlas and plan in mapped else None,
                plan in self._detailed,
                most_rows,
            )
            for plan, change in zip(plans, self.comparison.changes, strict=True)
        ]
        self.travelling = [chapter for chapter in self.chapters if chapter.figures.travellers]
        self.is_short = any(chapter.figures.unserved for chapter in self.chapters)
        self.has_teams = any(chapter.figures.teams for chapter in self.chapters)
        self.mapped = [chapter for chapter in self.chapters if chapter.scene]
        self.lead = self.chapters[self.results.index(self.headline.lead)]
        laid = [result for result in results if result.has_calendar]
        self.calendars = CalendarsCompared(laid) if laid and self.several else None

    @property
    def answer(self) -> str:
        """The whole report in a few sentences."""
        return self.headline.answer

    @cached_property
    def attention(self) -> list[attention.Point]:
        return attention.attention(self.results)

    @property
    def planner_notes(self) -> list[str]:
        notes = [point.text for point in attention.merged(self.results, attention.notes_of)]
        if self.atlas and self.atlas.outline.problem:
            notes.append(self.atlas.outline.problem)
        return notes

    @cached_property
    def what_differs(self) -> list[str]:
        """Each scenario's settings that are not the first one's."""
        return ["; ".join(headed(name, value) for name, value in own) for own in differences(self.results)]

    @property
    def units(self) -> dict[str, list[Chapter]]:
        """Journeys in different units share no axis."""
        names = dict.fromkeys(chapter.unit for chapter in self.travelling)
        return {unit: [chapter for chapter in self.travelling if chapter.unit == unit] for unit in names}

    @cached_property
    def box_plots(self) -> list[charts.BoxPlot]:
        return [
            charts.box_plot([(chapter.name, chapter.plan.journeys) for chapter in chapters], unit)
            for unit, chapters in self.units.items()
        ]

    def shares(self, chapter: Chapter) -> list[charts.Share]:
        return charts.shares_within(chapter.plan.journeys, chapter.scale, stop_at_everyone=False)

    @cached_property
    def curves(self) -> list[tuple[Curve, str, CurveChart | None]]:
        found = curves(self.results, [chapter.figures for chapter in self.chapters])
        return [(curve, sweep_text(curve), curve_chart(curve)) for curve in found]

    @cached_property
    def lookup(self) -> dict[str, Any] | None:
        return lookup_data(self._detailed, self.places, self.atlas) if self.places else None

    @property
    def shared_settings(self) -> list[tuple[str, str]]:
        return [(name, values[0]) for name, values in self._settings if len(set(values)) == 1]

    def own_settings(self, chapter: Chapter) -> list[tuple[str, str]]:
        """Those in which the scenarios differ."""
        return [(name, values[chapter.plan.number - 1]) for name, values in self._settings if len(set(values)) > 1]

    @cached_property
    def _settings(self) -> list[tuple[str, list[str]]]:
        return settings_used(self.results)

    @property
    def credits(self) -> list[str]:
        credits = [result.settings.credit for result in self.results]
        if self.results[0].settings.roads_file:
            credits.insert(0, say("Roads: {source}, under the Open Database Licence.", source=OSM_CREDIT))
        if self.atlas and self.atlas.backdrop.has_countries:
            credits.append(say("Borders: Natural Earth. They are simplified, and take no side in any dispute."))
        elif self.atlas and self.atlas.outline.credit:
            credits.append(say("Borders: {source}", source=self.atlas.outline.credit))
        return [text for text in dict.fromkeys(credits) if text]

    @property
    def assumptions(self) -> list[str]:
        return list(assumptions(self.results))


def _map_width(maps: int) -> int:
    """In pixels."""
    if maps <= 4:
        return 1000
    return 800 if maps <= 14 else 640


def _fair_share(wanted: list[int], budget: int) -> int:
    """The limit per table at which all tables together stay within the budget."""
    for done, rows in enumerate(sorted(wanted)):
        if rows * (len(wanted) - done) > budget:
            return budget // (len(wanted) - done)
        budget -= rows
    return max([*wanted, 50])
