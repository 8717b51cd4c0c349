"""Writing results into a workbook file, without ever putting the planner's work at risk."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from vaxloc.base.files import replacing, unused_name, why_not_writable
from vaxloc.base.locks import patiently
from vaxloc.results.result import Result
from vaxloc.text import Message, say, sentences
from vaxloc.workbook.layout.ownership import to_write, written_before
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.problems import PROBLEMS, problems_page
from vaxloc.workbook.macros import WORKBOOK_TYPE, remove_macros
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.elements import DamagedWorkbookError
from vaxloc.workbook.ooxml.graft import graft_results, new_workbook
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.result_pages import result_pages
from vaxloc.workbook.vba import MACRO_WORKBOOK_TYPE

_STALE = Message("The workbook was changed during the run. These results are for its inputs as they were before.")


@dataclass(frozen=True)
class Saved:
    path: Path  # not the target when the result had to go beside it
    notes: tuple[str, ...] = ()


class _NotNowError(Exception):
    """The target must not be replaced. The message is a whole sentence that says why."""


def save_results(
    results: Sequence[Result], source: Path, target: Path, *, source_digest: str = "", map_png: bytes | None = None
) -> Saved:
    """Writes `target` as `source` plus the result sheets. `source_digest` is the SHA-256 of what was solved."""
    data = _bytes_of(source)
    changed = bool(source_digest) and hashlib.sha256(data).hexdigest() != source_digest
    in_place = target.resolve() == source.resolve() or (source.exists() and target.exists() and target.samefile(source))
    stale = [str(_STALE)] if changed else []
    was_changed = say("{file} was changed during the run.", file=target.name)

    def write(path: Path, *, replaces_source: bool = False) -> list[str]:
        pages, notes = result_pages(results, path, map_png, stale)
        with replacing(path) as file:
            try:
                notes += _write_grafted(data, pages, file, path.suffix.lower() == ".xlsm")
            except DamagedWorkbookError as error:
                if replaces_source:
                    raise _NotNowError(
                        say("{file} could not take new sheets ({error}).", file=path.name, error=error)
                    ) from None
                package = new_workbook(to_write(pages, ()))
                _set_kind(Book(package), path.suffix.lower() == ".xlsm")
                file.seek(0)
                file.truncate()
                package.save(file)
                notes.append(
                    say(
                        "{file} holds only the results, since {source} could not be read again.",
                        file=path.name,
                        source=source.name,
                    )
                )
            # Writing takes a moment, in which the planner may have opened or saved the file.
            if replaces_source and _bytes_of(source) != data:
                raise _NotNowError(was_changed)
            if why := why_not_writable(path):
                raise _NotNowError(why)
        return stale + notes

    why = was_changed if in_place and changed else why_not_writable(target)
    if why is None:
        try:
            return Saved(target, tuple(write(target, replaces_source=in_place)))
        except _NotNowError as error:
            why = str(error)
        except PermissionError:
            why = say("{file} may not be replaced.", file=target.name)
    beside = unused_name(target, "results")
    moved = sentences(why, say("It was left as it is. The results are beside it, in {file}.", file=beside.name))
    return Saved(beside, (moved, *write(beside)))


def _bytes_of(path: Path) -> bytes:
    try:
        return patiently(path.read_bytes)
    except OSError:
        return b""


def _write_grafted(data: bytes, pages: list[Page], file: BinaryIO, has_macros: bool) -> list[str]:
    package = Package(data)
    book = Book(package)
    _set_kind(book, has_macros)
    # What a button listed earlier has been fixed, or there would be no results.
    solved = [problems_page()] if written_before(PROBLEMS, book.marked) else []
    notes = graft_results(package, [*pages, *solved])
    package.save(file)
    return notes


def _set_kind(book: Book, has_macros: bool) -> None:
    """Excel refuses a file whose ending and content type disagree."""
    if has_macros:
        book.package.set_content_type(book.part, MACRO_WORKBOOK_TYPE)
    elif book.package.content_type(book.part) != WORKBOOK_TYPE:
        remove_macros(book)
