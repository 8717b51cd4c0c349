"""A new finding or result table is declared in one place, and reaches every output."""

import json

import numpy as np

from tests.workbook.plans import cells
from vaxloc.planning import breaches, scenario
from vaxloc.results import tables
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.result import table_of, with_tables
from vaxloc.text import Message, Plural
from vaxloc.workbook.restore import restore_results


def summary_text(plan):
    return " ".join(str(cell) for row in cells(plan, "Summary") for cell in row if cell)


def test_a_finding(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(breaches, "_CHECKS", [*breaches._CHECKS])

    @breaches.check
    def crowds(setup, plan, opened):
        load = plan.loads(len(opened))
        text = Plural("{n} person queues for {staff}.", "{n} people queue for {staff}.", load.max())
        busiest = [setup.stations["ID"].iloc[np.argmax(load)]]
        yield Finding.of("crowd", Severity.SERIOUS, text, people=load.max(), stations=busiest)

    run = vaxloc("solve", plan, "--json", "--jobs", 1, "--set", "Staff name=nurse")
    said = json.loads(run.out)["scenarios"][0]
    (result, *_), _ = restore_results(plan)
    busiest = result.staffing.nlargest(1, "People").iloc[0]
    text = f"{busiest['People']:,} people queue for nurses."
    assert said["findings"][0] == {
        "kind": "crowd",
        "severity": "serious",
        "audience": "readers",
        "people": busiest["People"],
        "regions": [],
        "stations": [busiest["Station"]],
        "text": text,
    }
    assert said["warnings"][0] == result.warnings[0] == text
    assert result.findings[0].values == {"n": busiest["People"]}
    assert vaxloc("email", plan, "--to", "office@example.org", "-o", "mail.eml").code == 0
    mail = (plan.parent / "mail.eml").read_text()
    for output in (run.err, summary_text(plan), plan.with_suffix(".html").read_text("utf-8"), mail):
        assert text in output


def test_a_result_table(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(tables, "TABLES", [*tables.TABLES])
    columns = (tables.SCENARIO, tables.ResultColumn("Item", tables.Holds.TEXT), tables.ResultColumn("Boxes"))
    about = Message("Parcels says what to order.")
    parcels = tables.declare(tables.ResultTable("parcels", columns, "Parcels", about, lambda settings: False))
    solve = scenario.solve_scenario

    def with_parcels(*arguments, **options):
        result = solve(*arguments, **options)
        return with_tables(result, {parcels: parcels.frame(result.name, ["=gloves"], [len(result.staffing)])})

    monkeypatch.setattr(scenario, "solve_scenario", with_parcels)
    assert vaxloc("solve", plan, "--jobs", 1).code == 0
    (result, *_), notes = restore_results(plan)
    row = [result.name, "=gloves", len(result.staffing)]
    assert cells(plan, "Parcels")[:2] == [["Scenario", "Item", "Boxes"], row]
    assert (table_of(result, parcels).to_numpy().tolist(), notes) == ([row], ())
    assert "Parcels says what to order." in summary_text(plan)
    assert "Parcels" in vaxloc("convert", plan, "fresh.xlsx").err  # known as a result, and so left out
