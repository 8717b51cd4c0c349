"""A grid's people, added up to the nearest place. Those far from any place form regions of their own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints, totals
from vaxloc.engine.model.demand import share_doses
from vaxloc.importing.maps.areas import DISTRICT, STATE, Division, name_at
from vaxloc.importing.maps.features import Feature, degrees
from vaxloc.roads.date_line import east_of
from vaxloc.roads.globe import METRES_PER_DEGREE, apart, vectors
from vaxloc.text import Message, say

FAR = 2000  # metres from a place
COUNTRYSIDE = "countryside"
POINT = ["Latitude", "Longitude"]
_MOST_SQUARES = 20_000
_BEARINGS = 8


@dataclass(frozen=True)
class Counted:
    regions: list[Feature]
    square_km: int  # the side of the squares in which the countryside is added up


def count_people(cells: pd.DataFrame, places: list[Feature], division: Division) -> Counted:
    """Nobody crosses a border, and the rounding keeps the total of each state, or each official total.

    `cells` has a point, People, and the place of the State and of the District in the division.
    """
    named = pd.DataFrame(degrees(places), columns=POINT).assign(**division.locate(degrees(places)))
    place = np.asarray(KDTree(_by_area(named)).query(_by_area(cells), distance_upper_bound=FAR)[1])
    is_near = place < len(places)
    named["People"] = totals(place[is_near], cells["People"].to_numpy()[is_near], len(places))
    squares, side = _squares(cells[~is_near], FAR // 1000 if places else 1)
    found = pd.concat([named, squares], ignore_index=True)
    whole = _rounded(found, division.scaled_heading or STATE)
    squares = squares[whole[len(places) :] > 0].sort_values([STATE, "People"], ascending=[True, False], kind="stable")
    features = dict(enumerate(places))
    features |= zip(
        squares.index + len(places),
        _as_features(squares, places, division, bool(whole[: len(places)].any())),
        strict=True,
    )
    states, districts = found[STATE].tolist(), found[DISTRICT].tolist()
    regions = [
        replace(
            feature,
            population=int(whole[row]),
            state=name_at(division.states, states[row]),
            district=name_at(division.districts, districts[row]),
        )
        for row, feature in features.items()
        if whole[row]
    ]
    return Counted(regions, side)


def _by_area(points: pd.DataFrame) -> Floats:
    """Vectors that are far apart if their areas differ."""
    return np.column_stack([vectors(points[POINT].to_numpy()), points[[STATE, DISTRICT]].to_numpy() * 2 * FAR])


def _rounded(regions: pd.DataFrame, heading: str) -> Ints:
    people, whole = regions["People"].to_numpy(), np.zeros(len(regions), np.int64)
    for rows in regions.groupby(heading).indices.values():
        if total := round(people[rows].sum()):
            whole[rows] = share_doses(total, people[rows])
    return whole


def _squares(cells: pd.DataFrame, km: int) -> tuple[pd.DataFrame, int]:
    """The smallest of at least `km` that are not too many. Each lies at its fullest cell: its middle may be a lake."""
    cells = cells.sort_values("People", ascending=False, kind="stable", ignore_index=True)
    most = _MOST_SQUARES + cells.groupby([STATE, DISTRICT]).ngroups
    while True:
        per_degree = METRES_PER_DEGREE / 1000 / km
        row = np.floor(cells["Latitude"] * per_degree)
        column = np.floor(cells["Longitude"] * np.cos(np.radians((row + 0.5) / per_degree)) * per_degree)
        by_square = cells.groupby([STATE, DISTRICT, (row * 10**6 + column).rename("Square")])
        if by_square.ngroups <= most:
            return by_square.agg({"Latitude": "first", "Longitude": "first", "People": "sum"}).reset_index(), km
        km += 1 + km // 4


def _as_features(squares: pd.DataFrame, places: list[Feature], division: Division, has_places: bool) -> list[Feature]:
    """The maps know a square by its ID."""
    points = squares[POINT].to_numpy()
    names = _near_places(points, places) if places else _in_areas(squares, division)
    prefix, digits = "G" if has_places else "SQ", len(str(len(squares)))
    return [
        Feature(f"{prefix}{number:0{digits}}", name, COUNTRYSIDE, *point)
        for number, (name, point) in enumerate(zip(names, points.round(6).tolist(), strict=True), 1)
    ]


def _in_areas(squares: pd.DataFrame, division: Division) -> list[str]:
    numbers = (squares.groupby(STATE).cumcount() + 1).tolist()
    return [
        say("{area}, square {number}", area=name_at(division.states, state), number=str(number))
        for state, number in zip(squares[STATE].tolist(), numbers, strict=True)
    ]


def _square_name(bearing: int, **where: object) -> str:
    clockwise = (
        Message("{km:whole} km north of {place}", **where),
        Message("{km:whole} km north-east of {place}", **where),
        Message("{km:whole} km east of {place}", **where),
        Message("{km:whole} km south-east of {place}", **where),
        Message("{km:whole} km south of {place}", **where),
        Message("{km:whole} km south-west of {place}", **where),
        Message("{km:whole} km west of {place}", **where),
        Message("{km:whole} km north-west of {place}", **where),
    )
    return str(clockwise[bearing])


def _near_places(squares: Floats, places: list[Feature]) -> list[str]:
    tree = KDTree(vectors(degrees(places)))
    nearest = np.asarray(tree.query(vectors(squares))[1])
    offset, metres = squares - degrees(places)[nearest], apart(vectors(squares), tree.data[nearest])
    east = east_of(-180, offset[:, 1]) * np.cos(np.radians(squares[:, 0]))
    bearings = np.rint(np.arctan2(east, offset[:, 0]) / (np.pi / 4)).astype(int) % _BEARINGS
    names = [
        _square_name(bearing, km=max(length / 1000, 1), place=places[at].name)
        for length, bearing, at in zip(metres, bearings, nearest, strict=True)
    ]
    repeats = pd.Series(names).groupby(names).cumcount().tolist()
    return [
        say("{name}, no. {number}", name=name, number=n + 1) if n else name
        for name, n in zip(names, repeats, strict=True)
    ]
