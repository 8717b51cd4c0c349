"""What is read from a table's shape, and what is asked instead."""

import json

import pytest

from tests.importing.tables import (
    IDS,
    LATITUDES,
    LONGITUDES,
    NAMES,
    PEOPLE,
    PLACES,
    book,
    csv,
    offered,
    regions,
    stations,
)
from tests.reading.made import write_xlsx
from vaxloc.base.errors import InputError

SPLIT = [(name, people, people // 3, people - people // 3) for name, people in zip(NAMES, PEOPLE, strict=True)]
SPLIT_ROW = "{0},{1},{2},{3}"


def test_unknown_headings_are_shown_with_the_options_to_type(tmp_path):
    path = csv(tmp_path, "Extract of May\nkzq,bez,wohn,q17,q18", "{0},{1},{2},{3},{4}")
    with pytest.raises(InputError) as raised:
        regions(path)
    assert str(raised.value).splitlines()[2:5] == [
        "     A    B      C      D      E",
        "  2  kzq  bez    wohn   q17    q18",
        "  3  P1   Ashby  1873   47.21  11.42",
    ]
    assert [tuple(row) for row in regions(path, *offered(raised.value)).rows[1:]] == PLACES


@pytest.mark.parametrize(
    ("heading", "row", "options"),
    [
        ("souls", "{2}", ["Population=souls"]),
        ("level", "2", []),
        ("cod_mun2", "{2}", []),
        ("zip", "4{3:.0f}1{4:.0f}", []),
        ("goats,sheep", "{2},1{2}", []),
    ],
)
def test_the_people_are_proposed_only_on_evidence_and_never_taken(tmp_path, heading, row, options):
    found = regions(csv(tmp_path, f"ID,Name,Lat,Lon,{heading}", "{0},{1},{3},{4}," + row))
    assert "Population" not in found
    assert offered(found.account) == options


def test_coordinates_are_proposed_in_the_order_of_their_headings_and_a_capacity_never(tmp_path):
    with pytest.raises(InputError) as raised:
        stations(csv(tmp_path, "wert,v_lon,v_lat", "{2},{4},{3}"))
    assert offered(raised.value) == ["Latitude=v_lat", "Longitude=v_lon"]


def test_columns_that_fit_alike_are_offered(tmp_path):
    found = stations(csv(tmp_path, "ID,Capacity (adults),Capacity (children)", "{0},{2},7"))
    assert offered(found.account) == ["Capacity=Capacity (adults)", "Capacity=Capacity (children)"]


@pytest.mark.parametrize(
    ("heading", "is_people"),
    [
        ("Name,Total,Male,Female", True),
        ("Name,Total,0-17,18+", True),
        ("Table 3.1 Population by kind of place\nName,Total,Urban,Rural", True),
        (",Residents,,\nName,Total,Urban,Rural", True),
        ("Name,Total,Brick,Timber", False),
        ("Name,Total,15-64,65+", False),
        ("Households by town\nName,Total,Brick,Timber", False),
        ("Population aged 15 and over\nName,Total,Male,Female", False),
        (",Aged 15 and over,,\nName,Total,Male,Female", False),
        (",Households,,\nName,Persons,Male,Female", False),
        (",Pupils,,\n,Both sexes,,\nName,Total,0-9,10+", False),
    ],
)
def test_a_bare_total_is_the_population_only_if_its_surroundings_agree(tmp_path, heading, is_people):
    found = regions(csv(tmp_path, heading, SPLIT_ROW, SPLIT))
    if not is_people:
        assert "Population" not in found
        found = regions(tmp_path / "table.csv", *offered(found.account))
    assert (found["Name"], found["Population"]) == (NAMES, PEOPLE)


@pytest.mark.parametrize("heading", ["Name,Total,x", "Name,Aged 65+,\n,Population,Share"])
def test_a_population_that_may_be_a_part_is_pointed_out(tmp_path, heading):
    assert "counts everyone" in regions(csv(tmp_path, heading, "{1},{2},7")).notes


@pytest.mark.parametrize(
    "heading", ["Name:,Population:,Lat", "Name,Population,Lat\n\nTown,n/a,NA", "Name,Pop,Lat\n,2021,"]
)
def test_a_row_that_names_the_numbers_below_it_is_the_heading(tmp_path, heading):
    found = regions(csv(tmp_path, heading, "{1},{2},{3}"))
    assert (found["Population"][-5:], found["Latitude"][-5:]) == (PEOPLE, LATITUDES)
    assert None not in found["Name"]


@pytest.mark.parametrize("merged", [(), ("A2:B2", "C2:D2", "E2:F2")])
def test_lower_headings_that_repeat_keep_their_upper_ones(tmp_path, merged):
    rows = [["Table 4"], ["Kreise", None, "Alle", None, "Frauen"], [None, None, "65+", "Total", "65+", "Total"]]
    rows += [[f"0{n}", name, young, people, 3, 9] for n, (name, people, young, _) in enumerate(SPLIT)]
    found = regions(book(tmp_path, rows, *merged), "Population=Alle Total")
    assert (found["Name"], found["Population"], found["Frauen Total"]) == (NAMES, PEOPLE, [9] * 5)


@pytest.mark.parametrize("merged", [(), ("A1:A2", "B1:B2", "C1:F1")])
def test_ages_may_be_headings(tmp_path, merged):
    rows = [["Yer", "Hepsi", "Yaş"], [None, None, 0, 1, 2, 3], *([name, n, 8, 6, 9, 7] for name, n, *_ in SPLIT)]
    found = regions(book(tmp_path, rows, *merged), "Population=Hepsi")
    assert (found["Population"], found["Yaş 2"]) == (PEOPLE, [9] * 5)


def test_a_first_row_without_numbers_is_no_heading(tmp_path):
    found = stations(csv(tmp_path, "ID,Name,Capacity,\n,Hall,unlimited,ask", "{0},{1},{2},"))
    assert (found["Name"], found["Capacity"]) == (["Hall", *NAMES], [None, *PEOPLE])


@pytest.mark.parametrize("top", [[["Region:", "Vale", "District:", "Mire"]], [["Region", "Vale", "District"], []]])
def test_a_form_has_labels_on_top_and_numbered_rows_to_spare(tmp_path, top):
    rows = [*top, ["N°", "Hamlet", "Total population"], *([n, *row[:2]] for n, row in enumerate(SPLIT, 1))]
    found = regions(book(tmp_path, [*rows, [6], [7, None, 0]]))
    assert (found["Hamlet"], found["Population"]) == (NAMES, PEOPLE)
    assert "have only their numbers" in found.notes


def test_codes_and_names_without_a_heading(tmp_path):
    found = regions(csv(tmp_path, ",,2031 (p),2026", "{0},{1},{2},5"), "Population=2031 (p)")
    assert (found["ID"], found["Name"], found["Population"]) == (IDS, NAMES, PEOPLE)


def test_a_name_is_read_only_from_the_first_column_of_words(tmp_path):
    found = stations(csv(tmp_path, "TrustCode,TrustName,Lat", "RX{0},{1},{3}"))
    assert found["Name"] == NAMES
    assert "Name" not in stations(csv(tmp_path, "Ward_x,ManagerName,Lat", "{1},Dr {1},{3}"))


def test_the_sheet_with_the_people_wins_and_the_others_are_named(tmp_path):
    sheets = {
        "Staff": [["Role", "Number", "Total"], *([name] for name in "abcdefgh")],
        "Homes": [["Code", "Name", "Households"], *(place[:3] for place in PLACES)],
        "People": [["Hamlet", "Population"], *(row[:2] for row in SPLIT)],
    }
    found = regions(write_xlsx(tmp_path / "b.xlsx", sheets))
    assert found["Population"] == PEOPLE
    assert '"Homes" and "Staff" were not read' in found.notes


@pytest.mark.parametrize("kinds", [(2010, 2020), ("x", "y")])
def test_places_that_repeat_under_unknown_headings(tmp_path, kinds):
    rows = [(name, kind, people) for kind in kinds for name, people, *_ in SPLIT]
    assert "only 5 places" in regions(csv(tmp_path, "q1,q2,q3", "{0},{1},{2}", rows), "Population=q3").notes


def test_the_kind_of_a_shape_is_no_type(tmp_path):
    assert "Type" not in stations(csv(tmp_path, "ID,type", "{0},Point"))
    assert stations(csv(tmp_path, "ID,type,amenity", "{0},MultiPolygon,clinic"))["Type"] == ["clinic"] * 5


def test_a_point_from_a_phones_form(tmp_path):
    found = stations(csv(tmp_path, "ID,where", "{0},{3} {4} 712.5 4"))
    assert (found["Latitude"], found["Longitude"]) == (LATITUDES, LONGITUDES)


RECORDS = [
    {"id": code, "name": name, "pop": people, "at": {"lat": y, "lng": x}, "parent": {"id": 1, "name": "Vale"}}
    for code, name, people, y, x in PLACES
]


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        {"result": {"fields": [{"id": "id"}, {"id": "pop"}], "records": RECORDS}},
        [["GEOID", "NAME", "POP", "LAT", "LON"], *PLACES],
        {"features": [{"attributes": dict(list(r.items())[:3]), "geometry": r["at"]} for r in RECORDS]},
    ],
)
def test_a_list_in_json_is_a_table(tmp_path, document):
    (tmp_path / "list.json").write_text(json.dumps(document))
    assert [tuple(row[:5]) for row in regions(tmp_path / "list.json").rows[1:]] == PLACES


def test_rows_in_json_lose_no_value(tmp_path):
    path = tmp_path / "list.json"
    path.write_text(json.dumps([["ID", "Population", "Population"], ["a", 100, 5], ["b", 300]]))
    assert regions(path).rows[1:] == [["a", 100, 5], ["b", 300, None]]
    path.write_text(json.dumps([["ID", "Population"], ["a", 100], ["b", 1, 300]]))
    with pytest.raises(InputError, match=r"Row 3 of list\.json has more values"):
        regions(path)


def test_json_without_a_list_is_refused(tmp_path):
    (tmp_path / "list.json").write_text('{"error": "no such page"}')
    with pytest.raises(InputError, match="no list of features or records"):
        regions(tmp_path / "list.json")
