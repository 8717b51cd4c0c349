"""The Summary sheet: the scenarios side by side, for people to read and to print."""

from __future__ import annotations

import datetime
import math
import struct
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from vaxloc.results import weeks
from vaxloc.results.compare import baseline, compare_all
from vaxloc.results.figures import by_station, display_names, headline
from vaxloc.results.numbers import listing
from vaxloc.results.result import Result
from vaxloc.text.formats import whole
from vaxloc.version import __version__
from vaxloc.views import attention, weeks_wording, wording
from vaxloc.views.settings import settings_used
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import Column, Page, Picture, Style, Value

SUMMARY = "Summary"

_LABEL_WIDTH, _FIGURE_WIDTH = 33, 14
_MAP_COLUMNS = 4
_MOST_BESIDE_MAP = 4  # scenarios; with more the map goes last, so that they fit on the screen
_MOST_PER_PAGE = 14
_MOST_STATIONS = 20
_PAGE_SHAPE = 1.9  # a sheet that is taller than this many widths would be too small to read on one page
_LINE = 18.0

_OTHER_SHEETS = (
    "Assignments says who goes where, Staffing what each station needs, and By state how each state's residents fare. "
    "Closures says what closing one station would cost if its people went to the nearest other open one, whether or "
    "not that has room: only its column People over capacity takes capacity into account."
)
_CALENDAR_SHEETS = (
    "By group says when each group is done: its target is reached with first doses and completed with the last, and "
    "Completed counts those who are fully vaccinated when the Weeks end. Calendar has each week in all, Rota each "
    "station's physicians, and Doses by week who gets which vaccine where. The rest are about the plan's one week."
)

_FIGURE = replace(looks.RULED, number_format="#,##0", align="right")
_KEY = replace(_FIGURE, bold=True)
_DECIMAL = replace(_FIGURE, number_format="#,##0.0")
_SHARE = replace(_FIGURE, number_format="0%")
_DECIMAL_SHARE = replace(_FIGURE, number_format="0.0%")
_CHANGE = replace(_FIGURE, number_format="+#,##0;-#,##0;0")
_DECIMAL_CHANGE = replace(_FIGURE, number_format="+#,##0.0;-#,##0.0;0.0")
_WORDS = replace(looks.RULED, align="right")
_CAPTION = Style(bold=True, color=looks.NAVY, align="center", valign="center")
_WHO = replace(looks.PROSE, bold=True)

Line = tuple[str, Style, Sequence[Value]]


def summary_page(
    results: Sequence[Result], when: datetime.datetime, map_png: bytes | None = None, notes: Sequence[str] = ()
) -> Page:
    """`map_png` shows the first scenario that has a plan."""
    count, first = len(results), baseline(results)
    beside = map_png is not None and count <= _MOST_BESIDE_MAP
    page = Page(SUMMARY, gridlines=False, tab_color=looks.TEAL, replaceable=True)
    width = 24 if count == 1 else min(max(_FIGURE_WIDTH, *(len(result.name) for result in results)), 18)
    page.columns = [Column(_LABEL_WIDTH), *[Column(width)] * count]
    page.columns += [Column(_FIGURE_WIDTH)] * (_MAP_COLUMNS if beside else max(_MAP_COLUMNS + 1 - count, 0))
    last = min(len(page.columns) - 1, _MOST_BESIDE_MAP + _MAP_COLUMNS)

    shown = first or results[0]
    looks.add_paragraph(page, shown.settings.title or "Vaccination plan", looks.TITLE, last)
    looks.add_paragraph(page, f"Written on {when:%Y-%m-%d at %H:%M} by vaxloc {__version__}", looks.QUIET, last)
    if laid := next((result for result in results if result.waiting), None):
        looks.add_paragraph(
            page, f"{laid.name}: " * (count > 1) + weeks_wording.campaign_answer(laid), looks.LEAD, last
        )
    if laid is shown:
        looks.add_paragraph(page, weeks_wording.staff_sentence(shown), looks.PROSE, last)
    else:
        looks.add_paragraph(page, f"{shown.name}: " * (count > 1) + wording.answer(shown), looks.LEAD, last)
    for note in (*notes, *attention.caveats(results)):
        looks.add_paragraph(page, note, replace(_WHO, color=looks.AMBER), last)
    page.add(height=6)

    top = len(page.rows)
    _add_figures(page, results)
    if map_png and beside:
        page.rows[top] = [*page.rows[top], f"Map of {shown.name}" if count > 1 else None]
        page.styles[top][count + 1] = _CAPTION
        page.merges.append((top, count + 1, top, last))
        room = sum(page.heights[row] for row in range(top + 1, len(page.rows)))
        page.picture = _map(map_png, shown, top + 1, count + 1, round(room / 0.75))
    if first and len(first.staffing):
        _add_stations(page, first, count > 1, last)
    _add_remarks(page, results, last)
    if first:
        looks.add_section(page, "The other sheets", last)
        staff = first.settings.staff
        renamed = f"Their column Physicians counts {staff.many}." * (staff.heading != "Physicians")
        more = [
            first.settings.staff.reword(_CALENDAR_SHEETS) * bool(laid),
            "Unserved says who is left out, and why." * any(len(result.unserved) for result in results),
            "Mobile visits lists the places that the teams visit." * any(len(result.visits) for result in results),
            "By area compares the areas of Compare by." * any(result.settings.compare_by for result in results),
        ]
        looks.add_paragraph(page, " ".join(filter(None, [*more, _OTHER_SHEETS, renamed])), looks.QUIET, last)
    if map_png and not beside:
        looks.add_section(page, f"Map of {shown.name}", last)
        page.picture = _map(map_png, shown, len(page.rows), 0, 480)
        for _ in range(math.ceil(page.picture.height * 0.75 / _LINE)):
            page.add(height=_LINE)
    _fit_to_paper(page, count)
    return page


def _add_figures(page: Page, results: Sequence[Result]) -> None:
    names = replace(looks.HEADER, align="right")
    _add_line(page, [("Scenario", looks.HEADER), *[(result.name, names) for result in results]], least=22)
    states = [(wording.status_label(each), replace(_WORDS, bold=True, color=_color(each))) for each in results]
    _add_line(page, [("Status" + " of the plan" * any(result.waiting for result in results), looks.RULED), *states])
    if any(result.warnings for result in results):
        amber = replace(_KEY, color=looks.AMBER)
        _add_line(page, [("Warnings (see below)", looks.RULED), *[(len(r.warnings) or None, amber) for r in results]])
    groups = [*_calendars(results), *_figures(results), _changes(results)]
    groups.append(("Settings used", [(name, _WORDS, texts) for name, texts in settings_used(results)]))
    for heading, lines in groups:
        filled = [line for line in lines if any(value is not None for value in line[2])]
        if heading and filled:
            page.add([(heading, looks.GROUP), *[(None, looks.GROUP)] * len(results)], _LINE)
        for label, style, values in filled:
            _add_line(page, [(label, replace(looks.RULED, bold=style.bold)), *[(value, style) for value in values]])


def _color(result: Result) -> str:
    return looks.RED if not result.has_plan else looks.TEAL if wording.is_proven_best(result) else looks.NAVY


def _add_line(page: Page, cells: Sequence[tuple[Value, Style]], least: float = _LINE) -> None:
    heights = [
        looks.text_height(value, column.width, style)
        for (value, style), column in zip(cells, page.columns, strict=False)
        if isinstance(value, str)
    ]
    page.add(cells, max(least, *heights))


def _pick(things: Iterable[Any], path: str) -> list[Value]:
    """One attribute of each, such as "distance.mean": None for a missing thing, and the length of a tuple."""
    values: list[Value] = []
    for thing in things:
        for name in path.split("."):
            thing = None if thing is None else getattr(thing, name)
        values.append(len(thing) if isinstance(thing, tuple) else thing)
    return values


def _figures(results: Sequence[Result]) -> list[tuple[str, list[Line]]]:
    figures = [headline(result) if result.has_plan else None for result in results]
    units = [result.unit if result.has_plan else None for result in results]
    kinds = set(filter(None, units))
    unit = min(kinds) if len(kinds) == 1 else "unit"
    idle = _pick(figures, "regions_without_demand")
    unserved, visited = _pick(figures, "unserved"), _pick(figures, "visited")
    costs = [next((each.value for each in result.objectives if each.name == "cost"), None) for result in results]
    plan: list[Line] = [
        ("Stations", _KEY, _pick(figures, "stations")),
        (results[0].settings.staff.heading, _KEY, _pick(figures, "physicians")),
        ("People", _FIGURE, _pick(figures, "people")),
        ("People left out", _KEY, unserved if any(unserved) else []),
        ("Share served", _DECIMAL_SHARE, _pick(figures, "share") if any(unserved) else []),
        ("People visited by mobile teams", _FIGURE, visited if any(visited) else []),
        ("Utilization", _SHARE, _pick(figures, "utilization")),
        ("Wasted doses", _FIGURE, _pick(figures, "wasted_doses")),
        ("Cost", _FIGURE, costs),
        ("Regions without demand", _FIGURE, idle if any(idle) else []),
    ]
    journeys: list[Line] = [
        ("Unit", _WORDS, units if len(kinds) > 1 else []),
        (f"Mean ({unit})", _DECIMAL, _pick(figures, "distance.mean")),
        (f"Median ({unit})", _DECIMAL, _pick(figures, "distance.median")),
        (f"75% of people within ({unit})", _DECIMAL, _pick(figures, "distance.p75")),
        (f"Longest ({unit})", _DECIMAL, _pick(figures, "distance.max")),
        (f"Total travel (person-{unit})", _FIGURE, _pick(figures, "distance.total")),
        ("People beyond the radius", _FIGURE, _pick(figures, "beyond_radius")),
        ("People within the coverage distance", _FIGURE, _pick(figures, "covered")),
        ("People crossing a state border", _FIGURE, _pick(figures, "crossing")),
    ]
    return [("The plan for one week" * any(result.waiting for result in results), plan), ("Journeys", journeys)]


def _calendars(results: Sequence[Result]) -> list[tuple[str, list[Line]]]:
    groups = [{weeks_wording.group_label(group.name): group for group in weeks.groups(result)} for result in results]
    names = list(dict.fromkeys(name for own in groups for name in own))

    def finishes(label: Callable[[Result, weeks.GroupFigures], str], style: Style) -> list[Line]:
        return [
            (
                name,
                style,
                [label(r, own[name]) if name in own else None for r, own in zip(results, groups, strict=True)],
            )
            for name in names
        ]

    def line(label: str, style: Style, figure: Callable[[Result], Value]) -> Line:
        return label, style, [figure(result) if result.waiting else None for result in results]

    totals = [
        line("First doses", _FIGURE, lambda result: int(result.calendar["First doses"].sum())),
        line("Second doses", _FIGURE, lambda result: int(result.calendar["Second doses"].sum())),
        line(
            f"{results[0].settings.staff.heading} in the busiest week",
            _KEY,
            lambda result: weeks.busiest_week(result)[1],
        ),
        line("Status", _WORDS, lambda r: weeks_wording.calendar_label(r).removeprefix("Calendar ").capitalize()),
    ]
    has_second_doses = any(map(weeks.has_second_doses, results))
    return [
        ("Target has a first dose by", finishes(weeks_wording.finish_label, replace(_WORDS, bold=True))),
        ("Target is fully vaccinated by", finishes(weeks_wording.completion_label, _WORDS) * has_second_doses),
        ("The calendar", totals),
    ]


def _changes(results: Sequence[Result]) -> tuple[str, list[Line]]:
    changes, first = compare_all(results), baseline(results) or results[0]
    served = _pick(changes, "people") if any(len(result.unserved) for result in results) else []
    return f"Compared with {first.name}", [
        ("Stations opened", _FIGURE, _pick(changes, "opened")),
        ("Stations closed", _FIGURE, _pick(changes, "closed")),
        ("Change in people served", _CHANGE, served if any(served) else []),
        (f"Change in {first.settings.staff.many}", _CHANGE, _pick(changes, "physicians")),
        (f"Change in mean journey ({first.unit})", _DECIMAL_CHANGE, _pick(changes, "mean_distance")),
        ("People who travel further", _FIGURE, _pick(changes, "further")),
        ("People who travel less far", _FIGURE, _pick(changes, "nearer")),
    ]


def _add_stations(page: Page, result: Result, is_one_of_many: bool, last: int) -> None:
    stations = by_station(result).sort_values("People", ascending=False, kind="stable")
    where = f" in {result.name}" * is_one_of_many + ", in the plan's week" * bool(result.waiting)
    is_cut = len(stations) > _MOST_STATIONS
    shown = stations.iloc[: _MOST_STATIONS // 2] if is_cut else stations
    looks.add_section(page, f"The {'busiest' if is_cut else 'open'} stations{where}", last)
    headings = ("People", result.settings.staff.heading, "Regions", f"Longest ({result.unit})")
    _add_line(
        page, [("Station", looks.GROUP), *((text, replace(looks.GROUP, align="right", wrap=True)) for text in headings)]
    )
    names = display_names(stations["Station"], stations["Station name"])
    for name, row in zip(names, shown.to_dict("records"), strict=False):
        counts = [(int(row[column]), _FIGURE) for column in ("People", "Physicians", "Pairs")]
        _add_line(page, [(name, looks.RULED), *counts, (row["Longest"] if row["People"] else None, _DECIMAL)])
    if is_cut:
        looks.add_paragraph(page, f"Staffing lists all {whole(len(stations))} open stations.", looks.QUIET, last)


def _add_remarks(page: Page, results: Sequence[Result], last: int) -> None:
    """What several scenarios have in common is said once."""
    sections: dict[str, list[tuple[str, ...]]] = {
        "Why there is no plan": [() if r.has_plan else (wording.status_text(r), *r.reasons) for r in results],
        "What holds the calendar back": [tuple(weeks_wording.limit_sentences(r)) if r.waiting else () for r in results],
        "Who is left out": [(wording.unserved_text(r),) if len(r.unserved) else () for r in results],
        "How good the plan is": [(wording.status_text(r),) if r.has_plan else () for r in results],
        "How good the calendar is": [(weeks_wording.calendar_status(r),) if r.waiting else () for r in results],
        "Warnings": [tuple(attention.worst_first(result.warnings)) for result in results],
        "Data": [(result.settings.credit,) if result.settings.credit else () for result in results],
    }
    for heading, remarks in sections.items():
        scenarios: dict[str, dict[str, None]] = {}
        for result, texts in zip(results, remarks, strict=True):
            for text in texts:
                scenarios.setdefault(text, {})[result.name] = None
        if scenarios:
            looks.add_section(page, heading, last)
        previous = ""
        for text, names in scenarios.items():
            who = "All scenarios" if len(names) == len(results) else listing(list(names))
            label = None if len(results) == 1 else (None if who == previous else who, _WHO)
            looks.add_paragraph(page, text, looks.PROSE, last, label)
            previous = who


def _map(png: bytes, shown: Result, row: int, column: int, tallest: int) -> Picture:
    width, height = struct.unpack(">II", png[16:24])
    scale = min((_MAP_COLUMNS * looks.pixels(_FIGURE_WIDTH) - 20) / width, tallest / height)
    description = f"Map of {shown.name}: the open stations and the regions that they serve."
    return Picture(png, row, column, round(width * scale), round(height * scale), description)


def _fit_to_paper(page: Page, scenarios: int) -> None:
    across = math.ceil(scenarios / _MOST_PER_PAGE)
    width = sum(looks.pixels(column.width) for column in page.columns) * 0.75 / across
    height = sum(page.heights.values())
    page.landscape = width > height
    page.printed_pages = (across, 1 if height <= _PAGE_SHAPE * width else 0)
    page.frozen_columns = 1 if scenarios > _MOST_BESIDE_MAP + _MAP_COLUMNS else 0
