"""A ferry's speed, from the duration that the map gives for its way or for its whole route."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,4})(?::\d\d)?")  # minutes, or hours and minutes
_NUMBER = r"(\d{1,4}(?:\.\d+)?)"
# As in PT1H11M, P1DT2H or "1 h 11 min". Before the T of ISO 8601, an M would be months.
_IN_UNITS = re.compile(
    rf"(?:p(?=\d+d|t))?(?:{_NUMBER}d(?:ays?)?)?t?(?:{_NUMBER}h(?:ours?|rs?)?)?"
    rf"(?:{_NUMBER}(?:m(?:ins?|inutes?)?)?)?(?:\d+s)?"
)
_SLOWEST, _FASTEST = 0.3, 90  # km/h
_ONE_DIRECTION = ("forward", "backward")


def speed_of(metres: float, duration: str) -> float | None:
    """In km/h. Of several durations, the longest. None where it is missing or cannot be right."""
    hours = max(map(_hours, re.split("[;\u2013-]", duration)))
    if hours and _SLOWEST < (speed := metres / 1000 / hours) < _FASTEST:
        return speed
    return None


def _hours(duration: str) -> float:
    text = "".join(duration.lower().split())
    if found := _CLOCK.fullmatch(text):
        return int(found[1] or 0) + int(found[2]) / 60
    if (found := _IN_UNITS.fullmatch(text)) and not re.fullmatch(r"p?t?[\d.]*s?", text):
        days, hours, minutes = (float(number or 0) for number in found.groups())
        return days * 24 + hours + minutes / 60
    return 0


def route_speeds(route: Any, metres: Mapping[int, float]) -> dict[int, float]:
    """By way. `metres` has the ferries' ways that the extract holds whole, and the route must have no others."""
    ways = [member for member in route.members if member.type == "w" and member.role in ("", *_ONE_DIRECTION)]
    if any(way.ref not in metres for way in ways):
        return {}
    # Where the two directions have ways of their own, a crossing takes only one of them.
    has_both = {way.role for way in ways} >= set(_ONE_DIRECTION)
    length = sum(metres[way.ref] / (2 if way.role and has_both else 1) for way in ways)
    if speed := speed_of(length, route.tags.get("duration", "")):
        return {way.ref: speed for way in ways}
    return {}
