"""The sheets Vaccines, Deliveries and Groups, and the settings that go with them."""

import datetime

import pytest

from tests.study.plans import CLEAN, by_place, coast, meaning, problems, put, read, with_settings
from vaxloc.reading.cells import Formatted, Grid, Unreadable
from vaxloc.study.campaign.rows import Delivery, Group, Vaccine
from vaxloc.study.sheets import input_grids


def campaign(**settings):
    sheets = coast(
        Vaccines=[["Vaccine", "Weeks to second dose", "Wastage %"], ["Alba", 3, None], ["Bora", None, 10]],
        Deliveries=[["Week", "Vaccine", "Doses"], [1, "Alba", 1000], [2, "bora ", 501], [9, "Alba", 9000]],
        Groups=[["Group", "Priority", "Willing %", "Vaccines"], ["young", 2, 60, None], ["Old", 1, 90, "Alba"]],
    )
    ages = [["Old", "Young"], [4000, 17000], [1400, 7000], [300, 1000], [50, 600]]
    sheets["Regions"] = [[*row, *more] for row, more in zip(sheets["Regions"], ages, strict=True)]
    return with_settings(sheets, **{"Weeks": 4, "Doses": None} | settings)


def test_the_three_sheets_are_read_and_a_blank_doses_is_the_mean_delivery():
    study = read(campaign())
    rows = study.tables.campaign
    assert rows.vaccines == (Vaccine("Alba", 3, 0), Vaccine("Bora", 0, 10))
    assert set(rows.deliveries) == {Delivery(1, "Alba", 1000), Delivery(2, "Bora", 501), Delivery(9, "Alba", 9000)}
    assert rows.groups == (Group("Old", 1, 90, ("Alba",)), Group("Young", 2, 60))
    assert (study.scenarios[0].settings.doses, study.notes) == (375, ())
    assert [each.settings.doses for each in read(campaign(), "Weeks=2; 10").scenarios] == [750, 1050]
    assert read(campaign(Doses=20)).scenarios[0].settings.doses == 20


@pytest.mark.parametrize("setting", ["Demand basis", "Compare by"])
def test_a_groups_column_can_serve_a_setting_too(setting):
    tables = read(campaign(**{setting: "Old"})).tables
    assert tables.regions[tables.campaign.groups[0].column].tolist() == [4000, 1400, 300, 50]


@pytest.mark.parametrize("weeks", [None, "none"])
def test_without_weeks_such_sheets_are_the_planners_own_and_are_not_opened(weeks):
    own = {name: [["Who", "Week"], ["choir", "soon"]] for name in ("Groups", "Vaccines", "Deliveries", "Delivery")}
    sheets = with_settings(coast(**own), Weeks=weeks)
    assert meaning(read(sheets)) == CLEAN
    assert read(sheets).fingerprint == read(coast()).fingerprint

    def opened(*overrides):
        found = input_grids(lambda wanted: [Grid(n, rows) for n, rows in sheets.items() if wanted(n)], overrides)
        return {grid.name for grid in found} & set(own)

    assert (opened(), opened("Weeks=3")) == (set(), set(own))


@pytest.mark.parametrize(
    ("sheet", "cells", "place", "words"),
    [
        ("Deliveries", {"B3": "Boro"}, "Deliveries!B3", 'Did you mean "Bora"?'),
        ("Deliveries", {"B3": None}, "Deliveries!B3", "which of Alba and Bora"),
        ("Deliveries", {"C3": None}, "Deliveries!C3", "Doses is blank"),
        ("Deliveries", {"C3": -5}, "Deliveries!C3", "returns 5 doses, but only 0"),
        ("Deliveries", {"A3": None}, "Deliveries!A3", "Week is blank"),
        ("Deliveries", {"A3": "soon"}, "Deliveries!A3", "neither a week"),
        ("Deliveries", {"A3": 202701}, "Deliveries!A3", "Count from 1"),
        ("Deliveries", {"A3": 1.5}, "Deliveries!A3", "Count from 1"),
        ("Deliveries", {"A3": Unreadable("#REF!")}, "Deliveries!A3", "#REF!"),
        ("Deliveries", {"A3": datetime.date(2027, 1, 4)}, "Deliveries!A3", "Start date"),
        ("Deliveries", {"A2": 5, "A3": 6}, "Settings!B4", "0 doses a week"),
        ("Deliveries", {"C1": "Dosses"}, "Deliveries!C1", 'Did you mean "Doses"?'),
        ("Vaccines", {"A4": "alba", "B4": 4}, "Vaccines!A4", "also in A2"),
        ("Vaccines", {"B2": "3 or 4"}, "Vaccines!B2", "not a number"),
        ("Vaccines", {"C3": 100}, "Vaccines!C3", "leaves no dose"),
        ("Vaccines", {"B1": "Days between doses"}, "Vaccines!B1", "Weeks to second dose"),
        ("Groups", {"A2": "Youngg"}, "Groups!A2", 'Did you mean "Young"?'),
        ("Groups", {"A2": "Name"}, "Groups!A2", "not a column of numbers"),
        ("Groups", {"A2": "Demand"}, "Groups!A2", "no column Demand"),
        ("Groups", {"A2": "OLD"}, "Groups!A3", "add up to 150%"),
        ("Groups", {"C2": 140}, "Groups!C2", "100"),
        ("Groups", {"C1": "Uptake"}, "Groups!C1", "Willing %"),
        ("Groups", {"D3": "Alba, Cora"}, "Groups!D3", '"Cora" is not a vaccine'),
        ("Groups", {"D3": "none"}, "Groups!D3", "No vaccine may serve"),
        ("Deliveries", {"B2": "Bora", "B4": "Bora"}, "Groups!D3", "no dose of Alba"),
        ("Regions", {"G3": 1401}, "Regions!D3", "add up to 8,401 people here, but the Population is 8,400"),
        ("Regions", {"G3": None}, "Regions!G3", "Old is blank"),
        ("Regions", {"G3": Formatted(0.2, "0%")}, "Regions!G3", "not a percentage"),
    ],
)
def test_one_fault_is_one_problem_that_names_its_cell(sheet, cells, place, words):
    found = problems(put(campaign(), sheet, **cells))
    assert list(found) == [place]
    assert words in found[place]


@pytest.mark.parametrize(
    ("sheet", "cells", "place", "words"),
    [
        ("Vaccines", {"B2": 21}, "Vaccines!B2", "For 21 days, type 3"),
        ("Vaccines", {"C3": 0.1}, "Vaccines!C3", "For 10%, type 10"),
        ("Groups", {"C2": 0.6}, "Groups!C2", "For 60%, type 60"),
        ("Groups", {"B2": None}, "Groups!B2", "counts as 1"),
        ("Groups", {"D2": "Alba"}, "Vaccines!A3", 'No group may have "Bora"'),
        ("Deliveries", {"A5": "Total", "C5": 10501}, "Deliveries!A5", "total"),
    ],
)
def test_what_is_valid_and_probably_not_meant_is_noted(sheet, cells, place, words):
    assert words in by_place(read(put(campaign(), sheet, **cells)).notes)[place]


def test_what_the_sheets_leave_open_is_asked_and_not_assumed():
    assert "Deliveries" in problems({**campaign(Doses=50), "Deliveries": []})["Vaccines!A3"]
    assert "Add it there" in problems({**campaign(), "Vaccines": [], "Groups": []})["Deliveries!B2"]
    assert "Period is a day" in problems(campaign(Period="day"))["Settings!B4"]
    assert "Did you mean" in problems({("Grups" if n == "Groups" else n): r for n, r in campaign().items()})["Grups!A1"]
    weekly = put(with_settings(Weeks=4, Doses=None), "Regions", D1="Demand")
    assert "no column Population" in problems(weekly)["Settings!B4"]
    assert "only where Weeks" in by_place(read(with_settings(Second_doses="hold back")).notes)["Settings!B4"]


def test_a_region_that_gets_nothing_in_one_week_still_needs_its_place():
    sheets = put(with_settings(Doses=None), "Regions", G1="Demand", G2=5, G3=5, G4=5, G5=0, E5=None)
    assert read(sheets).notes == ()
    assert list(problems(sheets, "Weeks=4")) == ["Regions!E5"]


def test_percentages_are_read_however_they_are_typed():
    rows = read(put(campaign(), "Groups", C2=Formatted(0.6, "0%"), C3="90 %")).tables.campaign
    assert rows == read(campaign()).tables.campaign


@pytest.mark.parametrize(
    "typed",
    [
        *(datetime.date(2027, 1, 25), datetime.datetime(2027, 1, 25, 9), "2027-01-25", "2027-01-25 00:00:00"),
        *("25.1.2027", "25/01/2027", "1/25/2027", "25 January 2027", "25-Jan-2027", "Jan 25, 2027"),
    ],
)
def test_a_date_is_read_in_any_form_that_means_one_day(typed):
    assert read(campaign(Start_date=typed)).scenarios[0].settings.start_date == "2027-01-25"


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("3/4/2027", "2027-04-03 or 2027-03-04"),
        (46412, "If you mean 2027-01-25"),
        (12000, "not a date of our time"),
        ("31.2.2027", "not a date"),
        ("Monday", "Type"),
    ],
)
def test_a_date_that_could_be_two_days_or_none_is_refused(typed, words):
    assert words in problems(campaign(Start_date=typed))["Settings!B5"]


def test_a_dated_delivery_falls_in_its_week():
    days = {"A2": datetime.date(2027, 1, 3), "A3": "2027-01-10", "A4": datetime.date(2027, 1, 11)}
    study = read(put(campaign(Start_date="2027-01-04"), "Deliveries", **days))
    assert sorted(each.week("2027-01-04") for each in study.tables.campaign.deliveries) == [0, 1, 2]
    assert study.scenarios[0].settings.doses == 10_501 // 4


def test_the_fingerprint_follows_the_sheets_but_not_their_order_or_an_override():
    sheets, same = campaign(), read(campaign()).fingerprint
    turned = sheets | {name: [sheets[name][0], *sheets[name][:0:-1]] for name in ("Vaccines", "Deliveries", "Groups")}
    assert read(turned).fingerprint == read(sheets, "Weeks=none", "Doses=5").fingerprint == same
    for sheet, cells in {"Deliveries": {"C4": 9001}, "Vaccines": {"B2": 4}, "Regions": {"G2": 3999}}.items():
        assert read(put(campaign(), sheet, **cells)).fingerprint != same
    without = campaign(Weeks=None, Doses=5)
    assert read(without, "Weeks=4").fingerprint == read(without).fingerprint
