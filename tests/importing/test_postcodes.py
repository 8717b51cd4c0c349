"""Rows that are known only by their postcode. The postcodes' places are invented."""

import zipfile

import pytest

from tests.cli.folders import sheet_rows


def geonames(*places):
    return "".join(
        f"{land}\t{code}\t{name}\t\t\t\t\t\t\t{north}\t{east}\t4\n" for land, code, name, north, east in places
    )


GERMAN = geonames(
    ("DE", "01067", "Elbau", 51.0, 13.7),
    ("DE", "24999", "Nordby", 54.0, 9.0),
    ("DE", "24999", "Süderby", 54.1, 9.2),
    ("DE", "99999", "Here", 50.0, 8.0),
    ("DE", "99999", "There", 52.0, 12.0),
)


@pytest.fixture
def placed(vaxloc, tmp_path):
    def run(table, postcodes=GERMAN, *options, sheet="Stations"):
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        (tmp_path / "XX.txt").write_text(postcodes, encoding="utf-8")
        done = vaxloc("new", "plan.xlsx", f"--{sheet.lower()}", "table.csv", "--postcodes", "XX.txt", *options)
        rows = sheet_rows(tmp_path / "plan.xlsx", sheet) if done.code == 0 else []
        done.latitudes = [row["Latitude"] for row in rows]
        return done

    return run


def test_rows_are_placed_and_the_others_named_with_their_cells(placed, tmp_path):
    rows = ["1067,", "D-01067 Elbau,", "24999,süderby", "24999,", "12345,", ",", "99999,"]
    done = placed("Name,PLZ,Town\n" + "".join(f"Hall {n},{row}\n" for n, row in enumerate(rows)))
    assert done.latitudes == [51, 51, 54.1, 54.05, None, None, None]
    for words in (
        'C6: The postcode "12345" is not in XX.txt',
        "C7: The postcode is blank",
        "lie far apart",
        "4 of 7 placed",
    ):
        assert words in done.out
    settings = {row["Setting"]: row["Value"] for row in sheet_rows(tmp_path / "plan.xlsx", "Settings")}
    assert "centre of their postcode, from GeoNames" in settings["Credit"]


def test_coordinates_that_are_given_stay(placed):
    assert placed("ID,Postal code,Latitude,Longitude\nA,01067,50.5,13\nB,01067,,\n").latitudes == [50.5, 51]


def test_regions_whose_only_id_is_the_postcode(placed):
    assert placed("Postcode,Population\n01067,500\n24999,70\n", sheet="Regions").latitudes == [51, 54.05]


@pytest.mark.parametrize(
    ("country", "listed", "typed"),
    [
        ("GB", "N1", "n1 9gu"),
        ("GB", "N19", "N193AB"),
        ("GB", "N1", "N1"),
        ("NL", "1012", "1012 AB"),
        ("CA", "K1A", "K1A 0B1"),
        ("US", "02134", "02134-1001"),
        ("PL", "00-950", "00-950"),
        ("SE", "114 55", "11455"),
    ],
)
def test_each_countrys_way_of_writing(placed, country, listed, typed):
    postcodes = geonames(
        (country, listed, "Right", 45, 5), (country, "N", "Wrong", 9, 9), (country, "N193", "Wrong", 9, 9)
    )
    assert placed(f"Name,Zip\nA,{typed}\n", postcodes).latitudes == [45]


def test_a_wrong_postcode_is_not_taken_for_a_shorter_one(placed):
    assert placed("Name,PLZ\nA,010671\nB,24999-1\n").latitudes == [None, None]


def test_in_a_file_of_many_countries_the_one_that_fits_most_rows_counts(placed, tmp_path):
    both = GERMAN + geonames(("FR", "24999", "Ailleurs", 45, 1))
    assert "fit several countries" in placed("Name,PLZ\nA,24999\n", both).err
    assert placed("Name,PLZ\nA,24999\nB,01067\n", both).latitudes == [54.05, 51]


def test_a_column_of_another_name_is_asked_for(placed):
    assert '--station-column "Postcode=HEADING"' in placed("Name,Where\nA,01067\n").err


@pytest.mark.parametrize("column", ["Where", "B"])
def test_a_column_of_another_name_can_be_named(placed, column):
    done = placed("Name,Where\nA,01067\n", GERMAN, "--station-column", f"Postcode={column}")
    assert (done.latitudes, done.err) == ([51], "")


def test_the_zip_is_read_as_downloaded_and_another_file_is_refused(placed, tmp_path):
    assert "not one of GeoNames' postcode files" in placed("Name,PLZ\nA,01067\n", "plz,lat,lon\n01067,51,13\n").err
    with zipfile.ZipFile(tmp_path / "DE.zip", "w") as archive:
        archive.writestr("readme.txt", "About")
        archive.writestr("DE.txt", GERMAN)
    assert placed("Name,PLZ\nA,01067\n", "", "--postcodes", "DE.zip").latitudes == [51]
