"""Who passes a nearer open station, and what stands in the way there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, ceil_div, most_first, whole_totals
from vaxloc.engine.model.eligibility import closest
from vaxloc.engine.model.objectives import PEOPLE_MOVED
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.places import ids, name
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.text import Few, Message, Plural

_MANY = 0.05  # of the people who travel
_NAMED = 3  # regions, since the reasons follow


def nearest_open(setup: Setup, pairs: Pairs, opened: Mask) -> tuple[Ints, Floats]:
    """For each journey, the nearest open station that its region may use, and the way beyond it; else -1 and NaN."""
    nearest = closest(setup.allowed.only(opened))
    station, distance = np.full(len(setup.regions), -1), np.full(len(setup.regions), np.nan)
    station[nearest.region], distance[nearest.region] = nearest.station, nearest.distance
    detour = pairs.distance - distance[pairs.region]
    is_as_near = (detour <= SAME_DISTANCE) & np.isfinite(setup.allowed.distance(pairs.region, pairs.station))
    return np.where(is_as_near, pairs.station, station[pairs.region]), np.where(detour <= SAME_DISTANCE, 0.0, detour)


def passing(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    if setup.settings.assignment in ("closest", "closest in state"):
        return
    nearest, detour = nearest_open(setup, plan.pairs, opened)
    most = setup.settings.max_detour
    if most is not None and (too_far := detour > most + SAME_DISTANCE).any():
        regions, details = _largest(setup, plan, detour, too_far)
        message = Plural(
            "{n} person passes their nearest open station by more than the Max detour of {most} {unit}: {details}.",
            "{n} people pass their nearest open station by more than the Max detour of {most} {unit}: {details}.",
            people := plan.people[too_far].sum(),
            most=most,
            unit=setup.unit,
            details=details,
        )
        yield Finding.of("detour too long", Severity.WARNING, message, people=people, regions=regions)
    elif (passes := detour > 0).any():
        regions, details = _largest(setup, plan, detour, passes)
        people, travellers = plan.people[passes].sum(), plan.people.sum()
        fact = Plural(
            "{n} person ({share:percent} of those who travel) is sent past a nearer open station: {details}.",
            "{n} people ({share:percent} of those who travel) are sent past a nearer open station: {details}.",
            people,
            share=people / travellers,
            details=details,
        )
        # A planner who has set the limit has accepted what is within it.
        is_much = people >= _MANY * travellers or detour[passes].max() > plan.travel / travellers
        severity = Severity.WARNING if is_much and most is None else Severity.NOTE
        why = _why(setup, plan, nearest, passes)
        yield Finding.of("detour", severity, fact, *why, people=people, regions=regions)


def _largest(setup: Setup, plan: Plan, detour: Floats, journeys: Mask) -> tuple[list[str], Few]:
    region, longest = plan.pairs.region[journeys], np.zeros(len(setup.regions))
    people = whole_totals(region, plan.people[journeys], len(longest))
    np.maximum.at(longest, region, detour[journeys])
    is_one_way = np.bincount(region, minlength=len(longest)) == 1

    def detail(j: int) -> Message:
        values = {"people": people[j], "home": name(setup.regions, j), "extra": longest[j], "unit": setup.unit}
        if is_one_way[j]:
            return Message("{people} from {home} ({extra:measure} {unit} more)", **values)
        return Message("{people} from {home} (up to {extra:measure} {unit} more)", **values)

    rows = most_first(people)
    return ids(setup.regions, rows), Few([detail(j) for j in rows[:_NAMED].tolist()], len(rows))


def _why(setup: Setup, plan: Plan, nearest: Ints, passes: Mask) -> Iterator[Message]:
    if setup.settings.assignment == "responsible":
        yield Message("That follows from the column Responsible station.")
    elif setup.settings.assignment == "manual":
        yield Message("That follows from the Manual plan.")
    elif setup.settings.assignment == "current":
        yield Message("That follows from the Current plan.")
    else:
        yield from _obstacles(setup, plan, nearest[passes], passes)
        if setup.settings.max_detour is None:
            yield Message("To limit this, set Max detour. That may take more stations or {staff}.")
        else:
            yield Message("Every detour is within the Max detour.")


def _obstacles(setup: Setup, plan: Plan, nearer: Ints, passes: Mask) -> Iterator[Message]:
    """The first that keeps any of a journey's people from changing. Other goals or rules may leave none."""
    settings, stations, load = setup.settings, setup.stations, plan.loads(len(setup.stations))
    people, own, rate = plan.people[passes], plan.pairs.station[passes], setup.rates[nearer]
    moving = np.ones_like(people) if settings.split_regions else people
    is_full = load[nearer] + moving > stations["Capacity"].to_numpy(float)[nearer]
    is_needed = ~is_full & (load[own] - moving < stations["Minimum"].to_numpy()[own])
    lacks_staff = ~is_full & ~is_needed & (ceil_div(load[nearer] + moving, rate) > ceil_div(load[nearer], rate))
    if is_full.any():
        yield Message("For {people:people}, the nearer station has no room.", people=people[is_full].sum())
    if is_needed.any():
        needed = people[is_needed].sum()
        yield Message("For {people:people}, the further station would fall below its Minimum.", people=needed)
    if lacks_staff.any():
        unstaffed = people[lacks_staff].sum()
        yield Message("For {people:people}, the nearer station would need another {staff_member}.", people=unstaffed)
    if setup.in_force and PEOPLE_MOVED.name in dict(settings.objectives):
        now, then = plan.pairs[passes], replace(plan.pairs[passes], station=nearer)
        stays = ~(is_full | is_needed | lacks_staff) & (setup.in_force.moving.of(now) < setup.in_force.moving.of(then))
        if stays.any():
            yield Message(
                "For {people:people}, the further station is that of the Current plan.", people=people[stays].sum()
            )
