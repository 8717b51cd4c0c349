"""To CSV files and back, without loss and without overwriting."""

import csv
import datetime
import gettext
import random
from pathlib import Path

import openpyxl
import pytest

import vaxloc
from tests.reading.made import write_folder, write_xlsx
from tests.study.plans import CLEAN, PAIRS, by_place, coast, edited, grids, meaning, put, read, with_settings
from vaxloc.reading.cells import Formatted, Grid, Unreadable
from vaxloc.study.files import read_grids, read_study
from vaxloc.text import speaking
from vaxloc.workbook.convert import convert
from vaxloc.workbook.layout.grids import plain_page
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.problems import problems_page
from vaxloc.workbook.layout.start import buttons_page, start_page
from vaxloc.workbook.ooxml.graft import new_workbook
from vaxloc.workbook.template import write_template

AWKWARD = ["=1+1", "+49 30", "-x", "@home", "'=1", "'plain", "#N/A", 'say "hi"', "a,b;c", "two\nlines", "\t=1", " =1"]
AWKWARD += ["007", "1.234", "12", "TRUE", "Łódź 東京", '="1"', "2021-03-01", "bell\x07", "sep=;"]


def there_and_back(tmp_path, sheets, notes=()):
    write_template(tmp_path / "a.xlsx", grids(sheets), notes=notes)
    convert(tmp_path / "a.xlsx", tmp_path / "csv")
    convert(tmp_path / "csv", tmp_path / "b.xlsx")
    return tmp_path / "csv", tmp_path / "b.xlsx"


def cells(path, name):
    (grid,) = read_grids(path, name.__eq__)
    return [[None if cell == "" else cell for cell in row] for row in grid.rows]


@pytest.mark.parametrize("seed", range(8))
def test_random_plans_survive_the_round_trip(tmp_path, seed):
    rng = random.Random(seed)

    def number():
        return round(rng.random() * 10 ** rng.randrange(4), rng.choice([0, 3, 3, 3, 12]))

    regions = rng.sample([*AWKWARD[:10], "007", "NA", 12, 1.234, Formatted(8, "0000")], 6)
    stations = rng.sample(["01", "1.0", 2, 3.125, "=A1", "x;y"], 3)
    pairs = [["Region", "Station", "Distance"], *([r, s, number()] for r in regions for s in stations)]
    matrix = [["Region", *stations], *([region, *(number() for _ in stations)] for region in regions)]
    sheets = {
        "Settings": [["Setting", "Value"], ["Doses", 1234], ["Radius", 1.234], ["Gap %", Formatted(0.01234, "0%")]],
        "Regions": [
            ["ID", "Name", "Population", "Old"],
            *([r, rng.choice(AWKWARD), number(), number()] for r in regions),
        ],
        "Stations": [["ID", "Opening cost", "Size"], *([station, number(), number()] for station in stations)],
        "Scenarios": [["Scenario", "Radius", "Demand basis"], ["=A", "1,5; 2", "Old"], ["2021", 2.125, None]],
        "Distances": rng.choice([pairs, matrix]),
    }
    for path in there_and_back(tmp_path, sheets):
        assert meaning(read_study(path)) == meaning(read(sheets))
        assert read_study(path).fingerprint == read(sheets).fingerprint


def test_own_sheets_and_credits_come_back_cell_for_cell(tmp_path):
    own = [
        [text, 1.125, datetime.date(2021, 3, 1), True, Formatted(0.25, "0%"), -5, Unreadable("#REF!")]
        for text in AWKWARD
    ]
    sheets = coast(**{'<Mine> 100%|"': own, "Summary": [["my own"]], "Con": [["x"]]})
    _, back = there_and_back(tmp_path, sheets, notes=["Data: the census"])
    assert cells(back, '<Mine> 100%|"') == own
    assert cells(back, "Summary") == [["my own"]]
    assert cells(back, "Start") == cells(tmp_path / "a.xlsx", "Start")
    assert cells(back, "Regions") == cells(tmp_path / "a.xlsx", "Regions")
    assert {grid.name for grid in read_grids(back)} == {grid.name for grid in read_grids(tmp_path / "a.xlsx")}


def test_no_exported_text_starts_a_formula(tmp_path):
    folder, _ = there_and_back(tmp_path, coast(Mine=[AWKWARD]))
    with (folder / "Mine.csv").open(encoding="utf-8-sig", newline="") as file:
        (fields,) = csv.reader(file)
    assert len(fields) == len(AWKWARD)
    assert not [field for field in fields if field.lstrip()[0] in "=+-@"]


def test_what_a_workbook_would_be_refused_for_does_not_turn_blank(tmp_path):
    sheets = edited("Stations", G4="=3*100")
    path = write_xlsx(tmp_path / "a.xlsx", sheets, lambda book: book["Stations"].merge_cells("G2:G3"))
    assert "Stations!G4" in convert(path, tmp_path / "csv")[-1]
    with pytest.raises(vaxloc.InputError) as raised:
        read_study(tmp_path / "csv")
    assert list(by_place(raised.value.problems)) == ["Stations!G3", "Stations!G4"]


def test_german_files_become_real_numbers(tmp_path):
    folder = write_folder(tmp_path / "csv", edited("Regions", D2="21.000"), "cp1252", ";", ",")
    convert(folder, tmp_path / "a.xlsx")
    assert cells(tmp_path / "a.xlsx", "Regions")[1][:6] == ["042", "Düneby", "North", 21000, 54.1, 10.25]
    assert meaning(read_study(tmp_path / "a.xlsx")) == CLEAN


@pytest.mark.parametrize("name", ["roads", "distances"])
def test_a_named_file_travels_with_the_plan(tmp_path, name):
    (tmp_path / "back").mkdir()
    write_folder(tmp_path, {name: PAIRS})
    write_template(tmp_path / "a.xlsx", grids(with_settings(Distances_file=f"{name}.csv")))
    convert(tmp_path / "a.xlsx", tmp_path / "csv")
    convert(tmp_path / "csv", tmp_path / "back" / "b.xlsx")
    for path in (tmp_path / "csv", tmp_path / "back" / "b.xlsx"):
        assert meaning(read_study(path)) == meaning(read(coast(Distances=PAIRS)))


def test_results_are_exported_but_do_not_come_back_stale(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", with_settings(Assignment="closest"))
    vaxloc.write(vaxloc.solve(vaxloc.read(path)), path)
    convert(path, tmp_path / "csv")
    assert len(cells(tmp_path / "csv", "Assignments")) == 5
    assert "Solve to make them again" in convert(tmp_path / "csv", tmp_path / "b.xlsx")[-1]
    assert not {"Summary", "Assignments", "vaxloc.record"} & {grid.name for grid in read_grids(tmp_path / "b.xlsx")}


def test_a_merged_state_is_written_in_each_row(tmp_path):
    rows = put(coast(), "Regions", C3=None)["Regions"]
    folder, _ = there_and_back(tmp_path, coast(Regions=Grid("Regions", rows, merged=((1, 2, 2, 2),))))
    assert meaning(read_study(folder)) == CLEAN


def test_nothing_is_overwritten(tmp_path):
    folder, back = there_and_back(tmp_path, coast())
    before = {path: path.read_bytes() for path in (back, *folder.iterdir())}
    for source, target in (
        (folder, back),
        (back, folder),
        (back, tmp_path / "c.ods"),
        (folder, tmp_path / "x" / "c.xlsx"),
    ):
        with pytest.raises(vaxloc.InputError):
            convert(source, target)
    assert before == {path: path.read_bytes() for path in (back, *folder.iterdir())}


@pytest.mark.parametrize("seed", range(8))
def test_text_that_looks_like_a_value_keeps_its_type_in_own_columns(tmp_path, seed):
    rng = random.Random(seed)
    pool = ["4930123", "1.50", "1,5", "-5", "007", "50%", "TRUE", "2021-03-01", "'12", "''12", "1e+20", "word"]
    pool += [12, 1.125, -5, True, datetime.date(2021, 3, 1), Formatted(0.5, "0%")]
    kinds = [rng.sample(pool, rng.randint(1, 3)) for _ in range(40)]
    own = [[rng.choice(kind) for kind in kinds] for _ in range(4)]
    header, *rows = coast()["Regions"]
    regions = [[*header, *(f"Own {n}" for n in range(40))], *([*a, *b] for a, b in zip(rows, own, strict=True))]
    _, back = there_and_back(tmp_path, coast(Regions=regions, Mine=own))
    assert cells(back, "Mine") == own
    assert cells(back, "Regions") == cells(tmp_path / "a.xlsx", "Regions")


def test_ids_and_postcodes_are_written_without_marks(tmp_path):
    sheets = with_settings(coast(Mine=[["01067"], ["10115"]]), Assignment="closest")
    path = write_xlsx(tmp_path / "a.xlsx", put(sheets, "Regions", A2="42"))
    vaxloc.write(vaxloc.solve(vaxloc.read(path)), path)
    convert(path, tmp_path / "csv")
    for name in ("Regions", "Assignments", "Mine"):
        assert "'" not in (tmp_path / "csv" / f"{name}.csv").read_text(encoding="utf-8")


def test_own_sheets_that_resemble_results_come_back(tmp_path):
    own = {"Summary": [["Figures by vaxloc 1.0"]], "Staffing": [["Scenario", "People"], ["May", 5]]}
    path = write_xlsx(tmp_path / "a.xlsx", with_settings(coast(**own), Assignment="closest"))
    with pytest.warns(UserWarning, match="of your own"):
        vaxloc.write(vaxloc.solve(vaxloc.read(path)), path)
    convert(path, tmp_path / "csv")
    convert(tmp_path / "csv", tmp_path / "b.xlsx")
    assert {name: cells(tmp_path / "b.xlsx", name) for name in own} == own
    assert not [grid.name for grid in read_grids(tmp_path / "b.xlsx") if "vaxloc" in grid.name]


def test_vaxlocs_pages_are_known_as_they_are_written_today_and_in_format_1(tmp_path):
    pages = [start_page("Start", (), False, {}), buttons_page("Buttons"), problems_page()]
    (tmp_path / "a.xlsx").write_bytes(new_workbook([*pages, plain_page(Grid("Mine", [["x"]]))]).to_bytes())
    assert "(Start, Buttons and Problems)" in convert(tmp_path / "a.xlsx", tmp_path / "new")[1]
    assert "Summary" in convert(Path(__file__).with_name("solved_in_format_1.xlsx"), tmp_path / "old")[1]


@pytest.mark.parametrize("path", sorted(Path(__file__).parents[1].glob("releases/*/*.xls*")), ids=lambda p: p.name)
def test_a_released_workbook_loses_vaxlocs_pages_and_nothing_else(tmp_path, path):
    convert(path, tmp_path / "csv")
    left_out = {grid.name for grid in read_grids(path)} - {grid.name for grid in read_grids(tmp_path / "csv")}
    assert left_out - {"xlwings.conf"} == {"Start", "Summary", "vaxloc.record"}


class Backwards(gettext.NullTranslations):
    def gettext(self, message):
        return " ".join(reversed(message.split()))


def test_vaxlocs_pages_are_known_in_any_words(tmp_path):
    with speaking(catalogue=Backwards()):
        write_template(tmp_path / "a.xlsx", grids(coast()), notes=["Data: the census"])
        summary = Page("Summary", rows=[["Plan"]], replaceable=True)
        (tmp_path / "b.xlsx").write_bytes(new_workbook([buttons_page("Buttons"), problems_page(), summary]).to_bytes())
    assert "(Buttons, Problems and Summary)" in convert(tmp_path / "b.xlsx", tmp_path / "b")[0]

    convert(tmp_path / "a.xlsx", tmp_path / "again.xlsx")
    write_template(tmp_path / "english.xlsx", grids(coast()), notes=["Data: the census"])
    for sheet in ("Start", "Settings"):
        assert cells(tmp_path / "a.xlsx", sheet) != cells(tmp_path / "english.xlsx", sheet)
        assert cells(tmp_path / "again.xlsx", sheet) == cells(tmp_path / "english.xlsx", sheet)


def test_a_summary_of_the_planners_own_stays_though_the_workbook_was_solved(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", coast(**{"Summary": [["mine"]], "vaxloc.record": [["Format version", 1]]}))
    convert(path, tmp_path / "b.xlsx")
    assert cells(tmp_path / "b.xlsx", "Summary") == [["mine"]]


def test_start_is_known_after_a_library_has_saved_the_workbook(tmp_path):
    write_template(tmp_path / "a.xlsx", grids(coast()), notes=["Data: the county."])
    openpyxl.load_workbook(tmp_path / "a.xlsx").save(tmp_path / "saved.xlsx")
    convert(tmp_path / "saved.xlsx", tmp_path / "out")
    assert not (tmp_path / "out" / "Start.csv").exists()
    assert "Data: the county." in (tmp_path / "out" / "About this workbook.csv").read_text("utf-8-sig")


def test_vaxlocs_pages_are_known_in_a_format_without_defined_names(tmp_path):
    (source := tmp_path / "in").mkdir()
    files = {"Summary": "mine", "Summary (vaxloc)": "Plan", "Problems": "Where,Kind,What", "vaxloc.record": "x,1"}
    for name, text in files.items():
        (source / f"{name}.csv").write_text(text)
    convert(source, tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["Summary.csv"]
