"""Each of the three sheets by itself, and the vaccines that they name."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_text, cell_texts, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Typed, read_table
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.rows import TOTAL, drop_other_rows, label_column
from vaxloc.reading.layout.table import InputTable, find_table, name_further_columns, require_columns
from vaxloc.reading.names import fold, key, rejoined, split_unit, suggestion
from vaxloc.reading.numbers.column import NOT_A_NUMBER, Fault
from vaxloc.study.campaign.doubts import note_doubtful_deliveries
from vaxloc.study.campaign.rows import Delivery, Group, Vaccine
from vaxloc.study.dates import read_weeks
from vaxloc.study.hints import repeated_row, share_for_percentage
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import DELIVERIES, GROUPS, INTERVAL, REGIONS, VACCINE_RULES, VACCINES
from vaxloc.study.strays import note_strays
from vaxloc.study.unused_rules import note_unused_rules
from vaxloc.text import say, sentences

_NEEDED = {VACCINES: ("Vaccine",), DELIVERIES: ("Week", "Doses"), GROUPS: ("Group",)}
# The attributes of `Vaccine` that only format 2 fills, each with its column of whole numbers.
_OF_FORMAT_2 = {"container": "Doses per container", "counted": "Stock counted"}
_LONGEST_USUAL_INTERVAL = 26  # weeks
# A blank in these means something, so a column that goes unread under another heading would give a wrong calendar.
_OTHER_HEADINGS = {
    INTERVAL.name: "second|2nd|doses?\\b|interval|days|weeks|abstand",
    "Wastage %": "wast|loss|verwurf|verlust",
    "Priority": "prio|rank|order|phase",
    "Willing %": "willing|uptake|accept|bereit",
    "Vaccines": "vaccine|impfstoff",
}


@dataclass
class CampaignSheets:
    """Each table, where it has rows, with a row of the list for each of its own."""

    tables: dict[Sheet, Typed]
    vaccines: list[Vaccine]
    deliveries: list[Delivery]
    groups: list[Group]
    is_sound: bool  # whether all of it could be read

    @property
    def headings(self) -> list[str]:
        """Of the columns of Regions that Groups names."""
        return [heading for group in self.groups for heading in (group.name, group.willing_by) if heading]

    @property
    def first_date(self) -> int | None:
        """The position of the first delivery that has a date for its week."""
        return next((at for at, each in enumerate(self.deliveries) if not isinstance(each.when, int)), None)


def read_campaign_sheets(grids: Mapping[Sheet, Grid], options: Options, log: InputLog) -> CampaignSheets:
    errors_before, tables, unread = len(log.errors), {}, set()
    for sheet in (sheet for sheet in _NEEDED if sheet in grids):
        before = len(log.errors)
        if typed := _read(grids, sheet, options, log):
            tables[sheet] = typed
        elif len(log.errors) > before:
            unread.add(sheet)
    vaccines = _vaccines(tables[VACCINES], log) if VACCINES in tables else []
    names = None if VACCINES in unread else {fold(vaccine.name): vaccine.name for vaccine in vaccines if vaccine.name}
    deliveries = _deliveries(tables[DELIVERIES], names, options) if DELIVERIES in tables else []
    groups = _groups(tables[GROUPS], names, vaccines, log) if GROUPS in tables else []
    for typed in tables.values():
        log.errors += typed.all_problems()
    if deliveries and len(log.errors) == errors_before:
        note_doubtful_deliveries(tables[DELIVERIES], deliveries, log)
    return CampaignSheets(tables, vaccines, deliveries, groups, len(log.errors) == errors_before)


def _read(grids: Mapping[Sheet, Grid], sheet: Sheet, options: Options, log: InputLog) -> Typed | None:
    table = find_table(grids[sheet], sheet, options.chosen[sheet], log)
    if table is None or not table.rows or not require_columns(table, _NEEDED[sheet], log):
        return None
    has_rules = sheet is VACCINES and options.format_version >= 2
    if has_rules:
        name_further_columns(table, VACCINE_RULES, options.chosen[VACCINE_RULES], log, ())
    drop_other_rows(table, log, _surely_data(table, grids))
    own = {
        at: text
        for at, text in table.own_columns().items()
        if not (sheet is VACCINES and match(text, VACCINE_RULES, {}))
    }
    for column in sheet.columns:
        words = _OTHER_HEADINGS.get(column.name)
        is_given = column.name in table.columns and table.is_filled(table.columns[column.name])
        if not words or is_given or column.name in (*table.misspelt, *table.chosen):
            continue
        for at, heading in own.items():
            if re.search(words, heading, re.IGNORECASE) and table.is_filled(at):
                message = say(
                    '{heading} is not a known column. If it is meant as "{column}", head it so and check its unit. If '
                    "it is your own, add {sheet} {column} = none to the setting Column names.",
                    heading=quoted(heading),
                    column=column.name,
                    sheet=sheet.name,
                )
                log.error(message, table.name, table.heading_cell(at), "near miss")
    if has_rules:
        table = replace(table, sheet=replace(sheet, columns=sheet.columns + VACCINE_RULES.columns))
    note_strays(table, log, any_figures=sheet is not DELIVERIES)
    if sheet is VACCINES and not has_rules:
        note_unused_rules(table, options.format_version, own.values(), log)
    return read_table(table, options.style, log) if table.rows else None


def _surely_data(table: InputTable, grids: Mapping[Sheet, Grid]) -> set[str]:
    """The names that another sheet knows, such as Total under 5. A blank one is asked for, and the only row stays."""
    if table.sheet is DELIVERIES:
        return set()
    names = set(cell_texts(table.cells(label_column(table))))
    if len(table.rows) == 1:
        return names
    if table.sheet is GROUPS:
        rows = [grids[REGIONS].rows[row] for row in filled_rows(grids[REGIONS])] if REGIONS in grids else []
        rows.append([*REGIONS.column("Population").aliases])
    else:
        rows = grids[DELIVERIES].rows if DELIVERIES in grids else []
    known = {key(split_unit(text)[0]) for row in rows for text in cell_texts(row) if any(map(str.isalnum, text))}
    names = {name for name in names if key(split_unit(name)[0]) in known and not TOTAL.fullmatch(name)}
    return {"", *names} - {table.heading(label_column(table))}


def _require(typed: Typed, name: str, fix: str) -> None:
    typed.require(name, sentences(say("{column} is blank.", column=name), fix))


def _names(typed: Typed, name: str) -> list[str]:
    """A column in which each row has its own."""
    _require(typed, name, say("Fill it in, or delete the row."))
    texts: list[str] = typed.frame[name].tolist()
    for position, cell in typed.repeats(name, map(fold, texts)):
        typed.fault(name, position, repeated_row(texts[position], cell))
    return texts


def _percentages(typed: Typed, name: str, blank: float, most_share: float, log: InputLog) -> list[float]:
    values: list[float] = typed.frame[name].fillna(blank).tolist()
    for position, value in enumerate(values):
        if 0 < value <= most_share and not typed.has_percent_sign(name, position):
            log.notes.append(typed.problem(name, position, share_for_percentage(name, value), name))
    return values


def _vaccines(typed: Typed, log: InputLog) -> list[Vaccine]:
    intervals = [int(weeks) for weeks in typed.frame[INTERVAL.name].fillna(0)]
    wastages = _percentages(typed, "Wastage %", 0, 0.4, log)
    for position, (weeks, wastage) in enumerate(zip(intervals, wastages, strict=True)):
        if weeks >= 14 and weeks % 7 == 0:
            message = say(
                "The second dose comes {typed:weeks} after the first. For {typed} days, type {meant}.",
                typed=weeks,
                meant=weeks // 7,
            )
            log.notes.append(typed.problem(INTERVAL.name, position, message, INTERVAL.name))
        elif weeks > _LONGEST_USUAL_INTERVAL:
            message = say(
                "The second dose comes {typed:weeks} after the first. Check that these are not days.", typed=weeks
            )
            log.notes.append(typed.problem(INTERVAL.name, position, message, INTERVAL.name))
        if 1 < wastage < 2 and not typed.has_percent_sign("Wastage %", position):
            message = say(
                "Wastage is {value:points}. If {value} is a wastage factor, type {meant} instead.",
                value=wastage,
                meant=round(100 - 100 / wastage, 1),
            )
            log.notes.append(typed.problem("Wastage %", position, message, "Wastage %"))
        if wastage == 100:
            typed.fault("Wastage %", position, Fault("range", say("Wastage is 100%, which leaves no dose. Lower it.")))
    further = typed.frame.reindex(columns=list(_OF_FORMAT_2.values())).set_axis(list(_OF_FORMAT_2), axis=1)
    given = [{str(name): int(value) for name, value in row.dropna().items()} for _, row in further.iterrows()]
    rows = zip(_names(typed, "Vaccine"), intervals, wastages, given, strict=True)
    return [Vaccine(name, interval, wastage, **more) for name, interval, wastage, more in rows]


def _vaccine(text: str, names: Mapping[str, str] | None) -> str | Fault:
    """Where the Vaccines sheet could not be read, any name passes."""
    if names is None:
        return text
    if fold(text) in names:
        return names[fold(text)]
    problem = say("{name} is not a vaccine on the Vaccines sheet.", name=quoted(text))
    if names:
        fix = say("Correct it, or add it there.")
    else:
        fix = say("Add it there, with the weeks to its second dose if it has one.")
    return Fault("unknown vaccine", sentences(problem, suggestion(text, names.values()), fix))


def _deliveries(typed: Typed, names: Mapping[str, str] | None, options: Options) -> list[Delivery]:
    table, known = typed.table, list((names or {}).values())
    _require(typed, "Doses", say("Type 0 for a week without any, or delete the row."))
    if len(known) > 1 and "Vaccine" not in table.columns:
        message = say('There is no column "Vaccine". Add it, to say which of {names} arrives.', names=known)
        typed.heading_fault("Week", message)
    elif len(known) > 1:
        _require(typed, "Vaccine", say("Say which of {names} arrives.", names=known))
    vaccines = []
    for position, text in enumerate(typed.frame["Vaccine"].tolist()):
        found = _vaccine(text, names) if text else next(iter(known), "")
        if isinstance(found, Fault):
            typed.fault("Vaccine", position, found)
        vaccines.append("" if isinstance(found, Fault) else found)
    return list(map(Delivery, _weeks(typed, options), vaccines, map(int, typed.frame["Doses"].fillna(0))))


def _weeks(typed: Typed, options: Options) -> list[int | datetime.date]:
    _require(typed, "Week", say("Type the week in which the doses arrive."))
    return [1 if week is None else week for week in read_weeks(typed, DELIVERIES.column("Week"), options.style)]


def _groups(typed: Typed, names: Mapping[str, str] | None, vaccines: list[Vaccine], log: InputLog) -> list[Group]:
    if (blank := typed.blanks("Priority")).any() and not blank.all():
        message = say("Priority is blank, which counts as 1, the first. Type the group's priority.")
        log.notes.append(typed.problem("Priority", int(blank.argmax()), message, "Priority"))
    _require(typed, "Group", say("Fill it in, or delete the row."))
    is_blank, headings = typed.blanks("Willing %").tolist(), _willing_headings(typed)
    willing, groups = _percentages(typed, "Willing %", 100, 1, log), []
    for position, row in enumerate(typed.frame.fillna({"Priority": 1}).to_dict("records")):
        if isinstance(choices := _choices(row["Vaccines"], names, vaccines), Fault):
            typed.fault("Vaccines", position, choices)
            choices = []
        alone, joined = tuple(one for one, *more in choices if not more), tuple(each for each in choices if each[1:])
        share = willing[position], alone, is_blank[position]
        groups.append(Group(row["Group"], int(row["Priority"]), *share, joined, headings.get(position, "")))
    rows = [f"{fold(group.name)}{group.choices([])}" if group.name else "" for group in groups]
    for position, cell in typed.repeats("Group", rows):
        typed.fault("Group", position, repeated_row(groups[position].name, cell))
    return groups


def _willing_headings(typed: Typed) -> dict[int, str]:
    """By position, the cells that hold words. They are no faults, but name columns of Regions."""
    problems, headings = typed.problems.get("Willing %", {}), {}
    for position in list(problems):
        cell = typed.table.cells(typed.table.columns["Willing %"])[position]
        if isinstance(cell, str) and problems[position].kind.endswith(NOT_A_NUMBER) and any(map(str.isalpha, cell)):
            headings[position] = cell_text(cell)
            del problems[position]
    return headings


def _choices(text: str, names: Mapping[str, str] | None, vaccines: list[Vaccine]) -> list[tuple[str, ...]] | Fault:
    """An empty list stands for any one vaccine."""
    is_name = fold(text) in (names or ())
    pieces = [text] if is_name else [piece.strip() for piece in re.split("[,;\n]", text) if piece.strip()]
    if not is_name and fold(text) in ("", "all", "any", "alle"):
        return []
    if not is_name and (not pieces or fold(text) in ("none", "-")):
        return Fault("no vaccine", say("No vaccine may serve this group. Name one, clear the cell, or delete the row."))
    found, twice = set(), {vaccine.name for vaccine in vaccines if vaccine.interval}
    for piece in pieces:
        if isinstance(together := vaccines_in(piece, names), Fault):
            return together
        if len(together) > 1 and (slow := twice.intersection(together)):
            message = say(
                "Only vaccines of one dose can be given together, and {vaccine} has a second. Take it out of {text}.",
                vaccine=quoted(min(slow)),
                text=quoted(piece),
            )
            return Fault("joined", message)
        found.add(together)
    return sorted(found)


def vaccines_in(text: str, names: Mapping[str, str] | None) -> tuple[str, ...] | Fault:
    """Those of one visit, with a plus between."""
    found = set()
    for typed in rejoined(text.split("+"), "+", lambda run: fold(run) in (names or ())):
        if isinstance(name := _vaccine(typed.strip() or text, names), Fault):
            return name
        found.add(name)
    return tuple(sorted(found))
