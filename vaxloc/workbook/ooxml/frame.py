"""Everything about new sheets but their cells, written by XlsxWriter into a scratch workbook.

The cells are written apart, straight into their final place: that is several times faster, and their style numbers
need no rewriting.
"""

from __future__ import annotations

import datetime
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from vaxloc.base.pictures import png_size
from vaxloc.reading.files.own_sheets import MARK
from vaxloc.reading.spreadsheet import BUILTIN_FORMATS, MAX_ROWS, quoted_sheet
from vaxloc.workbook.layout.page import Page, Picture, Style
from vaxloc.workbook.ooxml.drawing import tagged
from vaxloc.workbook.ooxml.package import Package

_A4 = 9
_FORMAT_NUMBERS = {code: number for number, code in BUILTIN_FORMATS.items()}
_NO_DATE = datetime.datetime(2020, 1, 1)  # so that the same content gives the same bytes


@dataclass(frozen=True)
class Frame:
    package: Package
    numbers: dict[Style, int]  # each style's place among the package's cell formats


def build_frame(pages: Sequence[Page], vba_project: bytes | None = None) -> Frame:
    file = io.BytesIO()
    workbook = xlsxwriter.Workbook(file, {"in_memory": True})
    workbook.set_properties({"created": _NO_DATE})
    workbook.set_size(2400, 1400)
    workbook.set_tab_ratio(85)
    if vba_project:
        workbook.add_vba_project(io.BytesIO(vba_project), is_stream=True)
    styles = dict.fromkeys([Style()])
    for page in pages:
        styles.update(dict.fromkeys(column.style for column in page.columns))
        styles.update(dict.fromkeys(style for row in page.styles.values() for style in row.values()))
    formats = {style: workbook.add_format(_properties(style)) for style in styles}
    numbers = {style: format._get_xf_index() for style, format in formats.items()}
    for page in pages:
        sheet = workbook.add_worksheet(page.name)
        _lay_out(sheet, page, formats)
        _set_up_printing(sheet, page)
        _add_objects(sheet, page)
        if page.replaceable:
            workbook.define_name(f"{quoted_sheet(page.name)}!{MARK}", f"={quoted_sheet(page.name)}!$A$1")
    workbook.close()
    return Frame(Package(file.getvalue()), numbers)


def _properties(style: Style) -> dict[str, Any]:
    properties = {
        # A built-in one goes by its number, which is how other programs save it again.
        "num_format": _FORMAT_NUMBERS.get(style.number_format, style.number_format),
        "font_size": style.size,
        "bold": style.bold,
        "font_color": style.color,
        "bg_color": style.fill,
        "bottom": 1 if style.rule else None,
        "bottom_color": style.rule,
        "align": style.align,
        "valign": "vcenter" if style.valign == "center" else style.valign,
        "text_wrap": style.wrap,
    }
    return {key: value for key, value in properties.items() if value}


def _lay_out(sheet: Any, page: Page, formats: dict[Style, Any]) -> None:
    for index, column in enumerate(page.columns):
        sheet.set_column(index, index, column.width, formats[column.style])
    for row, height in page.heights.items():
        sheet.set_row(row, height, None, {"level": int(row in page.folded)})
    if page.folded:
        sheet.outline_settings(symbols_below=False)
    for area in page.merges:
        sheet.merge_range(*area, None)
    if page.table_width and not page.folded:  # LibreOffice cannot unfold rows under a filter
        sheet.autofilter(0, 0, max(len(page.rows) - 1, 0), page.table_width - 1)
    sheet.hide_gridlines(0 if page.gridlines else 2)  # on the screen and on paper alike
    if page.table_width or page.frozen_columns:
        sheet.freeze_panes(1 if page.table_width else 0, page.frozen_columns)
    # An ID such as 007 is text on purpose, and needs no green corner.
    texts = [at for at, column in enumerate(page.columns) if column.style.number_format == "@" or not page.table_width]
    if texts:
        areas = (xlsxwriter.utility.xl_range(0, column, MAX_ROWS - 1, column) for column in texts)
        sheet.ignore_errors({"number_stored_as_text": " ".join(areas)})
    if page.tab_color:
        sheet.set_tab_color(page.tab_color)
    if page.code_name:
        sheet.set_vba_name(page.code_name)


def _set_up_printing(sheet: Any, page: Page) -> None:
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&8&F, &A&R&8&P / &N")
    sheet.fit_to_pages(*page.printed_pages)
    if page.landscape:
        sheet.set_landscape()
    if page.table_width:
        sheet.repeat_rows(0)
    if page.printed_pages[0] > 1:
        sheet.repeat_columns(0)


def _add_objects(sheet: Any, page: Page) -> None:
    for rule in page.validations:
        if sheet.data_validation(rule.first_row, rule.column, rule.last_row, rule.column, rule.options):
            raise ValueError(f"Excel would refuse this validation: {rule.options}")
    for button in page.buttons:
        options = {"macro": button.macro, "caption": button.caption, "width": button.width, "height": button.height}
        sheet.insert_button(button.row, button.column, {**options, "x_offset": button.left, "y_offset": 2})
    if page.picture:
        sheet.insert_image(page.picture.row, page.picture.column, "map.png", _picture_options(page.picture))


def _picture_options(picture: Picture) -> dict[str, Any]:
    png = tagged(picture.png)
    width, height = png_size(png)
    return {
        "image_data": io.BytesIO(png),
        "x_scale": picture.width / width,
        "y_scale": picture.height / height,
        "x_offset": Picture.MARGIN,
        "description": picture.description,
        "object_position": 2,
    }
