"""Results go into the planner's workbook, and nothing else in it changes."""

import re
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

from tests.workbook.plans import RESULT_SHEETS, cells, edit, grids, make_table, patch, picture, results, rich_workbook
from tests.workbook.repairs import assert_needs_no_repair, parts_of, zipped
from vaxloc.study.files import read_grids, read_study
from vaxloc.workbook.ooxml.elements import STRICT
from vaxloc.workbook.saving import save_results
from vaxloc.workbook.template import write_template

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")  # by openpyxl, which only looks

SHARED_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


@pytest.fixture
def plan(tmp_path):
    write_template(tmp_path / "plan.xlsx", grids())
    return tmp_path / "plan.xlsx"


def solve(path, solved=None):
    saved = save_results(solved or results(), path, path, map_png=picture())
    assert saved.path == path
    assert_needs_no_repair(path)
    return saved.notes


def sheet_names(path):
    return openpyxl.load_workbook(path).sheetnames


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.xlsm"])
def test_three_runs_leave_the_planners_parts_identical_and_the_file_stops_growing(tmp_path, name):
    path = rich_workbook(tmp_path / name)
    assert_needs_no_repair(path)
    before, sizes = parts_of(path), []
    for _ in range(3):
        solve(path)
        after = parts_of(path)
        sizes.append({part: len(content) for part, content in after.items()})
        assert {part for part in before if before[part] != after.get(part)} == {*SHARED_PARTS, "xl/calcChain.xml"}
    assert sizes[0] == sizes[1] == sizes[2]
    assert read_study(path).tables.stations["Capacity"].tolist() == [600, 400]  # a formula's cached value
    workbook = openpyxl.load_workbook(path)
    assert workbook.active.title == "Notes"
    assert workbook["Notes"]["D1"].number_format == '0 "people"'
    assert list(workbook["Notes"].defined_names) == ["Evening"]
    assert workbook.calculation.fullCalcOnLoad


def test_a_template_opens_on_summary_once_it_is_solved(plan):
    solve(plan)
    workbook = openpyxl.load_workbook(plan)
    assert workbook.active.title == "Summary"
    assert workbook["vaxloc.record"].sheet_state == "hidden"


def test_a_sheet_of_the_planners_own_keeps_its_name_and_content(plan):
    edit(plan, lambda workbook: workbook.create_sheet("STAFFING").append(["my rota"]))
    for _ in range(2):
        (note,) = solve(plan)
        assert '"Staffing (vaxloc)"' in note
    assert cells(plan, "STAFFING") == [["my rota"]]
    assert [name for name in sheet_names(plan) if "affing" in name] == ["Staffing (vaxloc)"]


def test_a_result_sheet_that_was_renamed_or_replaced_is_the_planners(plan):
    def take_over(workbook):
        workbook["Assignments"].title = "Week 12"
        workbook["Week 12"].print_title_rows = "1:1"
        del workbook["Summary"]
        workbook.create_sheet("Summary").append(["for the minister"])

    solve(plan)
    edit(plan, take_over)
    kept = cells(plan, "Week 12")
    solve(plan, results(True))
    assert cells(plan, "Week 12") == kept
    assert cells(plan, "Summary") == [["for the minister"]]
    assert len(cells(plan, "Assignments")) > len(kept)


def test_a_rerun_keeps_each_sheet_in_its_slot_and_leaves_no_old_rows(plan):
    solve(plan, results(True))
    edit(plan, lambda workbook: workbook.move_sheet("Staffing", -5))
    order = sheet_names(plan)
    solve(plan)
    assert sheet_names(plan) == order
    assert [row[0] for row in cells(plan, "Staffing")] == ["Scenario", "Base", "Base"]
    assert openpyxl.load_workbook(plan)["Staffing"].auto_filter.ref == "A1:I3"


def test_what_the_planner_put_on_a_result_sheet_stays_and_the_map_is_not_doubled(plan):
    def decorate(workbook):
        chart = BarChart()
        chart.add_data(Reference(workbook["Staffing"], 5, 1, 5, 3))
        workbook["Summary"].add_chart(chart, "J2")
        workbook["Staffing"]["B2"].comment = Comment("Call them", "planner")
        workbook["Staffing"]["C2"].hyperlink = "https://example.org/"

    solve(plan)
    edit(plan, decorate)
    for _ in range(2):
        (note,) = solve(plan)
    workbook = openpyxl.load_workbook(plan)
    assert (len(workbook["Summary"]._charts), len(workbook["Summary"]._images)) == (1, 1)
    assert workbook["Staffing"]["B2"].comment.text == "Call them"
    assert "comments" in note
    assert sum(part.endswith(".png") for part in parts_of(plan)) == 1


def test_a_run_without_a_map_takes_the_old_one_away(plan):
    solve(plan)
    save_results(results(), plan, plan)
    assert_needs_no_repair(plan)
    assert not [part for part in parts_of(plan) if "drawing" in part or "media" in part]


@pytest.mark.parametrize("area", ["A1:I3", "A1:H3"], ids=["today's", "without the columns that came later"])
def test_results_that_were_made_an_excel_table_stay_one(plan, area):
    solve(plan)
    edit(plan, make_table(area))
    assert not solve(plan, results(True))
    table = openpyxl.load_workbook(plan)["Staffing"].tables["Staff"]
    assert (table.ref, table.column_names) == ("A1:I5", cells(plan, "Staffing")[0])
    assert_needs_no_repair(plan)


def test_an_excel_table_with_the_planners_own_column_is_not_written_over(plan):
    solve(plan)
    edit(plan, make_table("A1:J3"))
    assert "old figures" in solve(plan, results(True))[0]
    assert cells(plan, "Staffing")[0][-1] == "Phone"
    assert len(cells(plan, "Staffing (vaxloc)")) == 5


def test_styles_stop_growing_when_another_program_saves_between_runs(plan):
    sizes = []
    for _ in range(3):
        solve(plan)
        sizes.append(len(parts_of(plan)["xl/styles.xml"]))
        edit(plan, lambda workbook: None)
    assert sizes[1] == sizes[2]
    assert sheet_names(plan)[-6:] == [*RESULT_SHEETS, "vaxloc.record"]


def prefixed(name, xml):
    if not re.match(r"xl/(workbook|styles|worksheets/\w+)\.xml", name):
        return xml
    return re.sub(rb"<(/?)(\w+[ />])", rb"<\1x:\2", xml).replace(b"xmlns=", b"xmlns:x=")


def strict(name, xml):
    for usual, other in STRICT.items():
        xml = xml.replace(usual.encode(), other.encode())
    return xml


@pytest.mark.parametrize("dialect", [prefixed, strict])
def test_other_writers_dialects_are_answered_in_kind(plan, dialect):
    for _ in range(2):
        parts = parts_of(plan)
        plan.write_bytes(zipped({n: xml if b"xmlns:x=" in xml else dialect(n, xml) for n, xml in parts.items()}))
        solve(plan)
        namespaces = {
            found for xml in parts_of(plan).values() for found in re.findall(rb"[^\"]*spreadsheetml/\w*/?main", xml)
        }
        assert len(namespaces) == 1
    (staffing,) = read_grids(plan, lambda name: name == "Staffing")
    assert [row[1] for row in staffing.rows] == ["Station", "01", "02"]


def test_excels_namespace_declarations_survive(plan):
    extras = rb'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:x15="urn:x15"'
    patch(plan, "xl/workbook.xml", rb"<workbook ", b"<workbook " + extras + b' mc:Ignorable="x15" ')
    solve(plan)
    assert b'xmlns:x15="urn:x15"' in parts_of(plan)["xl/workbook.xml"]


def test_a_workbook_without_styles_gets_them(plan):
    patch(plan, "xl/_rels/workbook.xml.rels", rb'<Relationship [^>]*styles.xml"/>', b"")
    patch(plan, "[Content_Types].xml", rb'<Override PartName="/xl/styles.xml"[^>]*>', b"")
    parts = {
        name: re.sub(rb' (s|style)="\d+"', b"", xml) for name, xml in parts_of(plan).items() if "styles" not in name
    }
    plan.write_bytes(zipped(parts))
    solve(plan)
    assert openpyxl.load_workbook(plan)["Staffing"]["A1"].font.b


@pytest.mark.parametrize(
    "text",
    ["007", "=1+1", "a\x07b\x00c", "two\r\nlines", "_x0041_", " padded ", "<r>bold</r>", "]]>&amp;", "💉", "#N/A"],
)
def test_text_stays_text(plan, text):
    (result,) = results()
    solve(plan, [replace(result, staffing=result.staffing.assign(**{"Station name": text}))])
    (staffing,) = read_grids(plan, lambda name: name == "Staffing")
    assert staffing.rows[1][2] == text
    assert openpyxl.load_workbook(plan)["Staffing"]["C2"].data_type == "s"
