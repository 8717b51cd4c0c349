"""The VBA project behind the buttons, and the sheet that tells xlwings which Python to start.

xlwings' modules are taken from the installed xlwings, licence notices included, so that the two always match.
"""

from __future__ import annotations

import re
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vaxloc.base.errors import InputError
from vaxloc.base.resources import TEMPLATES
from vaxloc.reading.cells import Cell
from vaxloc.text import say
from vaxloc.workbook.layout.grids import add_cells
from vaxloc.workbook.layout.page import ColumnLook, Page
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.graft import new_workbook
from vaxloc.workbook.ooxml.package import Package

CONFIG_SHEET = "xlwings.conf"
MODULE = "Vaxloc"
MACRO_WORKBOOK_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
PROJECT_TYPE = "application/vnd.ms-office.vbaProject"
PROJECT_RELATIONSHIP = "http://schemas.microsoft.com/office/2006/relationships/vbaProject"

_PROCEDURE = re.compile(r"^(?:Public |Private )?(Sub|Function) (Vaxloc\w+)\(.*?^End \1\b", re.M | re.S | re.I)
_CALLED_BY_US = {"runpython", "executewindows", "getconfig", "wscript"}
_PUBLIC = re.compile(r"^[ \t]*(?:Public )?((?:Sub|Function) (\w+))", re.M | re.I)


def interpreter_key() -> str:
    return {"win32": "INTERPRETER_WIN", "darwin": "INTERPRETER_MAC"}.get(sys.platform, "INTERPRETER")


def config_page(before: Mapping[str, Cell], *, has_own_python: bool = False) -> Page:
    """Points at this interpreter and keeps the other keys, so that Windows and Mac colleagues can share a workbook.

    xlwings reads from A1 down to the first gap, and a blank value would override the user's own configuration.
    """
    # The workbook's folder stays off Python's path: a stray .py file there must not run. But the planner's own
    # Python code is found there, so that workbook keeps xlwings' default.
    safety = {} if has_own_python else {"ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    values = {**safety, **before, interpreter_key(): sys.executable}
    page = Page(CONFIG_SHEET, [ColumnLook(34), ColumnLook(90)], hidden=True)
    add_cells(page, [[name, value] for name, value in values.items()])
    return page


def new_project(sheet_code_names: Sequence[str], book_code_name: str = "ThisWorkbook") -> bytes:
    """A vbaProject.bin with the buttons' modules, and an empty one for the workbook and each of these sheets."""
    seed = new_workbook([Page(f"Sheet{at}", code_name=name) for at, name in enumerate(sheet_code_names, 1)])
    book = Book(seed)
    book.element("workbookPr").set("codeName", book_code_name)
    book.save()
    seed.set_content_type(book.part, MACRO_WORKBOOK_TYPE)
    with _opened(seed) as (file, path):
        file.add_vba_project()
        _install(file)
        return _saved_project(file, path)


def modules_of(project: bytes) -> dict[str, str]:
    with _opened(_holding(project)) as (file, _):
        return dict(file.vba_modules())


def can_run_python(project: bytes) -> bool:
    with _opened(_holding(project)) as (file, _):
        return _uses_add_in(file) or any("Function RunPython(" in source for source in file.vba_modules().values())


def calls_own_python(project: bytes) -> bool:
    """Whether macros other than the buttons' run Python through xlwings."""
    others = (source for name, source in modules_of(project).items() if name.casefold() != "xlwings")
    return any(re.search(r"\b(RunPython|Py\.CallUDF)\b", _PROCEDURE.sub("", each), re.I) for each in others)


def repaired_project(project: bytes) -> bytes:
    """The project with working buttons and all the planner's own code; the very same bytes if nothing was missing."""
    with _opened(_holding(project)) as (file, path):
        if not _install(file):
            return project
        protection = file.vba_project().protection
        if protection and protection.has_password:
            raise InputError(
                say(
                    "The workbook's macros are protected by a password, so the buttons' macros cannot be added. "
                    "Remove it in Excel's Visual Basic editor, under Tools > VBAProject Properties, and try again."
                )
            )
        return _saved_project(file, path)


def xlwings_version(source: str) -> str | None:
    found = re.search(r'XLWINGS_VERSION As String = "([^"]+)"', source)
    return found[1] if found else None


def installed_xlwings(file: str = "xlwings.bas") -> str:
    spec = find_spec("xlwings")  # importing it would reach for Excel
    if spec is None or spec.origin is None:
        raise InputError(say("The buttons need the package xlwings. Install vaxloc again, with its dependencies."))
    return _source(Path(spec.origin).parent / file)


def our_module() -> str:
    return _source(TEMPLATES / "vba" / f"{MODULE}.bas")


def _source(path: Path) -> str:
    return path.read_text(encoding="latin-1").replace("\n", "\r\n")


def _install(file: Any) -> bool:
    """Adds or renews what the buttons need. Returns whether anything changed."""
    from pyopenvba import VBAModuleKind

    project = file.vba_project()
    present = {name.casefold(): source for name, source in file.vba_modules().items()}
    wanted = {MODULE: _with_our_procedures(present.get(MODULE.casefold()))}
    if not _uses_add_in(file):
        source = installed_xlwings()
        if xlwings_version(present.get("xlwings", "")) != xlwings_version(source):
            wanted["xlwings"] = _without_clashes(source, [code for name, code in present.items() if name != "xlwings"])
        if "dictionary" not in present:
            wanted["Dictionary"] = installed_xlwings("addin/Dictionary.cls")
    changes = {name: source for name, source in wanted.items() if source != present.get(name.casefold())}
    for name, source in changes.items():
        if name.casefold() in present:
            file.set_module(name, source)
        else:
            project.add_module(
                name, source, kind=VBAModuleKind.other if name == "Dictionary" else VBAModuleKind.standard
            )
    return bool(changes)


def _uses_add_in(file: Any) -> bool:
    """Such a project has RunPython already, and may not have a module that is also called xlwings."""
    return any(reference.name.casefold() == "xlwings" for reference in file.references())


def _without_clashes(xlwings: str, own_modules: Sequence[str]) -> str:
    """xlwings has a FileExists and the like, as many planners do. Two public ones would break the planner's calls."""
    own = {found[2].casefold() for module in own_modules for found in _PUBLIC.finditer(module)} - _CALLED_BY_US
    return _PUBLIC.sub(lambda found: f"Private {found[1]}" if found[2].casefold() in own else found[0], xlwings)


def _with_our_procedures(module: str | None) -> str:
    if module is None:
        return our_module()
    ours = {found[2].casefold(): found[0] for found in _PROCEDURE.finditer(our_module())}

    def renewed(found: re.Match[str]) -> str:
        text = ours.pop(found[2].casefold(), found[0])
        # Excel's editor respells names to match their other uses, which is no change.
        return found[0] if text.casefold().split() == found[0].casefold().split() else text

    return _PROCEDURE.sub(renewed, module) + "".join(f"\r\n{text}\r\n" for text in ours.values())


def _holding(project: bytes) -> Package:
    return new_workbook([Page("Sheet1")], project)


@contextmanager
def _opened(package: Package) -> Iterator[tuple[Any, Path]]:
    """pyOpenVBA works on files. It only ever gets a scratch one, never the planner's."""
    from pyopenvba import ExcelFile, PyOpenVBAError

    with tempfile.TemporaryDirectory(prefix="vaxloc-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "scratch.xlsm")
        path.write_bytes(package.to_bytes())
        try:
            with ExcelFile(path) as file:
                yield file, path
        except PyOpenVBAError as error:
            raise InputError(
                say(
                    "The workbook's macros cannot be read ({error}). Save it as .xlsx in Excel, which drops all "
                    "macros, and run vaxloc buttons on that.",
                    error=error,
                )
            ) from None


def _saved_project(file: Any, path: Path) -> bytes:
    saved = path.with_stem("saved")
    file.save(saved, allow_invalidate_signature=True)
    return Package(saved.read_bytes()).read("xl/vbaProject.bin")
