"""What must hold among one scenario's settings."""

from __future__ import annotations

import importlib.util

from vaxloc.base.errors import InputLog
from vaxloc.engine.model.objectives import COVERAGE
from vaxloc.reading.cells import quoted
from vaxloc.reading.numbers.units import dimension
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.scenarios.declaring import OBJECTIVE_ATTRIBUTES, Declared
from vaxloc.study.settings import ROAD_SETTINGS, SETTING_FIELDS, Settings
from vaxloc.text import say


def check_settings(declared: Declared, has_routes: bool, log: InputLog) -> None:
    settings = declared.scenario.settings
    _check_unit(declared, has_routes, log)
    for attribute in ROAD_SETTINGS:
        if not settings.roads_file and getattr(settings, attribute) != getattr(Settings, attribute):
            message = say("{setting} has no effect without a Roads file.", setting=SETTING_FIELDS[attribute].name)
            log.notes.append(declared.problem(attribute, message))
    if settings.size_tolerance is not None and 0 < settings.size_tolerance < 1:
        message = share_for_percentage(SETTING_FIELDS["size_tolerance"].name, settings.size_tolerance)
        log.notes.append(declared.problem("size_tolerance", message))
    if not settings.optimizes:
        return
    _check_objectives(declared, log)
    if settings.solver == "Gurobi" and importlib.util.find_spec("gurobipy") is None:
        message = say("Gurobi is not installed. Choose another Solver, or install gurobipy and its licence.")
        log.errors.append(declared.problem("solver", message))


def _check_unit(declared: Declared, has_routes: bool, log: InputLog) -> None:
    settings = declared.scenario.settings
    unit, kind = quoted(settings.distance_unit), dimension(settings.distance_unit)
    if settings.roads_file and not kind:
        message = say(
            "Distance unit is {unit}, but journeys by road are in min, km or mi. Type one of those.", unit=unit
        )
        log.errors.append(declared.problem("distance_unit", message))
    elif not (settings.roads_file or has_routes) and kind != "length":
        message = say(
            "Distance unit is {unit}, but journeys are straight lines, in km or mi. For travel times, name a Roads "
            "file or fill in the Distances sheet. Otherwise clear the setting.",
            unit=unit,
        )
        log.errors.append(declared.problem("distance_unit", message))
    if settings.cost_per_person_km and settings.distance_unit != "km":
        message = say(
            'Distance unit is "{unit}", so Cost per person-km is charged for each person-{unit}. Check the rate.',
            unit=settings.distance_unit,
        )
        log.notes.append(declared.problem("cost_per_person_km", message))


def _check_objectives(declared: Declared, log: InputLog) -> None:
    settings = declared.scenario.settings
    has_near = settings.coverage_distance is not None or "coverage_distance" in declared.doubtful
    seen: dict[str, int] = {}
    for rank, attribute in enumerate(OBJECTIVE_ATTRIBUTES, 1):
        name = getattr(settings, attribute)
        if name and seen.setdefault(name, rank) != rank:
            message = say(
                "The objective {name} is already Objective {rank}. Choose another, or clear the cell.",
                name=name,
                rank=seen[name],
            )
            log.errors.append(declared.problem(attribute, message))
        if name == COVERAGE.name and not has_near:
            message = say("The objective coverage needs the setting Coverage distance: what counts as near.")
            log.errors.append(declared.problem(attribute, message))
