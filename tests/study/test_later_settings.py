"""A setting that came after the first release turns nothing in a released workbook into a rule or an error."""

import pytest

from tests.study.plans import CLEAN, COAST, by_place, coast, meaning, problems, put, read, with_settings
from vaxloc.reading.cells import Unreadable

HEADING, *ROWS = COAST["Settings"]


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([["Budget", 5000], HEADING, *ROWS], "Settings!A1"),
        ([["Currency", "EUR"], *ROWS], "Settings!A1"),
        ([HEADING, ["Budget 2027"], *ROWS], None),
        ([HEADING, ["Budget: 5000"], *ROWS], "Settings!A2"),
        ([HEADING, *ROWS, ["# Budget", 5000]], None),
    ],
)
def test_a_planners_own_budget_stays_their_own(rows, note):
    study = read(coast(Settings=rows))
    assert meaning(study) == CLEAN
    assert list(by_place(study.notes)) == ([note] if note else [])


def test_among_the_settings_it_is_read():
    assert read(with_settings(Budget="5,000 €", Cost_per_physician=1)).scenarios[0].settings.budget == 5000
    regions = put(coast(Settings=[["Max detour", 3]]), "Regions", G1="Demand", G2=1, G3=1, G4=1, G5=1)
    assert read(regions).scenarios[0].settings.max_detour == 3


def with_counties(*of_stations, **settings):
    sheets = put(coast(), "Regions", G1="County", G2="Ebb", G3="Ebb", G4="Flood", G5="Flood")
    cells = {f"H{row}": cell for row, cell in enumerate(("County", *of_stations), 1)}
    return with_settings(put(sheets, "Stations", **cells), Compare_by="County", **settings)


def test_the_stations_areas_outdate_a_plan_only_under_a_rule():
    one, other = ("Ebb", "Flood", "Flood"), ("Ebb", "Ebb", "Flood")
    assert read(with_counties(*one)).fingerprint == read(with_counties(*other)).fingerprint
    ruled = {read(with_counties(*areas, Min_stations_per_area=1)).fingerprint for areas in (one, other)}
    assert len(ruled) == 2


def test_a_wrong_cell_there_stops_only_a_run_with_a_rule():
    cells = "Ebb", Unreadable("#N/A"), "Flood"
    assert not read(with_counties(*cells)).notes
    assert list(problems(with_counties(*cells, Min_stations_per_area=1))) == ["Stations!H3"]


def test_a_region_without_an_area_is_noted():
    sheets = put(with_counties("Ebb", "Flood", "Flood", Min_stations_per_area=1), "Regions", G3=None)
    assert "asks for no station there" in by_place(read(sheets).notes)["Regions!G3"]


def test_a_budget_needs_every_opening_cost_to_be_a_number():
    sheets = put(coast(), "Stations", H1="Opening cost", H2=100, H3="ask Ann", H4=50)
    assert read(sheets).notes
    assert list(problems(with_settings(sheets, Budget=1000))) == ["Stations!H3"]
