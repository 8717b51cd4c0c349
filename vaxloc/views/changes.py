"""What changes against the plan that was in force."""

from __future__ import annotations

import pandas as pd

from vaxloc.results.figures import display_names
from vaxloc.results.result import Change, Result
from vaxloc.text import listing, say, say_n, sentences

_MOST_NAMED = 5  # stations


def changes_of(result: Result, change: Change) -> pd.DataFrame:
    """The most people first."""
    rows: pd.DataFrame = result.changes[result.changes["Change"] == change.value]
    return rows.sort_values("People", ascending=False, kind="stable")


def station_names(result: Result) -> dict[str, str]:
    """By ID; also of those that close, which the scenario may no longer offer."""
    closing = changes_of(result, Change.CLOSES)[["Station", "Station name"]].set_axis(["ID", "Name"], axis=1)
    known = pd.concat([result.stations[["ID", "Name"]].astype(object), closing.astype(object)]).drop_duplicates("ID")
    return dict(zip(known["ID"], display_names(known["ID"], known["Name"]), strict=True))


def changes_text(result: Result) -> str:
    if not result.has_current_plan:
        return ""
    if not len(result.changes):
        return say("Against the plan that was in force, no station opens or closes, and nobody gets another station.")
    names = station_names(result)
    opening, closing = (
        [names[station] for station in changes_of(result, change)["Station"]]
        for change in (Change.OPENS, Change.CLOSES)
    )
    parts = []
    if opening:
        listed = listing(opening, _MOST_NAMED)
        parts.append(say_n("{n} station opens ({names})", "{n} stations open ({names})", len(opening), names=listed))
    if closing:
        listed = listing(closing, _MOST_NAMED)
        parts.append(say_n("{n} station closes ({names})", "{n} stations close ({names})", len(closing), names=listed))
    stations = say(
        "Against the plan that was in force, {changes}.", changes=parts or [say("the stations stay the same")]
    )
    return sentences(stations, moves_text(result))


def moves_text(result: Result) -> str:
    moves = changes_of(result, Change.MOVES)
    if not len(moves):
        return say("Nobody gets another station.")
    return say_n(
        "{n} person ({share:percent} of those who travel) in {regions:regions} gets another station.",
        "{n} people ({share:percent} of those who travel) in {regions:regions} get another station.",
        moves["People"].sum(),
        share=moves["People"].sum() / result.assignments["People"].sum(),
        regions=moves["Region"].nunique(),
    )
