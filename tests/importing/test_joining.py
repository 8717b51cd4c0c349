"""Two files for one table."""

import pytest

from tests.importing.tables import IDS, LATITUDES, NAMES, PEOPLE, PLACES, csv, offered, regions, stations

BACKWARDS = PLACES[::-1]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("ID,Population", "{0},{2}"), ("Code,Lat", "{0},{3}")),
        (("ID,Name,Population", "{0},{1},{2}"), ("Nom,Lat", " {1} ,{3}")),
        (("Region,Population", "{1},{2}"), ("Name,Lat", "{1},{3}")),
        (("GEO_ID,Population", "0500000US0{2},{2}"), ("GEOID,Lat", "{2},{3}")),
    ],
)
def test_by_id_or_name_in_any_order(tmp_path, first, second):
    found = regions([csv(tmp_path, *first), csv(tmp_path, *second, BACKWARDS, name="b.csv")])
    assert (found["Population"], found["Latitude"]) == (PEOPLE, LATITUDES)
    assert "no partner" not in found.notes


def test_rows_without_a_partner_stay_and_are_named(tmp_path):
    sites = csv(tmp_path, "ID,Name,Lat", "{0},{1},{3}", PLACES[:4])
    found = stations([sites, csv(tmp_path, "ID,Capacity", "{0},{2}", BACKWARDS[:4], name="b.csv")])
    assert (found["ID"], found["Latitude"], found["Capacity"]) == (IDS, [*LATITUDES[:4], None], [None, *PEOPLE[1:]])
    assert '"Ashby (P1)". It stays, with Capacity blank. A blank Capacity is unlimited.' in found.notes
    assert 'b.csv: 1 of the rows has no partner in table.csv: "P5"' in found.notes


def test_row_numbers_are_not_taken_for_shared_ids(tmp_path):
    first, second = ([(n, *place) for n, place in enumerate(rows)] for rows in (PLACES, BACKWARDS))
    files = [
        csv(tmp_path, "ID,Name,Pop", "{0},{2},{3}", first),
        csv(tmp_path, "FID,Name,Lat", "{0},{2},{4}", second, name="b.csv"),
    ]
    assert regions(files)["Latitude"] == LATITUDES


def test_namesakes_are_told_apart_by_state_or_not_joined(tmp_path):
    rows = [("Newton", "East", 10, 47.1), ("Newton", "West", 20, 48.2), ("Oldby", "East", 30, 47.3)]
    people = csv(tmp_path, "Name,State,Population", "{0},{1},{2}", rows)
    assert regions([people, csv(tmp_path, "Name,State,Lat", "{0},{1},{3}", rows[::-1], name="b.csv")])["Latitude"] == [
        47.1,
        48.2,
        47.3,
    ]
    vague = regions([people, csv(tmp_path, "Name,Lat", "{0},{3}", rows, name="b.csv")])
    assert vague["Latitude"] == [None, None, 47.3, 47.1, 48.2]


def test_like_files_are_parts_of_one_list(tmp_path):
    files = [
        csv(tmp_path, "Name,Population", "{1},{2}"),
        csv(tmp_path, "Name,Population", "{1},7", PLACES[:1], name="b.csv"),
    ]
    assert (regions(files)["Name"], regions(files)["Population"]) == ([*NAMES, "Ashby"], [*PEOPLE, 7])


def test_where_files_differ_the_first_counts_and_the_other_is_kept(tmp_path):
    found = regions(
        [csv(tmp_path, "ID,Population", "{0},{2}"), csv(tmp_path, "ID,Population,Lat", "{0},409,{3}", name="b.csv")]
    )
    assert (found["Population"], found["Population in b.csv"]) == (PEOPLE, [409] * 5)
    assert 'differ in the Population of "P1", "P2", "P4" and "P5"' in found.notes


def test_capacities_per_day_and_per_period_are_not_mixed(tmp_path):
    files = [
        csv(tmp_path, "ID,Capacity", "{0},300", PLACES[:2]),
        csv(tmp_path, "ID,Daily capacity", "{0},60", PLACES[2:], name="b.csv"),
    ]
    assert "could both be Capacity" in str(stations(files).problems)


def test_each_file_may_have_its_own_heading(tmp_path):
    files = [csv(tmp_path, "kz,Population", "{0},{2}"), csv(tmp_path, "ref,Lat", "{0},{3}", BACKWARDS, name="b.csv")]
    assert regions(files, "ID=kz", "ID=ref")["Latitude"] == LATITUDES


def test_states_that_end_the_names_and_are_spelt_otherwise(tmp_path):
    rows = [
        ("Newton", "East", "EA", 11, 47.1),
        ("Oldby", "East", "EA", 23, 47.2),
        ("Newton", "West", "WE", 37, 48.3),
        ("Rye", "West", "WE", 41, 48.4),
    ]
    files = [
        csv(tmp_path, "Area,Population", '"{0}, {1}",{3}', rows),
        csv(tmp_path, "USPS,NAME,Lat", "{2},{0},{4}", rows[::-1], name="b.csv"),
    ]
    assert (regions(files)["State"], regions(files)["Latitude"]) == (
        ["East", "East", "West", "West"],
        [47.1, 47.2, 48.3, 48.4],
    )


@pytest.mark.parametrize("order", [1, -1])
def test_opening_days_from_one_file_serve_daily_capacities_from_another(tmp_path, order):
    daily = csv(tmp_path, "ID,Capacity per day", "{0},{2}", name="a.csv")
    found = stations([daily, csv(tmp_path, "ID,Opening days", "{0},5", name="b.csv")][::order])
    assert found.rows[:2] == [["ID", "Capacity (per day)", "Opening days"], ["P1", 1873, 5]]
    assert not found.problems


def test_a_state_in_one_file_only_neither_parts_nor_joins_rows(tmp_path):
    rows = [
        ("Newton", "East", 10),
        ("Oldby", "East", 21),
        ("Ash", "East", 33),
        ("Newton", "West", 45),
        ("Rye", "West", 57),
    ]
    points = csv(tmp_path, "Name,Lat", "{0},{2}", rows[1:], name="b.csv")
    found = regions([csv(tmp_path, "Name,State,Population", "{0},{1},{2}", rows), points])
    assert found["Latitude"] == [None, 21, 33, None, 57, 45]
    assert not offered(found.notes)


@pytest.mark.parametrize(("heading", "options"), [("kz", ["ID=kz"]), ("ks", ["ID=kz", "ID=ks"])])
def test_files_that_do_not_join_are_offered_their_key(tmp_path, heading, options):
    files = [
        csv(tmp_path, "Population,seat,kz", "{2},{1},{0}"),
        csv(tmp_path, f"Lat,sitz,{heading}", "{3},{1},{0}", BACKWARDS, name="b.csv"),
    ]
    assert offered(regions(files).notes) == options
    assert regions(files, *options)["Latitude"] == LATITUDES
