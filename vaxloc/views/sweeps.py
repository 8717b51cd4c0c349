"""What a sweep shows, in words."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

from vaxloc.results.figures import Figures
from vaxloc.results.teams import fewest_teams, has_routes
from vaxloc.results.tradeoff import SAME_RULES, Curve
from vaxloc.text import counted, say, say_n, sentences
from vaxloc.text.formats import length, measure

_Step = TypeVar("_Step")


def sweep_text(curve: Curve) -> str:
    """What more stations buy or, where that is not the question, how far the figures move."""
    return sentences(_trade(curve), _of_routes(curve))


def _of_routes(curve: Curve) -> str:
    if not any(has_routes(point.result) for point in curve.planned):
        return ""
    used = [point.figures.teams for point in curve.planned]
    fewest = [fewest_teams(point.result) or 0 for point in curve.planned]
    if used == fewest:
        return say("The plans have {teams}. With its stations, none could do with fewer.", teams=_span(used, "teams"))
    return say(
        "The plans have {teams}. With their stations, they need at least {fewest}.",
        teams=_span(used, "teams"),
        fewest=_span(fewest, "teams"),
    )


def _trade(curve: Curve) -> str:
    if curve.trades_people:
        return _people_reached(curve)
    if not any(point.saving for point in curve.points):
        return _ranges(curve)
    return sentences(
        *(
            say(
                "From {fewer} to {more:stations}, the mean journey falls by {saving}.",
                fewer=a.figures.stations,
                more=b.figures.stations,
                saving=length(a.figures.journeys.mean - b.figures.journeys.mean, a.result.unit),
            )
            for a, b in _first_and_last(curve.frontier)
        )
    )


def _first_and_last(steps: Sequence[_Step]) -> list[tuple[_Step, _Step]]:
    pairs = list(pairwise(steps))
    return pairs if len(pairs) <= 2 else [pairs[0], pairs[-1]]


def _people_reached(curve: Curve) -> str:
    steps: list[Figures] = []
    for figures in sorted((point.figures for point in curve.planned), key=lambda each: (each.stations, -each.people)):
        if not steps or figures.people > steps[-1].people:
            steps.append(figures)
    served, demand = [point.figures.people for point in curve.planned], steps[0].demand
    text = say(
        "As {setting} changes, the plans serve {least} to {most:people} ({low:percent} to {high:percent}).",
        setting=curve.setting,
        least=min(served),
        most=max(served),
        low=min(served) / demand,
        high=max(served) / demand,
    )
    # Where teams, staff or the radius change too, the gain is not the stations' own.
    if curve.setting not in SAME_RULES or any(has_routes(point.result) for point in curve.planned):
        return text
    gains = [
        say_n(
            "From {fewer} to {more:stations}, the further one reaches {gain:people}.",
            "From {fewer} to {more:stations}, each further one reaches on average {gain:people}.",
            b.stations - a.stations,
            fewer=a.stations,
            more=b.stations,
            gain=(b.people - a.people) / (b.stations - a.stations),
        )
        for a, b in _first_and_last(steps)
    ]
    return sentences(text, *gains)


def _ranges(curve: Curve) -> str:
    if len(curve.planned) < 2:
        return say("Fewer than two of these scenarios have a plan, so there is nothing to trade.")
    figures = [point.figures for point in curve.planned]
    needs = [
        _span([each.stations for each in figures], "stations"),
        _span([each.physicians for each in figures], "staff"),
    ]
    if any(point.figures.teams and not has_routes(point.result) for point in curve.planned):
        needs.append(_span([each.teams for each in figures], "teams"))
    text = say("As {setting} changes, the plans need {needs}.", setting=curve.setting, needs=needs)
    units, means = {point.result.unit for point in curve.planned}, [f.journeys.mean for f in figures if f.travellers]
    if len(units) > 1 or not means:
        return text
    low, high = min(means), length(max(means), units.pop())
    if measure(low) == measure(max(means)):
        return sentences(text, say("The mean journey stays at {length}.", length=high))
    return sentences(text, say("The mean journey is {low:measure} to {high}.", low=low, high=high))


def _span(values: Sequence[int], noun: str) -> str:
    """Such as "35 to 350 stations", or "80 stations"."""
    most = counted(max(values), noun)
    return say("{first} to {last}", first=min(values), last=most) if min(values) < max(values) else most
