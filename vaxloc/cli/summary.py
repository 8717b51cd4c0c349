"""What the terminal says about finished results."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import cell_len

from vaxloc.cli.console import Exit, one_line, tell, warn
from vaxloc.results.compare import baseline
from vaxloc.results.figures import headline
from vaxloc.results.numbers import count
from vaxloc.results.result import Result
from vaxloc.results.weeks import busiest_week, groups
from vaxloc.study.study import Study
from vaxloc.text.formats import MISSING, measure, whole
from vaxloc.views.attention import brief, caveats, findings
from vaxloc.views.weeks_wording import (
    calendar_label,
    calendar_status,
    finish_label,
    group_label,
    group_sentences,
    limit_sentences,
    staff_sentence,
)
from vaxloc.views.wording import answer, gap_note, status_label, status_text, unserved_text


def contents(study: Study) -> str:
    regions, stations = count(len(study.tables.regions), "region"), count(len(study.tables.stations), "station")
    return f"{count(len(study.scenarios), 'scenario')} with {regions} and {stations}"


def summary(results: Sequence[Result]) -> str:
    return "\n".join([_figures(results), *map(one_line, caveats(results))])


def _figures(results: Sequence[Result]) -> str:
    if len(results) == 1:
        plan = "\n".join(filter(None, (text(results[0]) for text in (answer, unserved_text, status_text))))
        return f"{_calendar(results[0])}\n\n{staff_sentence(results[0])}\n{plan}" if results[0].waiting else plan
    rows = [
        ("Scenario", "Served", "Left out", "Stations", _staff(results), "Median", "Longest", "Status"),
        *map(_row, results),
    ]
    if not any(len(result.unserved) for result in results):
        rows = [(row[0], *row[3:]) for row in rows]
    if laid := [result for result in results if result.waiting]:
        return f"The target has a first dose by:\n{_finishes(laid)}\n\nThe plan for one week:\n{_table(rows)}"
    first = baseline(results)
    return (f"{one_line(first.name)}: {answer(first)}\n\n" if first else "") + _table(rows)


def _staff(results: Sequence[Result]) -> str:
    return one_line(results[0].settings.staff.heading)


def _calendar(result: Result) -> str:
    return "\n".join(map(one_line, [*group_sentences(result), *limit_sentences(result), calendar_status(result)]))


def _finishes(results: Sequence[Result]) -> str:
    labels = [{group_label(g.name): finish_label(result, g) for g in groups(result)} for result in results]
    names = list(dict.fromkeys(name for own in labels for name in own))
    rows = [
        (
            one_line(result.name),
            *(own.get(name, MISSING) for name in names),
            whole(busiest_week(result)[1]),
            calendar_label(result),
        )
        for result, own in zip(results, labels, strict=True)
    ]
    return _table(
        [("Scenario", *map(one_line, names), f"Most {one_line(results[0].settings.staff.many)}", "Status"), *rows]
    )


def _table(rows: Sequence[tuple[str, ...]]) -> str:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for name, *figures, status in rows:
        cells = [" " * (width - cell_len(text)) + text for text, width in zip(figures, widths[1:-1], strict=True)]
        lines.append("  ".join([name + " " * (widths[0] - cell_len(name)), *cells, status]))
    return "\n".join(lines)


def _row(result: Result) -> tuple[str, ...]:
    if not result.has_plan:
        return one_line(result.name), *[MISSING] * 6, status_label(result)
    figures = headline(result)
    journeys = [f"{measure(each)} {one_line(result.unit)}" for each in (figures.distance.median, figures.distance.max)]
    counts = map(whole, (figures.people, figures.unserved, figures.stations, figures.physicians))
    return one_line(result.name), *counts, *journeys, "; ".join(filter(None, (status_label(result), gap_note(result))))


def tell_troubles(results: Sequence[Result]) -> None:
    """Each finding once, the worst first; then why any scenario has no plan."""
    warn(brief(one_line(text)) for text in findings(results))
    for result in results:
        if not result.has_plan and not result.interrupted:
            tell(f"Error: {one_line(result.name)}: {status_text(result)}")
            for reason in result.reasons:
                tell(f"  {reason}")


def exit_code(results: Sequence[Result]) -> Exit:
    statuses = {result.status for result in results}
    if "infeasible" in statuses:
        return Exit.IMPOSSIBLE
    return Exit.NO_PLAN if "no plan" in statuses else Exit.DONE
