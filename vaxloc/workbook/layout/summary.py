"""The Summary sheet: the scenarios side by side, for people to read and to print."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from vaxloc.base.pictures import png_size
from vaxloc.results import weeks
from vaxloc.results.figures import by_station, display_names
from vaxloc.results.providers import by_type
from vaxloc.results.result import Result, speaking_of
from vaxloc.results.sheets import has_sheet
from vaxloc.results.tables import sheet_tables
from vaxloc.text import say, sentences
from vaxloc.version import __version__
from vaxloc.views import attention, calendar_proof, calendars, proof
from vaxloc.views.answer import unserved_text
from vaxloc.views.comparison import Comparison, Line, Shows, changed_stations
from vaxloc.views.headline import Headline, has_one_plan, title_of
from vaxloc.views.needs import type_headings
from vaxloc.views.settings import settings_used
from vaxloc.views.steady import price_sentences
from vaxloc.views.under_way import behind_text, standing_text
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import ColumnLook, Page, Picture, Style, Value

SUMMARY = "Summary"

_LABEL_WIDTH, _FIGURE_WIDTH = 33, 14
_MAP_COLUMNS = 4
_MOST_BESIDE_MAP = 4  # scenarios; with more the map goes last, so that they fit on the screen
_MOST_PER_PAGE = 14
_MOST_STATIONS = 20
_PAGE_SHAPE = 1.9  # a sheet that is taller than this many widths would be too small to read on one page
_LINE = 18.0

_FIGURE = replace(looks.RULED, number_format="#,##0", align="right")
_STYLES = {
    Shows.WORDS: replace(looks.RULED, align="right"),
    Shows.COUNT: _FIGURE,
    Shows.MONEY: _FIGURE,
    Shows.LENGTH: replace(_FIGURE, number_format="#,##0.0"),
    Shows.SHARE: replace(_FIGURE, number_format="0%"),
    Shows.FINE_SHARE: replace(_FIGURE, number_format="0.0%"),
    Shows.CHANGE: replace(_FIGURE, number_format="+#,##0;-#,##0;0"),
    Shows.LENGTH_CHANGE: replace(_FIGURE, number_format="+#,##0.0;-#,##0.0;0.0"),
}
_CAPTION = Style(bold=True, color=looks.NAVY, align="center", valign="center")
_FIGURE_HEADING = replace(looks.GROUP, align="right", wrap=True)
_WHO = replace(looks.PROSE, bold=True)


def summary_page(
    results: Sequence[Result], when: datetime.datetime, map_png: bytes | None = None, notes: Sequence[str] = ()
) -> Page:
    """`map_png` shows the first scenario that has a plan."""
    with speaking_of(results):
        return _page(results, when, map_png, notes)


def _page(results: Sequence[Result], when: datetime.datetime, map_png: bytes | None, notes: Sequence[str]) -> Page:
    count, headline = len(results), Headline(results)
    comparison = Comparison(results, headline.figures.values())
    beside = map_png is not None and count <= _MOST_BESIDE_MAP
    page = Page(SUMMARY, gridlines=False, tab_color=looks.TEAL, replaceable=True)
    width = 24 if count == 1 else min(max(_FIGURE_WIDTH, *(len(result.name) for result in results)), 18)
    page.columns = [ColumnLook(_LABEL_WIDTH), *[ColumnLook(width)] * count]
    page.columns += [ColumnLook(_FIGURE_WIDTH)] * (_MAP_COLUMNS if beside else max(_MAP_COLUMNS + 1 - count, 0))
    last = min(len(page.columns) - 1, _MOST_BESIDE_MAP + _MAP_COLUMNS)

    _add_opening(page, headline, when, notes, last)
    top, shown = len(page.rows), comparison.baseline or results[0]
    _add_figures(page, comparison)
    caption = say("Map of {scenario}", scenario=shown.name)
    if map_png and beside:
        page.rows[top] = [*page.rows[top], caption if count > 1 else None]
        page.styles[top][count + 1] = _CAPTION
        page.merges.append((top, count + 1, top, last))
        room = sum(page.heights[row] for row in range(top + 1, len(page.rows)))
        page.picture = _map(map_png, shown, top + 1, count + 1, round(room / 0.75))
    if len(shown.staffing):
        _add_types(page, shown, count > 1, last)
        _add_stations(page, shown, count > 1, last)
    _add_remarks(page, comparison, last)
    if shown.has_plan:
        looks.add_section(page, say("The other sheets"), last)
        about = [table.about for table in sheet_tables() if has_sheet(table, results)]
        renamed = say("Their column Physicians counts {staff}.") if shown.settings.staff_name else None
        looks.add_paragraph(page, sentences(*about, renamed), looks.QUIET, last)
    if map_png and not beside:
        looks.add_section(page, caption, last)
        page.picture = _map(map_png, shown, len(page.rows), 0, 480)
        for _ in range(math.ceil(page.picture.height * 0.75 / _LINE)):
            page.add(height=_LINE)
    _fit_to_paper(page, count)
    return page


def _add_opening(page: Page, headline: Headline, when: datetime.datetime, notes: Sequence[str], last: int) -> None:
    looks.add_paragraph(page, title_of(headline.results), looks.TITLE, last)
    written = say(
        "Written on {day} at {time} by vaxloc {version}",
        day=f"{when:%Y-%m-%d}",
        time=f"{when:%H:%M}",
        version=__version__,
    )
    looks.add_paragraph(page, written, looks.QUIET, last)
    looks.add_paragraph(page, headline.answer, looks.LEAD, last)
    if headline.lead.has_calendar:
        looks.add_paragraph(page, calendars.staff_sentence(headline.lead), looks.PROSE, last)
    for note in (*notes, *attention.cautions(headline.results)):
        looks.add_paragraph(page, note, replace(_WHO, color=looks.AMBER), last)
    page.add(height=6)


def _add_figures(page: Page, comparison: Comparison) -> None:
    results, words = comparison.results, replace(_STYLES[Shows.WORDS], bold=True)
    has_calendar = any(result.has_calendar for result in results)
    names = [(result.name, replace(looks.HEADER, align="right")) for result in results]
    _add_line(page, [(say("Scenario"), looks.HEADER), *names], least=22)
    statuses = [(proof.status_label(each), replace(words, color=_color(each))) for each in results]
    _add_line(page, [(say("Status of the plan") if has_calendar else say("Status"), looks.RULED), *statuses])
    for label, findings_of, style in (
        (say("Warnings (see below)"), attention.warnings_of, replace(_FIGURE, bold=True, color=looks.AMBER)),
        (say("Notes (see below)"), attention.notes_of, _FIGURE),
    ):
        if any(counts := [len(findings_of(result)) for result in results]):
            _add_line(page, [(label, looks.RULED), *[(number or None, style) for number in counts]])
    for heading, lines in _groups(comparison, has_calendar):
        if heading and lines:
            page.add([(heading, looks.GROUP), *[(None, looks.GROUP)] * len(results)], _LINE)
        for line in lines:
            _add_compared(page, line)


def _groups(comparison: Comparison, has_calendar: bool) -> Iterable[tuple[str, list[Line]]]:
    results = comparison.results
    if has_calendar:
        reached = comparison.finishes(calendars.finish_label, is_key=True)
        if any(map(weeks.has_second_doses, results)):
            yield say("Target has a first dose by"), reached
            yield say("Target is fully vaccinated by"), comparison.finishes(calendars.completion_label)
        else:
            yield say("Target is vaccinated by"), reached
        labels = [calendar_proof.calendar_label(each) if each.has_calendar else None for each in results]
        yield say("The calendar"), [*comparison.doses, *comparison.campaign, Line(say("Status"), Shows.WORDS, labels)]
        yield say("Share of the eligible"), comparison.coverage
    yield say("The plan for one week") if has_calendar else "", comparison.plan
    if not has_calendar:
        yield say("Share of the eligible"), comparison.coverage
    has_teams = any(len(result.visits) for result in results)
    yield say("Journeys to a station") if has_teams else say("Journeys"), comparison.journeys
    if comparison.baseline and not has_one_plan(results):
        yield say("Compared with {scenario}", scenario=comparison.baseline.name), comparison.change_lines
    yield say("Settings used"), [Line(name, Shows.WORDS, texts) for name, texts in settings_used(results)]


def _add_compared(page: Page, line: Line) -> None:
    """The unit goes into the label, so that the cells stay numbers."""
    label, values, style = line.label, line.values, replace(_STYLES[line.shows], bold=line.is_key)
    units = {line.unit(at) for at in range(len(values))} - {""}
    if len(units) == 1:
        label = say("{label} ({unit})", label=label, unit=units.pop())
    elif units:
        values = [line.with_unit(at) for at in range(len(values))]
    _add_line(page, [(label, replace(looks.RULED, bold=line.is_key)), *[(value, style) for value in values]])


def _color(result: Result) -> str:
    if not result.has_plan:
        return looks.RED
    return looks.TEAL if proof.is_proven_best(result) else looks.NAVY


def _add_line(page: Page, cells: Sequence[tuple[Value, Style]], least: float = _LINE) -> None:
    heights = [
        looks.text_height(value, column.width, style)
        for (value, style), column in zip(cells, page.columns, strict=False)
        if isinstance(value, str)
    ]
    page.add(cells, max(least, *heights))


def _add_types(page: Page, result: Result, is_one_of_many: bool, last: int) -> None:
    if (types := by_type(result)) is None:
        return
    heading, (first, *others) = say("By type of station"), type_headings(result)
    if is_one_of_many:
        heading = say("{stations} in {scenario}", stations=heading, scenario=result.name)
    looks.add_section(page, heading, last)
    _add_line(page, [(first, looks.GROUP), *((text, _FIGURE_HEADING) for text in others)])
    for name, *figures in types.to_numpy().tolist():
        cells = [(None if math.isnan(figure) else figure, _FIGURE) for figure in figures[: len(others)]]
        _add_line(page, [(name or say("No type"), looks.RULED), *cells])


def _add_stations(page: Page, result: Result, is_one_of_many: bool, last: int) -> None:
    stations = by_station(result).sort_values("People", ascending=False, kind="stable")
    is_cut = len(stations) > _MOST_STATIONS
    shown = stations.iloc[: _MOST_STATIONS // 2] if is_cut else stations
    heading = say("The busiest stations") if is_cut else say("The open stations")
    if is_one_of_many:
        heading = say("{stations} in {scenario}", stations=heading, scenario=result.name)
    if result.has_calendar:
        heading = say("{stations}, in the plan's week", stations=heading)
    looks.add_section(page, heading, last)
    headings = (say("People"), say("{Staff}"), say("Regions"), say("Longest ({unit})", unit=result.unit))
    _add_line(page, [(say("Station"), looks.GROUP), *((text, _FIGURE_HEADING) for text in headings)])
    names = display_names(stations["Station"], stations["Station name"])
    for name, row in zip(names, shown.to_dict("records"), strict=False):
        counts = [(int(row[column]), _FIGURE) for column in ("People", "Physicians", "Regions")]
        longest = row["Longest"] if row["People"] else None
        _add_line(page, [(name, looks.RULED), *counts, (longest, _STYLES[Shows.LENGTH])])
    if is_cut:
        looks.add_paragraph(
            page, say("Staffing lists all {count} open stations.", count=len(stations)), looks.QUIET, last
        )


def _add_remarks(page: Page, comparison: Comparison, last: int) -> None:
    """What several scenarios have in common is said once."""
    results = comparison.results
    changes, ranking = dict(zip(results, comparison.changes, strict=True)), comparison.ranking_note
    sections: dict[str, Callable[[Result], Iterable[object]]] = {
        say("Why there is no plan"): lambda r: () if r.has_plan else (proof.status_text(r), *r.reasons),
        say("Warnings"): lambda r: [finding.text for finding in attention.warnings_of(r)],
        say("Where the campaign stands"): lambda r: (
            [sentences(standing_text(r), behind_text(r))] if r.has_calendar else ()
        ),
        say("The price of steady staff"): price_sentences,
        say("What holds the calendar back"): lambda r: calendars.limit_sentences(r) if r.has_calendar else (),
        say("Who is left out"): lambda r: [unserved_text(r)],
        say("What the cost leaves out"): lambda r: [comparison.cost_note(r), *ranking] if len(results) > 1 else (),
        say("Which stations change"): lambda r: [changed_stations(change)] if (change := changes[r]) else (),
        say("How good the plan is"): lambda r: [proof.verdict(r)] if r.has_plan else (),
        say("How good the calendar is"): lambda r: [calendar_proof.calendar_status(r)] if r.has_calendar else (),
        say("Notes"): lambda r: [finding.text for finding in attention.notes_of(r)],
        say("Data"): lambda r: [r.settings.credit],
    }
    for heading, texts_of in sections.items():
        if remarks := attention.by_text(results, texts_of):
            looks.add_section(page, heading, last)
        previous = ""
        for who, text in remarks:
            label = (None if who == previous else who, _WHO)
            looks.add_paragraph(page, text, looks.PROSE, last, label if len(results) > 1 else None)
            previous = who


def _map(png: bytes, shown: Result, row: int, column: int, tallest: int) -> Picture:
    width, height = png_size(png)
    scale = min((_MAP_COLUMNS * looks.pixels(_FIGURE_WIDTH) - 20) / width, tallest / height)
    description = say("Map of {scenario}: the open stations and the regions that they serve.", scenario=shown.name)
    return Picture(png, row, column, round(width * scale), round(height * scale), description)


def _fit_to_paper(page: Page, scenarios: int) -> None:
    across = math.ceil(scenarios / _MOST_PER_PAGE)
    width = sum(looks.pixels(column.width) for column in page.columns) * 0.75 / across
    height = sum(page.heights.values())
    page.landscape = width > height
    page.printed_pages = (across, 1 if height <= _PAGE_SHAPE * width else 0)
    page.frozen_columns = 1 if scenarios > _MOST_BESIDE_MAP + _MAP_COLUMNS else 0
