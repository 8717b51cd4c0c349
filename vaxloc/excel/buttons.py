"""What the buttons call.

Every workbook ever saved names this module and these functions in its macros, with no arguments. None of them may
move, be renamed or gain a required argument. No library is imported until they run, so that even a broken
installation gets a message and not a traceback.
"""

from __future__ import annotations

from vaxloc.excel.click import handle_click

__all__ = ["check", "email_report", "handouts", "keep_plan", "open_report", "solve"]


def solve() -> None:
    """Solve the calling workbook as its cells stand, and write the result sheets and the report."""
    handle_click("solve")


def check() -> None:
    """List what is wrong with the calling workbook's input."""
    handle_click("check")


def open_report() -> None:
    """Show the last run's report in the browser."""
    handle_click("open_report")


def email_report() -> None:
    """Open a mail draft with the last run's report. It is never sent from here."""
    handle_click("email_report")


def handouts() -> None:
    """Write the first scenario's pages for the stations and the public, and show them in the browser."""
    handle_click("handouts")


def keep_plan() -> None:
    """Make the first scenario's plan the Current plan."""
    handle_click("keep_plan")
