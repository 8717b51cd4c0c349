"""Who is speaking: the language, the catalogue, and the names of the staff and the currency."""

from __future__ import annotations

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from vaxloc.text.staff import Staff

if TYPE_CHECKING:
    from babel import Locale


@dataclass(frozen=True)
class Speaker:
    locale_name: str = "en_GB"  # for numbers, dates and lists. Never the computer's own: results are handed on.
    catalogue: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)
    staff: Staff | None = None  # None for the catalogue's own word
    currency: str = ""
    most_named: int = 6  # in a list; the others are counted
    before_unit: str = " "

    @property
    def locale(self) -> Locale:
        return _locale(self.locale_name)


@cache
def _locale(name: str) -> Locale:
    from babel import Locale  # late, so that --help does not wait for it

    return Locale.parse(name)


_USUAL = Speaker()
_speaker = ContextVar("speaker", default=_USUAL)


def current() -> Speaker:
    return _speaker.get()


@contextmanager
def speaking(**changes: Any) -> Iterator[None]:
    """Changes these fields of the speaker, for all that this thread says inside the block."""
    token = _speaker.set(replace(current(), **changes))
    try:
        yield
    finally:
        _speaker.reset(token)
