"""A digest of what the inputs mean. The order of rows and columns, and the program that saved them, do not count."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, astuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.study.roads.request import RoadsFile
from vaxloc.study.schema import REGIONS
from vaxloc.study.settings import WORKBOOK_SETTINGS, Scenario, Settings
from vaxloc.study.tables import Routes, Tables

_BLOCK = 2**20
# These show in the tables that were read with them, or are no part of a result. The other two are in its words.
_IN_TABLES = set(WORKBOOK_SETTINGS) - {"period", "staff_name"}


def fingerprint(tables: Tables, scenarios: Sequence[Scenario], roads: RoadsFile | None = None) -> str:
    digest = hashlib.sha256(ascii((roads.digest, roads.speeds)).encode() if roads else b"")
    columns = {column.name for column in REGIONS.columns}
    columns |= {name for each in scenarios for name in (each.settings.demand_basis, each.settings.area_column)}
    if tables.campaign and any(each.settings.weeks for each in scenarios):
        columns |= {group.column for group in tables.campaign.groups}
        digest.update(ascii(astuple(tables.campaign)).encode())
    defaults = asdict(Settings())
    for scenario in sorted(scenarios, key=lambda scenario: scenario.name):
        # Defaults are left out, so that a later release's new settings change nothing.
        given = {name: value for name, value in asdict(scenario.settings).items() if value != defaults[name]}
        shown = {n: f"{v:.12g}" if isinstance(v, float) else v for n, v in given.items() if n not in _IN_TABLES}
        digest.update(ascii((scenario.name, sorted(shown.items()))).encode())
    for frame in (tables.regions[sorted(columns)], tables.stations, tables.manual_plan):
        digest.update(b"|" if frame is None else _frame_bytes(frame))
    if tables.routes is not None:
        digest.update(_routes_sum(tables.routes, _ranks(tables.regions), _ranks(tables.stations)).to_bytes(8))
    return digest.hexdigest()


def _rounded(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Fractions to seven digits: spreadsheets differ in how many they save."""
    return np.where(np.isnan(values), -1e300, np.where(values == np.floor(values), values, values.astype(np.float32)))


def _order(labels: Sequence[object]) -> list[int]:
    return sorted(range(len(labels)), key=labels.__getitem__)  # type: ignore[arg-type]


def _frame_bytes(frame: pd.DataFrame) -> bytes:
    labels = frame["ID"] if "ID" in frame else frame["Region"] + "\0" + frame["Station"]
    frame = frame.iloc[_order(labels.tolist())]
    parts = []
    for name in sorted(frame.columns):
        values = frame[name]
        if values.dtype == np.float64:
            if values.notna().any():
                parts += [name.encode(errors="replace"), _rounded(values.to_numpy()).astype("<f8").tobytes()]
        elif any(texts := values.tolist()):
            parts.append("\0".join([name, *texts]).encode(errors="replace"))
    return b"\1".join(parts)


def _ranks(frame: pd.DataFrame) -> NDArray[np.uint64]:
    return np.argsort(_order(frame["ID"].tolist())).astype(np.uint64)


def _mix(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for factor in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(factor)
    return values ^ (values >> np.uint64(29))


def _routes_sum(routes: Routes, region_ranks: NDArray[np.uint64], station_ranks: NDArray[np.uint64]) -> int:
    """A sum of each route's hash, which needs no sorting of millions."""
    total = 0
    for start in range(0, len(routes.distance), _BLOCK):
        block = slice(start, start + _BLOCK)
        pairs = region_ranks[routes.region[block]] << np.uint64(32) | station_ranks[routes.station[block]]
        total += int(_mix(_mix(pairs) ^ _rounded(routes.distance[block]).view(np.uint64)).sum())
    return total % 2**64
