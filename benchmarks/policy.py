"""The everyday problems under rules for a plan that can be published and kept. All but the towns is invented."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

import everyday
import germany
import numpy as np
import pandas as pd

import vaxloc

_FEWEST = ["stations", "distance"]
_TURNOUT = {"Distance": [2, 10, 25], "Turnout %": [85, 70, 45]}
_HESSE, _DISTRICT = everyday.AREAS["hesse"], everyday.AREAS["district"]

# Each takes the towns, the halls and the doses, and gives the arguments of a Study that differ.
Rules = Callable[[pd.DataFrame, pd.DataFrame, int], dict]


def _settings(settings: dict, towns: pd.DataFrame, halls: pd.DataFrame, doses: int) -> dict:
    return settings


def _own_rates(towns: pd.DataFrame, halls: pd.DataFrame, doses: int) -> dict:
    """Every second hall has a small team."""
    is_small = np.arange(len(halls)) % 2 == 1
    own = {"Vaccinations per physician": 120, "Max physicians": 10}
    halls = halls.assign(**{column: np.where(is_small, value, np.nan) for column, value in own.items()})
    return {"stations": halls, "max_stations": 42, "objectives": ["physicians", "distance"]}


def _own_places(towns: pd.DataFrame, halls: pd.DataFrame, doses: int) -> dict:
    """Cities have a shorter radius, every tenth town may not use its nearest hall, and every fortieth must."""
    nearest, turn = _nearest(towns, halls), np.arange(len(towns)) % 40
    own = {
        "Radius": np.where(towns["Population"] > 50_000, 10, np.nan),
        "Must not go to": np.where(turn % 10 == 5, nearest, ""),
        "Must go to": np.where((turn == 0) & (towns["Population"] < 20_000), nearest, ""),
    }
    return {"regions": towns.assign(**own), "objectives": _FEWEST}


def _second_week(towns: pd.DataFrame, halls: pd.DataFrame, doses: int) -> dict:
    """In the plan in force, everyone goes to the nearest of every sixth hall, whether it has room or not."""
    current = {"Region": towns["ID"].to_numpy(), "Station": _nearest(towns, halls.iloc[::6])}
    return {"current_plan": current, "objectives": ["new stations", "people moved", "distance"]}


def _budget(towns: pd.DataFrame, halls: pd.DataFrame, doses: int) -> dict:
    return {"radius": 25, "budget": 26 * doses, "cost_per_physician": 4000, "objectives": ["distance"]}


def _nearest(towns: pd.DataFrame, halls: pd.DataFrame) -> np.ndarray:
    north, east = (towns[[column]].to_numpy() - halls[column].to_numpy() for column in ("Latitude", "Longitude"))
    return halls["ID"].to_numpy()[np.hypot(north, 0.64 * east).argmin(axis=1)]


_DETOUR = partial(_settings, {"max_detour": 5, "objectives": _FEWEST})
_SPLITS = partial(_settings, {"smallest_split": 50})
_CASES: dict[str, tuple[everyday.Area, Rules]] = {
    "district-detour": (_DISTRICT, _DETOUR),
    "district-splits": (_DISTRICT, _SPLITS),
    "hesse-detour": (_HESSE, _DETOUR),
    "hesse-counties": (
        _HESSE,
        partial(_settings, {"compare_by": "County", "min_stations_per_area": 1, "objectives": _FEWEST}),
    ),
    "hesse-budget": (_HESSE, _budget),
    "hesse-rates": (_HESSE, _own_rates),
    "hesse-places": (_HESSE, _own_places),
    "hesse-second-week": (_HESSE, _second_week),
    "hesse-turnout": (
        _HESSE,
        partial(_settings, {"radius": 30, "max_stations": 32, "turnout": _TURNOUT, "objectives": ["turnout"]}),
    ),
}


def cases(data: Path, seed: int) -> dict[str, Callable[[], vaxloc.Study]]:
    states = {f"rules-{name}": partial(_regional, data, *case, seed) for name, case in _CASES.items()}
    return states | {"rules-national": partial(_national, data)}


def _regional(data: Path, area: everyday.Area, rules: Rules, seed: int) -> vaxloc.Study:
    towns, halls, doses = everyday.places(data, area, seed)
    usual = {"regions": towns, "stations": halls, "doses": doses, "time_limit": everyday.SECONDS, **area.settings}
    return vaxloc.Study(format_version=2, **usual | rules(towns, halls, doses))


def _national(data: Path) -> vaxloc.Study:
    rules = {"radius": 50, "max_detour": 0, "min_stations_per_area": 1, "objectives": _FEWEST}
    places = germany.municipalities(data), germany.health_departments(data)
    return vaxloc.Study(*places, doses=germany.DOSES, time_limit=everyday.SECONDS, **rules)
