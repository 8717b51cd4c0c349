"""Cells out of files: workbooks in Excel's and OpenDocument's formats, and CSV."""

from vaxloc.workbook.reading.files import read_grids, read_study
from vaxloc.workbook.reading.importing import import_table

__all__ = ["import_table", "read_grids", "read_study"]
