"""A digest of what the inputs mean for a plan. Solved workbooks keep it, so the same inputs must give it for ever.

The order of rows and columns, the program that saved them, and what only readers see do not count.
"""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.reading.fields import Sheet
from vaxloc.study.campaign.rows import CampaignRows, Delivery, Group, Vaccine
from vaxloc.study.own_values import key_of
from vaxloc.study.roads.request import RoadsFile
from vaxloc.study.schema import (
    AREAS,
    CURRENT_PLAN,
    ITEMS,
    MANUAL_PLAN,
    REGION_RULES,
    REGIONS,
    STATION_RULES,
    STATIONS,
    TEAMS,
    TURNOUT,
)
from vaxloc.study.settings import READER_SETTINGS, UNFINGERPRINTED_SETTINGS, Scenario, Settings
from vaxloc.study.tables import Routes, Tables

_BLOCK = 2**20
# What released fingerprints were made of. Whatever is added later counts only where it differs from its default.
_RELEASED_FIELDS: dict[type, tuple[str, ...]] = {
    CampaignRows: ("vaccines", "deliveries", "groups"),
    Vaccine: ("name", "interval", "wastage"),
    Delivery: ("when", "vaccine", "doses"),
    Group: ("name", "priority", "willing", "vaccines"),
}

Presentation = Mapping[str, Any]  # the settings that only readers see, by attribute


@dataclass(frozen=True, eq=False)
class SavedInputs:
    """What the sheets hold, whatever was overridden or selected for a run."""

    tables: Tables
    scenarios: Sequence[Scenario]
    roads: RoadsFile | None = None

    def counterpart(self, scenario: Scenario) -> int:
        """The position of the saved scenario that this one is, or that it was made from by --set."""
        names = [each.name for each in self.scenarios]
        for name in (scenario.name, scenario.sweep.family if scenario.sweep else None):
            if name in names:
                return names.index(name)
        return 0

    def presentation(self, scenario: Scenario) -> Presentation:
        return presentation_of(self.scenarios[self.counterpart(scenario)].settings) if self.scenarios else {}

    def fingerprint(self, presentations: Sequence[Presentation] = ()) -> str:
        """Earlier releases also counted what only readers see. For theirs, give each scenario's."""
        tables, roads = self.tables, self.roads
        digest = hashlib.sha256(ascii((roads.digest, roads.speeds)).encode() if roads else b"")
        columns = {column.name for column in REGIONS.columns} | set(map(key_of, REGION_RULES.columns))
        columns |= {name for each in self.scenarios for name in (each.settings.demand_basis, each.settings.area_column)}
        if tables.campaign and any(each.settings.weeks for each in self.scenarios):
            columns |= {name for group in tables.campaign.groups for name in (group.column, group.willing_column)}
            groups = tuple(replace(group, position=0) for group in tables.campaign.groups)
            if all(each.settings.uptake is None for each in self.scenarios):  # a blank Willing % is then 100
                groups = tuple(replace(group, follows_uptake=False) for group in groups)
            digest.update(ascii(_as_released(replace(tables.campaign, groups=groups))).encode())
        unseen = [presentation_of(Settings())] * len(self.scenarios)
        pairs = zip(self.scenarios, presentations or unseen, strict=True)
        for scenario, presentation in sorted(pairs, key=lambda pair: pair[0].name):
            digest.update(ascii((scenario.name, _given(replace(scenario.settings, **presentation)))).encode())
        regions = tables.regions[[name for name in tables.regions if name in columns]]
        columns = {column.name for column in STATIONS.columns} | set(map(key_of, STATION_RULES.columns))
        ruled = [each for each in self.scenarios if each.settings.min_stations_per_area or tables.areas is not None]
        columns |= {each.settings.area_column for each in ruled}
        stations = tables.stations[[name for name in tables.stations if name in columns]]
        for sheet, frame in ((REGIONS, regions), (STATIONS, stations), (MANUAL_PLAN, tables.manual_plan)):
            digest.update(b"|" if frame is None else _frame_bytes(frame, sheet))
        if tables.routes is not None:
            digest.update(_routes_sum(tables.routes, _ranks(tables.regions), _ranks(tables.stations)).to_bytes(8))
        for scenario in sorted(self.scenarios, key=lambda each: each.name):
            if (own := tables.own_routes(scenario.settings)) is not tables.routes:
                total = None if own is None else _routes_sum(own, _ranks(tables.regions), _ranks(tables.stations))
                digest.update(ascii((scenario.name, total)).encode())
        for sheet, frame in (
            (AREAS, tables.areas),
            (TURNOUT, tables.turnout),
            (ITEMS, tables.items),
            (TEAMS, tables.teams),
        ):
            if frame is not None:
                digest.update(sheet.name.encode() + _frame_bytes(frame, sheet))
        if tables.doses_given is not None:
            digest.update(ascii(tables.doses_given.to_numpy().tolist()).encode())
        if tables.current_plan is None:
            return digest.hexdigest()
        return f"{digest.hexdigest()}+{hashlib.sha256(_frame_bytes(tables.current_plan, CURRENT_PLAN)).hexdigest()}"


def without_current_plan(fingerprint: str) -> str:
    return fingerprint.partition("+")[0]


def presentation_of(settings: Settings) -> Presentation:
    return {attribute: getattr(settings, attribute) for attribute in READER_SETTINGS}


def _given(settings: Settings) -> list[tuple[str, object]]:
    """Without the defaults, so that a later release's new settings change nothing."""
    defaults = asdict(Settings())
    if settings.solver == "SCIP":  # the default of earlier releases, so their fingerprints left it out
        defaults["solver"] = "SCIP"
    given = {name: value for name, value in asdict(settings).items() if value != defaults[name]}
    if settings.periods_paid != 1:  # the format has a say in it
        given["cost_periods"] = settings.periods_paid
    return sorted(
        (n, f"{v:.12g}" if isinstance(v, float) else v) for n, v in given.items() if n not in UNFINGERPRINTED_SETTINGS
    )


def _as_released(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_as_released, value))
    if not is_dataclass(value):
        return value
    released = _RELEASED_FIELDS.get(type(value), ())
    added = [
        each.name for each in fields(value) if each.name not in released and getattr(value, each.name) != each.default
    ]
    return (
        *(_as_released(getattr(value, name)) for name in released),
        *((name, _as_released(getattr(value, name))) for name in sorted(added)),
    )


def _rounded(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Fractions to seven digits: spreadsheets differ in how many they save."""
    return np.where(np.isnan(values), -1e300, np.where(values == np.floor(values), values, values.astype(np.float32)))


def _order(labels: Sequence[object]) -> list[int]:
    return sorted(range(len(labels)), key=labels.__getitem__)  # type: ignore[arg-type]


def _frame_bytes(frame: pd.DataFrame, sheet: Sheet) -> bytes:
    """A column that says nothing is left out, so that a later release's new columns change nothing."""
    is_of_pairs = sheet in (MANUAL_PLAN, CURRENT_PLAN)
    labels = frame["Region"] + "\0" + frame["Station"] if is_of_pairs else frame[sheet.columns[0].name]
    frame = frame.iloc[_order(labels.tolist())]
    # Status was released with its default spelt out.
    defaults = {
        column.name: column.default_choice for column in sheet.columns if column.choices and column.name != "Status"
    }
    parts = []
    for name in sorted(frame.columns):
        values = frame[name]
        if values.dtype == np.float64:
            if values.notna().any():
                parts += [name.encode(errors="replace"), _rounded(values.to_numpy()).astype("<f8").tobytes()]
        elif any(cell and cell != defaults.get(name) for cell in values.tolist()):
            parts.append("\0".join([name, *map(str, values.tolist())]).encode(errors="replace"))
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
