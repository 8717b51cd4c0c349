"""What a calendar means: who is done when, and what holds it back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from vaxloc.results import weeks
from vaxloc.results.costs import whole_cost
from vaxloc.results.figures import figures_of
from vaxloc.results.result import HeldBack, Result
from vaxloc.results.tables import NEARLY_ALL
from vaxloc.results.weeks import GroupFigures
from vaxloc.text import Message, headed, listing, say, say_n, sentences
from vaxloc.views.costs import cost_text
from vaxloc.views.needs import coverage_text, needs_text
from vaxloc.views.steady import saving_text
from vaxloc.views.under_way import changes_text, shifts
from vaxloc.views.week_words import EVERYONE, group_label, shift, when

HELD_BACK_LABELS = {
    HeldBack.SUPPLY: Message("Supply"),
    HeldBack.CAPACITY: Message("Capacity"),
    HeldBack.PHYSICIANS: Message("{Staff}"),
    HeldBack.SLACK: Message("Steady staff"),
    HeldBack.NOBODY_LEFT: Message("Nobody left"),
}


@dataclass(frozen=True)
class Finish:
    """When a group's target has had its first dose, or how far the group gets."""

    group: str
    value: str
    notes: list[str]
    is_missed: bool
    change: str = ""  # against the first scenario, or else the earlier calendar


def _is_nearly_all(given: int, willing: int) -> bool:
    return 100 * given > NEARLY_ALL * willing


def _progress(result: Result, groups: Sequence[GroupFigures]) -> str:
    """Of one group, or of all together."""
    willing, target = sum(each.willing for each in groups), result.settings.target
    if not willing:
        return say("There is nobody to vaccinate.")
    if not all(each.reached or not each.willing for each in groups):
        return _shortfall(result, groups)
    reached = when(result, max(each.reached or 0 for each in groups))
    values = {"target": target, "willing": willing, "reached": reached}
    if not weeks.has_second_doses(result):
        return _vaccinated_by(groups, values)
    if target == 100:
        first = say_n(
            "The {n} willing person has a first dose by {reached}.",
            "All {n} willing people have a first dose by {reached}.",
            willing,
            **values,
        )
    elif len(groups) > 1:
        first = say("{target:points} of the willing in every group have a first dose by {reached}.", **values)
    else:
        first = say("{target:points} of the {willing:people} who are willing have a first dose by {reached}.", **values)
    if not all(each.finished or not each.willing for each in groups):
        return sentences(first, say("Not all of them get their second dose."))
    finished = when(result, max(each.finished or 0 for each in groups))
    return sentences(first, say("They are fully vaccinated by {finished}.", finished=finished))


def _vaccinated_by(groups: Sequence[GroupFigures], values: dict[str, Any]) -> str:
    if values["target"] == 100:
        return say_n(
            "The {n} willing person is vaccinated by {reached}.",
            "All {n} willing people are vaccinated by {reached}.",
            values["willing"],
            **values,
        )
    if len(groups) > 1:
        return say("{target:points} of the willing in every group are vaccinated by {reached}.", **values)
    return say("{target:points} of the {willing:people} who are willing are vaccinated by {reached}.", **values)


def _last_week(result: Result, groups: Sequence[GroupFigures]) -> int:
    """Of the Weeks or, where only those without a station are left, of the first doses."""
    so_far = weeks.first_doses_so_far(result)[[group.name for group in groups]].sum(axis=1)
    if so_far.any() and all(group.without_dose == group.without_station for group in groups):
        return int(so_far.to_numpy().argmax()) + 1
    return max(result.settings.weeks or 0, result.settings.first_week - 1)


def _shortfall(result: Result, groups: Sequence[GroupFigures]) -> str:
    willing, given = sum(each.willing for each in groups), sum(each.first_doses for each in groups)
    values = {"willing": willing, "left": willing - given, "end": when(result, _last_week(result, groups))}
    is_nearly_all, has_second = _is_nearly_all(given, willing), weeks.has_second_doses(result)
    if is_nearly_all and not has_second:
        text = say("All but {left} of the {willing} willing people are vaccinated by {end}.", **values)
    elif not has_second:
        text = say_n(
            "{n} of {willing} willing people ({share:percent}) is vaccinated by {end}. That leaves {left:people} "
            "without a dose.",
            "{n} of {willing} willing people ({share:percent}) are vaccinated by {end}. That leaves {left:people} "
            "without a dose.",
            given,
            share=given / willing,
            **values,
        )
    elif is_nearly_all:
        text = say("All but {left} of the {willing} willing people have a first dose by {end}.", **values)
    else:
        text = say_n(
            "{n} of {willing} willing people ({share:percent}) has a first dose by {end}. That leaves {left:people} "
            "without a dose.",
            "{n} of {willing} willing people ({share:percent}) have a first dose by {end}. That leaves {left:people} "
            "without a dose.",
            given,
            share=given / willing,
            **values,
        )
    if not (stranded := sum(each.without_station for each in groups)):
        return text
    if stranded == willing - given:
        return sentences(text, say("They have no station to go to."))
    return sentences(
        text, say_n("{n} of them has no station to go to.", "{n} of them have no station to go to.", stranded)
    )


def group_sentences(result: Result) -> list[str]:
    lines = []
    for group in weeks.groups(result):
        text = _progress(result, [group])
        if nearly := _week_of_nearly_all(result, group):
            values = {"share": NEARLY_ALL, "when": when(result, nearly)}
            if weeks.has_second_doses(result):
                text = sentences(text, say("{share:points} have a first dose by {when}.", **values))
            else:
                text = sentences(text, say("{share:points} are vaccinated by {when}.", **values))
        lines.append(headed(group_label(group.name), text))
    return lines


def campaign_answer(result: Result) -> str:
    """When the first group is done, when all are, and what it costs. Before the start, what was worked out leads."""
    needs, cost, saving = needs_text(result), campaign_cost_text(result), saving_text(result)
    if result.settings.first_week > 1:
        return sentences(_when_done(result), changes_text(result), saving, cost)
    done = sentences(_when_done(result), saving, coverage_text(result))
    return sentences(needs, cost, done) if needs else sentences(done, cost)


def _when_done(result: Result) -> str:
    first, *others = groups = weeks.groups(result)
    text, name = _progress(result, groups), group_label(first.name)
    if not others:
        return text if first.name in EVERYONE else headed(name, text)
    if not first.reached or first.priority == others[0].priority:
        return text
    values, has_second = {"group": name, "reached": when(result, first.reached)}, weeks.has_second_doses(result)
    if result.settings.target == 100 and has_second:
        lead = say("The first group, {group}, has its first doses by {reached}.", **values)
    elif result.settings.target == 100:
        lead = say("The first group, {group}, is vaccinated by {reached}.", **values)
    elif has_second:
        lead = say("The first group, {group}, reaches its target of first doses by {reached}.", **values)
    else:
        lead = say("The first group, {group}, reaches its target by {reached}.", **values)
    return sentences(lead, text)


def campaign_cost_text(result: Result) -> str:
    return cost_text(result, whole_cost(result))


def gist(result: Result) -> str:
    """For a mail's subject."""
    groups, settings = weeks.groups(result), result.settings
    willing, given = sum(each.willing for each in groups), sum(each.first_doses for each in groups)
    if not willing or not all(group.finished or not group.willing for group in groups):
        share = given / max(willing, 1)
        if not weeks.has_second_doses(result):
            return say(
                "{share:percent} of the willing vaccinated after {weeks:weeks}", share=share, weeks=settings.weeks
            )
        return say(
            "{share:percent} of the willing with a first dose after {weeks:weeks}", share=share, weeks=settings.weeks
        )
    last = when(result, max(group.finished or 0 for group in groups))
    if weeks.has_second_doses(result):
        return say("{target:points} of the willing fully vaccinated by {last}", target=settings.target, last=last)
    return say("{target:points} of the willing vaccinated by {last}", target=settings.target, last=last)


def finish_heading(results: Sequence[Result]) -> str:
    targets = {result.settings.target for result in results}
    if not any(map(weeks.has_second_doses, results)):
        if len(targets) > 1:
            return say("By when the target share of the willing are vaccinated:")
        if targets == {100}:
            return say("By when all the willing are vaccinated:")
        return say("By when {target:points} of the willing are vaccinated:", target=min(targets))
    if len(targets) > 1:
        return say("By when the target share of the willing have had a first dose:")
    if targets == {100}:
        return say("By when all the willing have had a first dose:")
    return say("By when {target:points} of the willing have had a first dose:", target=min(targets))


def finish_label(result: Result, group: GroupFigures) -> str:
    """A few words for a table cell."""
    if not group.willing:
        return say("nobody")
    if group.reached:
        return when(result, group.reached, short=True)
    if _is_nearly_all(group.first_doses, group.willing):
        return say("all but {left}", left=group.without_dose)
    return say("only {share:percent}", share=group.share) if group.first_doses else say("no dose")


def completion_label(result: Result, group: GroupFigures) -> str:
    if not group.willing:
        return say("nobody")
    return when(result, group.finished, short=True) if group.finished else say("not reached")


def finishes(result: Result, first: Result | None = None) -> list[Finish]:
    """Each group's, with the change against the calendar of `first`, or else against its own earlier one."""
    before = {group.name: group.reached for group in weeks.groups(first)} if first else {}
    found, since = [], shifts(result) if first in (None, result) else {}
    for group in weeks.groups(result):
        is_missed = bool(group.willing) and not group.reached and not _is_nearly_all(group.first_doses, group.willing)
        change = since.get(group.name, "")
        if first and first is not result and group.reached and (earlier := before.get(group.name)):
            change = _delay(first, earlier, result, group.reached)
        notes = _finish_notes(result, group, is_missed) if group.willing else []
        found.append(Finish(group_label(group.name), finish_label(result, group), notes, is_missed, change))
    return found


def _finish_notes(result: Result, group: GroupFigures, is_missed: bool) -> list[str]:
    notes = []
    if group.reached:
        if result.settings.start_date:
            notes.append(say("week {week}", week=group.reached))
        if not weeks.has_second_doses(result):
            notes.append(say("one visit each") if weeks.has_joined_vaccines(result) else say("one dose each"))
        elif not group.finished:
            notes.append(say("not all get their second dose"))
        elif group.finished > group.reached:
            notes.append(say("fully vaccinated by {finished}", finished=completion_label(result, group)))
        else:
            notes.append(say("fully vaccinated"))
    else:
        notes.append(say("by week {week}", week=_last_week(result, [group])))
    if is_missed and group.without_dose > group.without_station:
        notes.append(say("{left} without a dose", left=group.without_dose))
    if nearly := _week_of_nearly_all(result, group):
        notes.append(say("{share:points} by {when}", share=NEARLY_ALL, when=when(result, nearly, short=True)))
    if group.without_station:
        notes.append(say("{stranded} without a station", stranded=group.without_station))
    return notes


def _week_of_nearly_all(result: Result, group: GroupFigures) -> int | None:
    """Where the last few people alone set the date, or keep the group from having one."""
    last = group.reached or _last_week(result, [group])
    if not group.nearly or result.settings.target <= NEARLY_ALL or group.nearly + 1 >= last:
        return None
    return group.nearly


def _delay(first: Result, week_before: int, result: Result, week: int) -> str:
    old, new = weeks.last_day(first, week_before), weeks.last_day(result, week)
    days = (new - old).days if old and new else 7 * (week - week_before)
    return shift(days)


def _spans(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda entry: entry[1] - entry[0])]
    if len(runs) > 5:
        return say(
            "{count} of the weeks from {first} to {last}", count=len(numbers), first=numbers[0], last=numbers[-1]
        )
    parts: list[object] = []
    for run in runs:
        parts += [say("{first} to {last}", first=run[0], last=run[-1])] if len(run) > 2 else run
    return say_n("week {numbers}", "weeks {numbers}", len(numbers), numbers=listing(parts, len(parts)))


def limit_sentences(result: Result) -> list[str]:
    """What holds which weeks back, and what would help."""
    held, settings = weeks.weeks_held_back(result), result.settings
    full = listing(weeks.short_of_room(result)["Label"].tolist(), 3)
    lines = []
    for cause, numbers in held.items():
        span = _spans(numbers)
        if cause is HeldBack.SLACK:
            lines.append(say("Steady staff holds back {weeks}: to be done sooner, lower Calendar slack %.", weeks=span))
        elif cause is HeldBack.CAPACITY:
            lines.append(say("Capacity holds back {weeks}: that calls for more room at {full}.", weeks=span, full=full))
        elif cause is HeldBack.PHYSICIANS:
            most = settings.max_physicians
            lines.append(
                say("The limit of {most:staff} holds back {weeks}: that calls for more staff.", most=most, weeks=span)
            )
        elif settings.is_worked_out and settings.supply == 100:
            lines.append(say("The doses are spread over all the Weeks. To be done sooner, set fewer Weeks."))
        else:
            lines.append(say("Supply holds back {weeks}: that calls for more doses, or earlier ones.", weeks=span))
            if settings.second_doses == "hold back" and weeks.has_second_doses(result):
                lines[-1] = sentences(lines[-1], say("Each second dose is set aside when the first is given."))
    if full and HeldBack.CAPACITY not in held:
        lines.append(say("In some weeks people also wait for room at {full}.", full=full))
    if lines or settings.first_week == 1:
        return lines or [say("Nothing holds the campaign back: nobody who has a station waits beyond the first week.")]
    if settings.first_week > (settings.weeks or 0):
        return [say("The Weeks are over, so no more first doses are planned. To plan more, raise Weeks.")]
    return [say("Nothing holds the campaign back: nobody who has a station waits beyond the first week planned.")]


def staff_sentence(result: Result) -> str:
    """Keeps the physicians of the plan's one week from being taken for the campaign's."""
    week, most = weeks.busiest_week(result)
    chosen = say("The plan is made for a week of {doses:doses}.", doses=figures_of(result).demand)
    if weeks.has_joined_vaccines(result):
        chosen = say("The plan is made for a week of {people:people}.", people=figures_of(result).demand)
    if not most:
        return sentences(chosen, say("The calendar needs no {staff_member}."))
    return sentences(chosen, say("The calendar needs up to {most:staff}, first in week {week}.", most=most, week=week))
