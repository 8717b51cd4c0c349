"""Runs in a Python that has UNO, which need not be the tests' Python, and drives LibreOffice for them.

Each line of standard input is a JSON list of a method of `Calc` and its arguments. Where the buttons could tell the
difference, the methods answer as Excel for Windows does: errors are negative integers, and mixed formats are None.
"""

import json
import sys
import time
import traceback

import uno
from com.sun.star.awt import Point, Size
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale
from com.sun.star.table import BorderLine2, CellAddress

CONTENTS, FORMATS, ERRORS = 1 | 2 | 4 | 16, 32 | 64, 4
ERROR_NUMBERS = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042}
RUN_MACROS = 4
HUNDREDTHS_PER_POINT = 2540 / 72
ENGLISH = Locale("en", "US", "")


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Calc:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for attempt in reversed(range(900)):
            try:
                self.context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                if not attempt:
                    raise
                time.sleep(0.2)
        self.desktop = self.service("com.sun.star.frame.Desktop")
        self.document = next(iter(self.desktop.Components), None)

    def service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def open(self, url):
        self.close()
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, options(MacroExecutionMode=RUN_MACROS))
        return self.sheet_names()

    def close(self):
        if self.document:
            self.document.close(True)
        self.document = None

    def quit(self):
        self.close()
        self.desktop.terminate()

    def save(self, url, kind):
        self.document.storeToURL(url, options(FilterName=kind))

    def path(self):
        return uno.fileUrlToSystemPath(self.document.URL)

    def calculate(self):
        self.document.calculateAll()

    def automatic(self, *value):
        if value:
            self.document.enableAutomaticCalculation(*value)
        return self.document.isAutomaticCalculationEnabled()

    def sheet_names(self):
        return self.document.Sheets.ElementNames

    def sheet(self, name):
        return self.document.Sheets.getByName(name)

    def add_sheet(self, name, at):
        self.document.Sheets.insertNewByName(name, at)

    def active(self, *name):
        if name:
            self.document.CurrentController.setActiveSheet(self.sheet(*name))
        return self.document.CurrentController.ActiveSheet.Name

    def visible(self, sheet, *value):
        if value:
            self.sheet(sheet).IsVisible = value[0]
        return self.sheet(sheet).IsVisible

    def protect(self, sheet):
        self.sheet(sheet).protect("")

    def freeze(self, rows, columns):
        self.document.CurrentController.freezeAtPosition(columns, rows)

    def show_gridlines(self, value):
        self.document.CurrentController.ShowGrid = value

    def names(self, sheet):
        return self.sheet(sheet).NamedRanges.ElementNames

    def add_name(self, sheet, name):
        self.sheet(sheet).NamedRanges.addNewByName(name, f"$'{sheet}'.$A$1", CellAddress(), 0)

    def remove_name(self, sheet, name):
        self.sheet(sheet).NamedRanges.removeByName(name)

    def tables(self, sheet):
        index = self.sheet(sheet).RangeAddress.Sheet
        return [table.Name for table in self.document.DatabaseRanges if table.DataArea.Sheet == index]

    def table_area(self, name, *area):
        table = self.document.DatabaseRanges.getByName(name)
        if area:
            table.DataArea = self.cells(self.sheet_names()[table.DataArea.Sheet], *area).RangeAddress
        return self.area(table.ReferredCells)

    def used(self, sheet):
        cursor = self.sheet(sheet).createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self.area(cursor)

    def area(self, cells):
        at = cells.RangeAddress
        return at.StartRow, at.StartColumn, at.EndRow, at.EndColumn

    def cells(self, sheet, area):
        top, left, bottom, right = area
        return self.sheet(sheet).getCellRangeByPosition(left, top, right, bottom)

    def clear(self, sheet, formats):
        if self.sheet(sheet).isProtected():
            raise PermissionError("The sheet is protected.")
        self.sheet(sheet).clearContents(FORMATS if formats else CONTENTS)

    def values(self, sheet, area):
        cells = self.cells(sheet, area)
        rows = [[None if value == "" else value for value in row] for row in cells.DataArray]
        for cell in cells.queryFormulaCells(ERRORS).Cells:
            at = cell.CellAddress
            rows[at.Row - area[0]][at.Column - area[1]] = 0x800A0000 + ERROR_NUMBERS[cell.String] - 2**32
        return rows

    def type_in(self, sheet, area, rows):
        """Text is taken as if typed, unless it starts with an apostrophe."""
        cells = self.cells(sheet, area)
        cells.DataArray = tuple(
            tuple(value.removeprefix("'") if isinstance(value, str) else float(value) for value in row) for row in rows
        )
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if isinstance(value, str) and value and not value.startswith("'"):
                    cells.getCellByPosition(column, row).Formula = value.replace('","', '";"')

    def number_format(self, sheet, area, *code):
        cells, formats = self.cells(sheet, area), self.document.NumberFormats
        if code:
            key = formats.queryKey(*code, ENGLISH, False)
            cells.NumberFormat = key if key >= 0 else formats.addNew(*code, ENGLISH)
            return None
        mixed = cells.getPropertyState("NumberFormat").value == "AMBIGUOUS_VALUE"
        return None if mixed else formats.getByKey(cells.NumberFormat).FormatString

    def row_height(self, sheet, area, *points):
        rows = self.cells(sheet, area).Rows
        if points:
            rows.Height, rows.IsVisible = round(points[0] * HUNDREDTHS_PER_POINT), bool(points[0])
            return None
        visible = sum(at.EndRow - at.StartRow + 1 for at in self.cells(sheet, area).queryVisibleCells().RangeAddresses)
        return {0: 0, rows.Count: rows.Height / HUNDREDTHS_PER_POINT}.get(visible)

    def height(self, sheet, area):
        return self.cells(sheet, area).Size.Height / HUNDREDTHS_PER_POINT

    def column_width(self, sheet, area, characters):
        self.cells(sheet, area).Columns.Width = round((characters * 7 + 5) * 0.75 * HUNDREDTHS_PER_POINT)

    def position(self, sheet, area):
        corner = self.cells(sheet, area).Position
        return corner.X / HUNDREDTHS_PER_POINT, corner.Y / HUNDREDTHS_PER_POINT

    def merge(self, sheet, area, merged):
        self.cells(sheet, area).merge(merged)

    def merge_area(self, sheet, area):
        cursor = self.sheet(sheet).createCursorByRange(self.cells(sheet, area))
        cursor.collapseToMergedArea()
        return self.area(cursor)

    def merge_cells(self, sheet, area):
        if area[:2] == area[2:]:
            return list(self.merge_area(sheet, area)) != area
        untouched = not self.cells(sheet, area).getIsMerged() and list(self.merge_area(sheet, area)) == area
        return False if untouched else None

    def style(self, sheet, area, name, value):
        if name == "BottomBorder":
            value = BorderLine2(Color=value, LineWidth=18)
        self.cells(sheet, area).setPropertyValue(name, value)

    def pictures(self, sheet):
        return [shape.Name for shape in self.sheet(sheet).DrawPage if shape.ShapeType.endswith("GraphicObjectShape")]

    def add_picture(self, sheet, url, box):
        shape = self.document.createInstance("com.sun.star.drawing.GraphicObjectShape")
        shape.Graphic = self.service("com.sun.star.graphic.GraphicProvider").queryGraphic(options(URL=url))
        self.sheet(sheet).DrawPage.add(shape)
        left, top, width, height = (round(points * HUNDREDTHS_PER_POINT) for points in box)
        shape.Position, shape.Size, shape.Name = Point(left, top), Size(width, height), "new"

    def rename_picture(self, sheet, name, new_name):
        """None deletes it."""
        page = self.sheet(sheet).DrawPage
        shape = next(shape for shape in page if shape.Name == name)
        if new_name is None:
            page.remove(shape)
        else:
            shape.Name = new_name

    def buttons(self, sheet):
        """Each button's caption, and the address of the macro that a click runs."""
        forms = list(self.sheet(sheet).DrawPage.Forms)
        return {
            form.getByIndex(at).Label: event.ScriptCode
            for form in forms
            for at in range(form.Count)
            for event in form.getScriptEvents(at)
        }

    def replace_modules(self, sources):
        """None removes a module."""
        library = self.document.BasicLibraries.getByName("VBAProject")
        for name, source in sources.items():
            if source is None:
                library.removeByName(name)
            else:
                library.replaceByName(name, source)

    def run_macro(self, address):
        return self.document.ScriptProvider.getScript(address).invoke((), (), ())[0]


if __name__ == "__main__":
    calc = Calc(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            print(json.dumps({"value": getattr(calc, method)(*arguments)}), flush=True)
        except Exception:
            print(json.dumps({"error": traceback.format_exc()}), flush=True)
