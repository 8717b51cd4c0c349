"""Each group's people, from the column of the Regions sheet that it names."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed, read_column
from vaxloc.reading.numbers.column import Fault
from vaxloc.study.campaign.rows import Group
from vaxloc.study.campaign.sheets import CampaignSheets
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.named_columns import basis_names, headed
from vaxloc.study.scenarios.options import Options
from vaxloc.study.scenarios.values import column_named
from vaxloc.study.schema import GROUPS, MOST_PEOPLE
from vaxloc.text import listing, say, say_n, sentences


def read_groups(sheets: CampaignSheets, regions: Typed, options: Options, log: InputLog) -> tuple[Group, ...]:
    """The groups that name a column, in order of priority and spelt as it is."""
    found: list[Group] = []
    for position, group in enumerate(sheets.groups):
        name = column_named(group.name, basis_names(regions), "Group", of_numbers=True)
        if isinstance(name, str) and name not in regions.table.columns and name in regions.frame:
            name = Fault("column", say("The Regions sheet has no column {name}. Add it, or name another.", name=name))
        if any((each.name, each.choices([])) == (name, group.choices([])) for each in found):
            message = say("Another group names the column {name} too. Keep one of the rows.", name=quoted(str(name)))
            name = Fault("twice", message)
        if isinstance(name, str):
            read_people(named := replace(group, name=name, position=position), regions, options, log)
            found.append(_with_own_shares(named, sheets, regions, options, log) if group.willing_by else named)
        elif group.name and position not in sheets.tables[GROUPS].problems.get("Group", ()):
            log.errors.append(sheets.tables[GROUPS].problem("Group", position, name.message, name.kind))
    _check_sum(list({group.name: group for group in found}.values()), regions, log)
    return tuple(sorted(found, key=lambda group: (group.priority, group.name, group.choices([]))))


def _with_own_shares(group: Group, sheets: CampaignSheets, regions: Typed, options: Options, log: InputLog) -> Group:
    """Reads the column that its Willing % names."""
    columns = {text: name for text, name in basis_names(regions).items() if name not in ("Population", "Demand")}
    if isinstance(name := column_named(group.willing_by, columns, "Willing %", of_numbers=True), Fault):
        message = sentences(name.message, say("Or type a number from 0 to 100."))
        log.errors.append(sheets.tables[GROUPS].problem("Willing %", group.position, message, name.kind))
        return replace(group, willing_by="")
    group, at = replace(group, willing_by=name), headed(regions, name, log)
    alone = Typed(replace(regions.table, columns={name: at}), regions.frame[[]].copy())
    read_column(alone, Field(name, "percent", most=100), options.style, InputLog())
    message = say("{column} is blank. The Willing % of {group} needs it.", column=name, group=quoted(group.name))
    for position in np.flatnonzero(alone.blanks(name) & (regions.frame[group.column] > 0)).tolist():
        alone.fault(name, position, Fault("blank", message))
    log.errors += alone.all_problems()
    if 0 < (most := alone.frame[name].max()) <= 1:
        log.note(share_for_percentage(name, most), regions.table.name, regions.table.heading_cell(at), "shares")
    regions.frame[group.willing_column] = alone.frame[name]
    return group


def read_people(group: Group, regions: Typed, options: Options, log: InputLog) -> None:
    """Its faults go into `log` at once, under the name that the planner knows."""
    table, own = regions.table, InputLog()
    if group.column in regions.frame:
        return
    if group.name not in table.columns and group.name in regions.frame:  # a column of the schema that the sheet lacks
        regions.frame[group.column] = np.nan
        return
    at = headed(regions, group.name, log)
    alone = Typed(replace(table, columns={group.name: at}), regions.frame[[]].copy())
    read_column(alone, Field(group.name, "number", measure="count", most=MOST_PEOPLE), options.style, own)
    regions.frame[group.column] = alone.frame[group.name]
    blank = alone.blanks(group.name)
    message = say(
        "{column} is blank. Weeks needs the number of people; type 0 for a region that has none.", column=group.name
    )
    blanks = np.flatnonzero(blank).tolist()
    for position in blanks[:1] if blank.all() else blanks:
        alone.fault(group.name, position, Fault("blank", message))
    log.errors += alone.all_problems()
    people = alone.frame[group.name].to_numpy()
    is_headed_so = re.search(r"%|percent|share|prozent|anteil", table.heading(at), re.IGNORECASE)
    is_too_few = np.nansum(people) < regions.frame["Population"].sum() / 500
    if 0 < np.nan_to_num(people).max() <= 100 and ((people % 1 > 0).any() or is_headed_so or is_too_few):
        message = say(
            "{column} is counted as people, {total:whole} in all. If it holds shares, convert them.",
            column=group.name,
            total=np.nansum(people),
        )
        log.note(message, table.name, table.heading_cell(at), "shares")


def _check_sum(groups: list[Group], regions: Typed, log: InputLog) -> None:
    """Columns that were each rounded may be over by up to half a person each."""
    if not groups:
        return
    people, population = regions.frame[[g.column for g in groups]].sum(axis=1), regions.frame["Population"]
    names = listing([quoted(group.name) for group in groups], 8)
    for position in np.flatnonzero(people - population > (len(groups) - 1) / 2 + 1e-6).tolist():
        problem = say_n(
            "The group {names} has {people:people} here, but the Population is {population:whole}.",
            "The groups {names} add up to {people:people} here, but the Population is {population:whole}.",
            len(groups),
            names=names,
            people=people[position],
            population=population[position],
        )
        message = sentences(problem, say("Correct them so that each person counts in one group only."))
        log.errors.append(regions.problem("Population", position, message, "groups"))
