"""What every click has in common: one at a time, Excel left as it was found, and no traceback."""

from __future__ import annotations

import datetime
import os
import sqlite3
import sys
import traceback
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from vaxloc.base.errors import InputError, ReportError
from vaxloc.base.signals import ending_as_ctrl_c
from vaxloc.base.startup import start_lightly
from vaxloc.excel.caller import calling_book, show_status
from vaxloc.excel.own_files import lock_of, own_folder, stop_request
from vaxloc.text import say
from vaxloc.windows.runtime import MISSING_RUNTIME, is_missing_library

_LONGEST_MESSAGE = 1500
_LARGEST_LOG = 1 << 20


class _BusyError(Exception):
    pass


def handle_click(action: str) -> None:
    """Runs the function of that name in `actions` on the calling workbook."""
    sys.dont_write_bytecode = False  # xlwings starts Python with -B, and every click would compile the libraries anew
    start_lightly()
    try:
        book = calling_book()
    except Exception as fault:  # xlwings shows this text in Excel
        raise SystemExit(
            say("vaxloc could not reach the workbook ({error}). Run vaxloc doctor in a terminal.", error=fault)
        ) from None
    log = None
    try:
        log = own_folder() / "buttons.log"
        with ending_as_ctrl_c(), _only_click(book.name), _errors_into(log):
            try:
                from vaxloc.excel import actions

                message = getattr(actions, action)(book)
            except Exception:
                os.write(2, f"{datetime.datetime.now()} {action}\n{traceback.format_exc()}".encode(errors="replace"))
                raise
            finally:
                show_status(book, None)
    except _BusyError:
        _offer_to_stop(book)
    except Exception as fault:
        _alert(book, _explained(fault, log), "critical")
    else:
        if message:
            _alert(book, message, "info")


def _offer_to_stop(book: Any) -> None:
    question = say("vaxloc is still working on this workbook. Stop the search, and keep the best plan so far?")
    if _alert(book, question, "info", "yes_no") == "yes":
        stop_request(book.name).touch()


def _explained(fault: Exception, log: Path | None) -> str:
    if is_missing_library(fault):
        return f"{MISSING_RUNTIME} ({fault})"
    if isinstance(fault, ImportError):
        return say("vaxloc is not completely installed ({error}). Run vaxloc doctor in a terminal.", error=fault)
    if isinstance(fault, InputError | ReportError):
        return str(fault)
    if isinstance(fault, OSError) and fault.filename:
        return say("{file} could not be used: {error}.", file=fault.filename, error=fault.strerror)
    error = f"{type(fault).__name__}: {str(fault)[:300]}"
    message = say("vaxloc could not finish ({error}). Your input is unchanged.", error=error)
    return message + "\n\n" + say("The details are in {path}", path=log) if log else message


def _alert(book: Any, message: str, mode: str, buttons: str = "ok") -> object:
    message = message if len(message) <= _LONGEST_MESSAGE else f"{message[:_LONGEST_MESSAGE]} …"
    try:
        return book.app.alert(message, "vaxloc", buttons, mode)
    except Exception:
        raise SystemExit(message) from None


@contextmanager
def _only_click(workbook: str) -> Iterator[None]:
    """On a Mac the buttons stay live during a run. SQLite's lock works everywhere, and dies with its process."""
    with closing(sqlite3.connect(lock_of(workbook), timeout=0, isolation_level=None)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise _BusyError if error.sqlite_errorcode == sqlite3.SQLITE_BUSY else error from None
        stop_request(workbook).unlink(missing_ok=True)
        yield


@contextmanager
def _errors_into(log: Path) -> Iterator[None]:
    """On a Mac any text on standard error pops up, even a solver's or a worker process's."""
    too_long = log.exists() and log.stat().st_size > _LARGEST_LOG
    with log.open("wb" if too_long else "ab") as file:
        before = os.dup(2)
        os.dup2(file.fileno(), 2)
        try:
            yield
        finally:
            if sys.stderr:
                sys.stderr.flush()
            os.dup2(before, 2)
            os.close(before)
