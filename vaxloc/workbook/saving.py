"""Writing results into a workbook file, without ever putting the planner's work at risk."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from vaxloc.base.files import replacing, unused_name, why_not_writable
from vaxloc.base.locks import patiently
from vaxloc.base.outputs import is_same_file
from vaxloc.reading.cells import Grid
from vaxloc.results.result import Result
from vaxloc.study.schema import RECORD_SHEET
from vaxloc.text import Message, say, sentences
from vaxloc.workbook.layout.ownership import to_write, written_before
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.problems import PROBLEMS, problems_page
from vaxloc.workbook.macros import WORKBOOK_TYPE, remove_macros
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.elements import DamagedWorkbookError
from vaxloc.workbook.ooxml.graft import graft_results, new_workbook
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.protection import remove_signatures, why_protected
from vaxloc.workbook.result_pages import result_pages
from vaxloc.workbook.vba import MACRO_WORKBOOK_TYPE

_STALE = Message("The workbook was changed during the run. These results are for its inputs as they were before.")


@dataclass(frozen=True)
class Saved:
    path: Path  # not the target when the result had to go beside it
    notes: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()  # those of the notes that a reader of the report must see too


class _NotNowError(Exception):
    """The target must not be replaced. The message is a whole sentence that says why."""


class _SavedMeanwhileError(Exception):
    pass


def save_results(
    results: Sequence[Result],
    source: Path,
    target: Path,
    *,
    source_digest: str = "",
    map_png: bytes | None = None,
    caveats: Sequence[str] = (),
) -> Saved:
    """Writes `target` as `source` plus the result sheets. `source_digest` is the SHA-256 of what was solved."""
    data = _bytes_of(source)
    digest = hashlib.sha256(data).hexdigest()
    changed = source_digest not in ("", digest)
    in_place = is_same_file(source, target)
    stale = (*caveats, str(_STALE)) if changed else tuple(caveats)

    def write(path: Path, *, replaces_source: bool = False) -> Saved:
        pages, notes = result_pages(results, path, map_png, stale)
        with replacing(path, like=target) as file:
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
                raise _SavedMeanwhileError
            if why := why_not_writable(path):
                raise _NotNowError(why)
        return Saved(path, (*stale, *notes), stale)

    if in_place and changed:
        why: str | None = say("{file} was changed during the run.", file=target.name)
    else:
        why = (_why_protected(data, target.name) if in_place else None) or why_not_writable(target)
    if why is None:
        try:
            return write(target, replaces_source=in_place)
        except _SavedMeanwhileError:
            return save_results(results, source, target, source_digest=digest, map_png=map_png, caveats=caveats)
        except _NotNowError as error:
            why = str(error)
        except PermissionError:
            why = say("{file} may not be replaced.", file=target.name)
    beside = unused_name(target, "results")
    moved = sentences(why, say("It was left as it is. The results are beside it, in {file}.", file=beside.name))
    saved = write(beside)
    return replace(saved, notes=(moved, *saved.notes))


def solved_workbook(grids: Sequence[Grid], pages: Sequence[Page]) -> bytes:
    """An .xlsx of the input's cells and the result sheets."""
    from vaxloc.workbook.template import template

    package = template([grid for grid in grids if grid.name != RECORD_SHEET])
    graft_results(package, pages)
    return package.to_bytes()


def _why_protected(data: bytes, name: str) -> str | None:
    try:
        return why_protected(Book(Package(data)), name)
    except DamagedWorkbookError:
        return None


def _bytes_of(path: Path) -> bytes:
    try:
        return patiently(path.read_bytes)
    except OSError:
        return b""


def _write_grafted(data: bytes, pages: list[Page], file: BinaryIO, has_macros: bool) -> list[str]:
    package = Package(data)
    book = Book(package)
    remove_signatures(package)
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
