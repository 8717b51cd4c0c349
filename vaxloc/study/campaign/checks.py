"""What must hold between the three sheets and each scenario that sets Weeks."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.campaign.people import read_groups, read_people
from vaxloc.study.campaign.rows import CampaignRows, Group, Vaccine
from vaxloc.study.campaign.sheets import CampaignSheets
from vaxloc.study.campaign.willing import willing_percent
from vaxloc.study.dates import NEEDS_START_DATE
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import DELIVERIES, GROUPS, VACCINES
from vaxloc.study.settings import CALENDAR_SETTINGS, SETTING_FIELDS, Settings
from vaxloc.text import say, say_n, sentences


def note_idle_settings(scenarios: Sequence[Declared], log: InputLog) -> None:
    """For a study in which no scenario sets Weeks."""
    for declared, attribute in itertools.product(scenarios, CALENDAR_SETTINGS):
        if getattr(declared.scenario.settings, attribute) != getattr(Settings, attribute):
            message = say("{setting} counts only where Weeks is set.", setting=SETTING_FIELDS[attribute].name)
            log.notes.append(declared.problem(attribute, message))


def checked_campaign(
    sheets: CampaignSheets, scenarios: Sequence[Declared], regions: Typed, options: Options, log: InputLog
) -> CampaignRows:
    """Also adds each group's people to the regions' table."""
    for declared in (each for each in scenarios if each.scenario.settings.weeks):
        _check_scenario(sheets, declared, log)
        if GROUPS not in sheets.tables and sheets.is_sound and "demand_basis" not in declared.doubtful:
            _read_basis(declared, regions, options, log)
    if sheets.is_sound:
        _check_supply(sheets, [each for each in scenarios if each.scenario.settings.weeks], log)
    return CampaignRows(
        tuple(sorted(sheets.vaccines, key=lambda vaccine: vaccine.name)) or (Vaccine(),),
        tuple(sorted(sheets.deliveries, key=repr)),
        read_groups(sheets, regions, options, log),
    )


def _check_scenario(sheets: CampaignSheets, declared: Declared, log: InputLog) -> None:
    settings = declared.scenario.settings
    if settings.period not in (None, "week"):
        message = say(
            "Weeks needs amounts per week, but the Period is a {period}. Convert them, and clear it.",
            period=settings.period,
        )
        log.errors.append(declared.problem("weeks", message))
    for attribute in ("target", "supply"):
        if 0 < (share := getattr(settings, attribute)) <= 1:
            log.notes.append(declared.problem(attribute, share_for_percentage(SETTING_FIELDS[attribute].name, share)))
    if not settings.target:
        log.errors.append(declared.problem("target", say("A Target of 0% is reached before the start. Raise it.")))
    if (dated := sheets.first_date) is not None and not settings.start_date:
        if "start_date" not in declared.doubtful:
            log.errors.append(sheets.tables[DELIVERIES].problem("Week", dated, str(NEEDS_START_DATE), "Week"))
        return
    weeks = [delivery.week(settings.start_date) for delivery in sheets.deliveries]
    _check_returns(sheets, weeks, log)
    if early := [at for at, week in enumerate(weeks) if week < -8]:
        message = say_n(
            "This delivery is {ahead:weeks} before the Start date. It counts as stock that is still there at the "
            "start.",
            "This delivery is {ahead:weeks} before the Start date. All {n} that are so early count as stock that is "
            "still there at the start.",
            len(early),
            ahead=1 - weeks[early[0]],
        )
        log.notes.append(sheets.tables[DELIVERIES].problem("Week", early[0], message, "Week"))


def _check_returns(sheets: CampaignSheets, weeks: list[int], log: InputLog) -> None:
    """A stock that was counted may hold more than Deliveries knows of."""
    counted, so_far = {each.name for each in sheets.vaccines if each.counted is not None}, Counter[str]()
    for at in sorted(range(len(weeks)), key=lambda at: (weeks[at], sheets.deliveries[at].doses < 0)):
        delivery = sheets.deliveries[at]
        if so_far[delivery.vaccine] + delivery.doses < 0 and delivery.vaccine not in counted and sheets.is_sound:
            message = say(
                "This returns {doses:doses}, but only {came} have come by then. Correct it, or its Week.",
                doses=-delivery.doses,
                came=so_far[delivery.vaccine],
            )
            log.errors.append(sheets.tables[DELIVERIES].problem("Doses", at, message, "return"))
        else:
            so_far[delivery.vaccine] += delivery.doses


def _read_basis(declared: Declared, regions: Typed, options: Options, log: InputLog) -> None:
    basis = declared.scenario.settings.demand_basis
    read_people(Group(basis), regions, options, log)
    if basis not in (*regions.table.columns, *regions.table.misspelt) and basis in ("Population", "Demand"):
        message = say(
            "Weeks needs to know how many people there are to vaccinate in all, but Regions has no column {column}. "
            "Add it, or name your own in Demand basis.",
            column=basis,
        )
        log.errors.append(declared.problem("weeks", message))


def _check_supply(sheets: CampaignSheets, scenarios: Sequence[Declared], log: InputLog) -> None:
    names = [vaccine.name for vaccine in sheets.vaccines]
    choices = [group.choices(names) for group in sheets.groups or [Group("")]]
    wanted = {name for own in choices for choice in own for name in choice}
    delivered = {delivery.vaccine for delivery in sheets.deliveries if delivery.doses > 0}
    delivered |= {vaccine.name for vaccine in sheets.vaccines if vaccine.counted}
    if not sheets.deliveries:
        if len(names) < 2:
            return
        is_plain = all(len(own) == 1 for own in choices) and not any(each.interval for each in sheets.vaccines)
        if not is_plain or not all(each.scenario.settings.is_worked_out for each in scenarios):
            message = say(
                "With several vaccines ({names}), Doses does not say how much of each arrives. Fill in a sheet "
                "Deliveries with the columns Week, Vaccine and Doses, or keep one vaccine.",
                names=names,
            )
            other = say("Or leave Doses blank, and say on Groups who takes which. Then the doses are worked out.")
            is_possible = not any(each.interval for each in sheets.vaccines)
            message = sentences(message, other if is_possible else None)
            log.errors.append(sheets.tables[VACCINES].problem("Vaccine", 1, message, "Vaccine"))
            return
        delivered = set(names)
    for position, group in enumerate(sheets.groups):
        if (own := group.choices([])) and not any(map(delivered.issuperset, own)):
            message = say(
                "No vaccine may serve {group}: Deliveries has no dose of {vaccines:or}. Allow another vaccine, add a "
                "delivery, or delete the row.",
                group=quoted(group.name),
                vaccines=sorted({name for choice in own for name in choice} - delivered),
            )
            log.errors.append(sheets.tables[GROUPS].problem("Vaccines", position, message, "Vaccines"))
    for position, name in enumerate(names):
        if name in delivered and name not in wanted:
            message = say("No group may have {vaccine}, so it is not used.", vaccine=quoted(name))
        elif name not in delivered:
            message = say("Deliveries has no dose of {vaccine}, so it is not used.", vaccine=quoted(name))
        else:
            continue
        log.notes.append(sheets.tables[VACCINES].problem("Vaccine", position, message, "Vaccine"))
    if len(names) > 1 and not any(each.interval for each in sheets.vaccines) and all(own[1:] for own in choices):
        _note_either(sheets, names, log)


def _note_either(sheets: CampaignSheets, names: list[str], log: InputLog) -> None:
    """Vaccines of one dose may be against different diseases."""
    if not any(group.joined for group in sheets.groups):
        message = say(
            "Each person gets just one of {names}. For several at one visit, type {joined} under Vaccines on Groups.",
            names=names,
            joined=quoted(" + ".join(names[:2])),
        )
        log.notes.append(sheets.tables[VACCINES].problem("Vaccine", 1, message, "either"))


def check_shares(
    sheets: CampaignSheets, rows: CampaignRows, scenarios: Sequence[Declared], regions: pd.DataFrame, log: InputLog
) -> None:
    """The rows of one group may not count more than all its people. For tables without other errors."""
    for name, count in Counter(group.name for group in rows.groups).items():
        own = [group for group in rows.groups if group.name == name]
        for settings in (each.scenario.settings for each in scenarios if count > 1):
            total = np.sum([willing_percent(regions, group, settings) for group in own], axis=0)
            if (most := total[regions[own[0].column] > 0].max(initial=0)) > 100 + 1e-9:
                message = say(
                    "The Willing % of the rows for {group} add up to {total:points}. Each row counts other people, so "
                    "fill them in with 100 at most in all.",
                    group=quoted(name),
                    total=most,
                )
                position = max(group.position for group in own)
                log.errors.append(sheets.tables[GROUPS].problem("Group", position, message, "Willing %"))
                break
