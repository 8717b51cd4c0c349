"""Two pages for a board, as a Word document to edit. Lists and long texts are cut, so that they stay two."""

from __future__ import annotations

from collections.abc import Sequence

from vaxloc.maps.picture import map_png
from vaxloc.report.content import Report
from vaxloc.report.document import AMBER, GREY, Writer
from vaxloc.report.tables import TextTable
from vaxloc.results.costs import whole_cost
from vaxloc.results.result import Result, speaking_of
from vaxloc.text import headed, say, sentences
from vaxloc.text.formats import day, money
from vaxloc.text.tidying import shortened
from vaxloc.version import __version__
from vaxloc.views import needs
from vaxloc.views.assumptions import what_journeys_are
from vaxloc.views.changes import changes_text
from vaxloc.views.comparison import changed_stations

_MOST_ROWS = 5
_MOST_WARNINGS = 3
_LAST_PART = 5.5  # cm that are kept for what follows the alternatives


def brief_document(results: Sequence[Result], notes: Sequence[str] = ()) -> bytes:
    """The proposal is the scenario that the report leads with."""
    with speaking_of(results):
        report, writer = Report(results, notes), Writer()
        _proposal(report, writer)
        _who_is_worse_off(report, writer)
        _alternatives(report, writer)
        _small_print(report, writer)
        return writer.saved(report.title)


def _proposal(report: Report, writer: Writer) -> None:
    lead, result = report.lead, report.lead.result
    writer.heading(shortened(report.title, 90), level=0)
    writer.text(day(report.date, "long"), colour=GREY)
    if report.notes:
        writer.text(_cut(sentences(*report.notes), 400), colour=AMBER)
    writer.heading(say("The proposal"))
    writer.text(_cut(sentences(report.answer, *result.reasons), 900))
    if not lead.figures.people:
        return
    writer.text(shortened(lead.open_stations, 250))
    writer.heading(say("What it needs and costs"))
    figures = needs.need_figures(result) if result.has_calendar else lead.key_figures
    values = [f"{each.value} {each.unit}".strip() for each in figures]
    writer.table([[each.label for each in figures], values, [each.note for each in figures]], has_labels=False)
    if cost := whole_cost(result):
        parts = [
            say("{amount} for opening", amount=money(cost.opening)) if cost.opening else "",
            say("{amount} for the {staff}", amount=money(cost.staff)) if cost.staff else "",
            say("{amount} in fees", amount=money(cost.fees)) if cost.fees else "",
            say("{amount} for people's travel", amount=money(cost.travel)) if cost.travel else "",
            say("{amount} for the items", amount=money(cost.items)) if cost.items else "",
        ]
        if len(priced := list(filter(None, parts))) > 1:
            writer.text(say("The cost is {parts}.", parts=priced))
    if picture := map_png(result):
        writer.picture(
            picture, say("Map of {scenario}: the open stations and the regions that they serve.", scenario=lead.name)
        )


def _who_is_worse_off(report: Report, writer: Writer) -> None:
    lead = report.lead
    if not lead.figures.people:
        return
    writer.heading(say("Who is worse off"), starts_page=True)
    writer.text(_cut(sentences(lead.unserved_text, changes_text(lead.result)), 450))
    if lead.figures.at_station < lead.figures.travellers:
        writer.text(
            say("These regions have the longest journeys. Their people are those of one {period}.", period=lead.period)
        )
        writer.table(_top(lead.worst_served), lead.worst_served.texts)
    for warning in lead.warnings[:_MOST_WARNINGS]:
        writer.text(_cut(warning, 280), style="List Bullet")  # not for the catalogue
    if lead.warnings[_MOST_WARNINGS:]:
        writer.text(say("The full report has more warnings."), colour=AMBER)
    if types := lead.types:
        writer.heading(say("By type of station"))
        writer.table(_top(types), types.texts)
        if types.total > _MOST_ROWS:
            writer.text(say("The full report has the others."), colour=GREY)


def _top(table: TextTable) -> list[Sequence[str]]:
    return [table.headings, *([*row.texts, row.first, *row.numbers] for row in table.rows[:_MOST_ROWS])]


def _alternatives(report: Report, writer: Writer) -> None:
    writer.heading(say("The alternatives"))
    if not report.several:
        writer.text(say("No other scenario was solved."))
        return
    lines, first = report.comparison.in_brief, report.chapters.index(report.lead)
    rows = [[say("Scenario"), *(line.label for line in lines), say("Status")]]
    shown = sorted(range(len(report.chapters)), key=lambda at: at != first)[:_MOST_ROWS]
    for at in shown:
        chapter = report.chapters[at]
        rows.append([chapter.name, *(line.with_unit(at) for line in lines), chapter.status_label])
    writer.table(rows)
    for at in shown:
        text = changed_stations(change) if (change := report.comparison.changes[at]) else ""
        if 0 < len(text) <= 280 and writer.room > _LAST_PART:  # half of it would mislead
            writer.text(headed(shortened(report.chapters[at].name, 36), text))
    if report.chapters[_MOST_ROWS:]:
        writer.text(say("The full report has the others."), colour=GREY)
    if any(
        each and (each.doubt or each.may_be_chance or each.are_teams_in_doubt) for each in report.comparison.changes
    ):
        writer.text(say("Not every plan is proven best, so a small difference may come from the search."))


def _small_print(report: Report, writer: Writer) -> None:
    lead = report.lead
    writer.heading(say("How far this can be trusted"))
    status = sentences(
        say("{status}.", status=lead.status_label), say("{note}.", note=lead.gap_note) if lead.gap_note else None
    )
    credits = _cut(sentences(*report.credits), 350)
    made = say("Made with vaxloc {version}.", version=__version__)
    writer.text(sentences(status, _cut(what_journeys_are(report.results), 300), credits, made), colour=GREY)


def _cut(text: str, most: int) -> str:
    """After a whole sentence, if one fits."""
    short = shortened(text, most)
    whole, stop, _ = short.rpartition(". ")
    return whole + stop + "…" if short.endswith("…") and len(whole) > most / 2 else short
