"""Whether Uptake % and Vaccinated so far leave people to plan for."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.campaign.rows import CampaignRows
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.own_values import has_own, own_numbers, still_to_vaccinate, whole_target
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import MOST_PEOPLE, OWN_UPTAKE, VACCINATED
from vaxloc.study.settings import Settings
from vaxloc.text import say, say_n


def with_own_uptakes(declared: Declared, regions: Typed | None, options: Options) -> Declared:
    """Where only the column gives an uptake, its blank cells count everyone."""
    scenario, at = declared.scenario, regions.table.columns.get(OWN_UPTAKE.name) if regions else None
    if regions is None or at is None or options.format_version < 2 or scenario.settings.uptake is not None:
        return declared
    if not regions.table.is_filled(at):
        return declared
    return declared.with_settings(uptake=100.0)


def check_people_left(
    regions: Typed, declared: Sequence[Declared], campaign: CampaignRows | None, log: InputLog
) -> None:
    """For tables without other errors."""
    frame, table = regions.frame, regions.table
    for each in declared:
        _check_uptake(regions, each, log)
    if has_own(frame, OWN_UPTAKE):
        _note_own_uptakes(regions, declared, log)
    if not has_own(frame, VACCINATED) or log.errors:
        return
    place = table.name, table.heading_cell(table.columns[VACCINATED.name])
    for each in declared:
        settings = each.scenario.settings
        column = _people(settings)
        left = still_to_vaccinate(frame, settings).sum()
        if not left:
            message = say("Vaccinated so far leaves nobody of {column} to plan for. Check both columns.", column=column)
            log.error(message, *place)
        elif settings.doses is not None and not settings.is_worked_out and left < settings.doses - 0.5:
            message = say(
                "Doses is {doses}, but Vaccinated so far leaves only {left:whole} of {column}. The plan counts each "
                "dose as a person. Lower Doses to that.",
                doses=settings.doses,
                left=left,
                column=column,
            )
            log.notes.append(each.problem("doses", message))
        if len(above := np.flatnonzero(own_numbers(frame, VACCINATED, 0) > np.ceil(whole_target(frame, settings)))):
            message = say(
                "Vaccinated so far is above {column} for {names}, so the plan has nobody from there.",
                column=column,
                names=[quoted(name) for name in frame["ID"].to_numpy()[above]],
            )
            log.notes.append(regions.problem(VACCINATED.name, int(above[0]), message, "vaccinated"))
        if settings.weeks and campaign and len(campaign.groups) > 1:
            message = say(
                "Vaccinated so far does not say to which of the Groups its people belong, and the calendar needs "
                "that. Put this campaign's doses on the sheet Doses given, or take the people off the groups' own "
                "columns. Then delete this one."
            )
            log.error(message, *place)


def _note_own_uptakes(regions: Typed, declared: Sequence[Declared], log: InputLog) -> None:
    own = own_numbers(regions.frame, OWN_UPTAKE, np.nan)
    blank = np.flatnonzero(np.isnan(own))
    if 0 < (most := np.nanmax(own)) <= 1:
        message = share_for_percentage(OWN_UPTAKE.name, most)
        log.notes.append(regions.problem(OWN_UPTAKE.name, int(np.nanargmax(own)), message, "uptake"))
    if len(blank) and any("uptake" not in each.entries for each in declared):
        message = say_n(
            "{n} region has no Uptake %, and the setting is blank too. So everyone there is counted.",
            "{n} regions have no Uptake %, and the setting is blank too. So everyone there is counted.",
            len(blank),
        )
        log.notes.append(regions.problem(OWN_UPTAKE.name, int(blank[0]), message, "uptake"))
    for each in declared:
        if not len(blank) and "uptake" in each.entries:
            message = say("Every region has its own Uptake %, so this setting changes nothing.")
            log.notes.append(each.problem("uptake", message))


def _people(settings: Settings) -> str:
    if settings.uptake is None:
        return settings.people_column
    return say("the {share:points} of {column}", share=settings.uptake, column=settings.people_column)


def _check_uptake(regions: Typed, declared: Declared, log: InputLog) -> None:
    settings = declared.scenario.settings
    if settings.uptake is None:
        return
    people = whole_target(regions.frame, settings).sum()
    if not 0 < people <= MOST_PEOPLE:
        message = say(
            "{share:points} of {column} is {people:people}, for whom no plan can be made. Check both.",
            share=settings.uptake,
            column=settings.people_column,
            people=people,
        )
        log.errors.append(declared.problem("uptake", message))
    elif settings.uptake < 1:
        log.notes.append(declared.problem("uptake", share_for_percentage("Uptake %", settings.uptake)))
    elif settings.doses is not None and not settings.is_worked_out and people < settings.doses:
        message = say(
            "Doses is {doses}, but Uptake % leaves only {people:people}. The plan counts each dose as a person. Lower "
            "Doses, or clear it.",
            doses=settings.doses,
            people=people,
        )
        log.notes.append(declared.problem("doses", message))
