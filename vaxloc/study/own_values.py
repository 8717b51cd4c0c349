"""What single regions and stations have in place of a setting. Frames have only the columns that are filled in."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.reading.fields import Field
from vaxloc.study.schema import MUST_GO_TO, OWN_RADIUS, OWN_UPTAKE, VACCINATED, VISIT_ONLY
from vaxloc.study.settings import Settings

BETWEEN_IDS = "\x1f"  # an ID may hold a semicolon


def key_of(column: Field) -> str:
    """Not its name, under which a frame of format 1 may have a planner's own column. No heading has a line break."""
    return f"\n{column.name}"


def has_own(places: pd.DataFrame, column: Field) -> bool:
    return key_of(column) in places


def own_numbers(places: pd.DataFrame, column: Field, otherwise: float) -> Floats:
    if not has_own(places, column):
        return np.full(len(places), otherwise, dtype=float)
    values: Floats = places[key_of(column)].fillna(otherwise).to_numpy(float)
    return values


def names_stations(regions: pd.DataFrame, column: Field) -> Mask:
    return np.asarray(regions[key_of(column)] != "") if has_own(regions, column) else np.zeros(len(regions), bool)


def are_visit_only(regions: pd.DataFrame) -> Mask:
    if not has_own(regions, VISIT_ONLY):
        return np.zeros(len(regions), bool)
    return np.asarray(regions[key_of(VISIT_ONLY)] == "yes")


def named_pairs(regions: pd.DataFrame, stations: pd.DataFrame, column: Field) -> tuple[Ints, Ints]:
    """Positions in the two frames; -1 for a station that is not among these."""
    rows = np.flatnonzero(names_stations(regions, column))
    lists = [text.split(BETWEEN_IDS) for text in regions[key_of(column)].iloc[rows]] if len(rows) else []
    ids = pd.Index([each for listed in lists for each in listed], dtype=object)
    station = pd.Index(stations["ID"], dtype=object).get_indexer(ids)
    return np.repeat(rows, np.array([len(listed) for listed in lists], np.int64)), station.astype(np.int64)


def radii(regions: pd.DataFrame, settings: Settings) -> Floats:
    """Infinity where there is none, as for a region that must go to certain stations."""
    own = own_numbers(regions, OWN_RADIUS, np.inf if settings.radius is None else settings.radius)
    return np.where(names_stations(regions, MUST_GO_TO), np.inf, own)


def has_own_radii(regions: pd.DataFrame, settings: Settings) -> bool:
    return has_own(regions, OWN_RADIUS) or (settings.radius is not None and has_own(regions, MUST_GO_TO))


def whole_target(regions: pd.DataFrame, settings: Settings) -> Floats:
    """Those by whom Doses is shared, or else the demand."""
    people: Floats = regions[settings.people_column].fillna(0).to_numpy(float)
    return people if settings.uptake is None else share_of(people, uptakes(regions, settings))


def uptakes(regions: pd.DataFrame, settings: Settings) -> Floats:
    """In percent."""
    return own_numbers(regions, OWN_UPTAKE, 100 if settings.uptake is None else settings.uptake)


def share_of(people: Floats, percent: Floats | float) -> Floats:
    """To the nearest whole number, halves up."""
    rounded: Floats = (np.round(people * percent, 6) + 50) // 100
    return rounded


def still_to_vaccinate(regions: pd.DataFrame, settings: Settings) -> Floats:
    return np.maximum(whole_target(regions, settings) - own_numbers(regions, VACCINATED, 0), 0)
