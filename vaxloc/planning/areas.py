"""The states, areas and large regions in which no station opens, or too few."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, Mask, most_first, whole_totals
from vaxloc.engine.model.pairs import Plan
from vaxloc.planning.area_limits import MAX_PHYSICIANS, MAX_STATIONS
from vaxloc.planning.places import area_name, few, ids, name
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.text import Few, Message, Plural

_STATIONS_PER_LARGE_REGION = 4


def without_stations(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    settings = setup.settings
    is_by_state = settings.area_column == "State"
    if setup.has_area_limits:
        yield from _too_few(setup, opened)
        yield from _too_many(setup, MAX_STATIONS, opened)
        yield from _too_many(setup, MAX_PHYSICIANS, setup.physicians(plan))
    if not (is_by_state or settings.min_stations_per_area):
        yield from _areas(setup, plan, opened)
    # Where people are to stay in their state, another finding says it.
    if not settings.keeps_to_state and not (is_by_state and settings.min_stations_per_area):
        yield from _states(setup, plan, opened)
    if settings.optimizes and len(plan.people):
        yield from _large_regions(setup, plan, opened)


class Short(NamedTuple):
    details: Few
    regions: list[str]
    is_by_setting: bool  # else the details have each area's own minimum


def short_of_stations(setup: Setup, stations: Mask) -> Short:
    """The areas that have fewer of these than they are to."""
    limits = setup.area_limits
    counts = limits.sums(stations)
    short = np.flatnonzero(counts < limits.fewest)

    def detail(at: int) -> Message:
        return Message("{area} has {count}", area=area_name(setup.settings, limits.names[at]), count=counts[at])

    is_by_setting = bool(limits.follows_setting[short].all())
    details = few(short, detail) if is_by_setting else against(setup, short, counts, limits.fewest)
    return Short(details, _regions_in(setup, short), is_by_setting)


def against(setup: Setup, areas: Ints, counts: Ints, bounds: Ints | Floats) -> Few:
    def detail(at: int) -> Message:
        area = area_name(setup.settings, setup.area_limits.names[at])
        return Message("{name} has {load} against {bound}", name=area, load=counts[at], bound=bounds[at])

    return few(areas, detail)


def _regions_in(setup: Setup, areas: Ints) -> list[str]:
    is_inside = setup.regions[setup.settings.area_column].isin(setup.area_limits.names[areas])
    return ids(setup.regions, np.flatnonzero(is_inside))


def where_stations_count(setup: Setup, column: str = "") -> Message | None:
    """If their own sheet does not say. The column is that of Compare by, unless State is given."""
    heading, column = column or setup.settings.area_name, column or setup.settings.area_column
    if column in setup.stations and (setup.stations[column][setup.stations["Usable"]] != "").all():
        return None
    return Message("A station without a {column} counts in that of the nearest region.", column=heading)


def _too_few(setup: Setup, opened: Mask) -> Iterator[Finding]:
    details, regions, is_by_setting = short_of_stations(setup, opened)
    if not details.total:
        return
    if is_by_setting:
        least = setup.settings.min_stations_per_area
        fact = Message("Min stations per area is {least}, but {details}.", least=least, details=details)
    else:
        fact = Message("Fewer stations open than the limits by area ask for: {details}.", details=details)
    yield Finding.of("too few stations", Severity.WARNING, fact, where_stations_count(setup), regions=regions)


def _too_many(setup: Setup, column: str, amounts: Ints | Mask) -> Iterator[Finding]:
    counts, most = setup.area_limits.sums(amounts), setup.area_limits.cells[column]
    if len(over := most_first(counts - most)):
        details = against(setup, over, counts, most)
        fact = Message("The plan breaks {column} on the sheet Areas: {details}.", column=column, details=details)
        said = fact, where_stations_count(setup)
        yield Finding.of("area over limit", Severity.SERIOUS, *said, regions=_regions_in(setup, over))


def _lacking(setup: Setup, plan: Plan, opened: Mask, column: str) -> tuple[pd.Series[int], list[str]]:
    """The people who travel from each area without a station, the most first; and their regions."""
    home, hosts = setup.regions[column].to_numpy()[plan.pairs.region], set(setup.station_areas(column)[opened])
    people = pd.Series(plan.people).groupby(home).sum().sort_values(ascending=False, kind="stable")
    # A station of no known area could be in any. With no area in common, the two sheets name different things.
    if "" in hosts or not hosts & set(people.index):
        return people[:0], []
    lacking = people.drop([*hosts, ""], errors="ignore")
    return lacking, ids(setup.regions, np.unique(plan.pairs.region[np.isin(home, lacking.index)]))


def _states(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    lacking, regions = _lacking(setup, plan, opened, "State")
    if len(lacking):
        fact = Plural(
            "No station opens in {states}, so {n} person from there goes to another state.",
            "No station opens in {states}, so {n} people from there go to another state.",
            lacking.sum(),
            states=few(np.arange(len(lacking)), lambda row: lacking.index[row]),
        )
        said = fact, where_stations_count(setup, "State"), _advice(setup, "State", lacking.index)
        yield Finding.of("state without station", Severity.WARNING, *said, people=lacking.sum(), regions=regions)


def _areas(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    settings = setup.settings
    lacking, regions = _lacking(setup, plan, opened, settings.area_column)
    if len(lacking):
        fact = Plural(
            "No station opens in {areas}, so {n} person from there goes to another area.",
            "No station opens in {areas}, so {n} people from there go to another area.",
            lacking.sum(),
            areas=few(np.arange(len(lacking)), lambda row: area_name(settings, lacking.index[row])),
        )
        said = fact, where_stations_count(setup), _advice(setup, settings.area_column, lacking.index)
        yield Finding.of("area without station", Severity.WARNING, *said, people=lacking.sum(), regions=regions)


def _advice(setup: Setup, column: str, lacking: pd.Index[str]) -> Message | None:
    settings, offered = setup.settings, set(setup.station_areas(column)[_may_open(setup)])
    is_compared = column == settings.area_column
    bare = [area_name(settings, area) if is_compared else area for area in lacking if area not in offered]
    if len(bare) == len(lacking):
        return Message("The sheet Stations has none there that may open.")
    if bare:
        areas = few(np.arange(len(bare)), bare.__getitem__)
        return Message("The sheet Stations has none that may open in {areas}.", areas=areas)
    if not settings.optimizes:
        return None
    if (
        is_compared
        and setup.has_area_limits
        and setup.area_limits.names[setup.area_limits.row >= 0].isin(lacking).any()
    ):
        return Message("To rule that out, change the limits on the sheet Areas.")
    if is_compared:
        return Message("To rule that out, set Min stations per area to 1.")
    return Message("To rule that out, clear Compare by and set Min stations per area to 1.")


def _may_open(setup: Setup) -> Mask:
    return np.asarray(setup.stations["Usable"] & (setup.stations["Capacity"] != 0))


def _large_regions(setup: Setup, plan: Plan, opened: Mask) -> Iterator[Finding]:
    """Of the few with the most demand, those that could have one and have further to go than the mean journey."""
    rows, away = setup.regions.index.to_numpy(), setup.allowed.shortest(opened)
    travellers = whole_totals(plan.pairs.region, plan.people, len(rows))
    is_passed_over = np.isin(rows, setup.homes[_may_open(setup)]) & ~np.isin(rows, setup.homes[opened])
    is_passed_over &= (away > plan.travel / travellers.sum()) & (setup.allowed.shortest(_may_open(setup)) < away)
    largest = most_first(setup.demand)[: math.ceil(opened.sum() / _STATIONS_PER_LARGE_REGION)]
    if not len(found := largest[is_passed_over[largest] & (travellers[largest] > 0)]):
        return

    def detail(j: int) -> Message:
        values = {"name": name(setup.regions, j), "away": away[j], "unit": setup.unit}
        return Message("{name} ({away:measure} {unit} from an open one)", **values)

    fact = Plural(
        "{n} of the regions with the most demand gets no station of its own: {details}.",
        "{n} of the regions with the most demand get no station of their own: {details}.",
        len(found),
        details=few(found, detail),
    )
    advice = Message("For a station there, set its Status to must open.")
    people, regions = travellers[found].sum(), ids(setup.regions, found)
    yield Finding.of("region without station", Severity.NOTE, fact, advice, people=people, regions=regions)
