"""Writes a Word document, and guesses how much of the page is left, since only Word lays it out."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm, Pt, RGBColor

from vaxloc.base.pictures import png_size
from vaxloc.text.tidying import shortened

NAVY, AMBER, GREY = (RGBColor.from_string(colour) for colour in ("1F3A5F", "9A5B00", "5B6572"))
_NOT_FOR_A_LINE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_PAGE, _MARGIN = (21.0, 29.7), 2.0  # cm, as all lengths
_WIDTH, _HEIGHT = (side - 2 * _MARGIN for side in _PAGE)
_TALLEST_PICTURE = 13.0
_TITLE, _HEADING, _TEXT, _CELL = 20, 13, 10, 8.5  # points


def _height(text: str, size: float, width: float = _WIDTH) -> float:
    """Rather too much, for a letter is on average less than half as wide as it is high."""
    lines = math.ceil(len(text) * Pt(size).cm / 2 / width)
    return max(lines, 1) * float(Pt(1.25 * size).cm)


class Writer:
    def __init__(self) -> None:
        self.document: Any = docx.Document()
        self.room = _HEIGHT
        section, styles = self.document.sections[0], self.document.styles
        section.page_width, section.page_height = map(Cm, _PAGE)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(_MARGIN)
        looks = ("Normal", _TEXT, 0), ("Title", _TITLE, 0), ("Heading 1", _HEADING, 10)  # not for the catalogue
        for name, size, before in looks:
            style = styles[name]
            style.font.size = Pt(size)
            style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(4)
            style.paragraph_format.line_spacing = 1
        styles["Normal"].font.name = "Calibri"
        styles["Title"].font.color.rgb = styles["Heading 1"].font.color.rgb = NAVY  # not for the catalogue

    def heading(self, text: str, level: int = 1, *, starts_page: bool = False) -> None:
        self.document.add_heading(_writable(text), level).paragraph_format.page_break_before = starts_page
        if starts_page:
            self.room = _HEIGHT
        self.room -= _height(text, _HEADING if level else _TITLE) + Pt(14).cm

    def text(self, text: str, *, colour: RGBColor | None = None, style: str | None = None) -> None:
        if text:
            self.document.add_paragraph(style=style).add_run(_writable(text)).font.color.rgb = colour
            self.room -= _height(text, _TEXT) + Pt(4).cm

    def table(self, rows: Sequence[Sequence[str]], words: int = 1, *, has_labels: bool = True) -> None:
        """The first row heads it. So many columns hold words, and the others figures."""
        shares = [2.5 if has_labels and column < words else 1 for column in range(len(rows[0]))]
        widths = [_WIDTH * share / sum(shares) for share in shares]
        table = self.document.add_table(len(rows), len(widths), "Medium Shading 1 Accent 1")  # not for the catalogue
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Cm(width)
        for number, (whole, row) in enumerate(zip(rows, table.rows, strict=True)):
            is_key, texts = not has_labels and number == 1, [shortened(text, 36) for text in whole]
            size = _HEADING if is_key else _CELL
            for column, (text, cell) in enumerate(zip(texts, row.cells, strict=True)):
                cell.width, paragraph = Cm(widths[column]), cell.paragraphs[0]
                run = paragraph.add_run(_writable(text))
                run.font.size, run.bold = Pt(size), is_key or not number
                paragraph.paragraph_format.space_after = Pt(1)
                if has_labels and column >= words:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            heights = (_height(text, size, width - 0.4) for text, width in zip(texts, widths, strict=True))
            self.room -= max(heights) + Pt(2).cm
        gap = self.document.add_paragraph().paragraph_format
        gap.line_spacing, gap.space_after = Pt(6), Pt(0)
        self.room -= Pt(6).cm

    def picture(self, png: bytes, description: str) -> None:
        """As large as the page has room for."""
        width, height = png_size(png)
        scale = min(_WIDTH / width, min(_TALLEST_PICTURE, self.room - 1) / height)
        shape = self.document.add_picture(io.BytesIO(png), Cm(width * scale))
        shape._inline.docPr.set("descr", _writable(description))
        self.document.paragraphs[-1].alignment = WD_ALIGN_PARAGRAPH.CENTER
        self.room -= height * scale

    def saved(self, title: str) -> bytes:
        properties = self.document.core_properties
        properties.title, properties.author, properties.comments = _writable(title)[:255], "", ""
        file = io.BytesIO()
        self.document.save(file)
        return file.getvalue()


def _writable(text: str) -> str:
    return _NOT_FOR_A_LINE.sub(" ", text)
