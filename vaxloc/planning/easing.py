"""A rule that no plan keeps, and values of its cells with which one is known."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.restrictions.areas import PhysiciansByArea
from vaxloc.engine.restrictions.detour import MaxDetour, detours
from vaxloc.engine.restrictions.splits import SmallestSplit, are_parts
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.planning.area_limits import MAX_PHYSICIANS, MAX_STATIONS, MIN_STATIONS
from vaxloc.planning.setup import Setup
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import Few, Message

_TRIAL_SHARE = 0.3  # of the time left, for each value that is tried
_MOST_NAMED = 4  # cells of a rule


@dataclass(frozen=True, eq=False)
class _Cell:
    """One number that the planner typed."""

    name: Message | str
    asked: float
    set_to: Callable[[Setup, float | None], Setup]
    kept_by: Callable[[Plan, Mask], float]  # the strictest value that a plan keeps, given its open stations
    is_maximum: bool = False
    places: int = 0  # after the decimal mark

    @property
    def off(self) -> float | None:
        """The value at which it rules nothing out."""
        return None if self.is_maximum else 0

    def eased_for(self, plan: Plan, opened: Mask) -> float:
        kept = self.kept_by(plan, opened)
        return max(kept, self.asked) if self.is_maximum else min(kept, self.asked)


def _setting(
    setup: Setup, attribute: str, kept_by: Callable[[Plan, Mask], float], *, is_maximum: bool = False, places: int = 0
) -> _Cell:
    def set_to(setup: Setup, value: float | None) -> Setup:
        return replace(setup, settings=replace(setup.settings, **{attribute: value}))  # type: ignore[arg-type]

    asked, setting = getattr(setup.settings, attribute), SETTING_FIELDS[attribute]
    return _Cell(setting.name, asked, set_to, kept_by, is_maximum, places)


def _on_areas(setup: Setup, column: str) -> Iterator[_Cell]:
    limits = setup.area_limits

    def set_to(row: int, setup: Setup, value: float | None) -> Setup:
        assert setup.tables.areas is not None
        areas = setup.tables.areas.copy()
        areas.loc[row, column] = np.nan if value is None else value
        return replace(setup, tables=replace(setup.tables, areas=areas))

    def kept_by(at: int, plan: Plan, opened: Mask) -> float:
        return int(limits.sums(setup.physicians(plan) if column == MAX_PHYSICIANS else opened)[at])

    is_maximum = column != MIN_STATIONS
    for at in np.flatnonzero(np.isfinite(limits.cells[column])).tolist():
        name = Message("{column} for {area}", column=column, area=limits.names[at])
        changing = partial(set_to, int(limits.row[at]))
        yield _Cell(name, int(limits.cells[column][at]), changing, partial(kept_by, at), is_maximum)


def _cells(setup: Setup, restriction: Restriction) -> list[_Cell]:
    def longest_detour(plan: Plan, opened: Mask) -> float:
        return math.ceil(10 * float(detours(setup.reach, plan, opened).max(initial=0))) / 10

    def smallest_part(plan: Plan, opened: Mask) -> float:
        return int(plan.people[are_parts(plan)].min(initial=setup.settings.smallest_split))

    def fewest_in_an_area(plan: Plan, opened: Mask) -> float:
        return int(setup.area_limits.sums(opened)[setup.area_limits.follows_setting].min())

    if isinstance(restriction, MaxDetour):
        return [_setting(setup, "max_detour", longest_detour, is_maximum=True, places=1)]
    if isinstance(restriction, SmallestSplit):
        return [_setting(setup, "smallest_split", smallest_part)]
    if isinstance(restriction, PhysiciansByArea):
        return list(_on_areas(setup, MAX_PHYSICIANS))
    cells = [*_on_areas(setup, MIN_STATIONS), *_on_areas(setup, MAX_STATIONS)]
    if setup.settings.min_stations_per_area and setup.area_limits.follows_setting.any():
        cells.append(_setting(setup, "min_stations_per_area", fewest_in_an_area))
    return cells


def setting_of(setup: Setup, restriction: Restriction) -> Message | str:
    first, *others = _cells(setup, restriction)
    return Message("the limits by area") if others else first.name


def as_set(setup: Setup, restriction: Restriction) -> list[Message]:
    """Such as "Max detour at 5"."""
    cells = _cells(setup, restriction)
    if len(cells) > _MOST_NAMED:
        return [Message("the limits by area")]
    return [Message("{setting} at {value}", setting=cell.name, value=cell.asked) for cell in cells]


def easing(setup: Setup, restriction: Restriction, budget: Budget) -> Iterator[Message]:
    """With all other rules as they are. Each cell in turn is tightened by bisection, so stricter ones may work too."""
    cells = _cells(setup, restriction)
    found = _trial(setup, {cell: cell.off for cell in cells}, budget)
    if isinstance(found, Failure):
        if found.certain:
            yield Message(
                "Even without {setting}, the other rules allow no plan. Leave that out to see why.",
                setting=setting_of(setup, restriction),
            )
        return
    plan, opened = found
    working = {cell: cell.eased_for(plan, opened) for cell in cells}
    for cell in cells:
        failing = cell.asked
        # Among several, this one may not be at fault at all.
        trying = cell.asked if len(cells) > 1 else _between(cell, working[cell], failing)
        while trying is not None and trying != working[cell] and not budget.clock.up:
            brief = replace(budget, clock=budget.clock.share(_TRIAL_SHARE))
            # Later cells have their turn afterwards.
            later = {each: each.off for each in cells[cells.index(cell) + 1 :] if working[each] != each.asked}
            found = _trial(setup, {**working, **later, cell: trying}, brief, plan)
            if isinstance(found, Failure):
                failing = trying
            else:
                plan, opened = found
                working = {each: each.eased_for(plan, opened) for each in cells}
            trying = _between(cell, working[cell], failing)
    # None differs where only the time was too short.
    changes = [
        Message("{setting} to {value}", setting=cell.name, value=value)
        for cell, value in working.items()
        if value != cell.asked
    ]
    if changes:
        yield Message("A plan exists if you set {changes}.", changes=Few(changes, len(changes)))


def _between(cell: _Cell, working: float, failing: float) -> float | None:
    middle = round((working + failing) / 2, cell.places or None)
    return middle if min(working, failing) < middle < max(working, failing) else None


def _trial(
    setup: Setup, values: Mapping[_Cell, float | None], budget: Budget, hint: Plan | None = None
) -> tuple[Plan, Mask] | Failure:
    for cell, value in values.items():
        setup = cell.set_to(setup, value)
    problem = setup.problem().without_useless_stations()
    found = find_plan(problem, budget, hint)
    return found if isinstance(found, Failure) else (found, problem.opened(found))
