"""A workbook in memory that answers as Excel for Windows does over COM. It takes the place of `Office`."""

import datetime
import io
import itertools
from decimal import Decimal
from typing import NamedTuple

import openpyxl
from openpyxl.utils.datetime import to_excel

ERRORS = {"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042}


class Format(NamedTuple):
    kind: str  # COM gives a date as a datetime and money as a Decimal, but a time as a plain number
    german: str
    finnish: str
    russian: str


FORMATS = {
    "General": Format("", "Standard", "Yleinen", "Основной"),
    "0.00": Format("", "0,00", "0,00", "0,00"),
    "#,##0": Format("", "#.##0", "# ##0", "# ##0"),
    "0.00E+00": Format("", "0,00E+00", "0,00E+00", "0,00E+00"),
    "# ?/?": Format("", "# ?/?", "# ?/?", "# ?/?"),
    "@": Format("", "@", "@", "@"),
    "00000": Format("", "00000", "00000", "00000"),
    "0%": Format("", "0%", "0%", "0%"),
    "0.00%": Format("", "0,00%", "0,00%", "0,00%"),
    '0 "min"': Format("", '0 "min"', '0 "min"', '0 "min"'),
    r"0.0\ \k\m": Format("", r"0,0\ \k\m", r"0,0\ \k\m", r"0,0\ \k\m"),
    'General" h"': Format("", 'Standard" h"', 'Yleinen" h"', 'Основной" h"'),
    "0;[Red]-0": Format("", "0;[Rot]-0", "0;[Punainen]-0", "0;[Красный]-0"),
    "[$€-407] #,##0.00": Format("money", "[$€-407] #.##0,00", "[$€-407] # ##0,00", "[$€-407] # ##0,00"),
    "h:mm": Format("", "h:mm", "t.mm", "ч:мм"),
    "hh:mm:ss": Format("", "hh:mm:ss", "tt.mm.ss", "чч:мм:сс"),
    "h:mm AM/PM": Format("", "h:mm AM/PM", "t.mm AM/PM", "ч:мм AM/PM"),
    "mm:ss.0": Format("", "mm:ss,0", "mm.ss,0", "мм:сс,0"),
    "[h]:mm": Format("", "[h]:mm", "[t].mm", "[ч]:мм"),
    "[mm]": Format("", "[mm]", "[mm]", "[мм]"),
    '[h] "h" mm': Format("", '[h] "h" mm', '[t] "h" mm', '[ч] "h" мм'),
    "[$-F400]h:mm:ss": Format("", "[$-F400]h:mm:ss", "[$-F400]t.mm.ss", "[$-F400]ч:мм:сс"),
    "dd/mm/yyyy": Format("date", "TT.MM.JJJJ", "pp.kk.vvvv", "ДД.ММ.ГГГГ"),
    "d-mmm": Format("date", "T-MMM", "p-kkk", "Д-МММ"),
    "yyyy-mm-dd hh:mm": Format("date", "JJJJ-MM-TT hh:mm", "vvvv-kk-pp tt.mm", "ГГГГ-ММ-ДД чч:мм"),
}
MARKS = {"english": ".,", "german": ",.", "finnish": ", ", "russian": ", "}


def _places(area):
    return itertools.product(range(area[0], area[2] + 1), range(area[1], area[3] + 1))


def _common(values):
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def _stored(cell):
    if cell.data_type == "e":
        return 0x800A0000 + ERRORS[cell.value] - 2**32
    if isinstance(cell.value, datetime.date | datetime.time | datetime.timedelta):
        return float(to_excel(cell.value))
    return float(cell.value) if type(cell.value) is int else cell.value


class _Sheet:
    def __init__(self):
        self.values, self.formats, self.names, self.is_visible = {}, {}, [], True
        self.heights = {}


class ComExcel:
    def __init__(self, path, language="english"):
        self._path, self._language, self.marks = path, language, MARKS[language]
        self.sheets, self._is_automatic = {}, True
        for source in openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True):
            sheet = self.sheets[source.title] = _Sheet()
            sheet.names, sheet.is_visible = list(source.defined_names), source.sheet_state == "visible"
            for cell in (cell for row in source.iter_rows() for cell in row if cell.value is not None):
                place = cell.row - 1, cell.column - 1
                sheet.values[place], sheet.formats[place] = _stored(cell), cell.number_format
        self._active = next(iter(self.sheets))

    def call(self, method, *arguments):
        return getattr(self, method)(*arguments)

    def path(self):
        return str(self._path)

    def automatic(self, *value):
        (self._is_automatic,) = value or (self._is_automatic,)
        return self._is_automatic

    def active(self, *name):
        (self._active,) = name or (self._active,)
        return self._active

    def visible(self, sheet, *value):
        (self.sheets[sheet].is_visible,) = value or (self.sheets[sheet].is_visible,)
        return self.sheets[sheet].is_visible

    def sheet_names(self):
        return list(self.sheets)

    def add_sheet(self, name, at):
        sheets = list(self.sheets.items())
        self.sheets = dict([*sheets[:at], (name, _Sheet()), *sheets[at:]])

    def names(self, sheet):
        return self.sheets[sheet].names

    def add_name(self, sheet, name):
        self.sheets[sheet].names.append(name)

    def used(self, sheet):
        rows, columns = zip(*(self.sheets[sheet].values or [(0, 0)]), strict=True)
        return [min(rows), min(columns), max(rows), max(columns)]

    def clear(self, sheet, formats):
        (self.sheets[sheet].formats if formats else self.sheets[sheet].values).clear()

    def plain_values(self, sheet, area, read=lambda sheet, place: sheet.values.get(place)):
        columns = range(area[1], area[3] + 1)
        return [[read(self.sheets[sheet], (row, column)) for column in columns] for row in range(area[0], area[2] + 1)]

    def values(self, sheet, area):
        return self.plain_values(sheet, area, self._value)

    def _value(self, sheet, place):
        value, known = sheet.values.get(place), FORMATS.get(sheet.formats.get(place))
        if type(value) is not float or not (known and known.kind):
            return value
        if known.kind == "money":
            return round(Decimal(value), 4)
        return datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC) + datetime.timedelta(value)

    def type_in(self, sheet, area, rows):
        for place, value in zip(_places(area), itertools.chain(*rows), strict=True):
            self.sheets[sheet].values[place] = value.removeprefix("'") or None if isinstance(value, str) else value

    def number_format(self, sheet, area, *code):
        formats = self.sheets[sheet].formats
        if code:
            return formats.update(dict.fromkeys(_places(area), *code))
        found = _common(formats.get(place, "General") for place in _places(area))
        return getattr(FORMATS.get(found), self._language, found)

    def row_height(self, sheet, area, *_):
        """Of rows that differ, the first one's."""
        return self.sheets[sheet].heights.get(area[0], 15)

    def height(self, sheet, area):
        return sum(self.row_height(sheet, [row]) for row in range(area[0], area[2] + 1))

    def position(self, *_):
        return 0, 0

    def merge_cells(self, *_):
        return False

    def tables(self, _):
        return []

    def _for_the_eye(self, *_):
        pass

    pictures = tables
    merge = style = column_width = freeze = show_gridlines = add_picture = rename_picture = calculate = _for_the_eye
