"""A station's staff and doses, week by week."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from vaxloc.results.result import MOBILE, Result, table_of
from vaxloc.results.tables import HANDOVERS, PROGRESS
from vaxloc.results.weeks import has_joined_vaccines, has_second_doses, last_day, left_waiting
from vaxloc.text import say, say_n, sentences
from vaxloc.text.formats import MISSING, day, whole
from vaxloc.views.week_words import group_label, week_begun


@dataclass(frozen=True)
class Rota:
    headings: list[str]  # of the figures, after the week
    sums: list[int]  # the positions of the figures that add up a vaccine's first and second doses
    rows: list[tuple[int, str, list[str], str]]  # the week, its first day, its figures, and who gets first doses
    totals: list[str]
    has_groups: bool
    group_heading: str
    doses: int
    most_staff: int
    span: str
    busiest: str
    notices: list[str]


class Rotas:
    def __init__(self, result: Result) -> None:
        self.result = result
        self._doses, self._weeks = (table.groupby("Station").indices for table in (result.doses_by_week, result.rota))
        self._vaccines = list(dict.fromkeys(result.doses_by_week["Vaccine"]))
        self._left = left_waiting(result).to_dict()
        self._handovers = table_of(result, HANDOVERS).to_dict("records")
        self._progress = {row["Station"]: row for row in table_of(result, PROGRESS).to_dict("records")}
        self._groups = result.by_group["Group"].tolist()

    def of(self, station: str) -> Rota | None:
        result = self.result
        if not result.has_calendar:
            return None
        doses = result.doses_by_week.iloc[self._doses.get(station, [])]
        rota = result.rota.iloc[self._weeks.get(station, [])].set_index("Week")
        working = rota.index[rota["Doses"] > 0].tolist()
        weeks = range(result.settings.first_week, max(working, default=0) + 1)
        staff = rota["Physicians"].reindex(weeks, fill_value=0)
        columns = list(self._columns(doses))
        if has_joined_vaccines(result):
            columns.insert(0, (say("People"), rota["Visits"], False))
        totals = [whole(given.sum()) for _, given, _ in columns]
        if station != MOBILE:
            columns.insert(0, (say("{Staff}"), staff, False))
            totals.insert(0, "")
        called = doses[doses["First doses"] > 0].groupby("Week")["Group"].agg(set).to_dict()
        rows = [
            (
                week,
                self._first_day(week),
                [whole(given[week]) if given.get(week) else MISSING for _, given, _ in columns],
                "; ".join(group_label(name) for name in self._groups if name in called.get(week, ())),
            )
            for week in weeks
        ]
        notices = [*self._of_handovers(station), *self._of_owed_doses(station)]
        if waiting := int(self._left.get(station, 0)):
            notices.append(
                say_n(
                    "After week {week}, {n} person here will still be without a dose.",
                    "After week {week}, {n} people here will still be without a dose.",
                    waiting,
                    week=result.settings.weeks,
                )
            )
        return Rota(
            [heading for heading, _, _ in columns],
            [at for at, (_, _, is_sum) in enumerate(columns) if is_sum],
            rows,
            totals,
            len(self._groups) > 1,
            say("First doses go to") if has_second_doses(result) else say("Doses go to"),
            int(rota["Doses"].sum()),
            int(staff.max()) if working else 0,
            _span(working),
            say("needed first in week {week}", week=staff.idxmax()) if working else "",
            notices,
        )

    def _of_handovers(self, station: str) -> Iterator[str]:
        for row in self._handovers:
            since = week_begun(self.result, row["From week"])
            giver, taker = row["Station name"] or row["Station"], row["Successor name"] or row["Successor"]
            if row["Successor"] == station and not row["People"]:
                yield say("From {since}, the second doses of {giver} are given here.", since=since, giver=giver)
            elif row["Successor"] == station:
                yield say(
                    "From {since}, the people of {giver} come here, also for any second dose.", since=since, giver=giver
                )
            elif row["Station"] == station and taker:
                yield say(
                    "From {since}, this station's people go to {taker}, also for any second dose.",
                    since=since,
                    taker=taker,
                )
            elif row["Station"] == station:
                yield say("From {since}, this station is closed, and no other takes over.", since=since)

    def _of_owed_doses(self, station: str) -> Iterator[str]:
        if (row := self._progress.get(station)) and row["Owed"]:
            owed = say_n(
                "{n} second dose is owed from earlier weeks.",
                "{n} second doses are owed from earlier weeks.",
                row["Owed"],
            )
            overdue = say_n("Of those, {n} is overdue.", "Of those, {n} are overdue.", row["Overdue"])
            yield sentences(owed, overdue if row["Overdue"] else None)

    def _first_day(self, week: int) -> str:
        last = last_day(self.result, week)
        return day(last - datetime.timedelta(days=6), "medium") if last else ""

    def _columns(self, doses: pd.DataFrame) -> Iterator[tuple[str, pd.Series[int], bool]]:
        """A heading, the doses by week, and whether they are a sum. Each vaccine is apart, as it is delivered."""
        for vaccine in self._vaccines:
            weekly = doses[doses["Vaccine"] == vaccine].groupby("Week")[["First doses", "Second doses"]].sum()
            both = weekly.sum(axis=1)
            if len(self._vaccines) == 1:
                in_all, first, second = say("Doses"), say("First doses"), say("Second doses")
            else:
                in_all = say("{vaccine}, all doses", vaccine=vaccine)
                first = say("{vaccine}, first doses", vaccine=vaccine)
                second = say("{vaccine}, second doses", vaccine=vaccine)
            if both.any():
                yield in_all, both, True
            if weekly["Second doses"].any():
                yield first, weekly["First doses"], False
                yield second, weekly["Second doses"], False


def _span(weeks: list[int]) -> str:
    if len(weeks) > 1:
        return say("weeks {first} to {last}", first=weeks[0], last=weeks[-1])
    return say("week {week}", week=weeks[0]) if weeks else ""
