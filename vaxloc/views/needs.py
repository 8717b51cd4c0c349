"""What a campaign needs, and what share of the eligible it reaches."""

from __future__ import annotations

from vaxloc.results import weeks
from vaxloc.results.costs import whole_cost
from vaxloc.results.figures import share_of_eligible
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import BY_VACCINE, ELIGIBLE, VACCINATED
from vaxloc.results.teams import teams_used
from vaxloc.text import Few, counted, headed, say, sentences
from vaxloc.text.formats import money, whole
from vaxloc.views.answer import KeyFigure
from vaxloc.views.costs import cost_label
from vaxloc.views.teams import fewest_note, fewest_text


def needs_text(result: Result) -> str:
    """Where the doses were worked out."""
    if not result.settings.is_worked_out:
        return ""
    means = [counted(len(result.staffing), "stations")] if len(result.staffing) else []
    if most := weeks.busiest_week(result)[1]:
        means.append(say("up to {most:staff}", most=most))
    if len(result.visits):
        means.append(counted(teams_used(result), "teams"))
    willing, given = result.by_group[["Willing", "First doses"]].sum()
    needed = say(
        "For {people:people} in {weeks:weeks}, the campaign needs {needs}.",
        people=willing,
        weeks=result.settings.weeks,
        needs=[_weekly_doses(result), *(means if given == willing else [])],
    )
    if given == willing or not means:
        return sentences(needed, fewest_text(result))
    return sentences(needed, say("This plan has {means}, and does not reach them all in time.", means=means))


def _weekly_doses(result: Result) -> str:
    if not len(vaccines := table_of(result, BY_VACCINE)):
        return say("{doses:doses} a week", doses=result.settings.doses)
    each = [
        say("{doses:whole} of {vaccine}", doses=row["Doses a week"], vaccine=row["Vaccine"])
        for row in vaccines.to_dict("records")
    ]
    return say("{doses:doses} a week ({each})", doses=weekly_doses(result), each=each)


def weekly_doses(result: Result) -> int:
    """Those that were worked out."""
    vaccines = table_of(result, BY_VACCINE)
    return int(vaccines["Doses a week"].sum()) if len(vaccines) else result.settings.doses or 0


def need_figures(result: Result) -> list[KeyFigure]:
    """Of a campaign."""
    shown = []
    if result.settings.is_worked_out:
        shown.append(KeyFigure(say("Doses a week"), whole(weekly_doses(result)), say("the least that will do")))
    offered = say("of {offered} available", offered=len(result.stations))
    shown.append(KeyFigure(say("Stations"), whole(len(result.staffing)), offered))
    shown.append(KeyFigure(say("{Staff}"), whole(weeks.busiest_week(result)[1]), say("in the busiest week")))
    if len(result.visits):
        shown.append(KeyFigure(say("Mobile teams"), whole(teams_used(result)), fewest_note(result)))
    if cost := whole_cost(result):
        note = say("without the vaccine and the teams") if len(result.visits) else say("without the vaccine")
        if len(result.visits) and cost.items:
            note = say("without the vaccine, and of the teams only their items")
        shown.append(KeyFigure(cost_label(result, cost), money(cost.total), note))
    return shown


def coverage_text(result: Result) -> str:
    """Of a campaign: of all who are eligible, and for each of several vaccines."""
    parts = []
    if in_all := share_of_eligible(result):
        share, eligible = in_all
        values = {"share": share, "eligible": eligible}
        if VACCINATED in result.regions:
            reached = say(
                "With those vaccinated so far, the campaign reaches {share:percent} of the {eligible} who are "
                "eligible.",
                **values,
            )
        else:
            reached = say("The campaign reaches {share:percent} of the {eligible} who are eligible.", **values)
        parts.append(reached)
    vaccines = [
        say(
            "{people:people} for {vaccine} ({share:percent} of those who may have it)",
            people=row["People"],
            vaccine=row["Vaccine"],
            share=row["People"] / row[ELIGIBLE],
        )
        for row in table_of(result, BY_VACCINE).to_dict("records")
        if row[ELIGIBLE]
    ]
    if vaccines:
        parts.append(headed(say("By vaccine"), say("{each}.", each=Few(vaccines, len(vaccines)))))
    return sentences(*parts)


def type_headings(result: Result) -> list[str]:
    """The last is that of the cost, if there is one."""
    headings = [say("Type"), say("Stations"), say("People"), say("{Staff}")]
    if result.has_calendar:
        headings[2:] = say("People in the campaign"), say("{Staff}, at most")
    if cost := whole_cost(result):
        label, currency = cost_label(result, cost), result.settings.currency
        headings.append(say("{cost} ({currency})", cost=label, currency=currency) if currency else label)
    return headings
