"""Finding the table and its columns on a sheet as planners have it."""

import datetime
import random

import pytest

from tests.study.plans import CLEAN, COAST, PAIRS, by_place, coast, edited, meaning, problems, put, read, with_settings
from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Formatted, Grid, Unreadable
from vaxloc.study.sheets import is_input_sheet

HEADER, *TOWNS = COAST["Regions"]
PEOPLE = 31350


@pytest.mark.parametrize(
    "rows",
    [
        [["Population"], ["Week", 12], [], *([None, None, *row] for row in (HEADER, *TOWNS))],
        [HEADER, [], TOWNS[0], ["", " "], *TOWNS[1:], *[[None] * 6] * 50],
        [["AGS", "Gemeinde", "Bundesland", "Einwohner am 31.12.2023", "Breite", "LAENGENGRAD"], *TOWNS],
        [["region_id", " NAME\xa0", "State¹", "Population (persons) 2)", "Lat [°]", "lon_WGS84"], *TOWNS],
        [["ID", "Name", "State", "Population", "Coordinates"], [None] * 4 + ["Latitude", "Longitude"], *TOWNS],
        [["ID", None, None, None, "Place"], [None, *HEADER[1:]], *TOWNS],
        [HEADER, [None, None, None, "persons", "°N", "°E"], *TOWNS],
        [
            ["ID", "Name", "State", "Population", None, "Latitude", "Longitude"],
            [None, None, None, "female", "total"],
            *([*town[:3], 1, *town[3:]] for town in TOWNS),
        ],
        [[*HEADER[:3], "Population", *HEADER[4:], "Residents"], *([*t[:3], None, *t[4:], t[3]] for t in TOWNS)],
        [[*HEADER, "Residents", "Altitude", "Date", "Population %"], *([*town, 1, 2, 3, 4] for town in TOWNS)],
    ],
    ids=["titles", "gaps", "German", "units", "merged", "upper", "unit row", "group", "empty twin", "own columns"],
)
def test_the_same_table_in_another_shape(rows):
    study = read(coast(Regions=rows))
    assert meaning(study) == CLEAN
    assert not study.notes


@pytest.mark.parametrize(
    ("row", "what"),
    [
        (["Total", None, None, PEOPLE], "total"),
        (["Summe:", None, None, "31.000"], "total"),
        ([None, "Insgesamt", None, PEOPLE], "total"),
        ([None, None, None, PEOPLE], "total"),
        (["Total", "All regions", None, PEOPLE, 54, 10.4], "total"),
        (["South total", None, None, 1950], "total"),
        (["XX", "Coastland", None, PEOPLE], "total"),
        (["Source: the census"], "footnote"),
        (["1) Rounded"], "footnote"),
        ([None, "These figures were checked in May"], "footnote"),
        (HEADER, "second heading"),
        (["* provisional"], "footnote"),
        ([None] * 7 + ["ask Kim"], "remark"),
    ],
)
def test_a_row_that_is_no_region_is_skipped_with_a_note(row, what):
    study = read(coast(Regions=[HEADER, *TOWNS, row]))
    assert meaning(study) == CLEAN
    (note,) = study.notes
    assert note.cell.endswith("6")
    assert f"skipped as a {what}" in note.message


def test_a_row_that_numbers_the_columns():
    assert meaning(read(coast(Regions=[HEADER, [1, 2, 3, 4, 5, 6], *TOWNS]))) == CLEAN


def test_subtotals_between_the_rows():
    rows = [HEADER, ["Total", None, None, PEOPLE], *TOWNS[:2], ["Subtotal", "North", None, 29400], *TOWNS[2:]]
    assert meaning(read(coast(Regions=rows))) == CLEAN


@pytest.mark.parametrize("row", [["SUM", "Sumburgh", "North", 90, 54, 10], ["T1", "Total", "North", 90, 54, 10]])
def test_a_place_may_be_called_total(row):
    assert len(read(coast(Regions=[HEADER, *TOWNS, row])).tables.regions) == 5


def test_a_region_that_equals_all_others_is_kept_with_a_note():
    study = read(coast(Regions=[HEADER, *TOWNS, ["XX", "Coastland", "North", PEOPLE, 54, 10]]))
    assert "sum of all other rows" in by_place(study.notes)["Regions!D6"]


@pytest.mark.parametrize(
    ("sheet", "row"), [("Regions", ["New Town"]), ("Stations", ["H3", "", "", "", None, None, 1500])]
)
def test_an_unfinished_row_is_no_footnote_and_no_total(sheet, row):
    assert "Latitude is blank" in str(problems(coast(**{sheet: [*COAST[sheet], row]})))


def test_data_sorted_above_the_heading_is_not_taken_for_a_title():
    assert "above the heading" in problems(coast(Regions=[TOWNS[0], HEADER, *TOWNS[1:]]))["Regions!A1"]
    assert meaning(read(coast(Settings=[["Doses", 900], ["Setting", "Value"], ["Radius", 30]]))) == CLEAN


def test_hidden_rows_are_read_with_a_note():
    study = read(coast(Regions=Grid("Regions", COAST["Regions"], frozenset({2, 3, 40}))))
    assert meaning(study) == CLEAN
    assert "Rows 3 and 4 are hidden" in study.notes[0].message


def test_merged_text_holds_for_each_row_but_a_merged_number_is_refused():
    rows = edited("Regions", C3=None)["Regions"]
    assert meaning(read(coast(Regions=Grid("Regions", rows, merged=((1, 2, 2, 2),))))) == CLEAN
    stations = Grid("Stations", COAST["Stations"], merged=((1, 6, 2, 6),))
    assert "merged with G2" in problems(coast(Stations=stations))["Stations!G3"]


@pytest.mark.parametrize("heading", ["Capcity", "Capacities", "Kapazitat", "Capacity per hall", "Cpaacity (people)"])
def test_a_near_miss_would_drop_a_limit(heading):
    assert '"Capacity"' in problems(edited("Stations", G1=heading))["Stations!G1"]
    assert '"Capacity"' in problems(edited("Stations", G1=heading, H1="Capacity"))["Stations!G1"]


def test_other_columns_are_the_planners_own():
    study = read(edited("Stations", H1="Capcity", H2=Unreadable("#REF!"), I1="Site", I2="x", J1="Time", J2=5))
    assert meaning(study) == CLEAN
    assert "not used" in read(edited("Stations", G1="Weekly capacity")).notes[0].message
    assert "no heading" in by_place(read(edited("Stations", G1=None)).notes)["Stations!G2"]


def test_two_columns_for_one_name_and_the_way_to_choose():
    sheets = coast(
        Regions=[[*HEADER[:3], "Population 2023", *HEADER[4:], "Population 2019"], *([*t, 5] for t in TOWNS)]
    )
    assert "could both be Population" in problems(sheets)["Regions!G1"]
    chosen = read(with_settings(sheets, Column_names="Population = population 2023"))
    assert meaning(chosen)[0] == CLEAN[0]
    assert len(read(sheets, "Demand basis=Population 2019; Population 2023").scenarios) == 2


def test_naming_columns():
    sheets = put(edited("Stations", A1="Ref", G1="Chairs"), "Regions", D1=2024)
    study = read(sheets, "Column names=Stations ID = Ref; capacity=Chairs; Population=2024")
    assert meaning(study)[0] == CLEAN[0]
    assert "Name the sheet too" in str(problems(sheets, "Column names=ID=Ref"))
    assert 'Did you mean "Chairs"' in str(problems(sheets, "Column names=Capacity=Chair"))


@pytest.mark.parametrize(
    ("cell", "text"),
    [(5, "5"), (5.0, "5"), (" 5 ", "5"), (Formatted(5, "000"), "005"), (Formatted(1205, '"R"00\\-000'), "R01-205")],
)
def test_an_id_is_text(cell, text):
    assert read(edited("Regions", A2=cell)).tables.regions["ID"][0] == text


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        (7.0, "also in A2"),
        (None, "blank"),
        (datetime.date(2021, 1, 2), "date"),
        (1.2e17, "digits"),
        ("1.23E+11", "digits"),
    ],
)
def test_an_id_that_is_lost_or_repeated(cell, said):
    assert said in str(problems(edited("Regions", A2=cell)))


def test_references_forgive_case_and_type_but_name_lost_zeros():
    loose = put(coast(Distances=PAIRS), "Distances", A3="na", A4=7.0, B4="h2 ")
    assert meaning(read(loose)) == meaning(read(coast(Distances=PAIRS)))
    assert "Leading zeros" in problems(put(loose, "Distances", A2=42))["Distances!A2"]
    by_name = coast(Manual_plan=[["Region", "Station"], ["042", "School"]])
    assert 'Use its ID, "H2"' in problems(by_name, "Assignment=manual")["Manual plan!B2"]


def test_states_and_types_are_spelt_one_way():
    assert meaning(read(put(edited("Regions", C3="NORTH ", C5="so uth"), "Stations", D3="HALL"))) == CLEAN


@pytest.mark.parametrize(
    ("sheet", "cells", "said"),
    [
        ("Regions", {"E3": 10.5, "F3": 54.25}, '"NA" look swapped'),
        ("Regions", {"E3": 0, "F3": 0}, "0/0"),
        ("Regions", {"E3": -1, "F3": 1, "E4": 1, "F4": 1}, '"NA" and "7" are at or near 0/0'),
        ("Regions", {"E2": 54, "F2": 10, "E3": 54, "F3": 10, "E4": 54, "F4": 10}, "placeholders"),
        ("Regions", {"F3": -10.5}, "far from all others"),
        ("Stations", {"E1": "Longitude", "F1": "Latitude"}, "swapped on one of the two sheets"),
        ("Regions", {"D3": 8.4}, "If it means 8400"),
    ],
)
def test_likely_slips_are_noted(sheet, cells, said):
    (note,) = read(edited(sheet, **cells)).notes
    assert said in note.message


def test_an_overseas_island_is_not_called_swapped():
    mainland = [[f"M{n}", 43.5 + n % 5 * 1.7, -1.5 + n // 5 * 2.1, 500] for n in range(25)]
    islands = [["I1", -12.78, 45.23, 500], ["I2", -12.84, 45.11, 500]]
    sheets = {
        "Regions": [["ID", "Lat", "Lon", "Demand"], *mainland, *islands],
        "Stations": [["ID", "Lat", "Lon"], ["S", 47, 2]],
    }
    assert not read(sheets).notes
    assert '"M7" look swapped' in read(put(sheets, "Regions", B9=0.6, C9=46.9)).notes[0].message


def test_two_halls_may_share_a_building():
    assert not read(edited("Stations", E3=54.15, F3=10.3)).notes


def test_more_doses_than_people():
    assert not read(coast(), f"Doses={PEOPLE}").notes
    assert "adds up to only 31,350" in by_place(read(with_settings(Doses=PEOPLE + 1)).notes)["Settings!B2"]
    old = edited("Regions", G1="Over 80", G2=400, G3=200, G4=30, G5=10)
    assert "Over 80 adds up to only 640" in read(old, "Demand basis=Over 80").notes[0].message
    demanding = with_settings(edited("Regions", G1="Demand", G2=5, G3=5, G4=1400, G5=650), Doses=None)
    assert '"7": 1,400 doses for 1,300 people' in by_place(read(demanding).notes)["Regions!G4"]


def test_published_headings_count_on_a_sheet_only_where_it_would_be_refused():
    spanish = read(coast(Regions=[["Código", "Nombre", "Provincia", "Población", "Latitud", "Longitud"], *TOWNS]))
    assert meaning(spanish) == CLEAN
    assert '"Población" as Population' in spanish.notes[0].message
    own = read(edited("Stations", G1="Aforo", H1="X", H2=3, I1="Opening days", I2="Mon-Fri", J1="Opening date", J2=1))
    assert own.tables.stations["Capacity"].isna().all()
    assert ['"Aforo" is not used' in note.message for note in own.notes] == [True]


def test_a_column_can_be_left_unread():
    sheets = edited("Stations", H1="Status", H2="Public", G1="Capcity")
    study = read(sheets, "Column names=Status = none; Capacity = none")
    assert set(study.tables.stations["Status"]) == {"candidate"}
    assert not study.notes


def test_open_is_never_must_open():
    study = read(edited("Stations", H1="Status", H3="Open", H4="Non-functional"))
    assert study.tables.stations["Status"].tolist() == ["candidate", "candidate", "closed"]
    assert '"Open" was read as candidate' in by_place(study.notes)["Stations!H3"]


def test_several_words_for_open_are_named_in_the_plural():
    study = read(edited("Stations", H1="Status", H3="Open", H4="Functional"))
    assert '"Open" and "Functional" were read as candidate' in by_place(study.notes)["Stations!H3"]


def test_a_country_across_the_date_line_is_not_odd():
    sheets = put(edited("Regions", F2=179.5, F3=-179.6, F4=179.9, F5=-179.9), "Stations", F2=179.7, F3=-179.8, F4=180)
    assert not read(sheets).notes


def test_sheet_names():
    sheets = coast(Regions=None, Gemeinden=COAST["Regions"], Standorte=[["my", "own"]], Regions2=[["ID"], ["x"]])
    assert meaning(read(sheets)) == CLEAN
    assert 'Did you mean "Distances"' in problems(coast(Distnaces=PAIRS))["Distnaces!A1"]
    assert 'no sheet "Stations"' in str(problems(coast(Stations=None)))
    assert [is_input_sheet(name) for name in (" MANUAL_PLAN", "Setings", "Summary", "Start")] == [
        True,
        True,
        False,
        False,
    ]


def test_thousands_of_bad_cells_make_a_short_message():
    rows = [HEADER, *([f"R{n}", "", "", f"many{'!' * (n % 9)}", 95 + n, None] for n in range(3000))]
    with pytest.raises(InputError) as raised:
        read(coast(Regions=rows))
    lines = str(raised.value).splitlines()
    assert len(raised.value.problems) == 6001
    assert len(lines) == 9
    assert lines[0].startswith("Regions!D2:")
    assert "2,997 more of this kind: Regions!D5" in lines[3]


@pytest.mark.parametrize("seed", range(25))
def test_order_and_case_never_change_the_problem(seed):
    rng = random.Random(seed)

    def cased(text):
        return rng.choice([str.upper, str.lower, str.swapcase, " {} ".format])(text)

    sheets = with_settings(coast(Distances=PAIRS), Assignment="closest in state", Station_type="hall")
    mixed = {}
    for name, (header, *rows) in rng.sample(list(sheets.items()), len(sheets)):
        if name in ("Settings", "Distances"):
            rows = [[cased(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
        order = rng.sample(range(len(header)), len(header))
        mixed[cased(name)] = [
            [row[at] for at in order] for row in ([*map(cased, header)], *rng.sample(rows, len(rows)))
        ]
    assert meaning(read(mixed)) == meaning(read(sheets))
    assert read(mixed).fingerprint == read(sheets).fingerprint
