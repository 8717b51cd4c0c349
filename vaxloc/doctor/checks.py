"""One thing that the doctor has looked at."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    ok: bool
    what: str  # was found, in whole sentences
    fix: str = ""  # what to do about it
    is_about_reading: bool = False


def either(ok: bool, good: str, bad: str, fix: str) -> Check:
    return Check(True, good) if ok else Check(False, bad, fix)
