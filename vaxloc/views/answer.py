"""One plan in a few sentences and figures: stations, staff, who is left out, journeys and cost."""

from __future__ import annotations

from dataclasses import dataclass

from vaxloc.engine.model.objectives import COST, COVERAGE, LEAST_SHARE_SERVED
from vaxloc.reading.numbers.units import dimension
from vaxloc.results.costs import period_cost
from vaxloc.results.figures import Figures, figures_of, share_of_eligible, towards_target
from vaxloc.results.findings import ABOVE_DEMAND
from vaxloc.results.own_values import has_own_radii
from vaxloc.results.result import Reason, Result
from vaxloc.results.tables import TARGET, VACCINATED
from vaxloc.text import Message, counted, say, say_n, sentences
from vaxloc.text.formats import length, measure, money, percent, whole
from vaxloc.views.assumptions import period
from vaxloc.views.changes import changes_text
from vaxloc.views.costs import cost_label, cost_text
from vaxloc.views.proof import amount, is_of_stations_alone, status_text
from vaxloc.views.teams import fewest_note, fewest_text

REASON_LABELS = {
    Reason.NONE_IN_REACH: Message("no possible station in reach"),
    Reason.NONE_OPEN: Message("no open station in reach"),
    Reason.FULL: Message("the open stations in reach are full"),
    Reason.NO_PHYSICIAN: Message("no {staff_member} is left"),
    Reason.NOT_SPLIT: Message("the region may not be split"),
    Reason.PASSED_OVER: Message("a station in reach has room, but the plan does not use it"),
    Reason.NOT_LISTED: Message("not in the Manual plan"),
    Reason.NOT_VISITED: Message("they can only be visited, and no team comes"),
    Reason.NO_TEAM_REACHES: Message("no team can get there and back in a day"),
    Reason.NO_TEAM_HAS_TIME: Message("no team has time"),
    Reason.NOT_NEEDED: Message("the target is met without them"),
}


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str
    unit: str = ""
    is_alarming: bool = False


def answer(result: Result, figures: Figures | None = None) -> str:
    if not result.has_plan:
        return status_text(result)
    figures = figures or figures_of(result)
    if not figures.demand:
        return say("The plan has nobody to vaccinate.")
    if not figures.people:
        return say_n(
            "The plan serves nobody: {n} person is left out.",
            "The plan serves nobody: all {n} people are left out.",
            figures.unserved,
        )
    parts = [_who_vaccinates(result, figures), _turnout(figures), _above_demand(result), _left_out(figures)]
    parts += [_visits(result, figures), fewest_text(result)]
    parts += [_journeys(result, figures), _shares_reached(result, figures)]
    cost = cost_text(result, period_cost(result))
    if _first_objective(result) == COST.name:
        return sentences(cost, *parts, changes_text(result))
    return sentences(_asked_for(result, figures), *parts, cost, changes_text(result))


def _first_objective(result: Result) -> str | None:
    return result.objectives[0].name if result.objectives else None


def _asked_for(result: Result, figures: Figures) -> str:
    """The first objective, where the usual sentences would not give it."""
    first, settings = _first_objective(result), result.settings
    if first == COVERAGE.name and figures.covered is not None:
        return say_n(
            "{n} of {demand:people} ({share:percent}) is vaccinated within {near} {unit}.",
            "{n} of {demand:people} ({share:percent}) are vaccinated within {near} {unit}.",
            figures.covered,
            demand=figures.demand,
            share=figures.covered / figures.demand,
            near=settings.coverage_distance,
            unit=result.unit,
        )
    if first == LEAST_SHARE_SERVED.name:
        least = amount(result.objectives[0], result.unit)
        column = settings.compare_by or "State"
        if is_of_stations_alone(result):
            return say("The stations alone serve at least {least} everywhere, by {column}.", least=least, column=column)
        return say("At least {least} are served everywhere, by {column}.", least=least, column=column)
    return ""


def _who_vaccinates(result: Result, figures: Figures) -> str:
    whom = counted(figures.people, "people")
    if figures.unserved:
        whom = say("{served} of {demand:people}", served=figures.people, demand=figures.demand)
    values = {"whom": whom, "period": period(result)}
    if not figures.stations:
        return say_n(
            "{n} mobile team vaccinates {whom} per {period}.",
            "{n} mobile teams vaccinate {whom} per {period}.",
            figures.teams,
            **values,
        )
    if figures.teams:
        return say(
            "{stations:stations} with {physicians:staff} and {teams:teams} vaccinate {whom} per {period}.",
            stations=figures.stations,
            physicians=figures.physicians,
            teams=figures.teams,
            **values,
        )
    return say_n(
        "{n} station with {physicians:staff} vaccinates {whom} per {period}.",
        "{n} stations with {physicians:staff} vaccinate {whom} per {period}.",
        figures.stations,
        physicians=figures.physicians,
        **values,
    )


def _above_demand(result: Result) -> str:
    extra = sum(finding.people or 0 for finding in result.findings if finding.kind == ABOVE_DEMAND)
    if not extra:
        return ""
    return say("These figures include {extra:people} whom the Manual plan sends beyond the demand.", extra=extra)


def _left_out(figures: Figures) -> str:
    if not figures.unserved:
        return ""
    return say_n(
        "{n} person ({share:percent}) is left out.",
        "{n} people ({share:percent}) are left out.",
        figures.unserved,
        share=figures.unserved / figures.demand,
    )


def _shares_reached(result: Result, figures: Figures) -> str:
    reached = sentences(_of_target(result), _of_eligible(result))
    is_hopeful = reached and figures.expected is not None
    return sentences(reached, say("That share is too high if not all come.") if is_hopeful else None)


def _of_target(result: Result) -> str:
    if (regions := towards_target(result)) is None:
        return ""
    sums = regions.sum()
    return say(
        "With the {so_far:whole} vaccinated so far, one {period} of this plan reaches {share:percent} of the whole "
        "target of {target:whole}.",
        so_far=sums[VACCINATED],
        period=period(result),
        share=sums["Reached"] / sums[TARGET],
        target=sums[TARGET],
    )


def _of_eligible(result: Result) -> str:
    """A campaign has its own share."""
    if result.has_calendar or not (reached := share_of_eligible(result)):
        return ""
    share, eligible = reached
    values = {"share": share, "eligible": eligible, "period": period(result)}
    if VACCINATED in result.regions:
        return say("Together they are {share:percent} of the {eligible} who are eligible.", **values)
    return say("One {period} of this plan reaches {share:percent} of the {eligible} who are eligible.", **values)


def _turnout(figures: Figures) -> str:
    if figures.expected is None:
        return ""
    return say(
        "That counts all who are invited. By the given Turnout, about {expected:whole} ({share:percent}) come.",
        expected=figures.expected,
        share=figures.expected / figures.people,
    )


def _visits(result: Result, figures: Figures) -> str:
    if not figures.stations:
        return say("No station opens.")
    if not figures.teams and result.settings.routes_teams:
        return say("No mobile team works in this plan.") if figures.unserved else say("No mobile team is needed.")
    if not figures.teams:
        return ""
    return say_n(
        "The team visits {visited:people} in {regions:regions}.",
        "The teams visit {visited:people} in {regions:regions}.",
        figures.teams,
        visited=figures.visited,
        regions=len(result.visits),
    )


def _journeys(result: Result, figures: Figures) -> str:
    if not figures.travellers:
        return ""
    if figures.at_station == figures.travellers:
        return at_station_text(figures)
    lengths = {"median": figures.journeys.median, "longest": figures.journeys.max}
    values = {name: length(distance, result.unit) for name, distance in lengths.items()}
    if result.settings.roads_file:
        first = "longest" if figures.most_live_at_station else "median"
        values[first] = say("{length} {how}", length=values[first], how=result.settings.how)
    if figures.most_live_at_station:
        others = say_n(
            "The {n} other person at a station travels {longest}.",
            "The other {n} people at the stations travel up to {longest}.",
            figures.travellers - figures.at_station,
            longest=values["longest"],
        )
        text = sentences(at_station_text(figures), others)
    elif figures.teams:
        text = say(
            "Half of those who go to a station travel at most {median}, and nobody more than {longest}.", **values
        )
    elif figures.unserved:
        text = say("Half of those served travel at most {median}, and nobody more than {longest}.", **values)
    elif figures.expected is not None:
        text = say("Half of those invited travel at most {median}, and nobody more than {longest}.", **values)
    else:
        text = say("Half of them travel at most {median}, and nobody more than {longest}.", **values)
    if result.settings.roads_file and dimension(result.unit) == "time":
        return sentences(text, say("The times are estimates without traffic."))
    return text


def at_station_text(figures: Figures) -> str:
    """Their journey counts as 0 only because a region is one point."""
    if not figures.at_station:
        return ""
    return say_n(
        "{n} person has a station in their own region, and the way there is not measured.",
        "{n} people have a station in their own region, and the way there is not measured.",
        figures.at_station,
    )


def unserved_text(result: Result) -> str:
    """Why people are left out, and where most of them live."""
    if not len(table := result.unserved):
        return ""
    reasons = table.groupby("Reason")["People"].sum().sort_values(ascending=False, kind="stable")
    why = [
        say_n(
            "{n} person is left out: {why}.", "{n} people are left out: {why}.", people, why=reason_label(str(reason))
        )
        for reason, people in reasons.items()
    ]
    largest = table.sort_values("People", ascending=False, kind="stable").iloc[:3].to_dict("records")
    places = [
        say("{name} ({people})", name=row["Region name"] or row["Region"], people=row["People"]) for row in largest
    ]
    if len(table) <= 3:
        return sentences(*why, say("They live in {places}.", places=places))
    return sentences(*why, say("They live in {all:regions}, the most in {places}.", all=len(table), places=places))


def reason_label(reason: str) -> str:
    return str(REASON_LABELS[Reason(reason)])


def key_figures(result: Result, figures: Figures) -> list[KeyFigure]:
    shown = []
    if figures.unserved:
        shown += [
            KeyFigure(say("Served"), whole(figures.people), say("{share:percent} of all", share=figures.share)),
            KeyFigure(
                say("Left out"),
                whole(figures.unserved),
                say("in {regions:regions}", regions=len(result.unserved)),
                is_alarming=True,
            ),
        ]
    if asked := _asked_figure(result, figures):
        shown.append(asked)
    busy = say("{share:percent} utilized", share=figures.utilization) if figures.physicians else ""
    shown += [
        KeyFigure(
            say("Stations"), whole(figures.stations), say("of {offered} available", offered=len(result.stations))
        ),
        KeyFigure(say("{Staff}"), whole(figures.physicians), busy),
    ]
    if figures.teams:
        visiting = say("visiting {visited:people}", visited=figures.visited)
        shown.append(KeyFigure(say("Mobile teams"), whole(figures.teams), fewest_note(result) or visiting))
    if figures.at_station < figures.travellers:
        if not (asked or figures.teams):
            shown.append(_usual_journey(figures, result.unit))
        shown.append(_longest_journey(result, figures))
    return shown


def _asked_figure(result: Result, figures: Figures) -> KeyFigure | None:
    first = _first_objective(result)
    if first == COVERAGE.name and figures.covered is not None:
        near = say("Within {distance} {unit}", distance=result.settings.coverage_distance, unit=result.unit)
        return KeyFigure(near, percent(figures.covered / figures.demand), counted(figures.covered, "people"))
    if first == COST.name and (cost := period_cost(result)):
        each = say("{cost:money} per person", cost=cost.total / (figures.people * result.settings.periods_paid))
        return KeyFigure(cost_label(result, cost), money(cost.total), each)
    return None


def _usual_journey(figures: Figures, unit: str) -> KeyFigure:
    journeys = figures.journeys
    if figures.most_live_at_station:
        note = say("{share:percent} count as 0, with a station at home", share=figures.at_station / figures.travellers)
        return KeyFigure(say("Mean journey"), measure(journeys.mean), note, unit)
    note = say("mean {length}", length=length(journeys.mean, unit))
    return KeyFigure(say("Median journey"), measure(journeys.median), note, unit)


def _longest_journey(result: Result, figures: Figures) -> KeyFigure:
    journeys, unit, note = figures.journeys, result.unit, ""
    if figures.beyond_radius and has_own_radii(result):
        note = say("{far:people} beyond their region's radius", far=figures.beyond_radius)
    elif figures.beyond_radius:
        note = say(
            "{far:people} beyond the {radius} {unit} radius",
            far=figures.beyond_radius,
            radius=result.settings.radius,
            unit=unit,
        )
    elif figures.at_station < 0.9 * figures.travellers:
        note = say("9 in 10 within {length}", length=length(journeys.p90, unit))
    return KeyFigure(say("Longest journey"), measure(journeys.max), note, unit)
