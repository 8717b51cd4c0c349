"""A campaign that is planned again: where it stands, what has changed, and who is behind."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.results import weeks
from vaxloc.results.figures import texts
from vaxloc.results.findings import SHARED_TALLIES
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import EARLIER_CALENDAR, PROGRESS
from vaxloc.text import Few, say, say_n, sentences
from vaxloc.views.week_words import group_label, shift

_BEHIND = 0.02  # of a station's willing people
_MOST_NAMED = 3


def shifts(result: Result) -> dict[str, str]:
    """By group, how its finish differs from the earlier calendar's. Groups without a change are left out."""
    earlier, found = table_of(result, EARLIER_CALENDAR).set_index("Group"), {}
    for group in (each for each in weeks.groups(result) if each.name in earlier.index and each.willing):
        doses, week = earlier.loc[[group.name], ["First doses", "Target reached in week"]].to_numpy(float)[0]
        if group.reached and not np.isnan(week):
            found[group.name] = shift(7 * (group.reached - int(week)))
        elif group.reached:
            found[group.name] = say("now within the Weeks")
        elif not np.isnan(week):
            found[group.name] = say("no longer within the Weeks")
        elif more := int(group.first_doses - doses):
            found[group.name] = say("{n:people} more", n=more) if more > 0 else say("{n:people} fewer", n=-more)
    return {name: text for name, text in found.items() if text}


def changes_text(result: Result) -> str:
    earlier = table_of(result, EARLIER_CALENDAR)
    if not earlier["Group"].isin(result.by_group["Group"]).any():
        return ""
    week = int(earlier["Plan from week"].iloc[0])
    changes = [say("{group}, {change}", group=group_label(name), change=text) for name, text in shifts(result).items()]
    if not changes:
        return say("No group's finish has changed since the plan from week {week}.", week=week)
    return say("Changed since the plan from week {week}: {changes}.", week=week, changes="; ".join(changes))


def standing_text(result: Result) -> str:
    """The weeks that are over, and the second doses that they leave."""
    if not (over := result.settings.first_week - 1):
        return ""
    had, earlier = weeks.first_doses_so_far(result).iloc[over - 1].sum(), table_of(result, EARLIER_CALENDAR)
    if weeks.has_second_doses(result):
        fact = say("By the end of week {week}, first doses had gone to {had:people}.", week=over, had=had)
    else:
        fact = say("By the end of week {week}, the campaign had vaccinated {had:people}.", week=over, had=had)
    planned = None
    if len(earlier):
        values = {"week": int(earlier["Plan from week"].iloc[0]), "planned": earlier["Planned so far"].sum()}
        planned = say("The plan from week {week} had {planned:whole} by then.", **values)
    owed, overdue = (int(table_of(result, PROGRESS)[name].sum()) for name in ("Owed", "Overdue"))
    return sentences(
        fact,
        planned,
        say_n("{n} second dose is owed.", "{n} second doses are owed.", owed) if owed else None,
        say_n("Of those, {n} is overdue.", "Of those, {n} are overdue.", overdue) if overdue else None,
    )


def estimate_note(result: Result) -> str:
    return next((finding.text for finding in result.findings if finding.kind == SHARED_TALLIES), "")


def by_progress(result: Result) -> pd.DataFrame:
    """Progress with a Label, the furthest behind first."""
    table = table_of(result, PROGRESS)
    labels = np.where(texts(table["Station name"]) == "", texts(table["Station"]), texts(table["Station name"]))
    table = table.assign(Label=labels, Lag=table["Behind by"] / table["Willing"].clip(lower=1))
    return table.sort_values(["Lag", "Overdue"], ascending=False, kind="stable")


def behind_text(result: Result) -> str:
    """Nobody is named on the strength of doses that were mostly shared out."""
    table = by_progress(result)
    shared = sum(finding.people or 0 for finding in result.findings if finding.kind == SHARED_TALLIES)
    if len(table) < 2 or 2 * shared > table["First doses so far"].sum():
        return ""
    behind = table[table["Lag"] > _BEHIND]
    overdue = table[table["Overdue"] > 0].sort_values("Overdue", ascending=False, kind="stable")

    def named(rows: pd.DataFrame, column: str) -> Few:
        top = rows[["Label", column]].to_numpy()[:_MOST_NAMED]
        return Few([say("{station} ({count:whole})", station=label, count=n) for label, n in top], len(rows))

    first = say("No station is far behind the others.")
    if len(behind):
        first = say("Behind the others, with the people that each lacks: {names}.", names=named(behind, "Behind by"))
    second = say("Second doses are overdue at {names}.", names=named(overdue, "Overdue")) if len(overdue) else None
    return sentences(first, second)
