"""Writes docs/workbook.md from the schema: python docs/reference.py"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.limits import MOST_SCENARIOS
from vaxloc.reading.vocabulary import words
from vaxloc.study.schema import (
    AREAS,
    CURRENT_PLAN,
    DELIVERIES,
    DISTANCES,
    DOSES_GIVEN,
    GROUPS,
    ITEMS,
    MANUAL_PLAN,
    NEWEST_FORMAT,
    REGIONS,
    RULE_COLUMNS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
    STATIONS,
    TEAMS,
    TURNOUT,
    VACCINES,
)
from vaxloc.study.settings import OBJECTIVES, QUESTIONS, SETTING_FIELDS, WORKBOOK_SETTINGS

_INTRODUCTION = f"""\
<!-- Made from the schema by: python docs/reference.py -->
# The workbook

The input sheets, columns and settings of format {NEWEST_FORMAT}. Only `Regions` and `Stations` must exist, and in them
only `ID` is always needed; another column is needed when a setting uses it. Names and listed values match whatever
their case, spacing or order. Further sheets and columns are your own.

[Importing](importing.md) says how untidy tables are read, and [the model](model.md) how the settings shape the plan.
The template stars the headings that a usual plan needs. The star is a number format, and no part of the name."""

_DETAILS = {
    REGIONS: """\
A plan needs either the setting `Doses` or `Uptake %` with the column that `Demand basis` names, or the column `Demand`.
A region with 0 there needs no station and no coordinates.""",
    STATIONS: """\
A station that is `closed`, or not of the chosen `Station type`, needs nothing but its `ID`. The template has no column
`Opening days`; add it where you need it.""",
    SETTINGS: f"""\
The sheet has the columns `Setting` and `Value`. A missing row or a blank value takes the default. In a `%` setting, 20,
the text `20%` and a cell shown as 20% all mean twenty percent. `--set "Radius=30"` wins over the sheets.

These hold for the whole workbook, not for one scenario:
{", ".join(f"`{SETTING_FIELDS[attribute].name}`" for attribute in WORKBOOK_SETTINGS)}.""",
    SCENARIOS: f"""\
A blank cell inherits from `Settings`, and `none` goes back to the default. With no rows there is one scenario, `Base`.
A row that names any objective replaces them all. `--set` keeps those before the first that it names, and replaces the
rest. A column headed `Notes` is for your own remarks.

A list or a range, in a cell here or after `--set`, makes one scenario for each value, up to {MOST_SCENARIOS} in all.
Several in one row make every combination.

| Setting | Cell | Scenarios |
| --- | --- | --- |
| `Radius` | `15..75 step 15` | 15, 30, 45, 60 and 75; without `step`, it is 1 |
| `Radius` | `15; 30; none` or `15, 30, none` | three |
| `Radius` | `12,5` | one: a decimal comma |
| `Radius` | `15,30` | refused: it could be one number or two |
| `Doses` | `250,000; 500,000` | two |
| `Demand basis` | `Population; Over 65` | two |
| `Station type` | `hall, clinic` | one, with both types |
| `Station type` | `hall; clinic` | two |""",
    DISTANCES: """\
A matrix works too: `Region` in the corner, station IDs across and region IDs down. With distances, coordinates are only
for the map. Names may stand for IDs. For more pairs than a sheet holds, name a CSV file of either form in the setting
`Distances file`. With a [`Roads file`](roads.md), each row replaces that one journey, and a row without a distance
closes it.

In a matrix too, a blank cell or the text `no route` means that there is no route. A number is always a journey. You get
a warning for a huge one such as 99999 or 2147483647, for a 0 between places more than 10 km apart, and for numbers that
look like seconds, metres, hours or miles. Put their unit in the heading, as in `Duration (s)`, and they are converted.
For a list under headings of your own, the error gives the text to type in `Column names`.""",
    MANUAL_PLAN: """\
People who do not add up to a region's demand are reported with the score, as a broken rule.""",
    VACCINES: """\
This sheet and the next two are read only where `Weeks` is set; otherwise sheets of their names are your own. The
template does not have them: see [the weeks of a campaign](weeks.md).""",
    DELIVERIES: """\
Rows of the same week and vaccine add up. Those after the `Weeks` can still supply second doses. With several vaccines,
the sheet is needed.""",
    GROUPS: """\
A region's groups may not add up to more than its `Population`. Each group needs a vaccine that is delivered.""",
    SPEEDS: """\
It is read only with a `Roads file`. [Roads and maps](roads.md#speeds) has the kinds of road and their usual speeds.""",
    AREAS: """\
This sheet and the next five are read only in [format 2](rules.md#format-2), and are hidden in the template. See
[limits by area](rules.md#limits-by-area).""",
    TURNOUT: """\
See [turnout](rules.md#turnout).""",
    CURRENT_PLAN: """\
[`vaxloc keep`](keeping.md) writes it. Format 1 reads it too, but only if that command wrote it.""",
    DOSES_GIVEN: """\
It needs the setting `Weeks`. See [a campaign under way](running.md).""",
    TEAMS: """\
See [teams with routes](teams.md).""",
    ITEMS: """\
See [orders, supplies and costs](supplies.md). Without the columns `Item` and `Per`, the sheet is your own.""",
}
_RULE_COLUMNS = "In [format 2](rules.md), you may add these columns:"
_UNTIDY = """\
| On an input sheet | What happens |
| --- | --- |
| A total or a footnote | It is skipped, with a warning. On `Settings`, a total is an error. |
| A subtotal or an average with an ID of its own | It is read as a place, with a warning. |
| Hidden rows | They are read, with a warning. |
| Merged cells | A text or a scenario's value holds for each row. For other cells you get an error or a warning. |
| A column of numbers without a heading | It is not read, with a warning. |
| Headings down the first column | An error says how to turn the table. |
| The same delivery twice, or the same region under two IDs | Both count, with a warning. |
| Deliveries that seem to be in calendar weeks or in vials | They are read as they stand, with a warning. |"""
_UNREAD = f"""\
A sheet is read only under its own name or one of its [other names](#other-names). If any other sheet has an input
sheet's headings, or holds a table under a name such as `Deliveries 2027` or `Age groups`, you get a warning. Its name
also stands beside the headline in the terminal, on Summary, in the report and in the mail. The same holds for the CSV
files in a plan's folder. To keep such a sheet without a warning, put one of these in its name:
{", ".join(f"`{word}`" for word in words("sheets")["set_aside"])}."""
_KINDS = {
    "id": "ID",
    "text": "text",
    "whole": "whole number",
    "number": "number",
    "percent": "percent",
    "latitude": "-90 to 90",
    "longitude": "-180 to 180",
    "yes/no": "`yes`, `no`",
    "list": "list",
    "date": "date",
    "week": "number or date",
}


def reference_page() -> str:
    sections = [_INTRODUCTION]
    for sheet, details in _DETAILS.items():
        sections += [f"## {sheet.name}", str(sheet.help), _fields(sheet), details]
        if sheet.name in RULE_COLUMNS:
            sections += [_RULE_COLUMNS, _fields(RULE_COLUMNS[sheet.name])]
    values = _table(
        ("Value", "Also read"),
        ((f"`{value}`", ", ".join(others)) for value, others in words("names")["values"].items()),
    )
    sections += ["## Rows and cells that are not data", _UNTIDY]
    sections += ["## Sheets that are not read", _UNREAD]
    sections += ["## Other names", _other_names(), values]
    sections.append(
        "`free_assignment_only_distance` also makes the objectives `distance`, then `stations`, unless any are given."
    )
    return "\n\n".join(sections) + "\n"


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


def _values(field: Field) -> str:
    if field.choices == OBJECTIVES and field.name != "Objective 1":
        return "as `Objective 1`"
    if field in DELIVERIES.columns[:1]:
        return "whole number or date"
    return ", ".join(f"`{choice}`" for choice in field.choices) or _KINDS[field.kind]


def _fields(sheet: Sheet) -> str:
    if sheet is not SETTINGS:
        rows = [(f"`{f.name}`", _values(f), str(f.blank), str(f.help)) for f in sheet.columns]
        return _table(("Column", "Values", "If blank", "Meaning"), rows)
    rows = []
    for question, settings in QUESTIONS.items():
        rows.append((f"**{question.value}**", "", "", ""))
        rows += [(f"`{each.name}`", _values(each), each.if_blank, str(each.help)) for each in settings]
    return _table(("Setting", "Values", "Default", "Meaning"), rows)


def _other_names() -> str:
    rows = []
    for sheet in _DETAILS:
        if sheet.aliases:
            rows.append((f"sheet `{sheet.name}`", ", ".join(sheet.aliases)))
        fields = (*sheet.columns, *(SETTING_FIELDS.values() if sheet is SETTINGS else ()))
        rows += [(f"{sheet.name}: `{field.name}`", ", ".join(field.aliases)) for field in fields if field.aliases]
    return _table(("Name", "Also read"), rows)


if __name__ == "__main__":
    Path(__file__).with_name("workbook.md").write_text(reference_page(), encoding="utf-8", newline="\n")
