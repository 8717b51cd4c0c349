"""The report's tables, as rows of finished text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxloc.maps.plans import Plan
from vaxloc.results.areas import by_area, by_state
from vaxloc.results.costs import costs_by_area
from vaxloc.results.figures import NO_STATE, display_names, positions, texts
from vaxloc.results.orders import container_sizes, orders_of
from vaxloc.results.own_values import has_radius, rates
from vaxloc.results.providers import by_type
from vaxloc.results.result import MOBILE, Change, Result, table_of
from vaxloc.results.tables import ELIGIBLE, EXPECTED, ITEMS, OF_ELIGIBLE, OF_TARGET
from vaxloc.results.weeks import has_second_doses, short_of_room
from vaxloc.text import say
from vaxloc.text.formats import MISSING, bare_money, decimal, measure, percent_sign, whole
from vaxloc.views.answer import reason_label
from vaxloc.views.calendars import HELD_BACK_LABELS
from vaxloc.views.changes import changes_of, station_names
from vaxloc.views.needs import type_headings
from vaxloc.views.under_way import by_progress
from vaxloc.views.week_words import day_text

# A heading, the frame's column, and how to write its values; str marks a column of text.
_Column = tuple[str, str, Callable[[Any], str]]


class Row(NamedTuple):
    texts: Sequence[str]
    bar: int  # percent, drawn behind the first number
    first: str
    numbers: Sequence[str]


@dataclass(frozen=True)
class TextTable:
    headings: list[str]
    texts: int  # how many columns, from the left, hold text and not numbers
    rows: list[Row]
    total: int  # rows, before any were cut


def _table(frame: pd.DataFrame, columns: Sequence[_Column | None], most: int) -> TextTable:
    """Columns that are empty throughout are left out."""

    def has_values(column: _Column) -> bool:
        _, name, write = column
        return bool(texts(frame[name]).any() if write is str else frame[name].notna().any())

    kept = [column for column in columns if column and has_values(column)]
    top = frame.iloc[:most]
    cells = [
        [text or MISSING for text in texts(top[name])] if write is str else list(map(write, top[name].astype(float)))
        for _, name, write in kept
    ]
    words = sum(write is str for _, _, write in kept)
    sizes = np.nan_to_num(top[kept[words][1]].to_numpy(float)) if len(top) else np.zeros(0)
    bars = np.round(100 * np.maximum(sizes, 0) / (sizes.max(initial=0) or 1)).astype(int).tolist()
    rows = [Row(row[:words], bar, row[words], row[words + 1 :]) for bar, *row in zip(bars, *cells, strict=True)]
    return TextTable([heading for heading, _, _ in kept], words, rows, len(frame))


def _share(value: float) -> str:
    return MISSING if np.isnan(value) else percent_sign(decimal(100 * value, 1))


def _descending(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return frame.sort_values(list(columns), ascending=False, kind="stable")


def station_table(plan: Plan, most: int) -> TextTable:
    stations = plan.stations.assign(Minimum=plan.stations["Minimum"].where(plan.stations["Minimum"] > 0))
    columns: list[_Column | None] = [
        (say("Station"), "Label", str),
        (say("State"), "State", str),
        (say("Type"), "Type", str),
        (say("People"), "People", whole),
        (say("Expected to come"), EXPECTED, whole) if EXPECTED in stations else None,
        (say("{Staff}"), "Physicians", whole),
        (say("Utilization"), "Utilization", _share),
        (say("Wasted doses"), "Wasted doses", whole) if plan.figures.wasted_doses is not None else None,
        (say("Minimum"), "Minimum", whole),
        (say("Capacity"), "Capacity", whole),
        (say("Regions served"), "Regions", whole),
        (say("Mean journey, {unit}", unit=plan.unit), "Mean", measure),
        (say("Longest journey, {unit}", unit=plan.unit), "Longest", measure),
    ]
    return _table(_descending(stations, "People"), columns, most)


def move_table(plan: Plan, most: int) -> TextTable:
    moves, names = changes_of(plan.result, Change.MOVES), station_names(plan.result)
    regions = display_names(plan.result.regions["ID"], plan.result.regions["Name"])
    moves = moves.assign(
        Home=regions[positions(moves["Region"], plan.result.regions["ID"])],
        From=[names.get(station, station) for station in moves["From station"]],
        To=[names[station] for station in moves["Station"]],
    )
    columns: list[_Column] = [
        (say("Region"), "Home", str),
        (say("Station until now"), "From", str),
        (say("New station"), "To", str),
        (say("People"), "People", whole),
    ]
    return _table(moves, columns, most)


def state_table(plan: Plan, most: int) -> TextTable:
    states = by_state(plan.result, visits_are_journeys=False)
    home = texts(plan.stations["State"])
    stations = plan.stations.assign(Able=plan.stations["Physicians"] * rates(plan.result, plan.stations["Station"]))
    sums = stations[["People", "Wasted doses", "Able"]].groupby(np.where(home == "", NO_STATE, home)).sum()
    sums = sums.astype(float).reindex(states["State"]).reset_index(drop=True)
    able = sums["Able"].where(sums["Able"] > 0)
    states = states.assign(Utilization=sums["People"] / able, Wasted=sums["Wasted doses"])
    borders = plan.figures.crossing is not None
    columns: list[_Column | None] = [
        (say("State"), "State", str),
        (say("People"), "People", whole),
        (say("Left out"), "Unserved", whole) if plan.figures.unserved else None,
        (say("Stations"), "Stations", whole),
        (say("{Staff}"), "Physicians", whole),
        (say("Utilization"), "Utilization", _share),
        (say("Wasted doses"), "Wasted", whole) if plan.figures.wasted_doses is not None else None,
        (say("Mean journey, {unit}", unit=plan.unit), "Mean distance", measure),
        (say("People coming in"), "People coming in", whole) if borders else None,
        (say("People going out"), "People going out", whole) if borders else None,
    ]
    return _table(_descending(states, "People"), columns, most)


def area_table(plan: Plan, most: int) -> TextTable:
    """Those that get least come first."""
    areas = by_area(plan.result, visits_are_journeys=False).dropna(subset="Share served")
    is_short, has_calendar = bool(plan.figures.unserved), plan.result.has_calendar
    columns: list[_Column | None] = [
        (plan.result.settings.compare_by or say("State"), "Area", str),
        (say("Share served"), "Share served", _share) if is_short else None,
        (say("People served") if is_short else say("People"), "People", whole),
        (say("Left out"), "Unserved", whole) if is_short else None,
        (say("Share of whole target"), OF_TARGET, _share) if OF_TARGET in areas else None,
        (say("Share of eligible"), OF_ELIGIBLE, _share) if OF_ELIGIBLE in areas and not has_calendar else None,
        (say("Mean journey, {unit}", unit=plan.unit), "Mean distance", measure),
        (say("Median journey, {unit}", unit=plan.unit), "Median distance", measure),
        (say("Longest journey, {unit}", unit=plan.unit), "Longest distance", measure),
    ]
    return _table(areas.sort_values("Share served", kind="stable"), columns, most)


def _with_regions(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    regions = plan.regions.iloc[positions(table["Region"], plan.regions["ID"])]
    return table.assign(
        Label=display_names(regions["ID"], regions["Name"]),
        State=texts(regions["State"]),
        Served=regions["People"].to_numpy(),
    )


def unserved_table(plan: Plan, most: int) -> TextTable:
    columns: list[_Column] = [
        (say("Region"), "Label", str),
        (say("State"), "State", str),
        (say("Reason"), "Reason", str),
        (say("Left out"), "People", whole),
        (say("Served"), "Served", whole),
    ]
    unserved = plan.result.unserved.assign(Reason=plan.result.unserved["Reason"].map(reason_label))
    return _table(_descending(_with_regions(plan, unserved), "People"), columns, most)


def visit_table(plan: Plan, most: int) -> TextTable:
    visits, labels = _with_regions(plan, plan.result.visits), np.append(texts(plan.stations["Label"]), "")
    visits["Nearest"] = labels[positions(visits["Nearest station"], plan.stations["Station"])]
    columns: list[_Column] = [
        (say("Region"), "Label", str),
        (say("State"), "State", str),
        (say("Nearest open station"), "Nearest", str),
        (say("People visited"), "People", whole),
        (say("From there, {unit}", unit=plan.unit), "Distance", measure),
    ]
    return _table(_descending(visits, "People"), columns, most)


def base_table(result: Result, bases: pd.DataFrame, most: int) -> TextTable:
    names: list[_Column] = [(say("Base"), "Label", str), (result.settings.area_name, "Area", str)]
    return _team_table(bases, names, most)


def team_area_table(result: Result, bases: pd.DataFrame, most: int) -> TextTable:
    areas = bases.groupby(texts(bases["Area"]))
    sums = areas.sum(numeric_only=True).assign(**{"Longest day": areas["Longest day"].max()})
    return _team_table(sums.reset_index(names="Area"), [(result.settings.area_name, "Area", str)], most)


def _team_table(sums: pd.DataFrame, names: list[_Column], most: int) -> TextTable:
    sums = sums.assign(
        Load=sums["People"] / sums["Room"],
        Hours=sums["Minutes"] / sums["Days"] / 60,
        Travel=sums["Travel minutes"] / sums["Days"] / 60,
        Longest=sums["Longest day"] / 60,
    )
    columns: list[_Column] = [
        (say("Teams"), "Teams", whole),
        (say("Team days"), "Days", whole),
        (say("People"), "People", whole),
        (say("Load"), "Load", _share),
        (say("Mean day, hours"), "Hours", _tenths),
        (say("Of that, travel"), "Travel", _tenths),
        (say("Longest day, hours"), "Longest", _tenths),
        (say("Travel, km"), "Kilometres", whole),
    ]
    return _table(_descending(sums, "Teams", "People"), names + columns, most)


def _tenths(value: float) -> str:
    return decimal(value, 1)


def crossing_table(crossings: pd.DataFrame) -> TextTable:
    flows = crossings.groupby(["From", "To"])["People"].sum().reset_index()
    columns: list[_Column] = [
        (say("Living in"), "From", str),
        (say("Vaccinated in"), "To", str),
        (say("People"), "People", whole),
    ]
    return _table(_descending(flows, "People").iloc[:10], columns, 10)


def worst_served_table(plan: Plan, most: int) -> TextTable:
    """The longest journeys. A split region is listed for the part that travels furthest."""
    trips = plan.result.assignments.assign(Home=plan.trip_region, Site=plan.trip_station)
    trips = _descending(trips, "Distance", "People").drop_duplicates("Home").iloc[:most]
    regions = plan.regions.iloc[trips["Home"].to_numpy()]
    trips = trips.assign(
        Label=display_names(regions["ID"], regions["Name"]),
        State=texts(regions["State"]),
        Destination=texts(plan.stations["Label"])[trips["Site"].to_numpy()],
    )
    columns: list[_Column] = [
        (say("Region"), "Label", str),
        (say("State"), "State", str),
        (say("Station"), "Destination", str),
        (say("Journey, {unit}", unit=plan.unit), "Distance", measure),
        (say("People"), "People", whole),
    ]
    return _table(trips, columns, most)


def next_station_table(plan: Plan) -> TextTable:
    stations = plan.result.next_stations
    columns: list[_Column] = [
        (say("Station"), "Label", str),
        (say("Shortens the mean journey by, {unit}", unit=plan.unit), "Saving", measure),
        (say("Mean journey then, {unit}", unit=plan.unit), "Mean distance", measure),
        (say("People it starts with"), "People", whole),
        (say("{Staff} then, in all"), "Physicians", whole),
    ]
    return _table(
        stations.assign(Label=display_names(stations["Station"], stations["Station name"])), columns, len(stations)
    )


def closure_table(plan: Plan, most: int) -> TextTable:
    closures, labels = plan.result.closures, np.append(texts(plan.stations["Label"]), "")
    movers = (closures["People moved"] - closures["People without a station"]).astype(float)
    closures = closures.assign(
        Label=labels[positions(closures["Station"], plan.stations["Station"])],
        Instead=labels[positions(closures["Best stand-in"], plan.stations["Station"])],
        Each=closures["Extra travel"].astype(float) / movers.where(movers > 0),
    )
    stranded = closures["People without a station"].any()
    columns: list[_Column | None] = [
        (say("Station"), "Label", str),
        (say("Best stand-in"), "Instead", str),
        (say("Extra travel, person-{unit}", unit=plan.unit), "Extra travel", whole),
        (say("People moved"), "People moved", whole),
        (say("Extra per person, {unit}", unit=plan.unit), "Each", measure),
        (say("Newly beyond the radius"), "People beyond radius", whole) if has_radius(plan.result) else None,
        (say("People without a station"), "People without a station", whole) if stranded else None,
        (say("People over capacity"), "People over capacity", whole) if plan.has_capacities else None,
    ]
    return _table(_descending(closures, "People without a station", "Extra travel"), columns, most)


def group_table(result: Result) -> TextTable:
    groups = result.by_group.assign(Stranded=result.by_group["Without a station"].where(lambda people: people > 0))
    columns: list[_Column | None] = [
        (say("Group"), "Group", str),
        (say("Willing"), "Willing", whole),
        (say("Priority"), "Priority", whole),
    ]
    if has_second_doses(result):
        columns += [
            (say("First doses"), "First doses", whole),
            (say("Fully vaccinated by week {week}", week=result.settings.weeks), "Completed", whole),
            (say("Target with a first dose, week"), "Target reached in week", whole),
            (say("Target fully vaccinated, week"), "Target completed in week", whole),
        ]
    else:
        columns += [
            (say("Vaccinated"), "First doses", whole),
            (say("Target reached, week"), "Target reached in week", whole),
        ]
    columns.append((say("Share of eligible"), OF_ELIGIBLE, _share) if OF_ELIGIBLE in groups else None)
    return _table(groups, [*columns, (say("Without a station"), "Stranded", whole)], len(groups))


def eligible_table(result: Result, most: int) -> TextTable:
    """Those that get least come first."""
    areas = by_area(result).dropna(subset=OF_ELIGIBLE).sort_values(OF_ELIGIBLE, kind="stable")
    columns: list[_Column] = [
        (result.settings.compare_by or say("State"), "Area", str),
        (say("Share of eligible"), OF_ELIGIBLE, _share),
        (say("Eligible"), ELIGIBLE, whole),
    ]
    return _table(areas, columns, most)


def type_table(result: Result) -> TextTable | None:
    if (types := by_type(result)) is None:
        return None
    writers: list[Callable[[Any], str]] = [str, whole, whole, whole, _money]
    columns: list[_Column] = list(zip(type_headings(result), types.columns, writers, strict=False))
    return _table(types.assign(Type=[name or say("No type") for name in types["Type"]]), columns, len(types))


def _money(amount: float) -> str:
    return MISSING if np.isnan(amount) else bare_money(amount)


def progress_table(result: Result, most: int) -> TextTable:
    has_second = has_second_doses(result)
    columns: list[_Column | None] = [
        (say("Station"), "Label", str),
        (say("Share with a first dose") if has_second else say("Share vaccinated"), "Share", _share),
        (say("Willing"), "Willing", whole),
        (say("Behind by, in people"), "Behind by", whole),
        (say("Second doses owed"), "Owed", whole) if has_second else None,
        (say("Of those, overdue"), "Overdue", whole) if has_second else None,
    ]
    return _table(by_progress(result), columns, most)


def room_table(result: Result, most: int) -> TextTable:
    columns: list[_Column] = [
        (say("Station"), "Label", str),
        (say("Weeks short of room"), "Weeks", whole),
        (say("Capacity per week"), "Capacity", whole),
        (say("Last first dose, week") if has_second_doses(result) else say("Last dose, week"), "Done", whole),
        (say("Still waiting after week {week}", week=result.settings.weeks), "Left", whole),
    ]
    return _table(short_of_room(result), columns, most)


def week_table(result: Result) -> TextTable:
    calendar, has_second = result.calendar, has_second_doses(result)
    labels = [whole(week) for week in calendar["Week"]]
    if result.settings.start_date:
        labels = [say("{week} (to {day})", week=n, day=day_text(result, n, short=True)) for n in calendar["Week"]]
    columns: list[_Column | None] = [
        (say("Week"), "Label", str),
        (say("Held back by"), "Cause", str),
        (say("First doses") if has_second else say("Doses"), "First doses", whole),
        (say("Second doses"), "Second doses", whole) if has_second else None,
        (say("Stock at its end"), "Stock", whole),
        (say("{Staff}"), "Physicians", whole),
    ]
    causes = [str(HELD_BACK_LABELS.get(cause, "")) for cause in calendar["Held back by"]]
    over = result.settings.first_week - 1
    causes[:over] = [say("(over)")] * over
    return _table(calendar.assign(Label=labels, Cause=causes), columns, len(calendar))


def order_table(result: Result, most: int) -> TextTable:
    sums = orders_of(result).groupby("Vaccine", as_index=False)[["Containers", "Doses"]].sum()
    sums[["Containers", "Doses"]] *= 1 if result.has_calendar else result.settings.periods_paid
    sums["Size"] = sums["Vaccine"].map(container_sizes(result)).astype(float)
    sums["Containers"] = sums["Containers"].where(sums["Size"].notna())
    columns: list[_Column] = [
        (say("Vaccine"), "Vaccine", str),
        (say("Doses"), "Doses", whole),
        (say("Containers"), "Containers", whole),
        (say("Doses per container"), "Size", whole),
    ]
    return _table(sums.assign(Vaccine=[name or say("The vaccine") for name in sums["Vaccine"]]), columns, most)


def item_table(result: Result, supplies: pd.DataFrame, most: int) -> TextTable:
    """In the order of the sheet Items."""
    sums = supplies.groupby("Item")[["Quantity", "Cost"]].sum(min_count=1)
    sums = sums.loc[[item for item in table_of(result, ITEMS)["Item"] if item in sums.index]].reset_index()
    columns: list[_Column] = [
        (say("Item"), "Item", str),
        (say("Quantity"), "Quantity", whole),
        (_with_currency(result, say("Cost")), "Cost", bare_money),
    ]
    return _table(sums, columns, most)


def cost_table(result: Result, most: int) -> TextTable | None:
    """The dearest first, and None for a single area. The sum is left to the text, as readers can sort the rows."""
    areas = costs_by_area(result).iloc[:-1]
    if len(areas) < 2:
        return None
    parts: list[_Column] = [
        (say("Opening"), "Opening", bare_money),
        (say("{Staff}"), "Staff", bare_money),
        (say("Fees"), "Fees", bare_money),
        (say("People's travel"), "Travel", bare_money),
        (say("Items"), "Items", bare_money),
    ]
    columns: list[_Column] = [
        (result.settings.compare_by or say("State"), "Area", str),
        (_with_currency(result, say("Cost")), "Total", bare_money),
    ]
    has_parts = sum(areas[name].notna().any() for _, name, _ in parts) > 1
    areas = areas.replace({"Area": {MOBILE: say("Mobile teams")}}).fillna({"Total": 0})
    return _table(_descending(areas, "Total"), columns + parts if has_parts else columns, most)


def _with_currency(result: Result, label: str) -> str:
    currency = result.settings.currency
    return say("{cost} ({currency})", cost=label, currency=currency) if currency else label
