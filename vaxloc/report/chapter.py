"""What the report says about one scenario. Each part is worked out when a template asks for it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from vaxloc.maps.atlas import Scene
from vaxloc.maps.plans import Plan
from vaxloc.maps.scales import JourneyScale
from vaxloc.report import charts, tables
from vaxloc.report.campaign import CalendarChapter
from vaxloc.results.compare import Comparison
from vaxloc.results.figures import NO_STATE, Journeys, journeys_by, texts, with_states
from vaxloc.results.numbers import count, listing, people
from vaxloc.text.formats import measure, percent, plain, whole
from vaxloc.views import wording


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    unit: str
    note: str
    is_alarming: bool = False


@dataclass(eq=False)
class Chapter:
    plan: Plan
    scale: JourneyScale
    change: Comparison | None  # against the first scenario
    scene: Scene | None
    detailed: bool  # False for the later scenarios of a very long sweep
    most_rows: int
    warnings: list[str]  # its own, without those that every scenario has

    def __post_init__(self) -> None:
        self.result, self.figures = self.plan.result, self.plan.headline
        self.name, self.unit, self.anchor = self.plan.name, self.plan.unit, self.plan.anchor
        self.answer = wording.answer(self.result, self.figures)
        self.status_label, self.status_text = wording.status_label(self.result), wording.status_text(self.result)
        if self.status_text.startswith(f"{self.status_label}: "):  # the label stands beside it already
            rest = self.status_text.removeprefix(f"{self.status_label}: ")
            self.status_text = rest[0].upper() + rest[1:]
        self.gap_note = wording.gap_note(self.result)
        self.proofs = wording.objective_proofs(self.result)
        self.calendar = CalendarChapter(self.result, self.most_rows) if self.result.waiting else None

    @property
    def tone(self) -> str:
        return "bad" if not self.result.has_plan else "good" if wording.is_proven_best(self.result) else "plain"

    @property
    def key_figures(self) -> list[KeyFigure]:
        figures, settings, unit = self.figures, self.result.settings, self.unit
        if figures.beyond_radius and settings.radius is not None:
            furthest = f"{people(figures.beyond_radius)} beyond the {plain(settings.radius)} {unit} radius"
        else:
            furthest = f"9 in 10 within {measure(figures.distance.p90)} {unit}"
        served = [
            KeyFigure("Served", whole(figures.people), "", f"{percent(figures.share)} of all"),
            KeyFigure(
                "Left out", whole(figures.unserved), "", f"in {count(len(self.result.unserved), 'region')}", True
            ),
        ]
        usual = [
            KeyFigure("Stations", whole(figures.stations), "", f"of {whole(len(self.result.stations))} available"),
            KeyFigure(
                settings.staff.heading,
                whole(figures.physicians),
                "",
                f"{percent(figures.utilization)} utilized" * bool(figures.physicians),
            ),
            KeyFigure(
                "Median journey",
                measure(figures.distance.median),
                unit,
                f"mean {measure(figures.distance.mean)} {unit}",
            ),
            KeyFigure("Longest journey", measure(figures.distance.max), unit, furthest),
        ]
        if asked := self._asked_for:
            usual = [asked, *usual[:2], usual[3]]
        return [*(served if figures.unserved else ()), *usual]

    @property
    def _asked_for(self) -> KeyFigure | None:
        first, figures = wording.first_objective(self.result), self.figures
        if first and first.name == "coverage" and figures.covered is not None:
            near = f"Within {plain(self.result.settings.coverage_distance or 0)} {self.unit}"
            return KeyFigure(near, percent(figures.covered / figures.demand), "", people(figures.covered))
        if first and first.name == "cost":
            each = f"{wording.money(first.value / figures.people)} per person"
            return KeyFigure("Cost", wording.money(first.value), "", each)
        return None

    @property
    def open_stations(self) -> tuple[str, str]:
        """A lead-in and the names: all of them, or the busiest few."""
        names = self.plan.stations.nlargest(7, "People")["Label"].tolist()
        return (
            ("Open", listing(names) or "no station") if len(names) < 7 else ("The busiest stations", listing(names[:4]))
        )

    @cached_property
    def shares(self) -> list[charts.Share]:
        return charts.shares_within(self.plan.journeys, self.scale)

    @cached_property
    def box(self) -> charts.BoxPlot:
        return charts.box_plot([("Everyone", self.plan.journeys)], self.unit)

    @property
    def columns(self) -> list[charts.Column]:
        return charts.histogram(self.plan.journeys, self.box.axis, self.scale, self.unit)

    @property
    def journey_text(self) -> str:
        figures, unit, near = self.figures, self.unit, self.result.settings.coverage_distance
        whom = " of those served" * bool(figures.unserved)
        text = f"Three in four{whom} travel at most {measure(figures.distance.p75)} {unit}. "
        text += f"All journeys add up to {measure(figures.distance.total)} person-{unit}, one way."
        text += " People whom a team visits travel 0." * bool(figures.visited)
        if figures.covered is not None and near is not None:
            text += f" Within the coverage distance of {plain(near)} {unit}: {people(figures.covered)}"
            text += f" ({percent(figures.covered / figures.demand)})."
        return text

    @cached_property
    def worst_served(self) -> tables.Table:
        return tables.worst_served_table(self.plan, min(self.most_rows, 50))

    @property
    def unserved_text(self) -> str:
        return wording.unserved_text(self.result)

    @cached_property
    def unserved(self) -> tables.Table | None:
        return tables.unserved_table(self.plan, min(self.most_rows, 200)) if self.figures.unserved else None

    @cached_property
    def visits(self) -> tables.Table | None:
        return tables.visit_table(self.plan, min(self.most_rows, 500)) if self.figures.visited else None

    @cached_property
    def areas(self) -> tables.Table | None:
        """By the column that was asked for; under shortage also by state, where there are several."""
        if not (self.result.settings.compare_by or self.figures.unserved):
            return None
        table = tables.area_table(self.plan, max(self.most_rows, 100))
        return table if table.total > 1 or self.result.settings.compare_by else None

    @cached_property
    def stations(self) -> tables.Table:
        return tables.station_table(self.plan, self.most_rows)

    @property
    def station_text(self) -> str:
        figures, load = self.figures, self.plan.stations["People"]
        if figures.stations == 1:
            text = f"One station serves {'everyone' if load.max() == figures.demand else people(load.max())}."
        elif load.min() == load.max():
            text = f"Each station serves {people(load.max())}."
        else:
            text = f"The stations serve from {whole(load.min())} to {people(load.max())} each."
        if figures.wasted_doses is None:
            return text
        if not figures.wasted_doses:
            return f"{text} No dose is wasted."
        share = percent(figures.wasted_doses / (load.sum() + figures.wasted_doses))
        left = count(figures.wasted_doses, "dose is", "doses are")
        return f"{text} {left} left over in opened containers, {share} of all that are opened."

    @cached_property
    def loads(self) -> charts.LoadChart | None:
        return charts.load_chart(self.plan.stations)

    @property
    def load_text(self) -> str:
        if not (loads := self.loads):
            return ""
        facts = [
            f"{count(number, 'station is', 'stations are')} {what}"
            for number, what in (
                (loads.over, "over capacity"),
                (loads.under, "below the minimum"),
                (loads.full, "exactly full"),
            )
            if number
        ]
        kept = "" if loads.over or loads.under else "Every station is within its bounds. "
        return kept + (f"{listing(facts)}." if facts else "")

    @cached_property
    def closures(self) -> tables.Table | None:
        worth_asking = len(self.result.closures) and self.figures.stations > 1
        return tables.closure_table(self.plan, self.most_rows) if worth_asking else None

    @cached_property
    def next_stations(self) -> tables.Table | None:
        return tables.next_station_table(self.plan) if len(self.result.next_stations) else None

    @cached_property
    def _trips(self) -> pd.DataFrame:
        return with_states(self.result)

    @cached_property
    def states(self) -> tables.Table | None:
        named = {*texts(self._trips["From"]), *texts(self.plan.stations["State"])} - {""}
        return tables.state_table(self.plan, max(self.most_rows, 100)) if len(named) > 1 else None

    @cached_property
    def _state_journeys(self) -> list[tuple[str, Journeys]]:
        groups = [
            (state or NO_STATE, journeys) for state, journeys in journeys_by(self._trips, self._trips["From"]).items()
        ]
        return sorted(groups, key=lambda group: -group[1].quantile(0.5))

    @cached_property
    def state_boxes(self) -> charts.BoxPlot | None:
        groups = self._state_journeys
        return charts.box_plot(groups[:60], self.unit) if len(groups) > 1 else None

    @property
    def states_left_out(self) -> int:
        return len(self._state_journeys) - len(self.state_boxes.boxes) if self.state_boxes else 0

    @property
    def state_text(self) -> str:
        parts, crossing = [], self.figures.crossing
        named = [(state, measure(own.quantile(0.5))) for state, own in self._state_journeys if state != NO_STATE]
        if named and named[0][1] != named[-1][1]:
            (far, most), (near, least) = named[0], named[-1]
            parts.append(
                f"The median journey ranges from {least} {self.unit} in {near} to {most} {self.unit} in {far}."
            )
        if crossing:
            verb = "crosses" if crossing == 1 else "cross"
            parts.append(f"{people(crossing)} ({percent(crossing / self.figures.people)}) {verb} a state border.")
        elif crossing is not None:
            parts.append("Nobody crosses a state border.")
        return " ".join(parts)

    @cached_property
    def crossings(self) -> tables.Table | None:
        return tables.crossing_table(self._trips[self._trips["Crosses"]]) if self.figures.crossing else None
