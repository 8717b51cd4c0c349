"""What `--json` prints."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from vaxloc.results import weeks
from vaxloc.results.figures import figures_of
from vaxloc.results.findings import Finding
from vaxloc.results.result import ObjectiveResult, Result
from vaxloc.results.teams import fewest_teams


def as_json(results: Sequence[Result]) -> dict[str, Any]:
    """Without a plan the figures are null and `reasons` says why."""
    return {"scenarios": [_scenario_json(result) for result in results]}


def _scenario_json(result: Result) -> dict[str, Any]:
    figures, planned = figures_of(result), result.has_plan
    distance = asdict(figures.distance)
    with result.settings.speaking():
        findings = [*map(_finding_json, result.findings)]
    return {
        "name": result.name,
        "status": result.status,
        "people": figures.people if planned else None,
        "visited": figures.visited if planned else None,
        "unserved": figures.unserved if planned else None,
        "stations": figures.stations if planned else None,
        "physicians": figures.physicians if planned else None,
        "teams": figures.teams if planned else None,
        "fewest_teams": fewest_teams(result),
        "distance": {key: distance[key] if planned else None for key in ("total", "mean", "median", "p75", "max")},
        "objectives": [*map(_objective_json, result.objectives)],
        "seconds": round(float(result.seconds), 3),
        "solvers": list(result.solvers),
        "warnings": list(result.warnings),
        "reasons": list(result.reasons),
        "findings": findings,
        "calendar": _calendar_json(result) if result.has_calendar else None,
    }


def _finding_json(finding: Finding) -> dict[str, Any]:
    return {
        "kind": finding.kind,
        "severity": finding.severity.value,
        "audience": finding.audience.value,
        "people": finding.people,
        "regions": list(finding.regions),
        "stations": list(finding.stations),
        "text": finding.text,
    }


def _objective_json(objective: ObjectiveResult) -> dict[str, Any]:
    value, bound = _json_number(objective.value), _json_number(objective.bound)
    return {"name": objective.name, "value": value, "bound": bound, "proven": bool(objective.proven)}


def _calendar_json(result: Result) -> dict[str, Any]:
    groups = [
        {
            "name": group.name,
            "willing": group.willing,
            "first_doses": group.first_doses,
            "target_reached_in_week": group.reached,
            "target_completed_in_week": group.finished,
        }
        for group in weeks.groups(result)
    ]
    return {
        "first_doses": int(result.calendar["First doses"].sum()),
        "second_doses": int(result.calendar["Second doses"].sum()),
        "most_physicians": weeks.busiest_week(result)[1],
        "groups": groups,
        "waiting": [*map(_objective_json, result.waiting)],
        "plan_from_week": result.settings.first_week,
        **{name: _goal_json(result, name) for name in (weeks.LATENESS, weeks.PEAKS)},
    }


def _goal_json(result: Result, name: str) -> dict[str, Any] | None:
    return _objective_json(goal) if (goal := weeks.goal(result, name)) else None


def _json_number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return int(value) if float(value).is_integer() else float(value)
