"""What each scenario needs of the tables, so that the engine can trust them. Nothing is demanded that goes unused."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Mask
from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.engine.model.objectives import COST
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.reading.layout.table import require_column
from vaxloc.reading.names import key
from vaxloc.study.campaign.rows import CampaignRows
from vaxloc.study.checks.settings import check_settings
from vaxloc.study.checks.shortage import note_shortage_settings
from vaxloc.study.own_values import are_visit_only, own_numbers
from vaxloc.study.scenarios.declaring import OBJECTIVE_ATTRIBUTES, Declared
from vaxloc.study.schema import MOST_PEOPLE, OWN_FEE, OWN_WAGE
from vaxloc.study.settings import Settings
from vaxloc.study.what_if import statuses
from vaxloc.text import say, say_n, sentences

# A wrong cell in one of these is only a note while no scenario uses the column.
_ONLY_IF_USED = ("Population", "Demand", "Responsible station", "Size", "Opening cost")


@dataclass
class Needs:
    """The cells of one table that must be filled."""

    typed: Typed
    rows: dict[str, Mask] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)

    def require(self, name: str, rows: Mask | bool, reason: str) -> None:
        self.rows[name] = self.rows.get(name, np.zeros(len(self.typed.frame), bool)) | rows
        self.reasons.setdefault(name, reason)

    def report(self, log: InputLog) -> None:
        typed, table = self.typed, self.typed.table
        for name in map(str, typed.frame.columns):
            problems = dict(typed.problems.get(name, {}))
            if problems and name in _ONLY_IF_USED and name not in self.rows:
                why = say("As no scenario uses the column, this did not stop the run.")
                log.notes.append(as_note(list(problems.values()), why))
                continue
            if name in self.rows and self.rows[name].any() and name not in table.misspelt:
                problems |= self._blanks(name, log)
            log.errors += [problems[position] for position in sorted(problems)]

    def _blanks(self, name: str, log: InputLog) -> dict[int, InputProblem]:
        table, reason = self.typed.table, self.reasons[name]
        if not require_column(table, name, reason, log):
            return {}
        blank, column = self.typed.blanks(name), table.columns[name]
        if blank.all() and len(blank) > 1:
            message = sentences(say("The column {column} is empty.", column=name), reason)
            return {0: table.problem(0, column, message, f"{name}: blank")}
        message = sentences(say("{column} is blank.", column=name), reason)
        positions = np.flatnonzero(blank & self.rows[name]).tolist()
        return {position: table.problem(position, column, message, f"{name}: blank") for position in positions}


def as_note(problems: list[InputProblem], why: str) -> InputProblem:
    """One note in place of the errors of a column or sheet that no scenario uses."""
    first, *others = problems
    more = say_n("It has {n} more problem.", "It has {n} more problems.", len(others)) if others else None
    return InputProblem(sentences(first.message, why, more), first.sheet, first.cell, "unused")


def check_scenarios(
    scenarios: list[Declared],
    regions: Typed | None,
    stations: Typed | None,
    plans: Mapping[str, pd.DataFrame | None],
    campaign: CampaignRows | None,
    bases: Sequence[str],
    has_own_routes: Callable[[Settings], bool],
    log: InputLog,
) -> list[Mask]:
    """Report the tables' wrong cells, and what is missing for any of the scenarios.

    `plans` has the rows that an Assignment scores, and `bases` the Base of each kind of team. Returns the regions, and
    the stations, whose coordinates are needed.
    """
    of_regions, of_stations = Needs(regions) if regions else None, Needs(stations) if stations else None
    for declared in scenarios:
        has_routes = has_own_routes(declared.scenario.settings)
        check_settings(declared, has_routes, log)
        note_shortage_settings(declared, regions, log)
        named = pd.Series([], dtype=str)
        if of_regions:
            served = _check_regions(declared, of_regions, campaign, has_routes, log)
            if bases:
                _place_for_teams(of_regions, served)
            if declared.scenario.settings.assignment == "responsible":
                named = of_regions.typed.frame["Responsible station"][served]
            elif (plan := plans.get(declared.scenario.settings.assignment)) is not None:
                named = plan["Station"]
                if not has_routes:
                    _require_coordinates(of_regions, of_regions.typed.frame["ID"].isin(plan["Region"]).to_numpy())
        if of_stations:
            is_named = of_stations.typed.frame["ID"].isin(named).to_numpy()
            _check_stations(declared, of_stations, is_named, has_routes, log)
            frame = of_stations.typed.frame
            is_base = frame["ID"].isin(bases).to_numpy() | ("" in bases) & (is_named | usable_stations(declared, frame))
            if bases:
                _place_for_teams(of_stations, is_base)
    for needs in filter(None, (of_regions, of_stations)):
        needs.report(log)
    if of_regions and of_stations:
        _note_unmatched_states(of_regions, of_stations, log)
    return [needs.rows.get("Latitude", np.zeros(0, bool)) for needs in filter(None, (of_regions, of_stations))]


def _place_for_teams(needs: Needs, rows: Mask) -> None:
    for name in ("Latitude", "Longitude"):
        needs.require(name, rows, say("The teams' routes need it, whatever other distances there are."))


def _check_regions(
    declared: Declared, needs: Needs, campaign: CampaignRows | None, has_routes: bool, log: InputLog
) -> Mask:
    """Record what a scenario needs of the regions. Returns those that may have demand."""
    settings = declared.scenario.settings
    served = travelling = _check_demand(declared, needs, log)
    if campaign and settings.weeks:  # over the weeks, those come too who get nothing in one
        columns = list({group.column for group in campaign.groups_or(settings.demand_basis) if group.willing})
        travelling = served | (needs.typed.frame.filter(items=columns) > 0).any(axis=1).to_numpy()
    if not has_routes:
        _require_coordinates(needs, travelling)
    if _stays_in_state(settings):
        needs.require("State", travelling, say("Keeping people in their state needs it."))
    if settings.min_stations_per_area and "compare_by" not in declared.doubtful:
        _check_areas(declared, needs.typed, served, log)
    if settings.assignment == "responsible":
        why = say("Assignment is responsible, so each region needs its station's ID.")
        needs.require("Responsible station", served & ~are_visit_only(needs.typed.frame), why)
    return served


def _check_areas(declared: Declared, regions: Typed, served: Mask, log: InputLog) -> None:
    settings = declared.scenario.settings
    blank = np.flatnonzero(regions.blanks(settings.area_column) & served)
    if len(blank) and len(blank) == served.sum():
        message = say(
            "Min stations per area needs areas, but no region with demand has a {column}. Fill that in on Regions, or "
            "name another column in Compare by.",
            column=settings.area_name,
        )
        log.errors.append(declared.problem("min_stations_per_area", message))
    elif len(blank):
        message = say_n(
            "{n} region has no {column}, so Min stations per area asks for no station there.",
            "{n} regions have no {column}, so Min stations per area asks for no station there.",
            len(blank),
            column=settings.area_name,
        )
        log.notes.append(regions.problem(settings.area_column, int(blank[0]), message, "area"))


def _check_demand(declared: Declared, needs: Needs, log: InputLog) -> Mask:
    settings, typed = declared.scenario.settings, needs.typed
    name, uses_basis = settings.people_column, settings.doses is not None or settings.uptake is not None
    if declared.doubtful & {"doses", "uptake"} or (uses_basis and "demand_basis" in declared.doubtful):
        return np.ones(len(typed.frame), bool)
    values = typed.frame[name].to_numpy()
    if settings.is_worked_out:
        needs.require(name, True, say("Doses are worked out from it; type 0 for a region that has nobody."))
    elif settings.doses is not None:
        if typed.blanks(name).all() and not typed.blanks("Demand").all():
            why = say("Doses are shared out by it, unless you clear Doses or set Demand basis to Demand.")
        else:
            why = say("Doses are shared out by it; type 0 for a region that gets none.")
        needs.require(name, True, why)
    elif uses_basis:
        needs.require(name, True, say("Uptake % is a share of it; type 0 for a region that has none."))
    elif typed.blanks(name).all() and name not in typed.table.misspelt:
        column = typed.table.columns.get(name)
        log.error(
            say(
                "Nothing says how many people to vaccinate. Fill in the setting Doses or Weeks, or the Regions column "
                "Demand."
            ),
            typed.table.name,
            typed.table.free_heading_cell() if column is None else typed.table.address(0, column),
        )
    else:
        why = say("It is used while the setting Doses is blank; type 0 for a region that gets none.")
        needs.require(name, True, why)
    if name in typed.table.columns and not np.isnan(values).any():
        place = typed.table.name, typed.table.heading_cell(typed.table.columns[name])
        if not values.any():
            message = say("{column} is 0 for every region, so there is nobody to plan for. Fill it in.", column=name)
            log.error(message, *place)
        elif not uses_basis and values.sum() > MOST_PEOPLE:
            message = say("Demand adds up to more than {most}, too many to compute with. Check it.", most=MOST_PEOPLE)
            log.error(message, *place)
    if not uses_basis and not settings.weeks and settings.demand_basis not in ("Population", "Demand"):
        message = say("Demand basis has no effect while Doses is blank: the column Demand is used as it stands.")
        log.notes.append(declared.problem("demand_basis", message))
    return np.asarray(values != 0)


def _require_coordinates(needs: Needs, rows: Mask) -> None:
    for name in ("Latitude", "Longitude"):
        needs.require(name, rows, say("Journeys are measured from it, unless the Distances sheet gives them all."))


def _stays_in_state(settings: Settings) -> bool:
    return settings.keeps_to_state and not settings.names_stations


def usable_stations(declared: Declared, stations: pd.DataFrame) -> Mask:
    """Whatever their dates."""
    types = declared.scenario.settings.station_type
    usable = statuses(stations, declared.scenario.settings) != "closed"
    if types:
        usable &= stations["Type"].isin(types)
    return np.asarray(usable)


def _check_stations(declared: Declared, needs: Needs, named: Mask, has_routes: bool, log: InputLog) -> None:
    """Record what a scenario needs of the stations. `named` are those to which a fixed assignment sends people."""
    settings, typed = declared.scenario.settings, needs.typed
    usable = usable_stations(declared, typed.frame)
    if not has_routes:
        _require_coordinates(needs, named if settings.names_stations else usable)
    if _stays_in_state(settings):
        needs.require("State", usable, say("Keeping people in their state needs it."))
    if settings.size_tolerance is not None and "station_type" not in declared.doubtful:
        needs.require("Size", usable, say("Size tolerance % works out each station's limits from it."))
        if usable.any() and typed.frame["Size"].to_numpy()[usable].sum() == 0:
            message = say(
                "Size is 0 for every station in use, so Size tolerance % cannot share the demand out. Fill it in."
            )
            log.error(message, typed.table.name, typed.table.heading_cell(typed.table.columns["Size"]))
    costs = [attribute for attribute in OBJECTIVE_ATTRIBUTES if getattr(settings, attribute) == COST.name]
    costs = (costs if settings.optimizes else []) + (["budget"] if settings.budget is not None else [])
    if costs:
        needs.require("Opening cost", False, "")
        prices = (
            own_numbers(typed.frame, OWN_WAGE, settings.cost_per_physician),
            own_numbers(typed.frame, OWN_FEE, settings.cost_per_dose),
            typed.frame["Opening cost"].fillna(0),
        )
        if not (settings.cost_per_person_km or np.any(prices)):
            message = say(
                "Every plan costs 0. Fill in Opening cost, Cost per physician, Cost per dose or Cost per person-km."
            )
            log.notes.append(declared.problem(costs[0], message))


def _note_unmatched_states(regions: Needs, stations: Needs, log: InputLog) -> None:
    """A state that only stations have is usually another spelling, and would let its people cross borders."""
    states, known = stations.typed.frame["State"], set(regions.typed.frame["State"]) - {""}
    alike: dict[str, list[str]] = {}
    for name in sorted({*known, *states} - {""}):
        alike.setdefault(key(name), []).append(quoted(name))
    for spellings in (spellings for spellings in alike.values() if len(spellings) > 1):
        message = say("{names} count as different states. If they are one, spell them alike.", names=spellings)
        log.note(message, regions.typed.table.name, kind="state")
    if "State" not in stations.rows:
        return
    strange = np.flatnonzero(stations.rows["State"] & ~states.isin([*known, ""]))
    if len(strange) and known:
        message = say(
            "No region has the State {names:or}. If it is another name for one of theirs, spell it as they do.",
            names=[quoted(name) for name in dict.fromkeys(states.iloc[strange])],
        )
        log.notes.append(stations.typed.problem("State", int(strange[0]), message, "state"))
