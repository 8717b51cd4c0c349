"""The report's tables, as rows of finished text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxloc.maps.plans import Plan
from vaxloc.results.areas import by_area, by_state
from vaxloc.results.figures import NO_STATE, display_names, positions, texts
from vaxloc.results.result import Result
from vaxloc.results.weeks import has_second_doses, short_of_room
from vaxloc.text.formats import MISSING, measure, whole
from vaxloc.views.weeks_wording import day_text

# A heading, the frame's column, and how to write its values; str marks a column of text.
Column = tuple[str, str, Callable[[Any], str]]


class Row(NamedTuple):
    texts: Sequence[str]
    bar: int  # percent, drawn behind the first number
    first: str
    numbers: Sequence[str]


@dataclass(frozen=True)
class Table:
    headings: list[str]
    texts: int  # how many columns, from the left, hold text and not numbers
    rows: list[Row]
    total: int  # rows, before any were cut


def _table(frame: pd.DataFrame, columns: Sequence[Column | None], most: int) -> Table:
    """Columns that are empty throughout are left out."""
    kept = [
        column
        for column in columns
        if column and (texts(frame[column[1]]).any() if column[2] is str else frame[column[1]].notna().any())
    ]
    top = frame.iloc[:most]
    cells = [
        [text or MISSING for text in texts(top[name])] if write is str else list(map(write, top[name].astype(float)))
        for _, name, write in kept
    ]
    words = sum(write is str for _, _, write in kept)
    sizes = np.nan_to_num(top[kept[words][1]].to_numpy(float)) if len(top) else np.zeros(0)
    bars = np.round(100 * np.maximum(sizes, 0) / (sizes.max(initial=0) or 1)).astype(int).tolist()
    rows = [Row(row[:words], bar, row[words], row[words + 1 :]) for bar, *row in zip(bars, *cells, strict=True)]
    return Table([heading for heading, _, _ in kept], words, rows, len(frame))


def _share(value: float) -> str:
    return MISSING if np.isnan(value) else f"{value:.1%}"


def _descending(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return frame.sort_values(list(columns), ascending=False, kind="stable")


def station_table(plan: Plan, most: int) -> Table:
    stations = plan.stations.assign(Minimum=plan.stations["Minimum"].where(plan.stations["Minimum"] > 0))
    columns: list[Column | None] = [
        ("Station", "Label", str),
        ("State", "State", str),
        ("People", "People", whole),
        (plan.result.settings.staff.heading, "Physicians", whole),
        ("Utilization", "Utilization", _share),
        ("Wasted doses", "Wasted doses", whole) if plan.headline.wasted_doses is not None else None,
        ("Minimum", "Minimum", whole),
        ("Capacity", "Capacity", whole),
        ("Regions served", "Pairs", whole),
        (f"Median journey, {plan.unit}", "Median", measure),
        (f"Longest journey, {plan.unit}", "Longest", measure),
    ]
    return _table(_descending(stations, "People"), columns, most)


def state_table(plan: Plan, most: int) -> Table:
    states = by_state(plan.result)
    home = texts(plan.stations["State"])
    sums = plan.stations[["People", "Wasted doses"]].groupby(np.where(home == "", NO_STATE, home)).sum()
    sums = sums.astype(float).reindex(states["State"]).reset_index(drop=True)
    able = states["Physicians"].where(states["Physicians"] > 0) * plan.result.settings.vaccinations_per_physician
    states = states.assign(Utilization=sums["People"] / able, Wasted=sums["Wasted doses"])
    borders = plan.headline.crossing is not None
    columns: list[Column | None] = [
        ("State", "State", str),
        ("People", "People", whole),
        ("Left out", "Unserved", whole) if plan.headline.unserved else None,
        ("Stations", "Stations", whole),
        (plan.result.settings.staff.heading, "Physicians", whole),
        ("Utilization", "Utilization", _share),
        ("Wasted doses", "Wasted", whole) if plan.headline.wasted_doses is not None else None,
        (f"Median journey, {plan.unit}", "Median distance", measure),
        ("People coming in", "People coming in", whole) if borders else None,
        ("People going out", "People going out", whole) if borders else None,
    ]
    return _table(_descending(states, "People"), columns, most)


def area_table(plan: Plan, most: int) -> Table:
    """Those that get least come first."""
    areas, is_short = by_area(plan.result).dropna(subset="Share served"), bool(plan.headline.unserved)
    columns: list[Column | None] = [
        (plan.result.settings.compare_by or "State", "Area", str),
        ("Share served", "Share served", _share) if is_short else None,
        ("People served" if is_short else "People", "People", whole),
        ("Left out", "Unserved", whole) if is_short else None,
        (f"Mean journey, {plan.unit}", "Mean distance", measure),
        (f"Median journey, {plan.unit}", "Median distance", measure),
        (f"Longest journey, {plan.unit}", "Longest distance", measure),
    ]
    return _table(areas.sort_values("Share served", kind="stable"), columns, most)


def _with_regions(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    regions = plan.regions.iloc[positions(table["Region"], plan.regions["ID"])]
    return table.assign(
        Label=display_names(regions["ID"], regions["Name"]),
        State=texts(regions["State"]),
        Served=regions["People"].to_numpy(),
    )


def unserved_table(plan: Plan, most: int) -> Table:
    columns: list[Column] = [
        ("Region", "Label", str),
        ("State", "State", str),
        ("Reason", "Reason", str),
        ("Left out", "People", whole),
        ("Served", "Served", whole),
    ]
    unserved = plan.result.unserved.assign(Reason=plan.result.unserved["Reason"].map(plan.result.settings.staff.reword))
    return _table(_descending(_with_regions(plan, unserved), "People"), columns, most)


def visit_table(plan: Plan, most: int) -> Table:
    visits, labels = _with_regions(plan, plan.result.visits), np.append(texts(plan.stations["Label"]), "")
    visits["Nearest"] = labels[positions(visits["Nearest station"], plan.stations["Station"])]
    columns: list[Column] = [
        ("Region", "Label", str),
        ("State", "State", str),
        ("Nearest open station", "Nearest", str),
        ("People visited", "People", whole),
        (f"From there, {plan.unit}", "Distance", measure),
    ]
    return _table(_descending(visits, "People"), columns, most)


def crossing_table(crossings: pd.DataFrame) -> Table:
    flows = crossings.groupby(["From", "To"])["People"].sum().reset_index()
    columns: list[Column] = [("Living in", "From", str), ("Vaccinated in", "To", str), ("People", "People", whole)]
    return _table(_descending(flows, "People").iloc[:10], columns, 10)


def worst_served_table(plan: Plan, most: int) -> Table:
    """The longest journeys. A split region is listed for the part that travels furthest."""
    trips = plan.result.assignments.assign(Home=plan.trip_region, Site=plan.trip_station)
    trips = _descending(trips, "Distance", "People").drop_duplicates("Home").iloc[:most]
    regions = plan.regions.iloc[trips["Home"].to_numpy()]
    trips = trips.assign(
        Label=display_names(regions["ID"], regions["Name"]),
        State=texts(regions["State"]),
        Destination=texts(plan.stations["Label"])[trips["Site"].to_numpy()],
    )
    columns: list[Column] = [
        ("Region", "Label", str),
        ("State", "State", str),
        ("Station", "Destination", str),
        (f"Journey, {plan.unit}", "Distance", measure),
        ("People", "People", whole),
    ]
    return _table(trips, columns, most)


def next_station_table(plan: Plan) -> Table:
    stations = plan.result.next_stations
    columns: list[Column] = [
        ("Station", "Label", str),
        (f"Shortens the mean journey by, {plan.unit}", "Saving", measure),
        (f"Mean journey then, {plan.unit}", "Mean distance", measure),
        ("People it starts with", "People", whole),
        (f"{plan.result.settings.staff.heading} then, in all", "Physicians", whole),
    ]
    return _table(
        stations.assign(Label=display_names(stations["Station"], stations["Station name"])), columns, len(stations)
    )


def closure_table(plan: Plan, most: int) -> Table:
    closures, labels = plan.result.closures, np.append(texts(plan.stations["Label"]), "")
    movers = (closures["People moved"] - closures["People without a station"]).astype(float)
    closures = closures.assign(
        Label=labels[positions(closures["Station"], plan.stations["Station"])],
        Instead=labels[positions(closures["Best stand-in"], plan.stations["Station"])],
        Each=closures["Extra travel"].astype(float) / movers.where(movers > 0),
    )
    stranded, bounded = closures["People without a station"].any(), plan.stations["Capacity"].notna().any()
    columns: list[Column | None] = [
        ("Station", "Label", str),
        ("Best stand-in", "Instead", str),
        (f"Extra travel, person-{plan.unit}", "Extra travel", whole),
        ("People moved", "People moved", whole),
        (f"Extra per person, {plan.unit}", "Each", measure),
        None if plan.result.settings.radius is None else ("Newly beyond the radius", "People beyond radius", whole),
        ("People without a station", "People without a station", whole) if stranded else None,
        ("People over capacity", "People over capacity", whole) if bounded else None,
    ]
    return _table(_descending(closures, "People without a station", "Extra travel"), columns, most)


def group_table(result: Result) -> Table:
    groups = result.by_group.assign(Stranded=result.by_group["Without a station"].where(lambda people: people > 0))
    columns: list[Column] = [
        ("Group", "Group", str),
        ("Willing", "Willing", whole),
        ("Priority", "Priority", whole),
        ("First doses", "First doses", whole),
        (f"Fully vaccinated by week {result.settings.weeks}", "Completed", whole),
        ("Target with a first dose, week", "Target reached in week", whole),
        ("Target fully vaccinated, week", "Target completed in week", whole),
        ("Without a station", "Stranded", whole),
    ]
    return _table(groups, columns, len(groups))


def room_table(result: Result, most: int) -> Table:
    columns: list[Column] = [
        ("Station", "Label", str),
        ("Weeks short of room", "Weeks", whole),
        ("Capacity per week", "Capacity", whole),
        ("Last first dose, week", "Done", whole),
        (f"Still waiting after week {result.settings.weeks}", "Left", whole),
    ]
    return _table(short_of_room(result), columns, most)


def week_table(result: Result) -> Table:
    calendar, has_second = result.calendar, has_second_doses(result)
    labels = [f"{n} (to {day})" if (day := day_text(result, n, short=True)) else str(n) for n in calendar["Week"]]
    columns: list[Column | None] = [
        ("Week", "Label", str),
        ("Held back by", "Cause", str),
        ("First doses", "First doses", whole),
        ("Second doses", "Second doses", whole) if has_second else None,
        ("Stock at its end", "Stock", whole),
        (result.settings.staff.heading, "Physicians", whole),
    ]
    causes = calendar["Held back by"].map(result.settings.staff.reword)
    return _table(calendar.assign(Label=labels, Cause=causes), columns, len(calendar))
