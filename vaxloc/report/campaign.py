"""What the report says about a scenario's calendar, and about those of several side by side."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from vaxloc.report import tables, timelines
from vaxloc.results import weeks
from vaxloc.results.costs import whole_cost
from vaxloc.results.figures import of_eligible
from vaxloc.results.result import Result
from vaxloc.text import counted, headed, say
from vaxloc.text.formats import money
from vaxloc.views import calendar_proof, calendars, steady, under_way
from vaxloc.views.calendars import Finish
from vaxloc.views.costs import cost_label
from vaxloc.views.needs import need_figures, weekly_doses
from vaxloc.views.week_words import group_label


class CalendarChapter:
    def __init__(self, result: Result, most_rows: int) -> None:
        self.result, self.most_rows = result, most_rows
        self.answer, self.lead_in = calendars.campaign_answer(result), calendars.finish_heading([result])
        self.finishes = calendars.finishes(result)
        self.status_label, self.status_text = (
            calendar_proof.calendar_label(result),
            calendar_proof.calendar_status(result),
        )
        self.tone = "good" if calendar_proof.is_calendar_close(result) else "plain"
        self.limits, self.staff_text = calendars.limit_sentences(result), calendars.staff_sentence(result)
        self.proofs, self.need_figures = calendar_proof.calendar_proofs(result), need_figures(result)
        self.standing, self.behind = under_way.standing_text(result), under_way.behind_text(result)
        self.estimate_note, self.prices = under_way.estimate_note(result), steady.price_sentences(result)

    @property
    def needs(self) -> list[str]:
        """The small print under its name, where calendars stand side by side."""
        notes = [
            counted(len(self.result.staffing), "stations"),
            say("Up to {most:staff}", most=weeks.busiest_week(self.result)[1]),
        ]
        if self.result.settings.is_worked_out:
            notes.insert(0, say("{doses:doses} a week", doses=weekly_doses(self.result)))
        if cost := whole_cost(self.result):
            notes.append(headed(cost_label(self.result, cost), money(cost.total)))
        return notes

    @cached_property
    def charts(self) -> list[timelines.Timeline]:
        drawn = (timelines.coverage, timelines.doses, timelines.physicians)
        return [timelines.with_today(chart, self.result) for draw in drawn if (chart := draw(self.result))]

    @cached_property
    def strip(self) -> timelines.Strip | None:
        return timelines.strip(self.result)

    @cached_property
    def groups(self) -> tables.TextTable | None:
        return tables.group_table(self.result) if len(self.finishes) > 1 else None

    @cached_property
    def areas(self) -> tables.TextTable | None:
        if of_eligible(self.result) is None:
            return None
        table = tables.eligible_table(self.result, max(self.most_rows, 100))
        return table if table.total > 1 else None

    @cached_property
    def progress(self) -> tables.TextTable | None:
        table = tables.progress_table(self.result, min(self.most_rows, 100))
        return table if table.total > 1 else None

    @cached_property
    def full_stations(self) -> tables.TextTable | None:
        table = tables.room_table(self.result, min(self.most_rows, 100))
        return table if table.total else None

    @cached_property
    def weeks(self) -> tables.TextTable:
        return tables.week_table(self.result)


class CalendarsCompared:
    def __init__(self, results: Sequence[Result]) -> None:
        self.results, self.lead_in = results, calendars.finish_heading(results)
        self.groups = list(dict.fromkeys(group_label(g.name) for each in results for g in weeks.groups(each)))

    @cached_property
    def chart(self) -> timelines.Timeline:
        return timelines.coverage_compared(self.results)

    def finishes(self, result: Result) -> list[Finish | None]:
        """One for each of `groups`."""
        own = {finish.group: finish for finish in calendars.finishes(result, self.results[0])}
        return [own.get(group) for group in self.groups]
