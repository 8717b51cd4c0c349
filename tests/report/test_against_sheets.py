"""A solved workbook and its report, both read back as a planner would see them, must give the same figures."""

import html
import re

import openpyxl
import pytest

import vaxloc
from vaxloc.examples import example_content
from vaxloc.reading.cells import Grid
from vaxloc.report.html import render_report
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.template import write_template

SCENARIOS = [["Scenario", "Radius", "Assignment"], ["Base"], ["Wide", 35], ["Closest", None, "closest"]]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("solved") / "plan.xlsx"
    write_template(path, [*example_content("small").grids, Grid("Scenarios", SCENARIOS)])
    results = vaxloc.solve(vaxloc.read(path), jobs=1)
    vaxloc.write(results, path)
    return path, render_report(results), openpyxl.load_workbook(path, data_only=True)


def shown(page, table):
    """The rows of the report's table with this id, by their first cell and then by heading."""
    markup = page[page.index(f'id="{table}"') :].split("</table>")[0]
    head, *rows = (
        [html.unescape(re.sub(r"<[^>]*>", "", cell)).strip() for cell in re.split(r"<t[hd]\b[^>]*>", row)[1:]]
        for row in markup.split("<tr>")[1:]
    )
    return {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def sheet(book, name, scenario):
    head, *rows = book[name].values
    return [dict(zip(head, row, strict=True)) for row in rows if row[0] == scenario]


def agree(text, value):
    """Whether the text is the value, rounded as far as the text shows."""
    digits = re.match(r"[-+]?[\d.]+", text.replace(",", "").replace("−", "-"))[0]
    value *= 100 if text.endswith("%") else 1
    return abs(float(digits) - value) <= 0.5001 * 10 ** -len(digits.partition(".")[2])


@pytest.mark.parametrize("number", [1, 2, 3])
def test_stations_states_and_journeys(solved, number):
    _, page, book = solved
    name = SCENARIOS[number][0]
    for table, source, key, columns in (
        ("stations", "Staffing", "Station name", ["People", "Physicians", "Utilization"]),
        ("states", "By state", "State", ["People", "Stations", "Physicians", "People coming in", "People going out"]),
    ):
        report, rows = shown(page, f"scenario-{number}-{table}"), sheet(book, source, name)
        assert set(report) == {row[key] for row in rows}
        assert all(agree(report[row[key]][column], row[column]) for row in rows for column in columns)
    states, worst = shown(page, f"scenario-{number}-states"), shown(page, f"scenario-{number}-worst")
    for row in sheet(book, "By state", name):
        assert agree(states[row["State"]]["Mean journey, km"], row["Mean distance"])
    for row in sheet(book, "Assignments", name):
        assert float(worst[row["Region name"]]["Journey, km"]) >= round(row["Distance"], 1)
        if worst[row["Region name"]]["Station"] == row["Station name"]:
            assert agree(worst[row["Region name"]]["Journey, km"], row["Distance"])


def test_the_comparison_equals_the_summary(solved):
    _, page, book = solved
    summary = {row[0]: row[1:4] for row in book["Summary"].values}
    overview = list(shown(page, "overview").values())
    assert tuple(row["Status"] for row in overview) == summary["Status"]
    for heading, label in {
        "Stations": "Stations",
        "Physicians": "Physicians",
        "Median journey": "Median (km)",
        "Longest journey": "Longest (km)",
    }.items():
        assert all(agree(row[heading], value) for row, value in zip(overview, summary[label], strict=True))
    for heading in ("Stations opened", "Stations closed", "People who travel further", "People who travel less far"):
        changes = shown(page, "changes").values()
        assert all(agree(row[heading], value) for row, value in zip(changes, summary[heading][1:], strict=True))


def test_the_report_from_the_saved_workbook_is_the_same(solved):
    path, page, _ = solved
    results, notes = restore_results(path)
    assert not notes
    assert render_report(results) == page
