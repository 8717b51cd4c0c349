"""Orders, Supplies and Costs, against figures that can be worked out by hand."""

from dataclasses import replace

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.handouts.county import station_pages, words
from tests.planning.valley import HALLS, ROADS, TOWNS
from vaxloc import Study
from vaxloc.handouts.pages import write_handouts
from vaxloc.report.shopping import shopping
from vaxloc.results import tables
from vaxloc.results.costs import costs_by_area, period_cost, whole_cost
from vaxloc.results.orders import orders_of, with_orders
from vaxloc.results.sheets import has_sheet
from vaxloc.results.supplies import supplies_of
from vaxloc.running import run_study
from vaxloc.study.campaign.rows import Vaccine
from vaxloc.study.files import read_study
from vaxloc.text.formats import money
from vaxloc.views.answer import answer
from vaxloc.views.costs import cost_label, cost_text
from vaxloc.workbook.restore import restore_results

SYRINGE = {"Item": "Syringe", "Per": "dose", "Extra %": 10, "Price": 0.5}
WEEKS = {"weeks": 2, "doses": 200, "towns": {"Population": [240, 60, 100]}}
TEAMS = {"assignment": "optimize", "mobile_teams": 2, "towns": {"Visit only": ["no", "yes", "no"]}, "radius": 5}
TEAMS["vaccinations_per_mobile_team"] = 15  # just enough for Birch


def planned(towns=None, halls=None, **more):
    """X gets 120 people, Y 30 and Z 50."""
    distances = pd.DataFrame(ROADS, TOWNS["ID"], HALLS["ID"])
    usual = {"format_version": 2, "assignment": "closest", "vaccinations_per_physician": 100}
    return Study(TOWNS | (towns or {}), HALLS | (halls or {}), distances=distances, **usual | more)


def solved(**more):
    return run_study(planned(**more), jobs=1)[0]


def rows(table, *columns):
    return table[list(columns)].astype(object).where(table.notna(), None).to_numpy().tolist()


def supplied(result, station):
    return {
        item: count for at, item, count in rows(supplies_of(result), "Station", "Item", "Quantity") if at == station
    }


def uncounted(result):
    return [finding.text for finding in result.findings if finding.kind == "items not counted"]


def per(*units):
    return [{"Item": unit.title(), "Per": unit} for unit in units]


def test_who_gives_none_of_it_sees_none_of_it():
    result = solved()
    assert not any(has_sheet(table, [result]) for table in (tables.ORDERS, tables.SUPPLIES, tables.COSTS))
    assert shopping(result, 10) is None
    assert shopping(solved(**WEEKS), 10) is None


def test_orders_carry_what_is_left_into_later_weeks():
    weeks = pd.DataFrame({"Week": [6, 7, 7, 8, 9, 10], "First doses": [100, 60, 20, 76, 9, 1]})
    weeks = weeks.assign(**{"Station": "X", "Station name": "", "Vaccine": "A", "Second doses": [0, 20, 0, 0, 0, 0]})
    result = with_orders(replace(solved(**WEEKS), doses_by_week=weeks), [Vaccine("A", wastage=5, container=10)])
    # 285 doses are exactly 30 containers, so week 9 needs none.
    assert rows(orders_of(result), "Week", "Containers", "Doses") == [
        [6, 11, 110],
        [7, 11, 110],
        [8, 8, 80],
        [10, 1, 10],
    ]


@pytest.mark.parametrize("format_version", [1, 2])
def test_a_calendar_has_dated_orders_in_both_formats(format_version):
    orders = orders_of(solved(**WEEKS, format_version=format_version, start_date="2027-03-01"))
    assert list(orders) == ["Scenario", "Week", "Date", "Station", "Station name", "Vaccine", "Containers", "Doses"]
    assert orders.groupby("Station")["Containers"].sum().to_dict() == {"X": 240, "Y": 60, "Z": 100}
    assert orders["Date"].max() == pd.Timestamp("2027-03-08")


def test_one_periods_orders_are_the_people_and_the_wasted_doses():
    result = solved(doses_per_container=7, **TEAMS)
    assert rows(orders_of(result), "Week", "Station", "Doses") == [
        [None, "X", 126],
        [None, "Z", 56],
        [None, "(mobile)", 35],
    ]
    assert (result.staffing["People"] + result.staffing["Wasted doses"]).tolist() == [126, 56]


@pytest.mark.parametrize(("people", "syringes"), [(428, 471), (100, 110), (1, 2)])
def test_quantities_are_exact(people, syringes):
    assert supplied(solved(towns={"Demand": [people, 0, 0]}, items=[SYRINGE]), "X") == {"Syringe": syringes}


def test_without_weeks_items_are_for_the_cost_periods():
    items = [
        *per("dose", "container", "station", "physician", "team"),
        {"Item": "Box", "Per": "dose", "For every": 100},
    ]
    result = solved(items=items, cost_periods=3, doses_per_container=7, **TEAMS)
    assert supplied(result, "X") == {"Dose": 360, "Container": 54, "Station": 1, "Physician": 6, "Box": 4}
    assert supplied(result, "(mobile)") == {"Dose": 90, "Container": 15, "Team": 2, "Box": 1}
    assert (uncounted(result), whole_cost(result)) == ([], None)


def test_with_weeks_items_follow_the_rota_and_the_orders():
    vaccines = [{"Vaccine": "A", "Doses per container": 7, "Wastage %": 10}]
    result = solved(**WEEKS, items=per("dose", "container", "physician"), vaccines=vaccines)
    rota, orders = (table[table["Station"] == "X"] for table in (result.rota, orders_of(result)))
    sums = rota["Doses"].sum(), orders["Containers"].sum(), rota["Physicians"].sum()
    assert tuple(supplied(result, "X").values()) == sums
    assert not uncounted(result)


def test_findings_name_the_items_that_count_nothing():
    items = per("container", "team", "team day", "team km")
    teamless, sizeless = uncounted(result := solved(items=items))
    assert "No mobile team works in this plan, so nothing is counted for Team, Team Day and Team Km" in teamless
    assert "nothing is counted for Container" in sizeless
    assert supplies_of(result).empty
    assert "not planned, so nothing is counted for Team Day and Team Km" in uncounted(solved(items=items, **TEAMS))[0]


def test_a_vaccine_without_a_size_has_no_containers_to_count():
    vaccines = [{"Vaccine": "A", "Doses per container": 10}, {"Vaccine": "B"}]
    deliveries = [{"Week": 1, "Vaccine": name, "Doses": 100} for name in "AB"]
    result = solved(**WEEKS, items=per("container"), vaccines=vaccines, deliveries=deliveries)
    assert supplies_of(result)["Quantity"].sum() == orders_of(result).query("Vaccine == 'A'")["Containers"].sum()
    assert ["No size of container is given for B" in text for text in uncounted(result)] == [True]


def test_costs_are_by_area_and_in_all_and_blank_without_a_price():
    result = solved(items=[SYRINGE], cost_per_physician=100, halls={"Opening cost": [10, 20, 40]})
    assert rows(costs_by_area(result), "Area", "Opening", "Staff", "Fees", "Travel", "Items", "Total") == [
        ["N", 10, 200, None, None, 66, 276],
        ["S", 60, 200, None, None, 44, 304],
        ["(all)", 70, 400, None, None, 110, 580],
    ]
    assert "for 1 period costs 580. The items make up 110 of the cost." in answer(result)


def test_the_report_adds_up_the_orders_the_items_and_the_areas():
    section = shopping(solved(items=[SYRINGE, *per("station")], doses_per_container=7, cost_periods=2), 10)
    vaccines, items, areas = (
        [[*row.texts, row.first, *row.numbers] for row in table.rows]
        for table in (section.vaccines, section.items, section.costs)
    )
    assert vaccines == [["The vaccine", "434", "62", "7"]]
    assert items == [["Syringe", "440", "220"], ["Station", "3", "–"]]
    assert areas == [["N", "132"], ["S", "88"]]
    assert section.text.startswith("These figures are for 2 periods.")


def test_a_station_counts_in_the_area_of_its_nearest_region():
    result = solved(cost_per_dose=1, compare_by="Band", towns={"Band": ["poor", "rich", "poor"]})
    assert rows(costs_by_area(result), "Area", "Total") == [["poor", 170], ["rich", 30], ["(all)", 200]]


def test_the_teams_items_are_a_row_of_their_own():
    result = solved(items=[{"Item": "Van", "Per": "team", "Price": 7}], **TEAMS)
    assert rows(costs_by_area(result), "Area", "Total")[-2:] == [["(mobile)", 14], ["(all)", 14]]


def test_neither_the_objective_nor_the_budget_counts_the_items():
    result = solved(assignment="optimize", objectives="cost", cost_per_physician=100, budget=200, items=[SYRINGE])
    assert (result.objectives[0].value, period_cost(result).total) == (200, 310)
    assert "The objective cost does not count them. The Budget does not count them." in answer(result)
    campaign = solved(**WEEKS, cost_per_dose=1, budget=400, items=[SYRINGE])
    assert whole_cost(campaign).total == 620
    assert "over budget" not in [finding.kind for finding in campaign.findings]


def test_a_station_that_only_the_rota_has_counts_and_gets_a_page(tmp_path):
    prices = {"cost_per_physician": 100, "cost_per_person_km": 1, "halls": {"Opening cost": [10, 20, 40]}}
    study = planned(**WEEKS, **prices, items=[SYRINGE], doses_per_container=10)
    (whole,) = run_study(study, jobs=1)
    result = replace(whole, staffing=whole.staffing[:2], assignments=whole.assignments[:2], closures=whole.closures[:2])
    cost = whole_cost(result)
    assert replace(cost, travel=0) == replace(whole_cost(whole), travel=0)
    assert "people's travel to 1 station" in cost_text(result, cost)
    write_handouts([result], study.grids, tmp_path)
    page = words(station_pages(tmp_path)["Zhall"])
    assert "Doses in all 100" in page and "In all 10 " in page and "Syringe 110" in page
    assert "Who comes here" not in page


def test_a_cost_says_when_it_begins_after_week_1():
    history = {"doses_given": [{"Week": 1, "First doses": 200}]}
    result = solved(**WEEKS, **history, cost_per_dose=1, halls={"Opening cost": [10, 20, 40]})
    cost = whole_cost(result)
    assert cost_text(result, cost).startswith("From week 2 on, the campaign costs 270. That includes 70 to open")
    assert cost_label(result, cost) == "Cost of opening and from week 2 on"


def cells(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def changed(path, **sheets):
    book = openpyxl.load_workbook(path)
    for name, content in sheets.items():
        if name in book and name != "Settings":
            del book[name]
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(path)


PRICED = [["Doses per container", 10], ["Cost per physician", 100]]


def test_sheets_of_the_planners_with_these_names_stay_untouched(vaxloc, plan):
    own = {name: [("Item", "Price", "Per"), ("Gloves", 4, "box")] for name in ("Orders", "Supplies", "Costs", "Items")}
    changed(plan, Settings=PRICED, **own)
    for _ in range(2):
        assert vaxloc("solve", plan, "--no-report").code == 0
    assert {name: cells(plan, name) for name in own} == own
    assert cells(plan, "Costs (vaxloc)")[0][:2] == ("Scenario", "Area")
    assert vaxloc("convert", plan, "copy.xlsx").code == 0
    assert {name: cells("copy.xlsx", name) for name in own} == own


def test_items_last_through_the_record_and_csv_files(vaxloc, plan, tmp_path):
    assert openpyxl.load_workbook(plan)["Items"].sheet_state == "hidden"
    changed(plan, Settings=PRICED, Items=[["Item", "Per", "Price"], ["<b>Swab</b>", "dose", 0.25], ["+Box", "station"]])
    assert vaxloc("solve", plan).code == 0
    (result, *_), notes = restore_results(plan)
    total = next(row[-1] for row in cells(plan, "Costs") if row[1] == "(all)")
    assert (notes, total) == ((), pytest.approx(whole_cost(result).total))
    assert np.isclose(supplies_of(result)["Cost"].sum(), 0.25 * result.staffing["People"].sum())
    report = next(tmp_path.glob("*.html")).read_text(encoding="utf-8")
    assert "&lt;b&gt;Swab" in report and "<b>Swab" not in report
    assert f"costs {money(total)}" in report
    assert f"costs {money(total)}" in str(cells(plan, "Summary"))
    assert vaxloc("report", plan, "--brief").code == 0
    brief = " ".join(each.text for each in docx.Document(str(next(tmp_path.glob("*.docx")))).paragraphs)
    assert f"costs {money(total)}" in brief and "for the items" in brief
    assert vaxloc("convert", plan, "folder").code == vaxloc("convert", "folder", "back.xlsx").code == 0
    assert {read_study(tmp_path / name).fingerprint for name in ("folder", "back.xlsx")} == {result.fingerprint}
