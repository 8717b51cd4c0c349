"""A grid's people, added up to the nearest place. Those far from any place form regions of their own."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Mask, totals
from vaxloc.base.errors import InputError
from vaxloc.engine.model.demand import share_doses
from vaxloc.importing.maps.features import Feature, degrees
from vaxloc.importing.maps.grid import inhabited_cells
from vaxloc.roads import Watcher
from vaxloc.roads.extract import Extract
from vaxloc.roads.globe import apart, vectors
from vaxloc.text import Message, say

FAR = 2000  # metres from a place
COUNTRYSIDE = "countryside"
_MOST_SQUARES = 20_000
_KM_PER_DEGREE = 111.2
_OVERHANG = 0.01  # of the grid's people beyond the extract's box, from which the grid is of a larger area
_BEARINGS = 8


@dataclass(frozen=True)
class Counted:
    regions: list[Feature]
    square_km: int  # the side of the squares in which the countryside is added up
    beyond: int  # people of the grid who live outside the extract


def count_people(path: Path, places: list[Feature], extract: Extract, watcher: Watcher) -> Counted:
    tree, at_places, beyond = KDTree(vectors(degrees(places))), np.zeros(len(places)), 0.0
    far = [_squares(np.zeros((0, 2)), np.zeros(0))]
    for cells, people in inhabited_cells(path, extract.box, watcher):
        beyond += people[~(is_inside := extract.covers(cells))].sum()
        cells, people = cells[is_inside], people[is_inside]
        place = np.asarray(tree.query(vectors(cells), distance_upper_bound=FAR)[1])
        is_near = place < len(places)
        at_places += totals(place[is_near], people[is_near], len(places))
        far.append(_squares(cells[~is_near], people[~is_near]))
    squares = pd.concat(far)
    # An extract ends at its area's border, well within its box. Beyond that border it has no roads.
    if beyond > _OVERHANG * (beyond + at_places.sum() + squares["People"].sum()):
        is_mapped = _near_roads(extract, squares[["Latitude", "Longitude"]].to_numpy())
        beyond, squares = beyond + squares["People"][~is_mapped].sum(), squares[is_mapped]
    side = FAR // 1000
    while len(merged := _merged(squares, side)) > _MOST_SQUARES:
        side *= 2
    people = np.r_[at_places, merged["People"]]
    if not (total := round(people.sum())):
        message = say("{file} has nobody within the extract. Download the grid of the same country.", file=path.name)
        raise InputError(message)
    regions = [*places, *_named(merged[["Latitude", "Longitude"]].to_numpy(), places, tree)]
    whole = share_doses(total, people).tolist()
    return Counted(
        [replace(each, population=n) for each, n in zip(regions, whole, strict=True) if n], side, round(beyond)
    )


def _squares(cells: Floats, people: Floats) -> pd.DataFrame:
    return _merged(pd.DataFrame({"Latitude": cells[:, 0], "Longitude": cells[:, 1], "People": people}), FAR // 1000)


def _merged(cells: pd.DataFrame, km: int) -> pd.DataFrame:
    """Each square lies at its fullest cell: the mean of its cells might be in a lake."""
    cells = cells.sort_values("People", ascending=False, kind="stable", ignore_index=True)
    row = np.floor(cells["Latitude"] * _KM_PER_DEGREE / km)
    column = np.floor(cells["Longitude"] * np.cos(np.radians((row + 0.5) * km / _KM_PER_DEGREE)) * _KM_PER_DEGREE / km)
    return cells.groupby(row * 10**6 + column).agg({"Latitude": "first", "Longitude": "first", "People": "sum"})


def _near_roads(extract: Extract, cells: Floats) -> Mask:
    roads = KDTree(vectors(extract.degrees(np.arange(0, len(extract.points), 1 + len(extract.points) // 2_000_000))))
    return np.isfinite(roads.query(vectors(cells), distance_upper_bound=FAR)[0])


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


def _named(squares: Floats, places: list[Feature], tree: KDTree) -> list[Feature]:
    names = [""] * len(squares)
    if places:
        nearest = np.asarray(tree.query(vectors(squares))[1])
        offset, metres = squares - degrees(places)[nearest], apart(vectors(squares), tree.data[nearest])
        east = ((offset[:, 1] + 180) % 360 - 180) * np.cos(np.radians(squares[:, 0]))
        bearings = np.rint(np.arctan2(east, offset[:, 0]) / (np.pi / 4)).astype(int) % _BEARINGS
        names = [
            _square_name(bearing, km=length / 1000, place=places[at].name)
            for length, bearing, at in zip(metres, bearings, nearest, strict=True)
        ]
        repeats = pd.Series(names).groupby(names).cumcount().tolist()
        names = [
            say("{name}, no. {number}", name=name, number=n + 1) if n else name
            for name, n in zip(names, repeats, strict=True)
        ]
    return [
        Feature(f"G{number:0{len(str(len(squares)))}}", name, COUNTRYSIDE, *point)
        for number, (name, point) in enumerate(zip(names, squares.round(6).tolist(), strict=True), 1)
    ]
