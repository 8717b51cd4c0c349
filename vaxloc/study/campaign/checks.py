"""What must hold between the three sheets and each scenario that sets Weeks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.campaign.people import read_groups, read_people
from vaxloc.study.campaign.rows import CampaignRows, Group, Vaccine
from vaxloc.study.campaign.sheets import CampaignSheets
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import DELIVERIES, GROUPS, MOST_PEOPLE, VACCINES
from vaxloc.study.settings import CALENDAR_SETTINGS, SETTING_FIELDS, Settings
from vaxloc.text import say, say_n


def with_mean_delivery(declared: Declared, sheets: CampaignSheets | None, log: InputLog) -> Declared:
    """A blank Doses is the mean delivery of the weeks."""
    settings = declared.scenario.settings
    if sheets is None or settings.doses is not None or "doses" in declared.doubtful:
        return declared
    doubtful = replace(declared, doubtful=declared.doubtful | {"doses"})
    if not settings.weeks:
        return doubtful if "weeks" in declared.doubtful else declared
    if not sheets.is_sound or (_first_date(sheets) is not None and not settings.start_date):
        return doubtful
    if not sheets.deliveries:
        return declared
    weeks = range(1, settings.weeks + 1)
    doses = sum(each.doses for each in sheets.deliveries if each.week(settings.start_date) in weeks) // len(weeks)
    if not 0 < doses <= MOST_PEOPLE:
        message = say(
            "In weeks 1 to {last}, the Deliveries come to {doses:doses} a week, for which no stations can be chosen. "
            "Check their weeks and doses, or fill in the setting Doses.",
            last=len(weeks),
            doses=doses,
        )
        log.errors.append(declared.problem("weeks", message))
        return doubtful
    return replace(declared, scenario=replace(declared.scenario, settings=replace(settings, doses=doses)))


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
        _check_supply(sheets, log)
    return CampaignRows(
        tuple(sorted(sheets.vaccines, key=lambda vaccine: vaccine.name)) or (Vaccine(),),
        tuple(sorted(sheets.deliveries, key=repr)),
        read_groups(sheets, regions, options, log),
    )


def _first_date(sheets: CampaignSheets) -> int | None:
    return next((at for at, each in enumerate(sheets.deliveries) if not isinstance(each.when, int)), None)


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
    if (dated := _first_date(sheets)) is not None and not settings.start_date:
        if "start_date" not in declared.doubtful:
            message = say("Week is a date, so the setting Start date must say when week 1 begins. Fill it in.")
            log.errors.append(sheets.tables[DELIVERIES].problem("Week", dated, message, "Week"))
        return
    weeks = [delivery.week(settings.start_date) for delivery in sheets.deliveries]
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


def _check_supply(sheets: CampaignSheets, log: InputLog) -> None:
    names = [vaccine.name for vaccine in sheets.vaccines]
    if not sheets.deliveries:
        if len(names) > 1:
            message = say(
                "With several vaccines ({names}), Doses does not say how much of each arrives. Fill in a sheet "
                "Deliveries with the columns Week, Vaccine and Doses, or keep one vaccine.",
                names=names,
            )
            log.errors.append(sheets.tables[VACCINES].problem("Vaccine", 1, message, "Vaccine"))
        return
    delivered = {delivery.vaccine for delivery in sheets.deliveries if delivery.doses}
    for position, group in enumerate(sheets.groups):
        if group.vaccines and not delivered.intersection(group.vaccines):
            message = say(
                "No vaccine may serve {group}: Deliveries has no dose of {vaccines:or}. Allow another vaccine, add a "
                "delivery, or delete the row.",
                group=quoted(group.name),
                vaccines=group.vaccines,
            )
            log.errors.append(sheets.tables[GROUPS].problem("Vaccines", position, message, "Vaccines"))
    allowed = {name for group in sheets.groups or [Group("")] for name in group.vaccines or names}
    for position, name in enumerate(names):
        if name in delivered and name not in allowed:
            message = say("No group may have {vaccine}, so it is not used.", vaccine=quoted(name))
        elif name not in delivered:
            message = say("Deliveries has no dose of {vaccine}, so it is not used.", vaccine=quoted(name))
        else:
            continue
        log.notes.append(sheets.tables[VACCINES].problem("Vaccine", position, message, "Vaccine"))
