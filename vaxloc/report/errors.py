"""What can go wrong with a report. Each message is written for the planner."""

from __future__ import annotations


class ReportError(Exception):
    """A template, an address or a mail setting needs mending."""


class SendError(ReportError):
    """The mail server did not accept the message."""

    def __init__(self, message: str, refused: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.refused = refused
