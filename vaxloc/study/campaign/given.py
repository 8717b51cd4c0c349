"""The sheet Doses given, and the week from which each scenario plans."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_texts, quoted
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.layout.headings import has_rows
from vaxloc.reading.names import fold, suggestion
from vaxloc.reading.numbers.column import Fault
from vaxloc.study.campaign.rows import CampaignRows
from vaxloc.study.campaign.sheets import CampaignSheets, vaccines_in
from vaxloc.study.dates import NEEDS_START_DATE, is_date, read_weeks, week_number
from vaxloc.study.own_values import own_numbers
from vaxloc.study.rule_sheet import read_rule_sheet
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import DOSES_GIVEN, MOBILE, VACCINATED
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.study.unread import SHEET_NOT_READ
from vaxloc.text import say, say_n, sentences

DOSES = ["First doses", "Second doses"]
_LATEST = int(SETTING_FIELDS["weeks"].most)
_KEYS = ["Week", "Station", "Group", "Vaccine"]


@dataclass(frozen=True, eq=False)
class Given:
    typed: Typed
    rows: pd.DataFrame  # those with a number, under their positions. A Week is the text of a number or a date.

    @property
    def added_up(self) -> pd.DataFrame:
        """In an order that does not depend on the sheet's."""
        return self.rows.groupby(_KEYS, as_index=False)[DOSES].sum()


def read_given(
    grid: Grid | None,
    sheets: CampaignSheets | None,
    campaign: CampaignRows | None,
    regions: Typed,
    stations: Typed,
    options: Options,
    log: InputLog,
) -> Given | None:
    """None without rows, or with an error. There are no `sheets` where no scenario sets Weeks."""
    if grid and has_rows(grid) and sheets is None:
        message = say("This table is not read. Doses given counts only where the setting Weeks is filled in.")
        log.note(message, grid.name, kind=SHEET_NOT_READ)
    if not (sheets and sheets.is_sound and campaign):
        return None
    given = _read(grid, sheets, [group.name for group in campaign.groups], Ids(stations, or_names=True), options, log)
    if given and own_numbers(regions.frame, VACCINATED, 0).any():
        message = say(
            "Vaccinated so far and the sheet Doses given may count the same people. For this campaign's doses, keep "
            "Doses given and delete this column. Take anyone who was vaccinated elsewhere off the people to vaccinate."
        )
        log.error(message, regions.table.name, regions.table.heading_cell(regions.table.columns[VACCINATED.name]))
    return given


def _read(
    grid: Grid | None, sheets: CampaignSheets, groups: Sequence[str], stations: Ids, options: Options, log: InputLog
) -> Given | None:
    typed = read_rule_sheet(grid, DOSES_GIVEN, (), options, options.style, log)
    if typed is None:
        return None
    table = typed.table
    if "Week" not in table.columns or not set(DOSES) & set(table.columns):
        if not table.misspelt:
            message = say('This sheet needs a column "Week", and "First doses" or "Second doses". Head them so.')
            log.error(message, table.name, table.heading_cell(min(table.header.headings)))
        return None
    frame, weeks = typed.frame, read_weeks(typed, DOSES_GIVEN.column("Week"), options.style)
    has_doses = frame[DOSES].notna().any(axis=1).to_numpy()
    for position in np.flatnonzero(typed.blanks("Week") & has_doses).tolist():
        typed.fault("Week", position, Fault("blank", say("Week is blank. Type the week or the day of these doses.")))
    rows = frame[DOSES].fillna(0).assign(Week=[str(week or 0) for week in weeks])
    rows["Station"] = _each(typed, "Station", has_doses, lambda text: _station(text, stations))
    rows["Group"] = _each(typed, "Group", has_doses, lambda text: _group(text, groups))
    rows["Vaccine"] = _vaccines(typed, has_doses, sheets, rows[DOSES].any(axis=1).to_numpy())
    log.errors += typed.all_problems()
    if typed.all_problems() or not has_doses.any():
        return None
    _note_repeats(typed, rows[DOSES].any(axis=1).tolist(), log)
    return Given(typed, rows[has_doses].explode("Vaccine"))


def _each(typed: Typed, name: str, counts: np.ndarray, read: Callable[[str], object]) -> pd.Series:
    """What each cell of a column means. Only the rows that count can be at fault."""
    texts = typed.frame[name].tolist()
    found = {text: read(text) for text in set(texts)}
    for position, text in enumerate(texts):
        if counts[position] and isinstance(fault := found[text], Fault):
            typed.fault(name, position, fault)
    return pd.Series([found[text] for text in texts], dtype=object)


def _station(text: str, stations: Ids) -> str | Fault:
    if text and (row := stations.find(text)) >= 0:
        return stations.texts[row]
    if fold(text) in ("", MOBILE):
        return fold(text)
    fault = stations.unknown_name(text)
    return Fault(fault.kind, sentences(fault.message, say("A station that has closed keeps its row there.")))


def _group(text: str, groups: Sequence[str]) -> str | Fault:
    """Without the sheet Groups there is just one, whatever it is called here."""
    if not text or not groups:
        return ""
    if found := [name for name in groups if fold(name) == fold(text)]:
        return found[0]
    problem = say("{name} is not a group on the Groups sheet.", name=quoted(text))
    advice = say("Correct it, or clear the cell to count these doses by priority.")
    return Fault("unknown group", sentences(problem, suggestion(text, groups), advice))


def _vaccines(typed: Typed, counts: np.ndarray, sheets: CampaignSheets, has_any: np.ndarray) -> pd.Series:
    """For each row, those of one visit."""
    names: Mapping[str, str] = {fold(vaccine.name): vaccine.name for vaccine in sheets.vaccines}
    known = list(names.values()) or [""]
    if len(known) > 1 and "Vaccine" not in typed.table.columns:
        message = say('There is no column "Vaccine". Add it, to say which of {names} was given.', names=known)
        typed.heading_fault("Week", message)
    elif len(known) > 1:
        for position in np.flatnonzero(typed.blanks("Vaccine") & has_any).tolist():
            message = say("Vaccine is blank. Say which of {names} was given.", names=known)
            typed.fault("Vaccine", position, Fault("blank", message))
    return _each(typed, "Vaccine", counts, lambda text: vaccines_in(text, names) if text else (known[0],))


def _note_repeats(typed: Typed, has_any: list[bool], log: InputLog) -> None:
    """The planner's own columns count too, such as the day or the team."""
    rows = ("\t".join(cell_texts(typed.table.grid.rows[row])).rstrip() for row in typed.table.rows)
    if repeats := [(position, cell) for position, cell in typed.repeats("Week", rows) if has_any[position]]:
        message = say_n(
            "This row repeats that of {cell}, and both count. If it was pasted twice, delete one.",
            "This row repeats that of {cell}. In all, {n} rows repeat an earlier one, and each counts. If they were "
            "pasted twice, delete them.",
            len(repeats),
            cell=repeats[0][1],
        )
        log.notes.append(typed.problem("Week", repeats[0][0], message, "twice"))


def with_first_week(declared: Declared, given: Given | None, log: InputLog) -> Declared:
    """With Plan from week as a number, where it is not 1."""
    settings = declared.scenario.settings
    if not settings.weeks or {"plan_from_week", "start_date"} & declared.doubtful:
        return declared.with_settings(plan_from_week=None)
    start, before = settings.plan_from_week, len(log.errors)
    if start and is_date(start) and not settings.start_date:
        log.errors.append(declared.problem("plan_from_week", str(NEEDS_START_DATE)))
    elif start and not 1 <= (start := week_number(start, settings.start_date)) <= _LATEST:
        message = say("Plan from week falls in week {week}. Type a week from 1 to {most}.", week=start, most=_LATEST)
        log.errors.append(declared.problem("plan_from_week", message))
    if given and len(log.errors) == before:
        start = _after_history(declared, int(start or 0), given, log)
    return declared.with_settings(plan_from_week=start if len(log.errors) == before and start != 1 else None)


def _after_history(declared: Declared, start: int, given: Given, log: InputLog) -> int:
    """The week that was typed, or else the one after the last row."""
    settings, typed, whens = declared.scenario.settings, given.typed, given.rows["Week"]
    dated = [when for when in whens.unique() if is_date(when)]
    if dated and not settings.start_date:
        log.errors.append(typed.problem("Week", int(whens.index[whens == dated[0]][0]), str(NEEDS_START_DATE), "Week"))
        return start
    weeks = whens.map({when: week_number(when, settings.start_date) for when in whens.unique()})
    wrong = weeks[(weeks < 1) | (weeks >= (start or _LATEST))]
    for position, week in dict(zip(wrong.index.tolist(), wrong.tolist(), strict=True)).items():
        if week < 1:
            message = say("These doses are from before week 1. Correct the Week, or let the campaign start earlier.")
        elif not start:
            message = say("These doses are from week {week}, and no campaign is so long. Correct it.", week=week)
        else:
            message = say(
                "These doses are from week {week}, but Plan from week is {start}, and only earlier weeks are over. "
                "Clear that setting to plan from the week after the last row, or delete this row.",
                week=week,
                start=start,
            )
        log.errors.append(typed.problem("Week", position, message, "early" if week < 1 else "late"))
    if dated and settings.start_date and not start:
        _note_open_week(given, dated, settings.start_date, log)
    return start or int(weeks.max()) + 1


def _note_open_week(given: Given, dated: list[str], start_date: str, log: InputLog) -> None:
    """Daily rows that stop earlier in their week than those of the other weeks."""
    days = sorted((datetime.date.fromisoformat(day) - datetime.date.fromisoformat(start_date)).days for day in dated)
    *earlier, last = dict(divmod(day, 7) for day in days).values()  # each week's last day
    if last < min(earlier, default=0):
        message = say(
            "The last doses are from {day}, and all of week {week} counts as over. If that week goes on, the plan "
            "leaves out its other days.",
            day=max(dated),
            week=days[-1] // 7 + 1,
        )
        position = int(given.rows.index[given.rows["Week"] == max(dated)][0])
        log.notes.append(given.typed.problem("Week", position, message, "open week"))
