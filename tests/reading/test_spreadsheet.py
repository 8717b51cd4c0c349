"""The format's facts, beside openpyxl's."""

import pytest
from openpyxl.cell.cell import ERROR_CODES
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.xml.constants import MAX_COLUMN, MAX_ROW

from vaxloc.reading import spreadsheet
from vaxloc.reading.files import marks


def test_openpyxl_agrees():
    assert (MAX_ROW, MAX_COLUMN) == (spreadsheet.MAX_ROWS, spreadsheet.MAX_COLUMNS)
    assert BUILTIN_FORMATS == spreadsheet.BUILTIN_FORMATS
    assert set(ERROR_CODES) == set(marks.ERROR_CODES.values())
    assert all(spreadsheet.column_of(get_column_letter(at + 1)) == at for at in range(MAX_COLUMN))
    assert spreadsheet.quoted_sheet("Ann's plan") == quote_sheetname("Ann's plan")


@pytest.mark.parametrize("letters", ["", "ABCD", "A1", "Ä"])
def test_other_letters_name_no_column(letters):
    with pytest.raises(ValueError, match="no column"):
        spreadsheet.column_of(letters)
