"""What the terminal says about finished results."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import cell_len

from vaxloc.cli.console import Exit, one_line, tell, tell_error
from vaxloc.results.findings import Severity
from vaxloc.results.result import Result, speaking_of
from vaxloc.study.study import Study
from vaxloc.text import headed, say, speaking
from vaxloc.views import attention, calendar_proof, calendars, needs, proof, steady, under_way
from vaxloc.views.answer import unserved_text
from vaxloc.views.comparison import Comparison, Line
from vaxloc.views.headline import Headline


def contents(study: Study) -> str:
    return say(
        "{scenarios:scenarios} with {regions:regions} and {stations:stations}",
        scenarios=len(study.scenarios),
        regions=len(study.tables.regions),
        stations=len(study.tables.stations),
    )


def summary(results: Sequence[Result]) -> str:
    with speaking_of(results):
        headline = Headline(results)
        lines = _of_one(headline) if len(results) == 1 else _of_several(headline)
        return "\n".join([*lines, *map(one_line, attention.cautions(results))])


def _of_one(headline: Headline) -> list[str]:
    result = headline.lead
    lines = [headline.plan_answer]
    if result.has_plan:
        lines += filter(None, [unserved_text(result), proof.verdict(result)])
    if result.has_calendar:
        campaign = [needs.needs_text(result), *calendars.group_sentences(result), needs.coverage_text(result)]
        campaign += [under_way.changes_text(result), under_way.standing_text(result), under_way.behind_text(result)]
        campaign += [steady.saving_text(result), *steady.price_sentences(result)]
        campaign += [calendars.campaign_cost_text(result), *calendars.limit_sentences(result)]
        campaign.append(calendar_proof.calendar_status(result))
        lines = [*filter(None, campaign), "", calendars.staff_sentence(result), *lines]
    return [one_line(line) for line in lines]


def _of_several(headline: Headline) -> list[str]:
    results = headline.results
    comparison = Comparison(results, headline.figures.values())
    statuses = ["; ".join(filter(None, (proof.status_label(each), proof.gap_note(each)))) for each in results]
    lines = [one_line(headline.answer), ""]
    if headline.lead.has_calendar:
        labels = [calendar_proof.calendar_label(each) if each.has_calendar else "" for each in results]
        lines.append(calendars.finish_heading([result for result in results if result.has_calendar]))
        lines += _table(results, [*comparison.finishes(calendars.finish_label), *comparison.campaign], labels)
        lines += ["", say("The plan for one week:")]
    lines += _table(results, [*comparison.shortage, *comparison.overview], statuses)
    return [*lines, *map(one_line, comparison.cost_notes)]


def _table(results: Sequence[Result], lines: Sequence[Line], statuses: Sequence[str]) -> list[str]:
    rows = [[say("Scenario"), *(line.label for line in lines), say("Status")]]
    for at, result in enumerate(results):
        rows.append([result.name, *(line.with_unit(at) for line in lines), statuses[at]])
    rows = [[one_line(text) for text in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    written = []
    for name, *figures, status in rows:
        cells = [" " * (width - cell_len(text)) + text for text, width in zip(figures, widths[1:-1], strict=True)]
        written.append("  ".join([name + " " * (widths[0] - cell_len(name)), *cells, status]).rstrip())
    return written


def tell_troubles(results: Sequence[Result]) -> None:
    """Each finding once, what needs attention first; then why any scenario has no plan."""
    with speaking_of(results):
        with speaking(most_named=attention.BRIEFLY):
            for findings_of in (attention.warnings_of, attention.notes_of):
                for point in attention.merged(results, findings_of):
                    label = say("Note") if point.severity is Severity.NOTE else say("Warning")
                    tell(headed(label, one_line(point.text)))
        for result in results:
            if not result.has_plan and not result.interrupted:
                tell_error(headed(one_line(result.name), proof.status_text(result)))
                for reason in result.reasons:
                    tell(f"  {reason}")


def exit_code(results: Sequence[Result]) -> Exit:
    statuses = {result.status for result in results}
    if "infeasible" in statuses:
        return Exit.IMPOSSIBLE
    return Exit.NO_PLAN if "no plan" in statuses else Exit.DONE
