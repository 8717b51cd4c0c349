"""What had to be assumed about Doses given, and what becomes of the second doses that it leaves owed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vaxloc.base.arrays import Ints, most_first
from vaxloc.planning.places import few, ids
from vaxloc.planning.weeks.outset import Outset
from vaxloc.results.findings import SHARED_TALLIES, Audience, Finding, Severity
from vaxloc.text import Few, Message, Plural


def past_findings(outset: Outset, second: Ints) -> Iterator[Finding]:
    """`second` has the owed doses, by planned week, site and vaccine."""
    yield from _missing_weeks(outset)
    if len(outset.given):
        yield from _shared_out(outset)
        yield from _beyond_the_willing(outset)
        yield from _unmatched(outset)
        yield from _late(outset, second)


def _names(outset: Outset, rows: Ints) -> Few:
    frame = outset.sites.frame
    return few(rows, lambda row: frame["Name"].iloc[row] or frame["ID"].iloc[row])


def _missing_weeks(outset: Outset) -> Iterator[Finding]:
    if missing := sorted(set(range(1, outset.plan.settings.first_week)) - set(outset.given["Week"])):
        message = Plural(
            "Doses given has no row for week {weeks}, so the calendar assumes that no dose was given then.",
            "Doses given has no row for weeks {weeks}, so the calendar assumes that no dose was given then.",
            len(missing),
            weeks=Few(missing[:8], len(missing)),
        )
        advice = Message("Add the doses, or a row with 0.")
        yield Finding.of("weeks without tallies", Severity.WARNING, message, advice)


def _shared_out(outset: Outset) -> Iterator[Finding]:
    given = outset.given
    if len(outset.sites) > 1 and (doses := given["First doses"][given["Station"] == ""].sum()):
        message = Message(
            "{share:percent} of the first doses so far have no station. They are shared by the stations' willing "
            "people, so each station's progress and owed doses are estimates.",
            share=doses / given["First doses"].sum(),
        )
        yield Finding.of(SHARED_TALLIES, Severity.NOTE, message, people=doses)
    if len({group.name for group in outset.groups}) > 1 and (doses := given["First doses"][given["Group"] == ""].sum()):
        message = Message(
            "{share:percent} of the first doses so far have no group. They count by priority, so the first groups may "
            "be less far along than shown.",
            share=doses / given["First doses"].sum(),
        )
        yield Finding.of("tallies without group", Severity.WARNING, message, people=doses)


def _beyond_the_willing(outset: Outset) -> Iterator[Finding]:
    history = outset.history
    if len(rows := most_first(history.passed_on)):
        message = Message(
            "More first doses were given at {names} than there are willing people. The extra {doses:whole} count for "
            "the people of the nearest other stations.",
            names=_names(outset, rows),
            doses=history.passed_on.sum(),
        )
        stations = ids(outset.sites.frame, rows)
        yield Finding.of("doses passed on", Severity.NOTE, message, people=history.passed_on.sum(), stations=stations)
    if len(groups := most_first(history.beyond)):
        message = Message(
            "Doses given has {people:people} more than are willing in {groups}. So nobody there is planned a first "
            "dose, though some may still want one. Check the doses, or raise the share who are willing.",
            people=history.beyond.sum(),
            groups=list(dict.fromkeys(outset.groups[group].name for group in groups.tolist())),
        )
        yield Finding.of("more than willing", Severity.WARNING, message, people=history.beyond.sum())


def _unmatched(outset: Outset) -> Iterator[Finding]:
    if not (doses := (unmatched := outset.history.unmatched).sum()):
        return
    fact = Plural(
        "{n} second dose on Doses given has no first dose of its station, group and vaccine.",
        "{n} second doses on Doses given have no first dose of their station, group and vaccine.",
        doses,
    )
    rows = most_first(unmatched[:-1])
    where = Message("That is at {names}.", names=_names(outset, rows)) if len(rows) else None
    advice = Message(
        "If the first was given elsewhere, its second still counts as owed there. Move it to that station."
    )
    stations = ids(outset.sites.frame, rows)
    yield Finding.of(
        "unmatched second doses",
        Severity.WARNING,
        fact,
        where,
        advice if outset.history.owed.any() else None,
        people=doses,
        stations=stations,
        audience=Audience.PLANNER,
    )


def _late(outset: Outset, second: Ints) -> Iterator[Finding]:
    campaign, start = outset.campaign, outset.plan.settings.first_week
    backlog = (campaign.due_doses - second).cumsum(axis=0)
    if not (late := np.minimum(backlog, campaign.due_doses).sum()):
        return
    last, never = start + int(np.flatnonzero(backlog.any(axis=(1, 2))).max()), backlog[-1].sum()
    fact = Plural(
        "{n} owed second dose cannot be given as soon as it is due.",
        "{n} owed second doses cannot be given as soon as they are due.",
        late,
    )
    if never:
        end = Message("Of these, {never:whole} are not given by week {week}.", never=never, week=last)
    else:
        end = Message("The last are given in week {week}.", week=last + 1)
    stocks = len(outset.stocks)
    spare = campaign.usable_in_containers - second.sum(axis=1).cumsum(axis=0)[:, :stocks]
    # What is left in open containers is of no use elsewhere.
    is_out = spare <= np.array([(stock.containers.yields != 1) * stock.size for stock in outset.stocks]) * len(
        outset.sites
    )
    is_late, causes = backlog[:, :, :stocks] > 0, []
    if len(lacking := np.flatnonzero((is_late.any(axis=1) & is_out).any(axis=0))):
        causes.append(Message("There is too little {names}.", names=[outset.rows.names[at] for at in lacking.tolist()]))
    rows = most_first(campaign.at_places((backlog[:, :, :stocks] * ~is_out[:, None]).sum(axis=2)).sum(axis=0))
    if len(rows):
        causes.append(Message("There is too little room or staff at {names}.", names=_names(outset, rows)))
    stations = ids(outset.sites.frame, rows)
    yield Finding.of("second doses late", Severity.SERIOUS, fact, end, *causes, people=late, stations=stations)
