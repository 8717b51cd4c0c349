"""The stations that stop during a calendar or before it, and those that work though the plan does not have them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints
from vaxloc.planning.places import name, numbers
from vaxloc.planning.weeks.outset import Outset
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.result import MOBILE, Result, table_of
from vaxloc.results.tables import HANDOVERS
from vaxloc.text import Few, Message, Plural

_MOST_NAMED = 8


def handovers(outset: Outset, first: Ints, second: Ints) -> pd.DataFrame:
    """Those that leave anyone: people without a first dose, or with a second still to come."""
    campaign, sites, start = outset.campaign, outset.sites, outset.plan.settings.first_week
    places = np.vstack([np.arange(len(sites)), sites.place])
    names, rows = np.vstack([sites.frame[["ID", "Name"]].to_numpy(), ["", ""]]), []
    later_seconds = (campaign.second(first.sum(axis=2)) + second).sum(axis=2)
    for each in sites.handovers:
        week = each.week - start
        had = (places[week] == each.station) | (np.arange(len(sites)) == each.station)
        waiting = (campaign.willing[had].sum() - first[:week, had].sum()) * (week < campaign.weeks)
        owed = later_seconds[week:, had].sum() + (campaign.due_doses - second)[:, had].sum()
        if waiting or owed:
            chosen = "named" if each.is_named else "stand-in" if each.heir >= 0 else ""
            rows.append((*names[each.station], each.week, *names[each.heir], chosen, waiting, owed))
    return pd.DataFrame(rows, columns=list(HANDOVERS.headings))


def handover_findings(outset: Outset, result: Result) -> Iterator[Finding]:
    stations, rows = outset.sites.setup.stations, table_of(result, HANDOVERS)

    def called(station: str) -> Message | str:
        return name(stations, int(numbers(stations, pd.Series([station]))[0]))

    def few(ids: pd.Series[str]) -> Few:
        return Few([called(station) for station in ids.iloc[:_MOST_NAMED]], len(ids))

    if len(taken := rows[rows["Successor"] != ""]):
        moves = [
            Message("{station} to {heir} from week {week}", station=called(station), heir=called(heir), week=week)
            for station, heir, week in taken[["Station", "Successor", "From week"]].to_numpy()[:_MOST_NAMED]
        ]
        fact = Message("Second doses, and any people who still wait, pass from {moves}.", moves=Few(moves, len(taken)))
        chosen = None
        if len(unnamed := taken["Station"][taken["Chosen as"] == "stand-in"]):
            chosen = Message(
                "For {names}, that is the best stand-in. To choose, fill in Successor.", names=few(unnamed)
            )
        caveat = Message("The map and the journeys show only the first week planned.")
        is_later = (taken["From week"] > result.settings.first_week).any()
        people, ids = taken[["People", "Second doses"]].to_numpy().sum(), taken["Station"]
        yield Finding.of(
            "handover", Severity.WARNING, fact, chosen, caveat if is_later else None, people=people, stations=ids
        )
    if len(left := rows[rows["Successor"] == ""]):
        fact = Message(
            "No open station can take over from {names}. So nobody there starts a course that would end too late.",
            names=few(left["Station"]),
        )
        advice = Message("Name a Successor on Stations.")
        people = left[["People", "Second doses"]].to_numpy().sum()
        yield Finding.of("no successor", Severity.SERIOUS, fact, advice, people=people, stations=left["Station"])
    opens = outset.sites.frame.set_index("ID")["First"].reindex(taken["Successor"]).to_numpy(float)
    if len(gaps := taken[opens > taken["From week"].to_numpy(float)]):
        fact = Message(
            "The people of {names} have no station for some weeks, until their Successor's From week.",
            names=few(gaps["Station"]),
        )
        yield Finding.of("successor too late", Severity.SERIOUS, fact, stations=gaps["Station"])
    working = result.rota["Station"][result.rota["Doses"] > 0].drop_duplicates()
    if len(kept := working[~working.isin([MOBILE, *result.staffing["Station"], *rows["Successor"]])]):
        message = Plural(
            "{n} station is not in this plan, but still gives the second doses that it owes: {names}. To hand them "
            "over, give it an Until week.",
            "{n} stations are not in this plan, but still give the second doses that they owe: {names}. To hand them "
            "over, give each an Until week.",
            len(kept),
            names=few(kept),
        )
        yield Finding.of("kept for second doses", Severity.WARNING, message, stations=kept)
