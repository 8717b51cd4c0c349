"""Warnings about deliveries that are valid, and yet probably mean something else."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import cell_text, cell_texts, quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.reading.names import key, split_unit
from vaxloc.study.campaign.rows import Delivery
from vaxloc.study.schema import DELIVERIES
from vaxloc.text import Message, say, sentences

_LATE_START = 5  # a first delivery in this week or later
_FROM_THE_START = Message(
    "Week 1 is the campaign's first week, not the year's. For calendar weeks, type dates instead."
)
_SINGLE_DOSES = Message("Doses counts single doses, not vials or boxes.")
# A column of the planner's own, by its heading or by its cells, and what they should know if they have one.
_BY_HEADING = {
    "^(year|jahr)$": _FROM_THE_START,
    "^(until|to|end|last|bis)(week|woche|date)?$|^(numberof)?weeks$": Message("Each row is delivered once."),
    "^doses(per|a)(vial|box|pack|carton)|^(vial|pack)size$": _SINGLE_DOSES,
}
_BY_CELL = {
    "^(vials?|box(es)?|packs?|cartons?|trays?|courses?)$": _SINGLE_DOSES,
    "^(cancell?ed|withdrawn|storniert|abgesagt)$": Message("Every row is delivered, so delete any that is cancelled."),
}


def note_doubtful_deliveries(typed: Typed, deliveries: Sequence[Delivery], log: InputLog) -> None:
    _note_headings(typed, log)
    _note_calendar_weeks(typed, deliveries, log)
    # The planner's own columns count too: two lots of one size have two numbers.
    rows = ("\t".join(cell_texts(typed.table.grid.rows[row])).rstrip() for row in typed.table.rows)
    for position, cell in typed.repeats("Week", rows):
        if deliveries[position].doses:
            message = say(
                "This row repeats that of {cell}, and both count. If it is one delivery, delete one.", cell=cell
            )
            log.notes.append(typed.problem("Week", position, message, "twice"))


def _note_headings(typed: Typed, log: InputLog) -> None:
    table = typed.table
    doses, week = table.columns["Doses"], table.columns["Week"]
    if (per := table.qualifier(doses, DELIVERIES.column("Doses")).per) not in ("", "week"):
        message = say(
            "{heading} counts per {per}, but each row is read as one delivery, which arrives whole in its week.",
            heading=quoted(table.heading(doses)),
            per=per,
        )
        log.note(message, table.name, table.heading_cell(doses), "rate")
    if re.search(r"calendar|kalender|\b(iso|epi|kw|cw|year|months?|days?)\b", split_unit(table.heading(week))[1], re.I):
        problem = say(
            "A number under {heading} is read as a week of the campaign.", heading=quoted(table.heading(week))
        )
        log.note(sentences(problem, _FROM_THE_START), table.name, table.heading_cell(week), "Week")
    for at, heading in table.own_columns().items():
        cells = {key(cell_text(cell)) for cell in table.cells(at)} - {""}
        advice = [said for pattern, said in _BY_HEADING.items() if cells and re.search(pattern, key(heading))]
        advice += [said for pattern, said in _BY_CELL.items() if any(re.search(pattern, cell) for cell in cells)]
        if advice:
            problem = say("The column {heading} is not used.", heading=quoted(heading))
            log.note(sentences(problem, advice[0]), table.name, table.heading_cell(at), "unused column")


def _note_calendar_weeks(typed: Typed, deliveries: Sequence[Delivery], log: InputLog) -> None:
    weeks = [delivery.when for delivery in deliveries if isinstance(delivery.when, int)]
    if len(weeks) < len(deliveries):
        return
    new_years = [at for at, (before, week) in enumerate(pairwise(weeks), 1) if 48 <= before <= 53 and week <= 4]
    if min(weeks) >= _LATE_START:
        position, problem = weeks.index(min(weeks)), say("Nothing arrives before week {week}.", week=min(weeks))
    elif new_years and weeks[0] >= _LATE_START:
        position = new_years[0]
        problem = say(
            "Week {week} stands below week {before}, but is read as the earlier one.",
            week=weeks[position],
            before=weeks[position - 1],
        )
    else:
        return
    log.notes.append(typed.problem("Week", position, sentences(problem, _FROM_THE_START), "Week"))
