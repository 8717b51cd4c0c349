"""A blank Doses under Weeks: the mean of the Deliveries, or else the least that has everyone vaccinated in time."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import replace

import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.campaign.rows import CampaignRows, Vaccine
from vaxloc.study.campaign.sheets import CampaignSheets
from vaxloc.study.campaign.willing import willing_people
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.schema import MOST_PEOPLE
from vaxloc.study.settings import Settings
from vaxloc.text import say


def with_weekly_doses(
    declared: Declared, sheets: CampaignSheets | None, regions: Typed | None, log: InputLog
) -> Declared:
    """Before the people are read. Doses that depend on them stand at 1 until `with_doses_for_people`."""
    settings = declared.scenario.settings
    if sheets is None or settings.doses is not None or "doses" in declared.doubtful:
        return declared
    doubtful = replace(declared, doubtful=declared.doubtful | {"doses"})
    if not settings.weeks:
        return doubtful if "weeks" in declared.doubtful else declared
    if not sheets.is_sound or (sheets.first_date is not None and not settings.start_date):
        return doubtful
    if not sheets.deliveries:
        has_demand = regions is None or "Demand" in regions.table.misspelt or not regions.blanks("Demand").all()
        if has_demand and settings.uptake is None:
            return declared
        return declared.with_settings(doses=1, is_worked_out=True)
    in_time = (each.doses for each in sheets.deliveries if each.week(settings.start_date) <= settings.weeks)
    doses = sum(in_time) // settings.weeks
    if not 0 < doses <= MOST_PEOPLE:
        message = say(
            "In weeks 1 to {last}, the Deliveries come to {doses:doses} a week, for which no stations can be chosen. "
            "Check their weeks and doses, or fill in the setting Doses.",
            last=settings.weeks,
            doses=doses,
        )
        log.errors.append(declared.problem("weeks", message))
        return doubtful
    return replace(declared.with_settings(doses=doses), is_mean_delivery=True)


def with_doses_for_people(declared: Declared, rows: CampaignRows, regions: pd.DataFrame, log: InputLog) -> Declared:
    """For tables without errors. The plan's Doses are visits, at each of which joined vaccines take several doses."""
    settings = declared.scenario.settings
    if not (settings.is_worked_out or declared.is_mean_delivery):
        return declared
    groups = rows.groups_or(settings.demand_basis)
    people = willing_people(regions, groups, settings).sum(axis=0).tolist()
    if declared.is_mean_delivery:
        assert settings.doses
        wanted = sum(count * group.fewest_doses for count, group in zip(people, groups, strict=True))
        return declared.with_settings(doses=max(1, settings.doses * sum(people) // wanted)) if wanted else declared
    if not 0 < sum(people) <= MOST_PEOPLE:
        message = say(
            "Doses cannot be worked out for {people:people}. Check Demand basis, Uptake % and Groups.",
            people=sum(people),
        )
        log.errors.append(declared.problem("weeks", message))
    elif settings.weeks_from_delivery_to_use >= (settings.weeks or 0):
        message = say("No dose would reach the stations within the Weeks. Lower this, or raise Weeks.")
        log.errors.append(declared.problem("weeks_from_delivery_to_use", message))
    else:
        # Several vaccines have one dose each here, and their wastage counts in their own supplies.
        vaccine = rows.vaccines[0] if len(rows.vaccines) == 1 else Vaccine()
        return declared.with_settings(doses=min(_least_supply(sum(people), vaccine, settings), int(MOST_PEOPLE)))
    return declared


def weekly_supplies(rows: CampaignRows, regions: pd.DataFrame, settings: Settings) -> dict[str, int]:
    """Of each vaccine, where there are no Deliveries. With several, each row of Groups has just one choice."""
    if len(rows.vaccines) == 1:
        return {rows.names[0]: settings.doses or int(regions["Demand"].sum())}
    people, wanted = willing_people(regions, rows.groups, settings).sum(axis=0).tolist(), Counter[str]()
    for count, group in zip(people, rows.groups, strict=True):
        wanted.update(dict.fromkeys(group.choices(rows.names)[0], count))
    return {vaccine.name: _least_supply(wanted[vaccine.name], vaccine, settings) for vaccine in rows.vaccines}


def _least_supply(people: int, vaccine: Vaccine, settings: Settings) -> int:
    """A week's doses, with which all have had a first one by the last of the Weeks if none is kept waiting."""
    usable_share = vaccine.usable_share

    def begun(weekly: int) -> int:
        def usable(week: int) -> int:
            return math.floor(weekly * max(0, week - settings.weeks_from_delivery_to_use) * usable_share)

        weeks, interval = settings.weeks or 0, vaccine.interval
        if not interval or settings.second_doses == "hold back":
            return usable(weeks) // (2 if interval else 1)
        so_far = [0] * interval
        for week in range(1, weeks + 1):
            so_far.append(min(usable(week) - so_far[-interval], usable(week + interval) // 2))
        return so_far[-1]

    return bisect_left(range(math.ceil(2 * people / usable_share) + 2), people, key=begun)
