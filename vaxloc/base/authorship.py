"""Which files vaxloc wrote. Only those are replaced under a name that the call did not give.

The signs are those that every release has left, so they may be added to but never dropped.
"""

from __future__ import annotations

import email
import os
import re
from collections.abc import Callable
from itertools import chain
from pathlib import Path

from vaxloc.base.files import labelled_names
from vaxloc.base.locks import patiently
from vaxloc.text import say

_PAGE_MARK = b"\n<!-- written by vaxloc -->\n"
_PAGE_SIGN = re.compile(rb'<meta name="generator" content="vaxloc |<!-- written by vaxloc -->')
_FOOTER = re.compile(rb"Made with vaxloc \d")


def marked_page(page: bytes) -> bytes:
    """A planner's own template may lack the line by which a report is known."""
    return page if _PAGE_SIGN.search(page) else page + _PAGE_MARK


def is_report(path: Path) -> bool:
    return bool(_PAGE_SIGN.search(patiently(path.read_bytes)))


def is_draft(path: Path) -> bool:
    """A mail that was sent or received is the planner's, whoever composed it."""
    content = patiently(path.read_bytes)
    if not content.startswith(b"X-Unsent: 1\r\n"):
        return False
    draft = email.message_from_bytes(content)
    texts = (part.get_payload(decode=True) for part in draft.walk() if part.get_content_type() == "text/html")
    return draft["X-Mailer"] == "vaxloc" or any(
        isinstance(text, bytes) and (_FOOTER.search(text) or _PAGE_SIGN.search(text)) for text in texts
    )


def own_name(path: Path, is_ours: Callable[[Path], bool]) -> tuple[Path, list[str]]:
    """`path`, or a name such as "plan (vaxloc).html" if another file has it, and then a note that says so."""

    def is_free(name: Path) -> bool:
        try:
            return not os.path.exists(name) or (name.is_file() and is_ours(name))  # noqa: PTH110, since it never raises
        except OSError:
            return False

    free = next(filter(is_free, chain([path], labelled_names(path, "vaxloc"))))
    if free == path:
        return path, []
    note = say(
        'You have a file of your own called "{own}", so vaxloc\'s is called "{file}".', own=path.name, file=free.name
    )
    return free, [note]
