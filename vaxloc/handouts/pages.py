"""One scenario's handouts, from its result to their folder."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from vaxloc.base.errors import InputError, some
from vaxloc.handouts import folder
from vaxloc.handouts.details import Details, read_details
from vaxloc.handouts.public import directory
from vaxloc.handouts.stations import Handouts
from vaxloc.maps.backdrop import OSM_CREDIT
from vaxloc.maps.plans import Plan
from vaxloc.pages.templating import Renderer
from vaxloc.reading.cells import Grid, quoted
from vaxloc.reading.dates import MONTHS
from vaxloc.reading.names import fold, suggestion
from vaxloc.results.numbers import count, listing
from vaxloc.results.result import Result
from vaxloc.roads import Watcher
from vaxloc.views import attention, wording

_MOST_IN_ONE_FILE = 500  # stations; a browser cannot print many more at once


class Written(NamedTuple):
    summary: str
    notes: list[str]


def write_handouts(
    results: Sequence[Result],
    grids: Sequence[Grid],
    target: Path,
    *,
    scenario: str | None = None,
    stale: Sequence[str] = (),
    templates: Path | None = None,
    watch: Watcher = lambda step, share: None,
) -> Written:
    """`grids` are the input sheets as they stand now, and `stale` says if they no longer fit the results."""
    result = _chosen(results, scenario)
    details = read_details(grids, result)
    handouts = Handouts(Plan(result), details)
    folder.fill(target, _pages(Renderer(templates), handouts, details, len(results) > 1, stale, watch))
    whose = f"the scenario {quoted(result.name)}" if len(results) > 1 else "the plan"
    shown = f"shows your column{'s' * (len(details.public) > 1)} {listing(details.public, 12)}"
    summary = (
        f"Handouts for {whose}: {count(len(handouts), 'page')} for the staff, and one for the public, which "
        f"{shown if details.public else 'shows no column of your own, such as an address'}."
    )
    return Written(summary, [*stale, *details.notes, *_advice(handouts)])


def _advice(handouts: Handouts) -> Iterator[str]:
    result = handouts.result
    if handouts.cartographer.outline.problem:
        yield handouts.cartographer.outline.problem
    if result.settings.assignment == "manual" and len(result.joining):
        yield (
            f"The Manual plan lacks {count(len(result.joining), 'region')} that the calendar sends to the nearest open "
            "station. The handouts do the same."
        )
    if wording.period(result) == "period":
        yield 'The pages say "per period". For "per week" or "per day", fill in the setting Period and solve again.'


def _chosen(results: Sequence[Result], name: str | None) -> Result:
    names = [result.name for result in results]
    result = results[0] if name is None else next((each for each in results if fold(each.name) == fold(name)), None)
    if result is None:
        hint = suggestion(name or "", names) or f" It has {some([*map(quoted, names)], 8)}."
        raise InputError(f"The last run has no scenario {quoted(name)}.{hint}")
    if not (len(result.staffing) or len(result.visits)):
        lack = "opens no station" if result.has_plan else "has no plan"
        others = " Name another with --scenario, or put it first on Scenarios and solve again." * (len(results) > 1)
        raise InputError(f"The scenario {quoted(result.name)} {lack}, so there is nothing to hand out.{others}")
    return result


def _pages(
    render: Renderer, handouts: Handouts, details: Details, is_one_of_many: bool, stale: Sequence[str], watch: Watcher
) -> Iterator[tuple[str, str]]:
    result, today = handouts.result, datetime.date.today()
    settings = result.settings
    shared: dict[str, object] = {
        "date": f"{today.day} {MONTHS[today.month - 1]} {today.year}",
        "journeys": wording.what_journeys_are([result]),
        "credits": [*[f"Roads: {OSM_CREDIT}."] * bool(settings.roads_file), *filter(None, [settings.credit])],
    }
    places, stations = directory(handouts.plan, details)
    caveats = [*["The plan is being changed, so this page may be out of date."] * bool(stale), settings.caveat]
    public = {"title": details.title, "notes": [*filter(None, caveats)], "places": places, "stations": stations}
    yield folder.PUBLIC, render("handouts/public.html", **shared, **public)

    shared |= {
        "title": settings.title or "Vaccination plan",
        "scenario": result.name * is_one_of_many,
        "notes": [*stale, *attention.caveats([result])],
        "handouts": handouts,
    }
    listed, articles, in_one_file = [], [], 1 < len(handouts) <= _MOST_IN_ONE_FILE
    for number, handout in enumerate(handouts, 1):
        watch("Writing the stations' pages", number / len(handouts))
        article = render("handouts/station.html", **shared, station=handout)
        file = folder.station_file(number, handout.name)
        yield file, render("handouts/stations.html", **shared, name=handout.name, articles=[article])
        listed.append((file, handout.name, handout.state, handout.figures[:2], len(handout.catchment)))
        articles += [article] * in_one_file
    if in_one_file:
        yield folder.ALL_STATIONS, render("handouts/stations.html", **shared, name="All stations", articles=articles)
    links = {"public_file": folder.PUBLIC, "all_file": folder.ALL_STATIONS * in_one_file}
    yield folder.INDEX, render("handouts/index.html", **shared, **links, listed=listed, columns=details.public)
