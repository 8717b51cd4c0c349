"""What the planner said about the files of one sheet."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.files.code_pages import known_encoding
from vaxloc.reading.layout.matching import IGNORED
from vaxloc.reading.names import key, suggestion
from vaxloc.text import listing, say, sentences

GEOMETRY = Field("Geometry", "text")  # a point or a polygon, in place of Latitude and Longitude
POSTCODE = "Postcode"


def typed_value(text: str) -> str:
    """In quotation marks. Between double ones, the shells of the Mac and Linux would act on ! and $."""
    if sys.platform != "win32" and re.search(r'[!$`"]', text):
        return shlex.quote(text)
    return f'"{text}"'


@cache
def _in_files(sheet: Sheet) -> Sheet:
    return replace(sheet, columns=(*sheet.columns, GEOMETRY), is_wide=True)


@dataclass(frozen=True)
class Request:
    sheet: Sheet
    choices: tuple[tuple[str, str], ...] = ()  # a column's name and a heading for it; each file may have another
    crs: str = ""
    postcodes: Path | None = None
    encoding: str = ""  # of the files that do not show their own
    no_headings: bool = False
    is_only_file: bool = True  # of the whole command; else `no_headings` may be meant for another
    is_joined: bool = False  # the sheet has several files, so a column's letter needs its file's name

    @staticmethod
    def of(
        sheet: Sheet,
        options: Sequence[str] = (),
        crs: str = "",
        postcodes: Path | None = None,
        *,
        encoding: str = "",
        no_headings: bool = False,
        is_only_file: bool = True,
    ) -> Request:
        """From options such as Population=Residents. With none, or nothing, after the =, the column is not read."""
        names, choices = {key(column.name): column.name for column in _in_files(sheet).columns}, []
        names |= {key(POSTCODE): POSTCODE} if postcodes else {}
        for option in options:
            name, equals, heading = (part.strip() for part in option.partition("="))
            if not (name and equals):
                raise InputError(say('{text} should read COLUMN=HEADING, such as "ID=Code".', text=quoted(option)))
            if key(name) not in names:
                problem = say("{name} is not a column of the {sheet} sheet.", name=quoted(name), sheet=sheet.name)
                known = say("Its columns are {columns}.", columns=listing(names.values(), len(names)))
                raise InputError(sentences(problem, suggestion(name, names.values()) or known))
            choices.append((names[key(name)], IGNORED if heading.casefold() == "none" else heading))
        return Request(
            sheet, tuple(choices), crs, postcodes, encoding and known_encoding(encoding), no_headings, is_only_file
        )

    @property
    def in_files(self) -> Sheet:
        """The sheet as published tables have it."""
        return _in_files(self.sheet)

    @property
    def flag(self) -> str:
        return f"--{self.sheet.name.lower()}"

    def option(self, name: str, heading: str) -> str:
        """As one would type it."""
        typed = " ".join(heading.replace('"', " ").replace("`", " ").replace("$", " ").replace("!", " ").split())
        return f'{self.flag.removesuffix("s")}-column "{name}={typed}"'
