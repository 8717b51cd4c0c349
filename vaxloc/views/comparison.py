"""The scenarios side by side. Summary shows every line; the report, the mail and the terminal show the main ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from operator import attrgetter
from typing import Any

from vaxloc.results import weeks
from vaxloc.results.compare import Change, baseline, compare_all
from vaxloc.results.costs import period_cost, whole_cost
from vaxloc.results.figures import Figures, share_of_eligible
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import BY_VACCINE, ELIGIBLE
from vaxloc.results.teams import fewest_teams
from vaxloc.text import formats, headed, say, say_n, sentences
from vaxloc.views.assumptions import period
from vaxloc.views.attention import by_text
from vaxloc.views.costs import cost_label, what_cost_leaves_out
from vaxloc.views.headline import lead_of
from vaxloc.views.needs import weekly_doses
from vaxloc.views.proof import objective_label
from vaxloc.views.week_words import group_label

LineValue = float | str | None


class Shows(Enum):
    WORDS = auto()
    COUNT = auto()
    MONEY = auto()
    LENGTH = auto()
    SHARE = auto()
    FINE_SHARE = auto()
    CHANGE = auto()
    LENGTH_CHANGE = auto()


_WRITERS: dict[Shows, Callable[[Any], str]] = {
    Shows.WORDS: str,
    Shows.COUNT: formats.whole,
    Shows.MONEY: formats.bare_money,
    Shows.LENGTH: formats.measure,
    Shows.SHARE: formats.percent,
    Shows.FINE_SHARE: formats.percent,
    Shows.CHANGE: formats.signed_whole,
    Shows.LENGTH_CHANGE: formats.signed_measure,
}


@dataclass(frozen=True)
class Line:
    label: str
    shows: Shows
    values: Sequence[LineValue]  # one for each scenario
    is_key: bool = False
    units: Sequence[str] = ()  # of lengths, one for each scenario

    def text(self, at: int) -> str:
        value = self.values[at]
        return formats.MISSING if value is None else _WRITERS[self.shows](value)

    def unit(self, at: int) -> str:
        return self.units[at] if self.units and self.values[at] is not None else ""

    def with_unit(self, at: int) -> str:
        return formats.with_unit(self.text(at), self.unit(at)) if self.unit(at) else self.text(at)

    def bar(self, at: int) -> int:
        """In percent of the largest that has the same unit."""
        sizes = [float(value or 0) for value in self.values]
        top = max(size for other, size in enumerate(sizes) if self.unit(other) == self.unit(at))
        return round(100 * sizes[at] / (top or 1))


def _filled(lines: Iterable[Line]) -> list[Line]:
    return [line for line in lines if any(value is not None for value in line.values)]


def _if_any(line: Line) -> Line:
    return line if any(line.values) else replace(line, values=())


def _pick(things: Iterable[object], path: str) -> list[Any]:
    return [None if thing is None else attrgetter(path)(thing) for thing in things]


class Comparison:
    def __init__(self, results: Sequence[Result], figures: Iterable[Figures]) -> None:
        self.results, self.baseline = results, baseline(results)
        self._figures = [own if result.has_plan else None for result, own in zip(results, figures, strict=True)]
        self._travelling = [own if own and own.travellers else None for own in self._figures]
        self._units = [result.unit for result in results]
        self._period_costs = {result: period_cost(result) for result in results}
        self._whole_costs = {result: whole_cost(result) for result in results}

    def _count(self, label: str, name: str, *, is_key: bool = False) -> Line:
        return Line(label, Shows.COUNT, _pick(self._figures, name), is_key)

    def _length(self, label: str, name: str) -> Line:
        return Line(label, Shows.LENGTH, _pick(self._travelling, f"journeys.{name}"), units=self._units)

    def _money(self, label: str, amounts: Sequence[LineValue]) -> Line:
        if currency := self.results[0].settings.currency:
            label = say("{cost} ({currency})", cost=label, currency=currency)
        return Line(label, Shows.MONEY, amounts)

    @property
    def _costs(self) -> list[Line]:
        """Apart, so that nobody multiplies the opening by the weeks."""
        costs, in_all = self._period_costs.values(), self._whole_costs.values()
        running = say("Running cost per {period}", period=period(lead_of(self.results)))
        has_calendar = any(result.has_calendar for result in self.results)
        items = say("Cost of the items, for all weeks planned") if has_calendar else say("Cost of the items")
        return [
            self._money(say("Cost of opening"), _pick(in_all, "opening")),
            self._money(running, _pick(costs, "running_per_period")),
            self._money(items, _pick(in_all, "items")),
        ]

    @cached_property
    def needs(self) -> list[Line]:
        return _filled(
            [
                self._count(say("Stations"), "stations", is_key=True),
                self._count(say("{Staff}"), "physicians", is_key=True),
                _if_any(self._count(say("Mobile teams"), "teams", is_key=True)),
                _if_any(Line(say("Teams needed, at least"), Shows.COUNT, list(map(fewest_teams, self.results)))),
                *self._costs,
            ]
        )

    @property
    def in_brief(self) -> list[Line]:
        """The few by which a board chooses."""
        costs = list(self._whole_costs.values())
        labels = {cost_label(result, cost) for result, cost in zip(self.results, costs, strict=True) if cost}
        cost = self._money(labels.pop() if len(labels) == 1 else say("Cost"), _pick(costs, "total"))
        if any(result.has_calendar for result in self.results):
            needs = [
                self.weekly_doses,
                self._count(say("Stations"), "stations"),
                *(line for line in self.campaign if line.is_key),
            ]
        else:
            needs = [line for line in (*self.needs, *self.shortage) if line.is_key]
        return _filled([*needs, cost, self.usual_journey])

    @property
    def weekly_doses(self) -> Line:
        doses = [
            weekly_doses(each) if each.has_calendar and each.settings.is_worked_out else None for each in self.results
        ]
        return Line(say("Doses needed a week"), Shows.COUNT, doses, is_key=True)

    @property
    def shortage(self) -> list[Line]:
        if not any(_pick(self._figures, "unserved")):
            return []
        return [
            self._count(say("People served"), "people"),
            self._count(say("People left out"), "unserved", is_key=True),
        ]

    @property
    def usual_journey(self) -> Line:
        """The median, unless it is 0 because most people start at their station."""
        if any(_pick(self._figures, "most_live_at_station")):
            return self._length(say("Mean journey"), "mean")
        return self._length(say("Median journey"), "median")

    @cached_property
    def overview(self) -> list[Line]:
        return _filled([*self.needs, self.usual_journey, self._length(say("Longest journey"), "max")])

    @property
    def plan(self) -> list[Line]:
        share = Line(say("Share served"), Shows.FINE_SHARE, _pick(self._figures, "share"))
        return _filled(
            [
                *self.needs,
                *([*self.shortage, share] if self.shortage else [self._count(say("People"), "people")]),
                _if_any(self._count(say("People visited by mobile teams"), "visited")),
                Line(say("Utilization"), Shows.SHARE, _pick(self._figures, "utilization")),
                self._count(say("Wasted doses"), "wasted_doses"),
                _if_any(self._count(say("Regions without demand"), "regions_without_demand")),
            ]
        )

    @property
    def journeys(self) -> list[Line]:
        totals = _pick(self._travelling, "journeys.total")
        travel_units = [say("person-{unit}", unit=unit) for unit in self._units]
        return _filled(
            [
                self._length(say("Mean"), "mean"),
                self._length(say("Median"), "median"),
                self._length(say("{share:points} of people within", share=75), "p75"),
                self._length(say("Longest"), "max"),
                Line(say("Total travel"), Shows.COUNT, totals, units=travel_units),
                _if_any(self._count(say("People at their station's point, counted as 0"), "at_station")),
                self._count(say("People beyond the radius"), "beyond_radius"),
                self._count(say("People within the coverage distance"), "covered"),
                self._count(say("People crossing a state border"), "crossing"),
            ]
        )

    def cost_note(self, result: Result) -> str:
        cost = self._whole_costs[result]
        return what_cost_leaves_out(result, cost) if cost else ""

    @property
    def cost_notes(self) -> list[str]:
        notes = by_text(self.results, lambda result: [self.cost_note(result)])
        return [*(headed(who, text) if len(notes) > 1 else text for who, text in notes), *self.ranking_note]

    @property
    def ranking_note(self) -> list[str]:
        """Where the cheaper of two plans has the dearer campaign."""
        laid = [(self._period_costs[each], self._whole_costs[each]) for each in self.results if each.has_calendar]
        costs = [(plan.periods, plan.total, campaign.without_items) for plan, campaign in laid if plan and campaign]
        if not any(a[0] == b[0] and a[1] < b[1] and a[2] > b[2] for a in costs for b in costs):
            return []
        note = say(
            "Stations are chosen for one week, and the calendar's weeks can need more {staff} than that. So a plan "
            "that costs less than another can have a campaign that costs more."
        )
        return [note]

    def finishes(self, label: Callable[[Result, weeks.GroupFigures], str], *, is_key: bool = False) -> list[Line]:
        """A line for each group."""
        labels = [{group_label(g.name): label(each, g) for g in weeks.groups(each)} for each in self.results]
        names = dict.fromkeys(name for own in labels for name in own)
        return [Line(name, Shows.WORDS, [own.get(name) for own in labels], is_key) for name in names]

    def _of_calendars(self, label: str, figure: Callable[[Result], float], *, is_key: bool = False) -> Line:
        return Line(label, Shows.COUNT, [figure(each) if each.has_calendar else None for each in self.results], is_key)

    @cached_property
    def campaign(self) -> list[Line]:
        """What a calendar needs, and whom it leaves."""
        left = self._of_calendars(
            say("People without a dose"), lambda result: sum(g.without_dose for g in weeks.groups(result)), is_key=True
        )
        most = self._of_calendars(
            say("{Staff} in the busiest week"), lambda each: weeks.busiest_week(each)[1], is_key=True
        )
        costs = [self._whole_costs[each] if each.has_calendar else None for each in self.results]
        is_rest = any(each and each.first_week > 1 for each in costs)
        label = say("Cost of the weeks to come, with any opening") if is_rest else say("Cost of the campaign")
        has_cost = any(_pick(costs, "running")) or any(_pick(costs, "items"))
        cost = self._money(label, _pick(costs, "total"))
        return _filled([_if_any(left), most, cost] if has_cost else [_if_any(left), most])

    @property
    def doses(self) -> list[Line]:
        def given(label: str, column: str) -> Line:
            return self._of_calendars(label, lambda result: int(result.calendar[column].sum()))

        if not any(map(weeks.has_second_doses, self.results)):
            return _filled([self.weekly_doses, given(say("Doses"), "First doses")])
        return _filled(
            [self.weekly_doses, given(say("First doses"), "First doses"), given(say("Second doses"), "Second doses")]
        )

    @property
    def coverage(self) -> list[Line]:
        """Of the eligible: in all, and with each of several vaccines."""
        shares = [reached[0] if reached else None for reached in map(share_of_eligible, self.results)]
        rows = [table_of(each, BY_VACCINE).to_dict("records") for each in self.results]
        vaccines = [{row["Vaccine"]: row["People"] / row[ELIGIBLE] for row in own if row[ELIGIBLE]} for own in rows]
        lines = [
            Line(say("With {vaccine}", vaccine=name), Shows.FINE_SHARE, [own.get(name) for own in vaccines])
            for name in dict.fromkeys(name for own in vaccines for name in own)
        ]
        return _filled([Line(say("Reached"), Shows.FINE_SHARE, shares, is_key=True), *lines])

    @cached_property
    def changes(self) -> list[Change | None]:
        return compare_all(self.results)

    @cached_property
    def change_lines(self) -> list[Line]:
        changes = self.changes
        return _filled(
            [
                Line(say("Stations opened"), Shows.COUNT, [len(each.opened) if each else None for each in changes]),
                Line(say("Stations closed"), Shows.COUNT, [len(each.closed) if each else None for each in changes]),
                _if_any(Line(say("Change in people served"), Shows.CHANGE, _pick(changes, "people"))),
                Line(say("Change in {staff}"), Shows.CHANGE, _pick(changes, "physicians")),
                _if_any(Line(say("Change in mobile teams"), Shows.CHANGE, _pick(changes, "teams"))),
                Line(
                    say("Change in mean journey"),
                    Shows.LENGTH_CHANGE,
                    _pick(changes, "mean_journey"),
                    units=self._units,
                ),
                Line(say("People who travel further"), Shows.COUNT, _pick(changes, "further")),
                Line(say("People who travel less far"), Shows.COUNT, _pick(changes, "nearer")),
            ]
        )


def changed_stations(change: Change) -> str:
    """With any doubt about the difference. Nothing where the same ones are open, and there is none."""
    return sentences(_stations(change), _doubt(change), _doubt_of_teams(change))


def _doubt_of_teams(change: Change) -> str:
    if not change.are_teams_in_doubt:
        return ""
    return say("The plan with more teams may do with as few as the other, so that difference is not certain.")


def _doubt(change: Change) -> str:
    if change.doubt:
        return say(
            "The difference in {objective} is smaller than what the search has left open. So it may come from the "
            "search, and not from the settings.",
            objective=objective_label(change.doubt),
        )
    if change.may_be_chance and (change.opened or change.closed):
        return say("Not both plans are proven best, so some of these changes may come from the search.")
    return ""


def _stations(change: Change) -> str:
    parts = []
    if opened := change.opened:
        parts.append(
            say_n("It adds {n} station: {names}.", "It adds {n} stations: {names}.", len(opened), names=opened)
        )
    if closed := change.closed:
        parts.append(
            say_n(
                "It does without {n} station: {names}.",
                "It does without {n} stations: {names}.",
                len(closed),
                names=closed,
            )
        )
    return sentences(*parts)


def change_text(change: Change) -> str:
    parts = [_stations(change) or say("The same stations are open.")]
    if change.physicians > 0:
        parts.append(say("It needs {extra:staff} more.", extra=change.physicians))
    elif change.physicians < 0:
        parts.append(say("It needs {saved:staff} fewer.", saved=-change.physicians))
    if change.teams > 0:
        parts.append(say("It needs {extra:teams} more.", extra=change.teams))
    elif change.teams < 0:
        parts.append(say("It needs {saved:teams} fewer.", saved=-change.teams))
    if change.people > 0:
        parts.append(say("It serves {extra:people} more.", extra=change.people))
    elif change.people < 0:
        parts.append(say("It serves {lost:people} fewer.", lost=-change.people))
    return sentences(*parts, _moved(change), _mean_journey(change), _doubt(change), _doubt_of_teams(change))


def _moved(change: Change) -> str:
    if change.further is None:
        return ""
    if not (change.further or change.nearer):
        return say("Nobody whom both plans serve has another journey.")
    if not change.further:
        return say_n("{n} person travels less far.", "{n} people travel less far.", change.nearer or 0)
    return say_n(
        "{n} person travels further and {nearer} less far.",
        "{n} people travel further and {nearer} less far.",
        change.further,
        nearer=change.nearer,
    )


def _mean_journey(change: Change) -> str:
    if not (extra := formats.rounded_measure(change.mean_journey or 0)):
        return ""
    if extra > 0:
        return say("The mean journey is {length} longer.", length=formats.length(extra, change.unit))
    return say("The mean journey is {length} shorter.", length=formats.length(-extra, change.unit))
