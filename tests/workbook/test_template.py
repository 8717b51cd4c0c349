"""The template teaches itself, and gives back what was put into it."""

import datetime

import openpyxl
import pytest

from tests.workbook.plans import REGIONS, SCENARIOS, SETTINGS, STATIONS, cells, edit, grids, rich_workbook
from tests.workbook.repairs import assert_needs_no_repair, parts_of
from vaxloc.base.errors import InputError, InputLog
from vaxloc.reading.cells import Formatted, Grid, Unreadable
from vaxloc.study.entries import Entry
from vaxloc.study.files import read_grids, read_study
from vaxloc.study.parse import parse_study
from vaxloc.study.scenarios.values import Context, interpret
from vaxloc.study.schema import CAMPAIGN_SHEETS, INPUT_SHEETS, SPEEDS
from vaxloc.study.settings import OBJECTIVES, QUESTIONS, SETTING_FIELDS
from vaxloc.workbook.macros import without_macros
from vaxloc.workbook.template import write_template


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    write_template(path := tmp_path_factory.mktemp("blank") / "plan.xlsx")
    return openpyxl.load_workbook(path)


def rule_at(sheet, cell):
    return next((rule for rule in sheet.data_validations.dataValidation if cell.coordinate in rule.sqref), None)


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
def test_it_is_sound_and_always_the_same(tmp_path, suffix):
    for name in "ab":
        write_template(tmp_path / f"{name}{suffix}", grids(), notes=["Invented data."])
    assert_needs_no_repair(tmp_path / f"a{suffix}")
    assert (tmp_path / f"a{suffix}").read_bytes() == (tmp_path / f"b{suffix}").read_bytes()
    assert ["Invented data."] in cells(tmp_path / f"a{suffix}", "Start")


def test_every_setting_has_its_help_its_default_and_its_check(blank):
    sheet = blank["Settings"]
    rows = {name.value.split("   (")[0]: rest for name, *rest in sheet.iter_rows(min_row=2)}
    assert sorted(rows) == sorted(
        [*(str(each.value) for each in QUESTIONS), *(field.name for field in SETTING_FIELDS.values())]
    )
    assert list(rows)[1:4] == ["Title", "Doses", "Demand basis"] and len(rows) == sheet.max_row - 1
    for field in SETTING_FIELDS.values():
        value, _, _, default, help_ = rows[field.name]
        assert default.value and help_.value == str(field.help)
        expected = {"choice": "list", "yes/no": "list", "whole": "whole", "number": "decimal", "percent": "decimal"}
        assert getattr(rule_at(sheet, value), "type", None) == expected.get(field.kind)
    assert rule_at(sheet, rows["Objective 6"][0]).formula1 == f'"{",".join(OBJECTIVES)}"'
    assert [cell.value for cell in rows["Time limit"][1:4]] == ["seconds", "300", "60"]
    assert rows["Format version"][0].value == 1


@pytest.mark.parametrize("attribute", SETTING_FIELDS)
def test_a_settings_example_is_a_value_that_it_takes(attribute):
    example = str(SETTING_FIELDS[attribute].example)
    values = interpret(attribute, Entry(example or "1", "Settings", may_sweep=False), Context(), InputLog())
    assert values is not None and len(values) == 1


def test_what_is_required_is_starred_and_keeps_its_name(blank):
    starred = {
        sheet.title: [cell.value for row in sheet.iter_rows() for cell in row if "*" in cell.number_format]
        for sheet in blank.worksheets[1:4]
    }
    place = ["Latitude", "Longitude"]
    assert starred == {"Settings": ["Doses"], "Regions": ["ID", "Population", *place], "Stations": ["ID", *place]}


def test_the_stars_do_no_harm_where_a_sheet_is_saved_as_it_is_shown():
    shown = {"Regions": [[f"{name} *" for name in REGIONS[0]], *REGIONS[1:]]}
    shown["Settings"] = [SETTINGS[0], *([f"{name} *", value] for name, value in SETTINGS[1:])]
    assert parse_study(grids(**shown), title="").fingerprint == parse_study(grids(), title="").fingerprint


def test_a_template_made_from_a_template_has_each_question_once(tmp_path):
    write_template(tmp_path / "a.xlsx", grids())
    write_template(tmp_path / "b.xlsx", read_grids(tmp_path / "a.xlsx", lambda name: name != "Start"))
    assert cells(tmp_path / "b.xlsx", "Settings") == cells(tmp_path / "a.xlsx", "Settings")


def test_every_column_explains_itself(blank):
    assert blank.sheetnames == ["Start", *(sheet.name for sheet in (*INPUT_SHEETS, *CAMPAIGN_SHEETS, SPEEDS))]
    for declared in INPUT_SHEETS[1:]:
        sheet = blank[declared.name]
        assert sheet.freeze_panes == "B2" and sheet.auto_filter.ref
        for heading, column in zip(sheet[1], declared.columns, strict=False):
            assert heading.value == column.name and str(column.help) in rule_at(sheet, heading).prompt
        assert sheet.column_dimensions["A"].number_format == "@"
    stations = blank["Stations"]
    assert rule_at(stations, stations["J50000"]).formula1 == '"candidate,must open,closed"'
    assert (rule_at(stations, stations["E2"]).formula1, rule_at(stations, stations["E2"]).formula2) == ("-90", "90")


@pytest.mark.parametrize(
    "change",
    [
        {"Scenarios": SCENARIOS},
        {"Regions": [["Kennung", "Ort", "Bundesland", "Bedarf", "lat", "lng"], *REGIONS[1:]]},
        {"Regions": [["Our towns"], [], *REGIONS]},
        {"Regions": [REGIONS[0], [Formatted(7, "000"), *REGIONS[1][1:]]]},
        {"Settings": [*SETTINGS, ["gap %", Formatted(0.02, "0%")], ["RADIUS", "25 km"]]},
        {"Settings": [["Why", "Value", "Setting"], ["the law", 30, "Radius"]]},
        {"Distances": [["Region", "01", "02"], *([row[0], 5, 7] for row in REGIONS[1:])]},
    ],
)
def test_a_filled_template_is_the_same_study(tmp_path, change):
    write_template(tmp_path / "plan.xlsx", grids(**change))
    assert_needs_no_repair(tmp_path / "plan.xlsx")
    read, given = read_study(tmp_path / "plan.xlsx"), parse_study(grids(**change), title="plan")
    assert (read.scenarios, read.fingerprint) == (given.scenarios, given.fingerprint)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Stations": [[*STATIONS[0][:5], "Capcity"], *STATIONS[1:]]}, "Capacity"),
        ({"Stations": [*STATIONS[:2], [*STATIONS[2][:5], Unreadable("#N/A")]]}, "Stations!F3"),
        ({"Settings": [*SETTINGS, ["Raduis", 5]]}, "Radius"),
        ({"Settings": [*SETTINGS, ["Format version", 3]]}, "newer"),
    ],
)
def test_a_fault_in_the_tables_is_not_hidden_by_the_template(tmp_path, change, message):
    write_template(tmp_path / "plan.xlsx", grids(**change))
    with pytest.raises(InputError, match=message):
        read_study(tmp_path / "plan.xlsx")


def test_a_misspelt_column_beside_the_templates_empty_one_is_caught(tmp_path):
    def add_column(workbook):
        workbook["Stations"]["M1"], workbook["Stations"]["M2"] = "Capcity", 100

    write_template(tmp_path / "plan.xlsx", grids(Stations=[row[:5] for row in STATIONS]))
    edit(tmp_path / "plan.xlsx", add_column)
    with pytest.raises(InputError, match="Capacity"):
        read_study(tmp_path / "plan.xlsx")


def test_the_planners_own_sheets_are_kept_under_names_that_excel_allows(tmp_path):
    rows = [["=A2", True, 1.5, datetime.datetime(2021, 3, 1, 8, 30), datetime.time(8, 30)]]
    names = ["Start", "a/b", "x" * 40, "x" * 41, "History", "💉" * 20]
    write_template(tmp_path / "plan.xlsx", [Grid(name, rows) for name in names])
    assert_needs_no_repair(tmp_path / "plan.xlsx")
    own = read_grids(tmp_path / "plan.xlsx")[-len(names) :]
    assert [grid.name for grid in own] == ["Start", "a_b", "x" * 31, "x" * 27 + " (2)", "History (2)", "💉" * 15]
    assert cells(tmp_path / "plan.xlsx", "Start") == rows


def test_text_too_long_for_a_cell_is_refused_and_not_cut(tmp_path):
    with pytest.raises(InputError, match="Notes!B1"):
        write_template(tmp_path / "plan.xlsx", [Grid("Notes", [["a", "b" * 40_000]])])
    assert not list(tmp_path.iterdir())


def test_a_copy_for_mail_has_no_macros_buttons_or_path_to_python(tmp_path):
    write_template(tmp_path / "plan.xlsm", grids())
    (copy := tmp_path / "copy.xlsx").write_bytes(without_macros(tmp_path / "plan.xlsm"))
    assert_needs_no_repair(copy)
    assert not [part for part in parts_of(copy) if part.endswith((".bin", ".vml"))]
    assert not cells(copy, "xlwings.conf")
    assert read_study(copy).fingerprint == read_study(tmp_path / "plan.xlsm").fingerprint


def test_a_copy_for_mail_keeps_all_else(tmp_path):
    before = parts_of(rich_workbook(tmp_path / "plan.xlsm"))
    (copy := tmp_path / "copy.xlsx").write_bytes(without_macros(tmp_path / "plan.xlsm"))
    assert_needs_no_repair(copy)
    changed = {part for part, content in before.items() if content != parts_of(copy).get(part)}
    assert changed == {"[Content_Types].xml", "xl/_rels/workbook.xml.rels", "xl/vbaProject.bin"}
