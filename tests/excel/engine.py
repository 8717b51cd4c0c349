"""An xlwings engine over LibreOffice, so that the buttons run real xlwings code on a live, recalculating sheet."""

import datetime
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import xlwings
from openpyxl.utils.datetime import to_excel

_ALIGNMENTS = {"left": 1, "top": 1, "center": 2, "right": 3}


def _color(color):
    return int(color.lstrip("#"), 16) if isinstance(color, str) else int.from_bytes(color)


def _style(name, convert=lambda value: value):
    return property(None, lambda self, value: self.ask("style", name, convert(value)))


def _both_ways(method):
    return property(lambda self: self.ask(method), lambda self, value: self.ask(method, value))


def _for_a_cell(value, _):
    return to_excel(value) if isinstance(value, datetime.date) else "" if value is None else value


class App:
    """Remembers what a planner would have seen."""

    screen_updating = enable_events = True
    pid, answer = 1, "no"
    engine = SimpleNamespace(name="libreoffice", type="desktop", prepare_xl_data_element=_for_a_cell)

    def __init__(self, office):
        self.office, self.alerts, self.statuses = office, [], []
        self.api = SimpleNamespace(
            ActiveWindow=Window(office), International=(1.0, 1.0, *office.marks, *"?" * 14, *"JMT")
        )

    status_bar = property(None, lambda self, text: self.statuses.append(text))
    calculation = property(
        lambda self: "automatic" if self.office.automatic() else "manual",
        lambda self, mode: self.office.automatic(mode == "automatic"),
    )

    def calculate(self):
        self.office.calculate()

    def activate(self, steal_focus=False):
        pass

    def alert(self, prompt, *_):
        self.alerts.append(prompt)
        return self.answer


class Window:
    SplitRow = SplitColumn = 0

    def __init__(self, office):
        self.office = office

    FreezePanes = property(None, lambda self, on: self.office.freeze(self.SplitRow * on, self.SplitColumn * on))


class Book:
    def __init__(self, office):
        self.office, self.app = office, App(office)
        self.fullname = office.path()
        self.name, self.api = Path(self.fullname).name, SimpleNamespace(FullName=self.fullname)
        self.sheets = Sheets(self)
        self.names = SimpleNamespace(add=self._add_name)

    def _add_name(self, name, _):
        sheet, name = name.split("!")
        self.office.add_name(sheet.strip("'"), name)
        return SimpleNamespace(name=name)

    def activate(self):
        pass


class Sheets:
    def __init__(self, book):
        self.book, self.office = book, book.office

    active = property(lambda self: self(self.office.active()))

    def __call__(self, key):
        return Sheet(self.book, key if isinstance(key, str) else self.office.sheet_names()[key - 1])

    def __iter__(self):
        return map(self, self.office.sheet_names())

    def __len__(self):
        return len(self.office.sheet_names())

    def add(self, before, after, name):
        assert before is None and after.visible
        self.office.add_sheet(name, self.office.sheet_names().index(after.name) + 1)
        return self(name)


class Sheet:
    def __init__(self, book, name):
        self.book, self.name, self.office = book, name, book.office
        self.api, self.page_setup = Mock(FilterMode=False), Mock()

    def ask(self, method, *arguments):
        return self.office.call(method, self.name, *arguments)

    visible = _both_ways("visible")
    show_gridlines = property(None, lambda self, value: self.office.show_gridlines(value))
    used_range = property(lambda self: Range(self, self.ask("used")))
    pictures = property(lambda self: Pictures(self))
    tables = property(lambda self: [Table(self, name) for name in self.ask("tables")])

    @property
    def names(self):
        names = [
            SimpleNamespace(name=f"'{self.name}'!{name}", delete=partial(self.ask, "remove_name", name))
            for name in self.ask("names")
        ]
        return SimpleNamespace(snapshot=lambda: [(each.name, each) for each in names])

    def range(self, first, last=None):
        if isinstance(first, str):
            return self.range(*(xlwings.utils.address_to_index_tuple(corner) for corner in first.split(":")))
        if isinstance(first, Range):
            return Range(self, [*first.area[:2], *(last or first).area[2:]])
        return Range(self, [place - 1 for place in (*first, *(last or first))])

    def activate(self):
        self.ask("active")

    def clear_contents(self):
        self.ask("clear", False)

    def clear_formats(self):
        self.ask("clear", True)


class Range:
    max_cells_per_write = max_cells_per_read = None

    def __init__(self, sheet, area):
        self.sheet, self.area, self.api = sheet, list(area), RangeApi(self)
        self.row, self.column = area[0] + 1, area[1] + 1
        self.shape = (area[2] - area[0] + 1, area[3] - area[1] + 1)

    def ask(self, method, *arguments):
        return self.sheet.ask(method, self.area, *arguments)

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    def shaped(self, rows):
        return rows[0][0] if self.shape == (1, 1) else tuple(map(tuple, rows))

    @property
    def raw_value(self):
        return self.shaped(self.ask("values"))

    @raw_value.setter
    def raw_value(self, rows):
        self.ask("type_in", rows if isinstance(rows, list) else [[rows]])

    formula = raw_value
    number_format, row_height, column_width = map(_both_ways, ("number_format", "row_height", "column_width"))
    merge_cells = property(lambda self: self.ask("merge_cells"))
    merge_area = property(lambda self: Range(self.sheet, self.ask("merge_area")))
    height = property(lambda self: self.ask("height"))
    left = property(lambda self: self.ask("position")[0])
    top = property(lambda self: self.ask("position")[1])
    font = property(lambda self: Font(self))
    borders = property(lambda self: {"edge_bottom": Border(self), "inside_horizontal": Border(self)})
    color, wrap_text = _style("CellBackColor", _color), _style("IsTextWrapped")
    horizontal_alignment, vertical_alignment = (
        _style(name, _ALIGNMENTS.get) for name in ("HoriJustify", "VertJustify")
    )

    def merge(self, across):
        self.ask("merge", True)

    def unmerge(self):
        self.ask("merge", False)


class RangeApi:
    def __init__(self, cells):
        self.cells, self.AutoFilter = cells, Mock()

    area = property(lambda self: self.cells.area)
    Value2 = property(lambda self: self.cells.shaped(self.cells.ask("plain_values")))

    def _set_format(self, code):
        self.cells.number_format = code.translate(str.maketrans(self.cells.sheet.office.marks + "JT", ".,YD"))

    NumberFormatLocal = property(None, _set_format)


class Font:
    def __init__(self, cells):
        self.ask = cells.ask

    bold, size, color = _style("CharWeight", lambda _: 150.0), _style("CharHeight"), _style("CharColor", _color)


class Border(Font):
    color = _style("BottomBorder", _color)


class Table:
    show_totals = False

    def __init__(self, sheet, name):
        self.parent, self.name, self.range = sheet, name, Range(sheet, sheet.office.table_area(name))

    def resize(self, cells):
        self.parent.office.table_area(self.name, cells.api.area)


class Pictures:
    def __init__(self, sheet):
        self.parent = sheet

    def __iter__(self):
        return (Picture(self.parent, name) for name in self.parent.ask("pictures"))

    def __contains__(self, name):
        return name in self.parent.ask("pictures")

    def add(self, file, link, save, left, top, width, height, anchor):
        self.parent.ask("add_picture", Path(file).as_uri(), [left, top, width, height])
        return Picture(self.parent, "new")


class Picture:
    def __init__(self, sheet, name):
        self.parent, self._name = sheet, name

    name = property(lambda self: self._name, lambda self, name: self.parent.ask("rename_picture", self._name, name))

    def delete(self):
        self.name = None


def calling_book(office):
    """The document that is open in LibreOffice or in the stand-in for COM, as the workbook whose button was clicked."""
    book = xlwings.Book(impl=Book(office))
    xlwings.engines.active = xlwings.Engine(impl=SimpleNamespace(name="libreoffice", apps=[book.impl.app]))
    book.set_mock_caller()
    return book
