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
from vaxloc.report.shopping import Shopping, shopping
from vaxloc.report.tables import TextTable
from vaxloc.report.teams import TeamSection, team_section
from vaxloc.results.compare import Change
from vaxloc.results.figures import NO_STATE, Journeys, journeys_by, texts, with_states
from vaxloc.results.states import STATE_ASSUMED
from vaxloc.results.tables import ELIGIBLE
from vaxloc.text import listing, say, say_n, sentences
from vaxloc.text.formats import length, measure
from vaxloc.views import attention, comparison, proof
from vaxloc.views.answer import KeyFigure, answer, at_station_text, key_figures, unserved_text
from vaxloc.views.assumptions import period, waste_against_orders

_MOST_NAMED = 6  # open stations; of more, only the busiest are


@dataclass(eq=False)
class Chapter:
    plan: Plan
    scale: JourneyScale
    change: Change | None  # against the first scenario
    scene: Scene | None
    detailed: bool  # False for the later scenarios of a very long sweep
    most_rows: int

    def __post_init__(self) -> None:
        result = self.result = self.plan.result
        self.figures, self.period = self.plan.figures, period(result)
        self.name, self.unit, self.anchor = self.plan.name, self.plan.unit, self.plan.anchor
        self.status_label, self.status_text = proof.status_label(result), proof.status_text(result)
        self.gap_note, self.proofs = proof.gap_note(result), proof.objective_proofs(result)
        self.is_of_stations_alone = proof.is_of_stations_alone(result)
        self.warnings = [finding.text for finding in attention.warnings_of(result)]
        self.calendar = CalendarChapter(result, self.most_rows) if result.has_calendar else None

    @property
    def answer(self) -> str:
        return answer(self.result, self.figures)

    @property
    def tone(self) -> str:
        if not self.result.has_plan:
            return "bad"
        return "good" if proof.is_proven_best(self.result) else "plain"

    @property
    def key_figures(self) -> list[KeyFigure]:
        return key_figures(self.result, self.figures)

    @property
    def open_stations(self) -> str:
        names = self.plan.stations.nlargest(_MOST_NAMED, "People")["Label"].tolist()
        if self.figures.stations > _MOST_NAMED:
            return say("The busiest stations are {names}.", names=listing(names[:4]))
        if not names:
            return ""
        return say_n("The open station is {names}.", "The open stations are {names}.", len(names), names=names)

    @property
    def change_text(self) -> str:
        return comparison.change_text(self.change) if self.change else ""

    @property
    def changed_stations(self) -> str:
        return comparison.changed_stations(self.change) if self.change else ""

    @cached_property
    def shares(self) -> list[charts.Share]:
        return charts.shares_within(self.plan.journeys, self.scale)

    @cached_property
    def box(self) -> charts.BoxPlot:
        return charts.box_plot([(say("Journeys"), self.plan.journeys)], self.unit)

    @property
    def columns(self) -> list[charts.Bar]:
        return charts.histogram(self.plan.journeys, self.box.axis, self.scale, self.unit)

    @property
    def journey_text(self) -> str:
        figures, unit, near = self.figures, self.unit, self.result.settings.coverage_distance
        parts = [at_station_text(figures)]
        if figures.visited:
            parts.append(say("These figures count only the people who go to a station."))
        elif figures.unserved:
            parts.append(say("These figures count only the people served."))
        if figures.at_station < 0.75 * figures.travellers:
            parts.append(say("Three in four travel at most {length}.", length=length(figures.journeys.p75, unit)))
        total = figures.journeys.total
        parts.append(say("All journeys add up to {total:measure} person-{unit}, one way.", total=total, unit=unit))
        if figures.covered is not None:
            covered = say(
                "The coverage distance of {near} {unit} is kept for {covered:people}, {share:percent} of all.",
                near=near,
                unit=unit,
                covered=figures.covered,
                share=figures.covered / figures.demand,
            )
            parts += [covered, say("That includes the teams' visits.") if figures.visited else ""]
        return sentences(*parts)

    @cached_property
    def worst_served(self) -> TextTable:
        return tables.worst_served_table(self.plan, min(self.most_rows, 50))

    @property
    def unserved_text(self) -> str:
        return unserved_text(self.result)

    @cached_property
    def unserved(self) -> TextTable | None:
        return tables.unserved_table(self.plan, min(self.most_rows, 200)) if self.figures.unserved else None

    @cached_property
    def teams(self) -> TeamSection | None:
        return team_section(self.result, max(min(self.most_rows, 500), 100))

    @cached_property
    def visits(self) -> TextTable | None:
        return tables.visit_table(self.plan, min(self.most_rows, 500)) if self.figures.visited else None

    @cached_property
    def areas(self) -> TextTable | None:
        """By the column that was asked for; under shortage or an uptake also by state, where there are several."""
        has_shares = self.figures.unserved or (ELIGIBLE in self.result.regions and not self.calendar)
        if not (self.result.settings.compare_by or has_shares):
            return None
        table = tables.area_table(self.plan, max(self.most_rows, 100))
        return table if table.total > 1 or self.result.settings.compare_by else None

    @cached_property
    def stations(self) -> TextTable:
        return tables.station_table(self.plan, self.most_rows)

    @cached_property
    def types(self) -> TextTable | None:
        return tables.type_table(self.result)

    @cached_property
    def shopping(self) -> Shopping | None:
        return shopping(self.result, max(self.most_rows, 100))

    @property
    def station_text(self) -> str:
        figures, load = self.figures, self.plan.stations["People"]
        least, most, wasted = int(load.min()), int(load.max()), figures.wasted_doses
        if most == figures.demand and figures.stations == 1:
            text = say("One station serves everyone.")
        elif least == most:
            text = say_n(
                "The station serves {load:people}.", "Each station serves {load:people}.", len(load), load=most
            )
        else:
            text = say("The stations serve from {least} to {most:people} each.", least=least, most=most)
        if wasted is None:
            return text
        if not wasted:
            return sentences(text, say("No dose is wasted."), waste_against_orders(self.result))
        left = say_n(
            "{n} dose is left over in opened containers, {share:percent} of all that are opened.",
            "{n} doses are left over in opened containers, {share:percent} of all that are opened.",
            wasted,
            share=wasted / (load.sum() + wasted),
        )
        return sentences(text, left, waste_against_orders(self.result))

    @cached_property
    def moves(self) -> TextTable | None:
        table = tables.move_table(self.plan, min(self.most_rows, 200)) if len(self.result.changes) else None
        return table if table and table.total else None

    @cached_property
    def loads(self) -> charts.LoadChart | None:
        return charts.load_chart(self.plan.stations)

    @property
    def load_text(self) -> str:
        if not (loads := self.loads):
            return ""
        parts = []
        if loads.over:
            parts.append(say_n("{n} station is over capacity.", "{n} stations are over capacity.", loads.over))
        if loads.under:
            parts.append(say_n("{n} station is below the minimum.", "{n} stations are below the minimum.", loads.under))
        if not parts:
            parts.append(say("Every station is within its bounds."))
        if loads.full:
            parts.append(say_n("{n} station is exactly full.", "{n} stations are exactly full.", loads.full))
        return sentences(*parts)

    @cached_property
    def closures(self) -> TextTable | None:
        worth_asking = len(self.result.closures) and self.figures.stations > 1
        return tables.closure_table(self.plan, self.most_rows) if worth_asking else None

    @cached_property
    def next_stations(self) -> TextTable | None:
        return tables.next_station_table(self.plan) if len(self.result.next_stations) else None

    @cached_property
    def _trips(self) -> pd.DataFrame:
        return with_states(self.result)

    @cached_property
    def states(self) -> TextTable | None:
        named = {*texts(self._trips["From"]), *texts(self.plan.stations["State"])} - {""}
        return tables.state_table(self.plan, max(self.most_rows, 100)) if len(named) > 1 else None

    @cached_property
    def _state_journeys(self) -> list[tuple[str, Journeys]]:
        trips = self._trips[self._trips["Station"] != ""]
        groups = [(state or NO_STATE, journeys) for state, journeys in journeys_by(trips, trips["From"]).items()]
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
        means = sorted((own.mean, state) for state, own in self._state_journeys if state != NO_STATE)
        if means and measure(means[0][0]) != measure(means[-1][0]):
            (least, near), (most, far) = means[0], means[-1]
            spread = say(
                "The mean journey ranges from {least} in {near} to {most} in {far}.",
                least=length(least, self.unit),
                near=near,
                most=length(most, self.unit),
                far=far,
            )
            parts.append(spread)
        if crossing:
            crosses = say_n(
                "{n} person ({share:percent}) crosses a state border.",
                "{n} people ({share:percent}) cross a state border.",
                crossing,
                share=crossing / self.figures.people,
            )
            parts.append(crosses)
        elif crossing is not None:
            parts.append(say("Nobody crosses a state border."))
        return sentences(*parts, *(each.text for each in self.result.findings if each.kind == STATE_ASSUMED))

    @cached_property
    def crossings(self) -> TextTable | None:
        return tables.crossing_table(self._trips[self._trips["Crosses"]]) if self.figures.crossing else None
