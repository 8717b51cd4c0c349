"""What the figures count, and what they take for granted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vaxloc.results.costs import whole_cost
from vaxloc.results.orders import container_sizes
from vaxloc.results.result import Result
from vaxloc.results.tables import EXPECTED, IN_CAMPAIGN, VACCINATED
from vaxloc.results.teams import has_routes
from vaxloc.results.weeks import has_joined_vaccines, has_second_doses
from vaxloc.text import Message, counted, say, say_n, sentences
from vaxloc.views.teams import what_legs_are

_PERIODS = {"day": Message("day"), "week": Message("week"), "month": Message("month")}


def period(result: Result) -> str:
    if result.settings.weeks:
        return str(_PERIODS["week"])
    return str(_PERIODS[result.settings.period]) if result.settings.period else say("period")


def periods(result: Result, count: int) -> str:
    """Such as "12 weeks"."""
    match "week" if result.settings.weeks else result.settings.period:
        case "day":
            return say_n("{n} day", "{n} days", count)
        case "week":
            return counted(count, "weeks")
        case "month":
            return say_n("{n} month", "{n} months", count)
    return say_n("{n} period", "{n} periods", count)


def what_journeys_are(results: Sequence[Result]) -> str:
    if results[0].settings.roads_file:
        by_road = say(
            "Journeys follow the quickest route on the map's roads, one way, with a straight walk to and from the "
            "road. Their times are estimates, without traffic, parking, weather or hills."
        )
        has_ferries = any(result.settings.ferries for result in results)
        return sentences(by_road, say("Ferries run without any wait.")) if has_ferries else by_road
    given = [result.name for result in results if not result.straight_lines]
    if len(given) == len(results):
        return say("Journeys are the distances given with the plan, one way.")
    straight = say("Journeys are straight lines, one way. Real roads are longer, above all around water and mountains.")
    if not given:
        return straight
    return sentences(straight, say("Only in {scenarios} are they the distances given with the plan.", scenarios=given))


def assumptions(results: Sequence[Result]) -> Iterator[str]:
    yield what_journeys_are(results)
    if calendars := [result for result in results if result.has_calendar]:
        again = say("For a second dose, they come to the same station again.")
        yield sentences(
            say(
                "In the calendar, the doses arrive as planned and keep without limit. Everyone willing comes when it "
                "is their turn."
            ),
            again if any(map(has_second_doses, calendars)) else None,
            say("Unless Willing % or Uptake % says otherwise, everyone is willing."),
        )
        yield say(
            "Over the weeks, a region's people use its stations in the shares of the plan. {Staff} can change stations "
            "from week to week, and a station's Minimum holds for the plan's week only."
        )
    if any(VACCINATED in result.regions for result in calendars):
        yield say("The calendar leaves out those who are vaccinated so far, and any second doses that they are owed.")
    if any(EXPECTED in result.staffing for result in results):
        yield say(
            "The turnout is the planner's own assumption. Doses, {staff}, capacities, costs and any calendar count all "
            "who are invited."
        )
    if any(cost and cost.travel for cost in map(whole_cost, calendars)):
        yield say("The campaign's cost counts each visit with the mean journey to its station.")
    if any(map(has_joined_vaccines, calendars)):
        yield say(
            "Vaccines that are given together count as one visit, for the {staff}, the capacity and any Cost per dose."
        )
    if any(IN_CAMPAIGN in result.regions for result in calendars):
        yield say(
            "Where a station does not get to all its people, each of its regions is taken to lose the same share."
        )
    if any(len(result.visits) for result in results):
        yield say("Every figure about journeys counts only the people who go to a station.")
        yield from _of_teams(results)
    elif any(len(result.unserved) for result in results):
        yield say("Every figure about journeys counts only the people served.")
    yield say("Everyone in a region starts from one point, so journeys within a region are not counted.")
    yield say(
        "People are vaccinated where the plan says. People and {staff} are counted per {period}.",
        period=period(results[0]),
    )
    yield say("Medians and shares count people, not regions: a city weighs more than a village.")
    yield say("Utilization is a station's people over what its {staff} could vaccinate.")
    if any(result.settings.doses_per_container for result in results):
        yield say("Wasted doses are those left in a station's last opened container.")
    if any(map(container_sizes, calendars)):
        yield say(
            "In the orders, what is left of a container counts towards the station's next week. Doses that cannot be "
            "kept belong in Wastage %."
        )


def _of_teams(results: Sequence[Result]) -> Iterator[str]:
    if any(len(result.visits) and not has_routes(result) for result in results):
        yield say(
            "Mobile teams are pooled: their people and visits are limited in all, but their routes and travel are not "
            "planned. They are not counted among the {staff}."
        )
    if not (routed := list(filter(has_routes, results))):
        return
    yield say(
        "The stations are chosen first, and the teams visit people whom they leave. Other stations might need fewer "
        "teams. Where the sheet Teams gives a Number, more teams than needed may work, to shorten the travel."
    )
    yield sentences(
        say(
            "A team starts and ends each day at its base. Its hours count the travel, the stops and the vaccinating, "
            "and no breaks. The teams are not counted among the {staff}."
        ),
        what_legs_are(routed[0]),
    )
    if any(result.has_calendar for result in routed):
        yield say(
            "The routes repeat each week. Items for a team's days and kilometres count in full for each week in which "
            "the teams give any dose."
        )


def waste_against_orders(result: Result) -> str:
    if not result.has_calendar:
        return ""
    return say(
        "That is for the plan's one week alone, with containers of {size}. The orders count each vaccine's Wastage % "
        "instead.",
        size=result.settings.doses_per_container,
    )
