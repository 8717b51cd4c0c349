"""Every input sheet in the forms in which planners type it: read rightly, or with a word at the cell."""

import pytest

from tests.study.plans import PAIRS, by_place, coast, grids, meaning, problems, put, read
from tests.study.test_campaign import campaign
from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid
from vaxloc.reading.files.marks import NO_VALUE
from vaxloc.study.csv_sheets import csv_fields
from vaxloc.study.entries import Layer
from vaxloc.study.roads.speeds import read_speeds
from vaxloc.study.scenarios.options import read_options


def plan():
    return campaign() | {
        "Scenarios": [["Scenario", "Doses", "Assignment"], ["Few", 100, "manual"], ["Many", 900, "closest"]],
        "Manual plan": [["Region", "Station", "People"], ["042", "H1", 70], ["NA", "H1", 30]],
        "Distances": [list(row) for row in PAIRS],
    }


def notes(sheets):
    return by_place(read(sheets).notes)


def test_the_plain_plan_gets_no_warning():
    assert not notes(plan())


@pytest.mark.parametrize("label", ["Total", "TOTAL:", "Subtotal", "Summe"])
@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Regions", [None, None, 31350]),
        ("Stations", [None] * 5 + [1500]),
        ("Scenarios", [1000]),
        ("Distances", [None, 33.75]),
        ("Manual plan", [None, 100]),
        ("Vaccines", []),
        ("Vaccines", [3, 10]),
        ("Deliveries", [None, 10501]),
        ("Groups", [3, 150]),
    ],
)
def test_a_total_is_skipped_on_every_sheet(sheet, cells, label):
    sheets = plan()
    sheets[sheet].append([label, *cells])
    study = read(sheets)
    assert study.fingerprint == read(plan()).fingerprint
    assert "skipped as a total" in by_place(study.notes)[f"{sheet}!A{len(sheets[sheet])}"]


def test_what_is_only_called_like_a_total_or_a_footnote_stays():
    sheets = put(put(plan(), "Scenarios", A3="Total"), "Regions", H1="Total young", I1="Care home staff (2024)")
    put(sheets, "Regions", I2=0, I3=0, I4=0, I5=0)
    put(sheets, "Groups", A2="Total young", B2=1, A5="Care home staff")
    put(put(sheets, "Vaccines", A5="Cera single shot"), "Deliveries", A5=3, B5="Cera single shot", C5=10)
    study = read(sheets)
    assert [each.name for each in study.scenarios] == ["Few", "Total"]
    assert {each.name for each in study.tables.campaign.groups} == {"Total young", "Old", "Care home staff (2024)"}
    assert len(study.tables.campaign.vaccines) == 3


@pytest.mark.parametrize(
    ("sheet", "cells", "place", "words"),
    [
        ("Regions", {"A6": "N", "B6": "North", "D6": 29400, "G6": 0, "H6": 0}, "A6", "looks like a total"),
        ("Regions", {"A6": "Total South", "B6": "x", "C6": "South", "D6": 1950, "G6": 0, "H6": 0}, "A6", "a total"),
        ("Regions", {"B5": "Weir", "D5": 1300, "E5": 53.875, "F5": 10.125}, "A5", "of an earlier row"),
        ("Regions", {"C3": '"'}, "C3", "a State of its own"),
        ("Regions", {"C1": NO_VALUE}, "C1", "heading cannot be read"),
        ("Regions", {"G1": "Old (%)", "G2": 20, "G3": 17, "G4": 23, "G5": 7}, "G1", "If it holds shares"),
        ("Regions", {"G2": 20, "G3": 17, "G4": 13, "G5": 7}, "G1", "If it holds shares"),
        ("Stations", {"A5": "Average", "G5": 750}, "A5", "an average"),
        ("Stations", {"D3": "Halls"}, "D3", "different types"),
        ("Stations", {"H1": "Available?", "H2": "no"}, "H1", 'meant as "Status"'),
        ("Stations", {"G1": "Slots"}, "G1", 'meant as "Capacity"'),
        ("Stations", {"G1": None, "G2": "1200", "G4": "300"}, "G2", "no heading"),
        ("Manual plan", {"C1": "Number"}, "C1", 'meant as "People"'),
        ("Vaccines", {"B1": "Gap"}, "B1", 'meant as "Weeks to second dose"'),
        ("Vaccines", {"B1": None}, "B2", "no heading"),
        ("Vaccines", {"B2": 30}, "B2", "not days"),
        ("Vaccines", {"C3": 1.25}, "C3", "wastage factor, type 20 "),
        ("Vaccines", {"A5": "Source: the makers"}, "A5", "footnote"),
        ("Groups", {"C1": "Coverage"}, "C1", 'meant as "Willing %"'),
        ("Groups", {"D1": "Allowed"}, "D1", 'meant as "Vaccines"'),
        ("Deliveries", {"A5": 1, "B5": "Alba", "C5": 1000}, "A5", "repeats that of A2"),
        ("Deliveries", {"A2": 14, "A3": 15}, "A4", "Nothing arrives before week 9"),
        ("Deliveries", {"A2": 51, "A3": 52, "A4": 1}, "A4", "calendar weeks"),
        ("Deliveries", {"A1": "Week (ISO)"}, "A1", "calendar weeks"),
        ("Deliveries", {"C1": "Doses per day"}, "C1", "one delivery"),
        ("Deliveries", {"D1": "Unit", "D2": "Vials"}, "D1", "not vials"),
        ("Deliveries", {"D1": "Status", "D3": "cancelled"}, "D1", "Every row is delivered"),
        ("Deliveries", {"D1": "Until week", "D2": 4}, "D1", "delivered once"),
        ("Scenarios", {"B3": "+900"}, "B3", "not as an increase"),
        ("Scenarios", {"C1": None}, "C3", "needs a setting's name"),
        ("Settings", {"A9": "Max stations", "C9": 2}, "C9", "one cell to the left"),
        ("Settings", {"A9": "Max stations", "B9": 2, "D9": "Max physicians", "E9": 4}, "D9", "not read here"),
        ("Settings", {"A9": "Coverage distance", "B9": 2, "C1": "Unit", "C9": "miles"}, "C9", "in brackets"),
        ("Settings", {"A9": "Weeks from delivery to use (days)", "B9": 7}, "B9", 'no regard to "days"'),
    ],
)
def test_what_may_mean_something_else_is_named_at_its_cell(sheet, cells, place, words):
    assert words in notes(put(plan(), sheet, **cells))[f"{sheet}!{place}"]


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Deliveries", {"A5": 1, "B5": "Alba", "C5": 1000, "D1": "Lot", "D2": 71, "D5": 72}),
        ("Deliveries", {"D1": "Unit", "D2": "doses"}),
        ("Vaccines", {"D1": "Price", "D2": 12, "C3": "1.5%"}),
        ("Stations", {"H1": "Phone", "H2": 5551234, "I2": "ask the caretaker"}),
        ("Scenarios", {"D2": "for the board"}),
        ("Settings", {"C1": "Unit", "C2": "doses per week", "A9": "Coverage distance", "B9": 2, "C9": "km"}),
    ],
)
def test_the_planners_own_columns_and_remarks_are_not(sheet, cells):
    assert not notes(put(plan(), sheet, **cells))


@pytest.mark.parametrize("sheet", list(plan()))
def test_a_turned_table_is_told_first(sheet):
    sheets = plan()
    sheets[sheet] = [list(row) for row in zip(*sheets[sheet], strict=True)]
    with pytest.raises(ValueError, match=rf"^{sheet}!A1: The headings run down"):
        read(sheets)


def test_a_scenario_that_was_sorted_above_the_heading_is_named():
    sheets = plan()
    sheets["Scenarios"][:2] = reversed(sheets["Scenarios"][:2])
    assert "stands above the heading" in notes(sheets)["Scenarios!A1"]


def test_a_value_merged_over_scenarios_holds_for_each_also_as_csv():
    rows = [["Scenario", "Radius"], ["A", 12], ["B", None], ["C", None]]
    sheets = coast(Scenarios=Grid("Scenarios", rows, merged=((1, 1, 2, 1),)))
    assert [each.settings.radius for each in read(sheets).scenarios] == [12, 12, 30]
    as_csv = {
        name: Grid(name, list(rows), is_csv=True) for name, rows in zip(sheets, csv_fields(grids(sheets)), strict=True)
    }
    assert meaning(read(as_csv)) == meaning(read(sheets))


@pytest.mark.parametrize(
    ("sheet", "rows", "merged"),
    [
        ("Distances", [["Region", "H1", "H2"], ["042", 7, None], ["NA", 18, 66]], (1, 1, 1, 2)),
        ("Distances", [["Region", "H1", "H2"], ["042", 7, 40], ["NA", None, 66]], (1, 1, 2, 1)),
        ("Scenarios", [["Scenario", "Radius", "Coverage distance"], ["A", 12, None]], (1, 1, 1, 2)),
        ("Settings", [["Setting", "Value"], ["Radius", 9], ["Coverage distance", None], ["Doses", 9]], (1, 1, 2, 1)),
    ],
)
def test_other_merged_numbers_are_named(sheet, rows, merged):
    assert "count as blank" in notes(coast() | {sheet: Grid(sheet, rows, merged=(merged,))})[f"{sheet}!B2"]


def test_hidden_rows_of_the_campaign_are_named():
    sheets = plan()
    sheets |= {name: Grid(name, sheets[name], frozenset({2})) for name in ("Vaccines", "Groups")}
    assert set(notes(sheets)) == {"Vaccines!A3", "Groups!A3"}


def test_speeds_with_a_total_an_unknown_vehicle_and_a_pace():
    rows, log = [["Road", "Car", "Truck", "Foot (min/km)"], ["track", 20, 15, 12], ["Total", 20]], InputLog()
    speeds = read_speeds(Grid("Speeds", rows), read_options(Layer(), Layer(), log), log, by_motorbike=False)
    assert speeds["car"] == (("track", 20),)
    assert set(by_place(log.notes)) == {"Speeds!A3", "Speeds!C1"}
    assert "not in km/h" in by_place(log.errors)["Speeds!D1"]


def test_a_bare_total_is_not_passed_off_as_the_population():
    assert 'Check first what "Total" counts' in problems(put(coast(), "Regions", D1="Total"))["Regions!G1"]
    published = put(coast(), "Regions", A1="Area code", D1="Total")
    assert "Check that it counts everyone" in notes(published)["Regions!D1"]
