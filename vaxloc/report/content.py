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
from vaxloc.results.compare import baseline, compare_all
from vaxloc.results.result import Result
from vaxloc.results.tradeoff import Curve, curves
from vaxloc.views import attention
from vaxloc.views.settings import settings_used
from vaxloc.views.wording import period, what_journeys_are

# These keep the file small enough to mail, however large the study.
MOST_DETAILED = 24  # scenarios with their own map and tables
_ROWS = 4000  # stations listed, over all scenarios
_CALENDAR_ASSUMPTIONS = (
    "In the calendar, deliveries come as listed and keep without limit. Everyone willing comes when it is their turn, "
    "and again at the same station for a second dose. Unless Willing % says otherwise, everyone is willing.",
    "Over the weeks, a region's people use its stations in the shares of the plan. Physicians can change stations from "
    "week to week, and a station's Minimum holds for the plan's week only.",
)


class Report:
    def __init__(self, results: Sequence[Result], notes: Sequence[str] = ()) -> None:
        if not results:
            raise ReportError("There are no results to report. Solve the plan first.")
        self.results = list(results)
        self.title = results[0].settings.title or "Vaccination plan"
        self.staff = results[0].settings.staff
        self.date = datetime.date.today()
        self.several = len(results) > 1
        plans = [Plan(result, number) for number, result in enumerate(results, 1)]
        served = [plan for plan in plans if plan.journeys.people]
        self.scales = journey_scales(plans)
        self.places = Gazetteer(served) if served else None
        self._detailed = served[:MOST_DETAILED]
        mapped = [plan for plan in self._detailed if can_map(plan)]
        pixels = 1000 if len(mapped) <= 4 else 800 if len(mapped) <= 14 else 640
        self.atlas = Atlas(mapped, self.places, self.scales, pixels) if mapped and self.places else None

        planned = [result for result in results if result.has_plan] or results
        everywhere = [text for text in planned[0].warnings if all(text in other.warnings for other in planned)]
        self._about_the_map = [self.atlas.outline.problem] if self.atlas and self.atlas.outline.problem else []
        self.notes = [*notes, *attention.caveats(results)]
        self.warnings = [*attention.worst_first(everywhere), *self._about_the_map]
        most_rows = _fair_share([len(plan.stations) for plan in self._detailed], _ROWS)
        self.chapters = [
            Chapter(
                plan,
                self.scales[plan.unit],
                change,
                self.atlas.scene(plan) if self.atlas and plan in mapped else None,
                plan in self._detailed,
                most_rows,
                attention.worst_first(text for text in plan.result.warnings if text not in everywhere),
            )
            for plan, change in zip(plans, compare_all(results), strict=True)
        ]
        self.served = [chapter for chapter in self.chapters if chapter.figures.people]
        self.is_short = any(chapter.figures.unserved for chapter in self.chapters)
        self.failed = [chapter for chapter in self.chapters if not chapter.result.has_plan]
        self.mapped = [chapter for chapter in self.chapters if chapter.scene]
        self.baseline = next((chapter for chapter in self.chapters if chapter.result is baseline(results)), None)
        self.lead = next((chapter for chapter in self.chapters if chapter.calendar), None)
        laid = [result for result in results if result.waiting]
        self.calendars = CalendarsCompared(laid) if laid and self.several else None
        self.has_one_plan = bool(laid) and len({result.settings.of_one_week for result in results}) == 1

    @property
    def answer(self) -> str:
        """The whole report in a few sentences."""
        if self.lead and self.lead.calendar:
            return f"{self.lead.name}: " * self.several + self.lead.calendar.answer
        return self.plan_answer

    @property
    def plan_answer(self) -> str:
        if not self.several:
            return self.chapters[0].answer
        if self.has_one_plan:
            return f"All scenarios have the same stations and the same plan for one week. {self.chapters[0].answer}"
        if not self.served:
            nothing = "has a plan" if len(self.failed) == len(self.chapters) else "vaccinates anyone"
            return f"None of the {len(self.chapters)} scenarios {nothing}."
        return f"{self.served[0].name}: {self.served[0].answer}"

    def what_differs(self, chapter: Chapter) -> str:
        """Its settings that are not the first scenario's."""
        changed = [
            f"{name}: {own}" for name, values in self._settings if (own := values[chapter.plan.number - 1]) != values[0]
        ]
        return "; ".join(text for text in changed if text != "Objectives: none")

    @property
    def attention(self) -> list[str]:
        """For the first screen: why a scenario has no plan, and then the worst findings of any."""
        if not self.several:
            return [*self.results[0].reasons, *self.warnings]
        failed = [chapter for chapter in self.failed if not chapter.result.interrupted]
        failures = [f"{c.name} has no plan. {next(iter(c.result.reasons), c.status_text)}" for c in failed]
        return [*failures, *attention.findings(self.results), *self._about_the_map]

    @property
    def units(self) -> dict[str, list[Chapter]]:
        """Journeys in different units share no axis."""
        names = dict.fromkeys(chapter.unit for chapter in self.served)
        return {unit: [chapter for chapter in self.served if chapter.unit == unit] for unit in names}

    @cached_property
    def bars(self) -> dict[Chapter, tuple[int, ...]]:
        """Stations, physicians, median and longest journey, each in percent of the largest among the scenarios."""

        def figures(chapter: Chapter) -> tuple[float, ...]:
            own = chapter.figures
            return own.stations, own.physicians, own.distance.median, own.distance.max

        counts = [max(column) for column in zip(*map(figures, self.served), strict=True)][:2]
        bars = {}
        for chapters in self.units.values():
            tops = counts + [max(column) for column in zip(*map(figures, chapters), strict=True)][2:]
            for chapter in chapters:
                bars[chapter] = tuple(
                    round(100 * v / (top or 1)) for v, top in zip(figures(chapter), tops, strict=True)
                )
        return bars

    @cached_property
    def box_plots(self) -> list[charts.BoxPlot]:
        return [
            charts.box_plot([(chapter.name, chapter.plan.journeys) for chapter in chapters], unit)
            for unit, chapters in self.units.items()
        ]

    def shares(self, chapter: Chapter) -> list[charts.Share]:
        return charts.shares_within(chapter.plan.journeys, chapter.scale, stop_at_everyone=False)

    @cached_property
    def curves(self) -> list[tuple[Curve, CurveChart | None]]:
        found = curves(self.results, [chapter.figures for chapter in self.chapters])
        return [(curve, curve_chart(curve)) for curve in found]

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
        borders = self.atlas.outline.credit if self.atlas else ""
        if self.atlas and self.atlas.backdrop.has_countries:
            borders = "Natural Earth. They are simplified, and take no side in any dispute."
        roads = f"Roads: {OSM_CREDIT}, under the Open Database Licence." * bool(self.results[0].settings.roads_file)
        return [text for text in dict.fromkeys([roads, *credits, borders and f"Borders: {borders}"]) if text]

    @property
    def assumptions(self) -> list[str]:
        teams = (
            "Mobile teams are pooled: their people and visits are limited in all, but their routes and travel are not "
            f"planned. They are not counted among the {self.staff.many}."
        )
        return [
            what_journeys_are(self.results),
            *map(self.staff.reword, _CALENDAR_ASSUMPTIONS * bool(self.lead)),
            *["Every figure about journeys counts only the people served."] * self.is_short,
            *[teams] * any(chapter.figures.visited for chapter in self.chapters),
            "Everyone in a region starts from one point, so journeys within a region are not counted.",
            f"People are vaccinated where the plan says. People and {self.staff.many} are counted per "
            f"{period(self.results[0])}.",
            "Medians and shares count people, not regions: a city weighs more than a village.",
            f"Utilization is a station's people over what its {self.staff.many} could vaccinate."
            + " Wasted doses are those left in its last opened container."
            * any(result.settings.doses_per_container for result in self.results),
        ]


def _fair_share(wanted: list[int], budget: int) -> int:
    """The limit per table at which all tables together stay within the budget."""
    for done, rows in enumerate(sorted(wanted)):
        if rows * (len(wanted) - done) > budget:
            return budget // (len(wanted) - done)
        budget -= rows
    return max([*wanted, 50])
