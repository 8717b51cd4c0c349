"""What a calendar means, in plain words that claim no more than was proven."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from itertools import groupby

from vaxloc.reading.dates import MONTHS
from vaxloc.results import weeks
from vaxloc.results.figures import headline
from vaxloc.results.numbers import count, listing
from vaxloc.results.result import NEARLY_ALL, HeldBack, ObjectiveResult, Result
from vaxloc.results.weeks import GroupFigures
from vaxloc.text.formats import percent, percent_at_most, plain, whole
from vaxloc.views.wording import MEANINGLESS_GAP, gap, is_best


def day_text(result: Result, week: int, *, short: bool = False, first: bool = False) -> str:
    """The week's last or first day, or nothing without a Start date. In English, whatever the computer's language."""
    day = weeks.last_day(result, week)
    day = day and day - datetime.timedelta(days=6 * first)
    return f"{day.day} {MONTHS[day.month - 1][: 3 if short else None]} {day.year}" if day else ""


def when(result: Result, week: int) -> str:
    return day_text(result, week) or f"week {week}"


def group_label(name: str) -> str:
    return "Everyone" if name in ("Population", "Demand") else name


def _finish(result: Result, reached: int, finished: int, is_one: bool = False) -> str:
    has, is_ = ("has", "is") if is_one else ("have", "are")
    if not weeks.has_second_doses(result):
        return f"{is_} vaccinated by {when(result, reached)}, with one dose{' each' * (not is_one)}"
    if reached == finished:
        return f"{is_} fully vaccinated by {when(result, reached)}"
    return f"{has} a first dose by {when(result, reached)}, and {is_} fully vaccinated by {when(result, finished)}"


def _progress(result: Result, groups: Sequence[GroupFigures]) -> str:
    """Of one group, or of all together."""
    willing, given = sum(each.willing for each in groups), sum(each.first_doses for each in groups)
    whom, target = count(willing, "willing person", "willing people"), result.settings.target
    if not willing:
        return "there is nobody to vaccinate"
    if all(each.reached or not each.willing for each in groups):
        done = max(each.reached or 0 for each in groups), max(each.finished or 0 for each in groups)
        if target == 100:
            return f"{'the' if willing == 1 else 'all'} {whom} {_finish(result, *done, willing == 1)}"
        among = "willing in every group" if len(groups) > 1 else whom
        return f"{plain(target)}% of the {among} {_finish(result, *done)}"
    end, stranded = when(result, result.settings.weeks or 0), sum(each.without_station for each in groups)
    text = f"{whole(given)} of {whom} ({percent(given / willing)}) {_have(given)} a first dose by {end}"
    return text + f"; {whole(stranded)} {_have(stranded)} no station to go to" * bool(stranded)


def _have(people: int) -> str:
    return "has" if people == 1 else "have"


def group_sentences(result: Result) -> list[str]:
    tails = {group: tail_text(result, group) for group in weeks.groups(result)}
    return [
        f"{group_label(group.name)}: {_progress(result, [group])}{f' (first doses for {tail})' * bool(tail)}."
        for group, tail in tails.items()
    ]


def campaign_answer(result: Result) -> str:
    """When the first group is done, and when all are."""
    first, *others = groups = weeks.groups(result)
    overall, name = _progress(result, groups), group_label(first.name)
    if not others and name != "Everyone":
        return f"In the group {name}, {overall}."
    overall = f"{overall[0].upper()}{overall[1:]}."
    if not (others and first.reached and first.priority < others[0].priority):
        return overall
    done = "has its first doses" if result.settings.target == 100 else "reaches its target of first doses"
    return f"The first group, {name}, {done} by {when(result, first.reached)}. {overall}"


def finish_label(result: Result, group: GroupFigures) -> str:
    """A few words for a table cell: by when the target has its first dose, or how far the group gets."""
    if group.reached:
        return _week_label(result, group.reached)
    return f"only {percent(group.share)}" if group.willing else "nobody"


def completion_label(result: Result, group: GroupFigures) -> str:
    return _week_label(result, group.finished) if group.finished else "not reached" if group.willing else "nobody"


def tail_text(result: Result, group: GroupFigures) -> str:
    """Where the last few people alone set the date, or keep the group from having one."""
    if not group.nearly or result.settings.target <= NEARLY_ALL or group.nearly + 1 >= (group.reached or math.inf):
        return ""
    return f"{NEARLY_ALL}% by {_week_label(result, group.nearly)}"


def _week_label(result: Result, week: int) -> str:
    return day_text(result, week, short=True) or f"week {week}"


def delay(first: Result, before: GroupFigures | None, result: Result, group: GroupFigures) -> str:
    """Such as "3 weeks later", where the group reaches its target in both scenarios."""
    if not (before and before.reached and group.reached):
        return ""
    old, new = weeks.last_day(first, before.reached), weeks.last_day(result, group.reached)
    days = (new - old).days if old and new else 7 * (group.reached - before.reached)
    span = count(abs(days), "day") if days % 7 else count(abs(days) // 7, "week")
    return f"{span} {'later' if days > 0 else 'earlier'}" if days else ""


def _spans(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda entry: entry[1] - entry[0])]
    if len(runs) > 5:
        return f"{len(numbers)} of the weeks from {numbers[0]} to {numbers[-1]}"
    parts = [part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run))]
    return f"week{'s' * (len(numbers) > 1)} {listing(parts, len(parts))}"


def limit_sentences(result: Result) -> list[str]:
    """What holds which weeks back, and what would help."""
    held, full = weeks.weeks_held_back(result), weeks.short_of_room(result)["Label"].tolist()
    where = (
        f"at {listing(full)}" if len(full) <= 3 else f"at {whole(len(full))} stations, above all {listing(full[:3])}"
    )
    reserve = ", with each second dose set aside" * _sets_aside(result)
    texts = {
        HeldBack.SUPPLY: ("Supply", f"{reserve}: that calls for more doses, or earlier ones"),
        HeldBack.CAPACITY: ("Capacity", f": that calls for more room {where}"),
        HeldBack.PHYSICIANS: (
            f"Max {result.settings.staff.many} ({whole(result.settings.max_physicians)})",
            ": that calls for more staff",
        ),
    }
    sentences = [f"{texts[cause][0]} holds back {_spans(numbers)}{texts[cause][1]}." for cause, numbers in held.items()]
    if full and HeldBack.CAPACITY not in held:
        sentences.append(f"In some weeks people also wait for room {where}.")
    return sentences or ["Nothing holds the campaign back: nobody who has a station waits beyond the first week."]


def _sets_aside(result: Result) -> bool:
    return result.settings.second_doses == "hold back" and weeks.has_second_doses(result)


def staff_sentence(result: Result) -> str:
    """Keeps the physicians of the plan's one week from being taken for the campaign's."""
    week, physicians = weeks.busiest_week(result)
    staff = result.settings.staff
    most = f"up to {staff.counted(physicians)}, first in week {week}" if physicians else f"no {staff.one}"
    return (
        f"The stations were chosen for a week of {count(headline(result).demand, 'dose')}. The calendar needs {most}."
    )


def is_calendar_best(result: Result) -> bool:
    return all(is_best(each, 0) for each in result.waiting)


def _proof(waiting: ObjectiveResult) -> str:
    share = gap(waiting)
    if is_best(waiting, 0):
        return "proven least"
    if share is None or share > MEANINGLESS_GAP:
        return "how far from the least possible is unknown"
    return f"no calendar has more than {percent_at_most(share)} less"


def waiting_proofs(result: Result) -> list[tuple[str, str, str]]:
    """Each priority, its waiting, and what is proven about it."""
    return [(each.name.capitalize(), count(each.value, "person-week"), _proof(each)) for each in result.waiting]


def calendar_label(result: Result) -> str:
    shares = [gap(each) for each in result.waiting]
    if is_calendar_best(result):
        return "Calendar proven best"
    if any(share is None or share > MEANINGLESS_GAP for share in shares):
        return "Calendar not proven best"
    return f"Calendar within {percent_at_most(max(share or 0 for share in shares))}"


def calendar_status(result: Result) -> str:
    order = ", priority by priority" * (len(result.waiting) > 1)
    if is_calendar_best(result):
        return f"With these stations, no calendar that keeps the rules has less waiting for a first dose{order}."
    proofs = waiting_proofs(result)
    if len(proofs) == 1:
        return f"The calendar keeps every rule. Its waiting, with these stations: {proofs[0][2]}."
    parts = "; ".join(f"{label.lower()}, {proof}" for label, _, proof in proofs)
    return f"The calendar keeps every rule. Its waiting, with these stations and given the earlier priorities: {parts}."
