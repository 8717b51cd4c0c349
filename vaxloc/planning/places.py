"""Regions and stations as a finding names them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints
from vaxloc.engine.model.pairs import Plan
from vaxloc.study.settings import Settings
from vaxloc.text import Few, Message

_MOST_KEPT = 8  # names in one list


def name(frame: pd.DataFrame, row: int) -> Message | str:
    """For every reader: the name alone, unless it could be another's. An ID is the last resort."""
    own, state = frame["Name"].iloc[row], frame["State"].iloc[row]
    namesakes = frame["State"][frame["Name"] == own]
    if own and len(namesakes) == 1:
        return str(own)
    if own and state and (namesakes == state).sum() == 1:
        return Message("{place} in {state}", place=own, state=state)
    if own:
        from vaxloc.maps.namesakes import neighbours  # late, since few plans need the maps' libraries here

        sizes = frame["Demand"].to_numpy(float) if "Demand" in frame else np.zeros(len(frame))
        if near := neighbours(frame, sizes)[row]:
            return f"{own} ({near})"
    return label(frame, row)


def label(frame: pd.DataFrame, row: int) -> str:
    """For the planner, who has to find its row."""
    code, own = frame["ID"].iloc[row], frame["Name"].iloc[row]
    return f"{own} ({code})" if own and own != code else str(code)


def journey(regions: pd.DataFrame, stations: pd.DataFrame, plan: Plan, pair: int) -> Message:
    home, station = name(regions, plan.pairs.region[pair]), name(stations, plan.pairs.station[pair])
    return Message("{people} from {home} to {station}", people=plan.people[pair], home=home, station=station)


def area_name(settings: Settings, area: str) -> str:
    """A bare 1 or "high" says nothing without its column."""
    return area if settings.area_column == "State" else f"{settings.compare_by} {area}"


def few(rows: Ints, describe: Callable[[int], object]) -> Few:
    return Few([describe(row) for row in rows[:_MOST_KEPT].tolist()], len(rows))


def names(frame: pd.DataFrame, rows: Ints) -> Few:
    return few(rows, lambda row: name(frame, row))


def labels(frame: pd.DataFrame, rows: Ints) -> Few:
    return few(rows, lambda row: label(frame, row))


def numbers(frame: pd.DataFrame, wanted: pd.Series[str]) -> Ints:
    """The row of each ID, or -1."""
    rows: Ints = pd.Index(frame["ID"], dtype=object).get_indexer(pd.Index(wanted, dtype=object)).astype(np.int64)
    return rows


def ids(frame: pd.DataFrame, rows: Ints) -> list[str]:
    return frame["ID"].iloc[rows].tolist()
