"""What Calendar slack % has saved, and at what price."""

from __future__ import annotations

import numpy as np

from vaxloc.results import weeks
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import WITHOUT_SLACK
from vaxloc.text import headed, say, say_n, sentences
from vaxloc.views.week_words import group_label, shift


def saving_text(result: Result) -> str:
    peaks, before = weeks.goal(result, weeks.PEAKS), weeks.goal(result, weeks.PEAKS_WITHOUT_SLACK)
    if not (peaks and before):
        return ""
    values = {"slack": result.settings.calendar_slack, "after": peaks.value, "before": before.value}
    if peaks.value < before.value:
        saving = say(
            "With a slack of {slack:points}, the stations' busiest weeks together need {after:staff} in place of "
            "{before:whole}.",
            **values,
        )
        return sentences(saving, _price(result))
    if peaks.proven:
        return say("A slack of {slack:points} saves no {staff_member} in the stations' busiest weeks.", **values)
    return say("With a slack of {slack:points}, no calendar with steadier staff was found in time.", **values)


def _days(days: float) -> str:
    return say_n("{n} day", "{n} days", round(days, 1))


def _price(result: Result) -> str:
    """Waiting ends with the Weeks, so those who are pushed beyond them are told apart."""
    table = table_of(result, WITHOUT_SLACK)
    people = result.by_group["Willing"].to_numpy() - result.by_group["Without a station"].to_numpy()
    if (over := result.settings.first_week - 1) > 0:
        people = np.maximum(people - weeks.first_doses_so_far(result).to_numpy()[over - 1], 0)
    days = float(table["Days"].to_numpy(float) @ people / max(people.sum(), 1))
    waiting = say("On average, people wait {days} longer.", days=_days(days)) if days >= 0.05 else None
    fewer = int(table["First doses"].sum() - result.by_group["First doses"].sum())
    left = (
        say("By week {week}, it reaches {n:people} fewer.", week=result.settings.weeks, n=fewer) if fewer > 0 else None
    )
    return sentences(waiting, left)


def price_sentences(result: Result) -> list[str]:
    """For each group that gives way."""
    lines, groups = [], {group.name: group for group in weeks.groups(result)}
    for name, doses, week, days in table_of(result, WITHOUT_SLACK).itertuples(index=False):
        group = groups[name]
        parts = [say("On average, they wait {days} longer.", days=_days(days))] if days >= 0.05 else []
        if group.reached and not np.isnan(week) and group.reached > week:
            parts.append(say("The target is reached {shift}.", shift=shift(7 * (group.reached - int(week)))))
        elif not group.reached and not np.isnan(week):
            parts.append(say("Without the slack, the target would be reached in week {week:whole}.", week=week))
        if (fewer := min(doses, group.willing) - group.first_doses) > 0:
            parts.append(say("The calendar reaches {n:people} fewer.", n=fewer))
        if parts:
            lines.append(headed(group_label(name), sentences(*parts)))
    return lines
