"""The settings that a run used, as readers are shown them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from pathlib import PureWindowsPath

from vaxloc.results.result import Result
from vaxloc.study.settings import CALENDAR_SETTINGS, FILE_SETTINGS, ROAD_SETTINGS, SETTING_FIELDS, Settings
from vaxloc.text.formats import plain

_NOT_RULES = ("title", "caveat", "credit", "staff_name", "public_columns", "outline_file", "format_version")
_SEARCH_ONLY = ("time_limit", "gap", "solver", "beyond_radius", "split_regions", "serve_at_least", "mobile_teams")
_ALWAYS_SHOWN = ("assignment", "doses", "vaccinations_per_physician", "radius")


def setting_text(settings: Settings, attribute: str, unit: str = "") -> str:
    """A setting's value as a planner would type it, or what its blank means. Given the journeys' unit, with units."""
    value, declared = getattr(settings, attribute), SETTING_FIELDS[attribute]
    if value is None or value in ((), ""):
        return declared.blank or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(value)
    unit = {"radius": unit, "coverage_distance": unit, "time_limit": "s" if unit else ""}.get(attribute, "")
    if attribute in FILE_SETTINGS:  # the report is handed on; the planner's folders are nobody's business
        return PureWindowsPath(value).name
    return value if isinstance(value, str) else f"{plain(value)} {unit}".strip()


def settings_used(results: Sequence[Result]) -> list[tuple[str, list[str]]]:
    """The main settings and all that were changed, each with one text per scenario."""
    defaults, rows, staff = Settings(), [], results[0].settings.staff
    for attribute in (entry.name for entry in fields(Settings)):
        if attribute == "objective_1":
            rows.append(("Objectives", [staff.reword(_objectives_text(result.settings)) for result in results]))
        if attribute.startswith("objective_") or attribute in _NOT_RULES:
            continue
        if attribute in CALENDAR_SETTINGS and not any(result.settings.weeks for result in results):
            continue
        if attribute in ROAD_SETTINGS and not results[0].settings.roads_file:
            continue
        if attribute in _SEARCH_ONLY and all(result.settings.assignment != "optimize" for result in results):
            continue
        changed = any(getattr(result.settings, attribute) != getattr(defaults, attribute) for result in results)
        if changed or attribute in (*_ALWAYS_SHOWN, *ROAD_SETTINGS, "time_limit"):
            texts = [setting_text(each.settings, attribute, each.unit) for each in results]
            texts = [*map(staff.reword, texts)] if SETTING_FIELDS[attribute].choices else texts
            rows.append((staff.reword(SETTING_FIELDS[attribute].name), texts))
    return rows


def _objectives_text(settings: Settings) -> str:
    if settings.assignment != "optimize":
        return "none"
    return ", then ".join(name + (f" ({plain(slack)}% slack)" if slack else "") for name, slack in settings.objectives)
