"""The planner points: a range, a column's letter, no headings, an encoding."""

import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests.importing.tables import IDS, LATITUDES, NAMES, PEOPLE, PLACES, book, csv, offered, part, regions, stations
from tests.reading.made import write_xlsx
from vaxloc.base.errors import InputError

ROW = "{0},{1},{2},{3},{4}"
SIDE_BY_SIDE = [
    ["ID", "Name", "Population", None, "Code", "Population"],
    *([f"X{n}", "Other", 7, None, place[0], place[2]] for n, place in enumerate(PLACES)),
    ["X9", "Other", 7, None, "Checked by", 12],
]


@pytest.mark.parametrize("cells", ["Plan!E1:F6", "'plan'!$E$1:$F$6", "e1:f6", "!E1:F6"])
def test_a_range_leaves_out_all_else(tmp_path, cells):
    assert regions(part(book(tmp_path, SIDE_BY_SIDE), cells)) == {"ID": IDS, "Population": PEOPLE}


def test_a_range_of_a_csv_file_keeps_its_letters_and_its_row_numbers(tmp_path):
    path = csv(tmp_path, "ID,Name,Population\nA,B,3\nx,kz,n", "x,{0},{2}", after=[f"x,Total,{sum(PEOPLE)}", "x,y,1"])
    found = regions(part(path, "B3:C9"), "ID=B", "Population=C")
    assert found == {"ID": IDS, "Population": PEOPLE}
    assert 'Row 9 ("Total") was skipped' in found.notes


def test_a_range_does_not_hide_a_shifted_row(tmp_path):
    path = csv(tmp_path, "ID,Population", "{0},{2}", after=["P6,12,500"])
    assert regions(part(path, "A1:B7"))["Population"][-1] == "check: 12"


@pytest.mark.parametrize(
    ("cells", "said"), [("A1:C3", "Name the sheet"), ("One!A1:?", "not a range"), ("Three!A1:C3", 'It has "One"')]
)
def test_a_wrong_range_says_what_to_do(tmp_path, cells, said):
    path = write_xlsx(tmp_path / "b.xlsx", {"One": SIDE_BY_SIDE, "Two": SIDE_BY_SIDE})
    with pytest.raises(InputError, match=said):
        regions(part(path, cells))


def test_a_heading_goes_before_a_letter(tmp_path):
    found = regions(csv(tmp_path, "ID,C,n", "{0},{2},{3}"), "Population=C")
    assert found["Population"] == PEOPLE


def test_a_letter_settles_equal_headings(tmp_path):
    path = csv(tmp_path, "ID,Count,Count", "{0},7,{2}")
    with pytest.raises(InputError, match="more than one column") as raised:
        regions(path, "Population=Count")
    assert offered(raised.value) == ["Population=B", "Population=C"]
    assert regions(path, "Population=c")["Population"] == PEOPLE


def test_a_letter_is_no_unit_and_no_hemisphere(tmp_path):
    path = csv(tmp_path, "", "{0}" + "," * 10 + "{2}" + "," * 8 + "{3}")
    found = regions(path, "ID=A", "Population=K", "Latitude=S", no_headings=True)
    assert found == {"ID": IDS, "Population": PEOPLE, "Latitude": LATITUDES}


def test_a_letter_for_several_files_needs_its_file(tmp_path):
    files = [csv(tmp_path, "ID,n", "{0},{2}"), csv(tmp_path, "ID,Lat", "{0},{3}", name="b.csv")]
    with pytest.raises(InputError) as raised:
        regions(files, "Population=B")
    assert offered(raised.value) == ["Population=table.csv#B", "Population=b.csv#B"]
    assert regions(files, "Population=table.csv#B") == {"ID": IDS, "Population": PEOPLE, "Latitude": LATITUDES}


@pytest.mark.parametrize("options", [[], ["Population=C"], ["Population=1873"]])
def test_a_first_row_of_data_is_never_lost(tmp_path, options):
    with pytest.raises(InputError, match="seems to have no headings") as raised:
        regions(csv(tmp_path, "", ROW), *options)
    assert "add --no-headings" in str(raised.value)
    assert "Latitude=D" in offered(raised.value)


def test_a_first_row_of_words_that_only_letters_name_is_pointed_out(tmp_path):
    path = csv(tmp_path, "", "{1},High Street")
    assert "Row 2 was read as the heading" in stations(path, "Name=A").notes
    assert stations(path, "Name=A", no_headings=True)["Name"] == NAMES


def test_without_headings_the_offered_letters_read_every_row(tmp_path):
    path = csv(tmp_path, "Towns of the valley", ROW)
    with pytest.raises(InputError, match="must be named") as raised:
        regions(path, no_headings=True)
    found = regions(path, *offered(raised.value), no_headings=True)
    assert [tuple(row) for row in found.rows[1:]] == PLACES


def test_of_several_files_those_with_headings_keep_them(tmp_path):
    files = [csv(tmp_path, "Name,Population", "{1},{2}"), csv(tmp_path, "", "{3},{1}", name="b.csv")]
    found = regions(files, "Latitude=A", "Name=B", no_headings=True, is_only_file=False)
    assert (found["Name"], found["Population"], found["Latitude"]) == (NAMES, PEOPLE, LATITUDES)


@pytest.mark.parametrize(("name", "encoding"), [("Šťávnice", "cp1250"), ("港南診療所、本院", "cp932")])
def test_a_csv_file_in_another_code_page_is_shown_in_each(tmp_path, name, encoding):
    path = csv(tmp_path, "ID,Name", "A,{0}", [(name,)], encoding=encoding)
    with pytest.raises(InputError, match=f'--encoding {encoding} +"A,{name}"'):
        stations(path)
    assert stations(path, encoding=encoding)["Name"] == [name]


def test_a_code_page_that_passes_for_the_western_one_is_doubted(tmp_path):
    path = csv(tmp_path, "ID,Name", "A,{0}", [("Озеро",)], encoding="cp1251")
    assert "--encoding" in stations(path).notes
    assert not stations(path, encoding="windows-1251").notes


def test_one_odd_line_in_utf8_is_no_reason_for_another_encoding(tmp_path):
    (tmp_path / "a.csv").write_bytes("ID,Name\nA,Süd\nB,Höhe\n".encode() + b"C,M\xfchle\n")
    with pytest.raises(InputError, match="UTF-8 except for line 4"):
        stations(tmp_path / "a.csv")


def test_an_encoding_spares_utf8_and_must_exist(tmp_path):
    path = csv(tmp_path, "ID,Name", "A,{0}", [("Озеро",)])
    assert stations(path, encoding="cp1250")["Name"] == ["Озеро"]
    for name in ("czech", "base64"):
        with pytest.raises(InputError, match="not a known encoding"):
            stations(path, encoding=name)


def shapefile(folder, name, encoding):
    path, points = folder / "sites.shp", shapely.to_wkb([shapely.Point(11, 47)])
    fields = [np.array([name], object)]
    pyogrio.raw.write(path, points, fields, ["name"], geometry_type="Point", crs="EPSG:4326", encoding=encoding)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    return path


@pytest.mark.parametrize(("name", "encoding"), [("东河医院", "GBK"), ("Озеро", "CP1251"), ("Perú", "CP1252")])
def test_a_shapefile_without_its_code_page(tmp_path, name, encoding):
    path = shapefile(tmp_path, name, encoding)
    assert "--encoding" in stations(path).notes
    found = stations(path, encoding=encoding)
    assert (found["Name"], found.notes) == ([name], "")


def test_a_shapefile_in_utf8_needs_no_option(tmp_path):
    found = stations(shapefile(tmp_path, "东河医院", "UTF-8"))
    assert (found["Name"], found.notes) == (["东河医院"], "")


@pytest.mark.parametrize(
    ("name", "shown"), [("maps/Clinics 2.shp", "Clinics 2"), ("con.shp", "_con"), ("a:b.shp", "a_b")]
)
def test_a_fault_in_a_zip_names_the_archive_and_its_file(tmp_path, name, shown):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr(name, shapefile(tmp_path, "Ashby", "UTF-8").read_bytes())
    with pytest.raises(InputError, match=f"^all.zip: {shown}.shp needs {shown}.shx and {shown}.dbf"):
        stations(tmp_path / "all.zip")
