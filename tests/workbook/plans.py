"""Small invented plans, and the workbooks that planners might keep them in."""

import datetime
import io
import re
from functools import cache

import openpyxl
import xlsxwriter
from openpyxl.worksheet.table import Table
from PIL import Image
from pyopenvba import ExcelFile

from tests.workbook.repairs import parts_of, zipped
from vaxloc.reading.cells import Grid
from vaxloc.running import run_study
from vaxloc.study.parse import parse_study

REGIONS = [
    ["ID", "Name", "State", "Demand", "Latitude", "Longitude"],
    ["007", "=1+1", "West", 300, 50.0, 8.0],
    ["1E3", "'t Zand <b> & co", "West", 200, 50.1, 8.1],
    ["TRUE", "1/2", "East", 260, 50.0, 8.6],
    ["R4", "Hamlet", "East", 0, 50.1, 8.7],
]
STATIONS = [
    ["ID", "Name", "State", "Latitude", "Longitude", "Capacity"],
    ["01", "+49 hall", "West", 50.0, 8.05, 600],
    ["02", "@school", "East", 50.0, 8.65, 400],
]
SETTINGS = [["Setting", "Value"], ["Title", "Spring round"], ["Assignment", "closest"]]
SCENARIOS = [
    ["Scenario", "Assignment", "Max stations", "Vaccinations per physician"],
    ["Today"],
    ["Slow", None, None, 100],
    ["One site", "optimize", 1],
]
# Room for 500 of the 760 people, and one team for 100 more.
SHORT = {
    "Stations": [STATIONS[0], [*STATIONS[1][:5], 400], [*STATIONS[2][:5], 100]],
    "Regions": [[*row, band] for row, band in zip(REGIONS, ["Band", "=poor", "rich", "=poor", "rich"], strict=True)],
    "Settings": [
        ["Setting", "Value"],
        ["Objective 1", "people served"],
        ["Objective 2", "distance"],
        ["Radius", 15],
        ["Mobile teams", 1],
        ["Vaccinations per mobile team", 100],
        ["Compare by", "Band"],
    ],
}
# 600 people, whose first doses take two weeks and their second ones the next two.
WEEKS = {
    "Regions": [[*row, *ages] for row, ages in zip(REGIONS, [["=old", "<b>"], *[[50, 100]] * 4], strict=True)],
    "Settings": [*SETTINGS, ["Weeks", 4], ["Start date", datetime.date(2027, 1, 4)], ["Demand basis", "Demand"]],
    "Vaccines": [["Vaccine", "Weeks to second dose", "Wastage %"], ["007", 2, 25]],
    "Deliveries": [
        ["Week", "Vaccine", "Doses"],
        [1, "007", 400],
        [datetime.date(2027, 1, 13), "007", 400],
        [3, "007", 800],
    ],
    "Groups": [["Group", "Priority", "Willing %", "Vaccines"], ["=old", 1, 100, "007"], ["<b>", 2]],
}
CALENDAR_SHEETS = ["By group", "Calendar", "Rota", "Doses by week"]
SHORTAGE_SHEETS = ["Unserved", "Mobile visits", "By area"]
RESULT_SHEETS = ["Summary", "Assignments", "Staffing", "By state", "Closures"]
OWN_MACRO = 'Public Sub Greet()\r\n    MsgBox "Good morning"\r\nEnd Sub\r\n'

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def grids(**changes):
    sheets = {"Settings": SETTINGS, "Regions": REGIONS, "Stations": STATIONS, **changes}
    return [Grid(name, [list(row) for row in rows]) for name, rows in sheets.items()]


@cache
def results(with_scenarios=False):
    """With scenarios: a fixed rule, the same with more physicians, and one that is impossible."""
    study = parse_study(grids(Scenarios=SCENARIOS) if with_scenarios else grids(), title="plan")
    return run_study(study, jobs=1)


@cache
def short_results():
    return run_study(parse_study(grids(**SHORT), title="plan"), jobs=1)


def picture(color="teal", size=(100, 80)):
    file = io.BytesIO()
    Image.new("RGB", size, color).save(file, "PNG", dpi=(200, 200))
    return file.getvalue()


def cells(path, sheet):
    """A sheet's values as another library reads them, without the blanks at the ends."""
    workbook = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)
    rows = [list(row) for row in workbook[sheet].iter_rows(values_only=True)]
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def edit(path, change):
    """Re-saves the workbook with openpyxl, after `change` has had it."""
    workbook = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), keep_vba=path.suffix == ".xlsm")
    change(workbook)
    workbook.save(path)


def patch(path, part, pattern, replacement):
    parts = parts_of(path)
    parts[part], changes = re.subn(pattern, replacement, parts[part], count=1, flags=re.S)
    assert changes
    path.write_bytes(zipped(parts))


def rich_workbook(path):
    """A plan with all that a library would lose in saving it again. An .xlsm has the planner's own macro too."""
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as workbook:
        for grid in grids():
            sheet = workbook.add_worksheet(grid.name)
            for number, row in enumerate(grid.rows):
                sheet.write_row(number, 0, row)
        sheet.write_formula("F2", "=Notes!B2*2", None, 600)
        sheet.autofilter("A1:F3")
        _add_notes(workbook, workbook.add_worksheet("Notes"))
        workbook.add_worksheet("Pivot")
        workbook.add_chartsheet("Chart").set_chart(_chart(workbook))
        if path.suffix == ".xlsm":
            workbook.add_vba_project(io.BytesIO(_own_project(path)), is_stream=True)
            workbook.get_worksheet_by_name("Notes").insert_button("H1", {"macro": "Greet", "caption": "Greet"})
    _add_pivot_and_chain(path)
    return path


def _chart(workbook):
    chart = workbook.add_chart({"type": "column"})
    chart.add_series({"values": "=Regions!$D$2:$D$5"})
    return chart


def _add_notes(workbook, notes):
    notes.activate()
    notes.add_table("A1:B3", {"columns": [{"header": "Shift"}, {"header": "Doses"}], "data": [["am", 300], ["pm", 50]]})
    notes.write_formula("D1", "=SUM(Regions!D2:D5)", workbook.add_format({"num_format": '0 "people"', "bold": 1}), 760)
    notes.write_comment("A1", "Ask the depot")
    notes.write_url("D2", "internal:Regions!A1")
    notes.insert_chart("A6", _chart(workbook))
    notes.insert_image("J6", "logo.png", {"image_data": io.BytesIO(picture("red"))})
    notes.insert_textbox("J12", "Draft")
    notes.add_sparkline("D3", {"range": "Regions!D2:D5"})
    notes.conditional_format("B2:B3", {"type": "data_bar", "data_bar_2010": True})
    percent = workbook.add_format({"num_format": "0.000%"})
    notes.conditional_format("B2:B3", {"type": "cell", "criteria": "<", "value": 1, "format": percent})
    notes.data_validation("A2", {"validate": "list", "source": ["am", "pm"]})
    workbook.define_name("Morning", "=Notes!$B$2")
    workbook.define_name("Notes!Evening", "=Notes!$B$3")


def _own_project(beside):
    with ExcelFile.create_new(beside.with_name("seed.xlsm")) as seed:
        seed.vba_project().add_module("Mine", f"{OWN_MACRO}Function SheetExists(name)\r\nEnd Function\r\n")
        seed.save()
    return parts_of(beside.with_name("seed.xlsm"))["xl/vbaProject.bin"]


def _add_pivot_and_chain(path):
    def related(kind, target, id_="rId1"):
        return f'<Relationship Id="{id_}" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/>'

    def listed(entry):
        return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entry}</Relationships>'

    new = {
        "calcChain": f'<calcChain {_MAIN}><c r="F2" i="3"/><c r="D1" i="4"/></calcChain>',
        "pivotCacheDefinition": f"""<pivotCacheDefinition {_MAIN} refreshOnLoad="1"><cacheSource type="worksheet">
            <worksheetSource ref="D1:D5" sheet="Regions"/></cacheSource><cacheFields count="1">
            <cacheField name="Demand" numFmtId="0"><sharedItems/></cacheField></cacheFields></pivotCacheDefinition>""",
        "pivotTable": f"""<pivotTableDefinition {_MAIN} name="Total" cacheId="1" dataCaption="Values">
            <location ref="A1:A2" firstHeaderRow="1" firstDataRow="1" firstDataCol="0"/>
            <pivotFields count="1"><pivotField dataField="1"/></pivotFields>
            <dataFields count="1"><dataField name="All" fld="0"/></dataFields></pivotTableDefinition>""",
    }
    parts = {name: content.decode("latin-1") for name, content in parts_of(path).items()}
    parts |= {f"xl/{kind}.xml": xml for kind, xml in new.items()}
    parts["xl/_rels/pivotTable.xml.rels"] = listed(related("pivotCacheDefinition", "pivotCacheDefinition.xml"))
    parts["xl/worksheets/_rels/sheet5.xml.rels"] = listed(related("pivotTable", "../pivotTable.xml"))
    additions = {
        "[Content_Types].xml": "".join(
            f'<Override PartName="/xl/{k}.xml" ContentType="{_TYPE}.{k}+xml"/>' for k in new
        ),
        "xl/_rels/workbook.xml.rels": "".join(related(k, f"{k}.xml", k) for k in ("calcChain", "pivotCacheDefinition")),
        "xl/workbook.xml": '<pivotCaches><pivotCache cacheId="1" r:id="pivotCacheDefinition"/></pivotCaches>',
    }
    for name, addition in additions.items():
        start, _, end = parts[name].rpartition("</")
        parts[name] = f"{start}{addition}</{end}"
    path.write_bytes(zipped({name: text.encode("latin-1") for name, text in parts.items()}))


def make_table(area):
    """The change by which a planner turns Staffing into an Excel table, with or without a column of their own."""

    def change(workbook):
        workbook["Staffing"]["J1"] = "Phone"
        workbook["Staffing"].auto_filter.ref = None
        workbook["Staffing"].add_table(Table(displayName="Staff", ref=area))

    return change
