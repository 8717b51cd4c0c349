"""What the report says about a scenario's calendar, and about those of several side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from vaxloc.report import tables, timelines
from vaxloc.results import weeks
from vaxloc.results.numbers import count
from vaxloc.results.result import Result
from vaxloc.results.weeks import GroupFigures
from vaxloc.text.formats import percent, plain, whole
from vaxloc.views import weeks_wording as wording


@dataclass(frozen=True)
class Finish:
    """When a group's target has had its first dose."""

    group: str
    value: str
    notes: list[str]
    is_missed: bool
    change: str = ""  # against the first scenario


def _finish(result: Result, group: GroupFigures, change: str = "") -> Finish:
    if group.reached and group.finished:
        last = wording.completion_label(result, group)
        notes = [f"week {group.reached}"] * bool(result.settings.start_date)
        fully = "fully vaccinated" + f" by {last}" * (group.finished > group.reached)
        notes.append(fully if weeks.has_second_doses(result) else "one dose each")
    else:
        notes = [f"by week {result.settings.weeks}"] * bool(group.willing)
    notes += filter(None, [wording.tail_text(result, group)])
    notes += [f"{whole(group.without_station)} without a station"] * bool(group.without_station)
    value, is_missed = wording.finish_label(result, group), bool(group.willing and not group.reached)
    return Finish(wording.group_label(group.name), value, notes, is_missed, change)


def _lead_in(results: Sequence[Result]) -> str:
    targets = {result.settings.target for result in results}
    share = "the target share of" if len(targets) > 1 else "all" if targets == {100} else f"{plain(min(targets))}% of"
    return f"By when {share} the willing have had a first dose"


class CalendarChapter:
    def __init__(self, result: Result, most_rows: int) -> None:
        self.result, self.most_rows = result, most_rows
        self.answer, self.lead_in = wording.campaign_answer(result), _lead_in([result])
        self.finishes = [_finish(result, group) for group in weeks.groups(result)]
        self.status_label, self.status_text = wording.calendar_label(result), wording.calendar_status(result)
        self.tone = "good" if wording.is_calendar_best(result) else "plain"
        self.limits, self.staff_text = wording.limit_sentences(result), wording.staff_sentence(result)
        self.most_physicians = f"up to {result.settings.staff.counted(weeks.busiest_week(result)[1])}"
        self.proofs = wording.waiting_proofs(result)

    @property
    def gist(self) -> str:
        """For a mail's subject."""
        groups = weeks.groups(self.result)
        willing, target = sum(group.willing for group in groups), self.result.settings.target
        if willing and all(group.finished or not group.willing for group in groups):
            last = max(group.finished or 0 for group in groups)
            whom = "the willing" if target == 100 else f"{plain(target)}% of the willing"
            done = "fully vaccinated" if weeks.has_second_doses(self.result) else "vaccinated"
            return f"{whom} {done} by {wording.day_text(self.result, last) or f'week {last}'}"
        share = percent(sum(group.first_doses for group in groups) / max(willing, 1))
        return f"{share} of the willing with a first dose after {count(self.result.settings.weeks or 0, 'week')}"

    @cached_property
    def charts(self) -> list[timelines.Timeline]:
        drawn = (timelines.coverage, timelines.doses, timelines.physicians)
        return [chart for draw in drawn if (chart := draw(self.result))]

    @cached_property
    def strip(self) -> timelines.Strip | None:
        return timelines.strip(self.result)

    @cached_property
    def groups(self) -> tables.Table | None:
        return tables.group_table(self.result) if len(self.finishes) > 1 else None

    @cached_property
    def full_stations(self) -> tables.Table | None:
        table = tables.room_table(self.result, min(self.most_rows, 100))
        return table if table.total else None

    @cached_property
    def weeks(self) -> tables.Table:
        return tables.week_table(self.result)


class CalendarsCompared:
    def __init__(self, results: Sequence[Result]) -> None:
        self.results, self.lead_in = results, _lead_in(results)
        self.groups = list(dict.fromkeys(wording.group_label(g.name) for each in results for g in weeks.groups(each)))

    @cached_property
    def chart(self) -> timelines.Timeline:
        return timelines.coverage_compared(self.results)

    def finishes(self, result: Result) -> list[Finish | None]:
        """One for each of `groups`."""
        first = self.results[0]
        before = {group.name: group for group in weeks.groups(first)} if result is not first else {}
        own = [_finish(result, g, wording.delay(first, before.get(g.name), result, g)) for g in weeks.groups(result)]
        return [*map({finish.group: finish for finish in own}.get, self.groups)]
