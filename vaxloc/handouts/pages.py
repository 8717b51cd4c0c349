"""One scenario's handouts, from its result to their folder."""

from __future__ import annotations

import datetime
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from vaxloc.base.errors import InputError
from vaxloc.handouts import folder
from vaxloc.handouts.details import read_details
from vaxloc.handouts.public import directory
from vaxloc.handouts.stations import Handouts
from vaxloc.handouts.teams import TeamHandouts
from vaxloc.maps.backdrop import OSM_CREDIT
from vaxloc.maps.plans import Plan
from vaxloc.pages.templating import Renderer
from vaxloc.reading.cells import Grid, quoted
from vaxloc.results.result import Result, result_named
from vaxloc.results.teams import has_routes, teams_used
from vaxloc.roads import Watcher
from vaxloc.text import listing, say, say_n, sentences
from vaxloc.views import attention
from vaxloc.views.assumptions import what_journeys_are

_MOST_IN_ONE_FILE = 500  # stations or teams; a browser cannot print many more at once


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
    is_one_of_many = len(results) > 1
    with result.settings.speaking():
        details = read_details(grids, result)
        handouts = Handouts(Plan(result), details)
        pages = _pages(Renderer(templates), handouts, is_one_of_many, stale, watch)
        folder.fill(target, pages, has_teams=has_routes(result))
        return Written(_summary(handouts, is_one_of_many), [*stale, *details.notes, *_advice(handouts)])


def _summary(handouts: Handouts, is_one_of_many: bool) -> str:
    teams = teams_used(handouts.result) if has_routes(handouts.result) else 0
    if is_one_of_many:
        pages = say_n(
            "Handouts for the scenario {name}: {n} page for the staff, and one for the public.",
            "Handouts for the scenario {name}: {n} pages for the staff, and one for the public.",
            len(handouts) + teams,
            name=quoted(handouts.result.name),
        )
    else:
        pages = say_n(
            "Handouts for the plan: {n} page for the staff, and one for the public.",
            "Handouts for the plan: {n} pages for the staff, and one for the public.",
            len(handouts) + teams,
        )
    if teams:
        own = say_n("The team has its own page.", "Each of the {n} teams has its own page.", teams)
        pages = sentences(pages, own)
    if not (columns := handouts.details.public):
        return sentences(pages, say("The public's page shows no column of your own, such as an address."))
    shown = say_n(
        "The public's page shows your column {columns}.",
        "The public's page shows your columns {columns}.",
        len(columns),
        columns=listing(columns, 12),
    )
    return sentences(pages, shown)


def _advice(handouts: Handouts) -> Iterator[str]:
    result = handouts.result
    if handouts.cartographer.outline.problem:
        yield handouts.cartographer.outline.problem
    if result.settings.assignment == "manual" and len(result.joining):
        yield say(
            "The Manual plan lacks {regions:regions} that the calendar sends to the nearest open station. The handouts "
            "do the same.",
            regions=len(result.joining),
        )
    if not (result.settings.period or result.settings.weeks):
        yield say(
            'The pages say "per period". For "per week" or "per day", fill in the setting Period and solve again.'
        )


def _chosen(results: Sequence[Result], name: str | None) -> Result:
    result = result_named(results, name)
    if len(result.staffing) or len(result.visits):
        return result
    if result.has_plan:
        lack = say("The scenario {name} opens no station, so there is nothing to hand out.", name=quoted(result.name))
    else:
        lack = say("The scenario {name} has no plan, so there is nothing to hand out.", name=quoted(result.name))
    advice = say("Name another with --scenario, or put it first on Scenarios and solve again.")
    raise InputError(sentences(lack, advice) if len(results) > 1 else lack)


def _pages(
    render: Renderer, handouts: Handouts, is_one_of_many: bool, stale: Sequence[str], watch: Watcher
) -> Iterator[tuple[str, str]]:
    result, details, settings = handouts.result, handouts.details, handouts.settings
    # Only the index is for the planner. The others' readers cannot solve again, and are not asked to.
    outdated = say("The plan is being changed, so this page may be out of date.") if stale else None
    roads = say("Roads: {credit}.", credit=OSM_CREDIT) if settings.roads_file else None
    shared: dict[str, object] = {
        "date": datetime.date.today(),
        "journeys": what_journeys_are([result]),
        "credits": [credit for credit in (roads, settings.credit) if credit],
        "notes": [note for note in (outdated, settings.caveat) if note],
    }
    places, stations = directory(handouts.plan, details)
    yield folder.PUBLIC, render("handouts/public.html", **shared, title=details.title, places=places, stations=stations)

    shared |= {
        "title": settings.title or say("Vaccination plan"),
        "scenario": result.name if is_one_of_many else "",
        "handouts": handouts,
    }
    listed, articles, in_one_file = [], [], 1 < len(handouts) <= _MOST_IN_ONE_FILE
    for number, handout in enumerate(handouts, 1):
        watch(say("Writing the stations' pages"), number / len(handouts))
        article = render("handouts/station.html", **shared, station=handout)
        file = folder.page_file(folder.STATIONS, number, handout.name)
        yield file, render("handouts/stations.html", **shared, name=handout.name, articles=[article])
        listed.append((file, handout.name, handout.state, handout.figures[:2], len(handout.catchment)))
        if in_one_file:
            articles.append(article)
    if in_one_file:
        page = render("handouts/stations.html", **shared, name=say("All stations"), articles=articles)
        yield folder.ALL_STATIONS, page
    of_teams: dict[str, object] = {"listed_teams": [], "all_teams_file": ""}
    if has_routes(result):
        of_teams = yield from _team_pages(render, shared, TeamHandouts(handouts), watch)
    shared["notes"] = [*stale, *attention.caveats([result])]
    links = {"public_file": folder.PUBLIC, "all_file": folder.ALL_STATIONS if in_one_file else ""}
    yield (
        folder.INDEX,
        render("handouts/index.html", **shared, **links, **of_teams, listed=listed, columns=details.public),
    )


def _team_pages(
    render: Renderer, shared: dict[str, object], teams: TeamHandouts, watch: Watcher
) -> Generator[tuple[str, str], None, dict[str, object]]:
    """Returns what the index says of them."""
    listed, articles, in_one_file = [], [], 1 < len(teams) <= _MOST_IN_ONE_FILE
    for number, team in enumerate(teams, 1):
        watch(say("Writing the teams' pages"), number / len(teams))
        article = render("handouts/team.html", **shared, teams=teams, team=team)
        file = folder.page_file(folder.TEAMS, number, team.name)
        yield file, render("handouts/stations.html", **shared, name=team.name, articles=[article])
        listed.append((file, team.name, team.base, team.figures[:2]))
        if in_one_file:
            articles.append(article)
    if in_one_file:
        yield folder.ALL_TEAMS, render("handouts/stations.html", **shared, name=say("All teams"), articles=articles)
    return {"listed_teams": listed, "all_teams_file": folder.ALL_TEAMS if in_one_file else ""}
