"""Warnings about coordinates that are valid and yet probably wrong."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Mask
from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.text import say, sentences

Points = Floats  # rows of latitude and longitude
_KM_PER_DEGREE = 111.2
_NEVER_FAR = 300.0  # km
_MOST_SUSPECTS = 200  # more than these, far from the rest, are a part of the country
_SAMPLE = 5000
_OPEN_SEA = 1.5  # degrees around 0/0, where registries put what they have not located
_NEAR = 30.0  # km


def kilometres(points: Points, to: Points) -> Floats:
    a, b = np.radians(points).T, np.radians(to).T
    half = np.sin((a[0] - b[0]) / 2) ** 2 + np.cos(a[0]) * np.cos(b[0]) * np.sin((a[1] - b[1]) / 2) ** 2
    return np.asarray(np.degrees(2 * np.arcsin(np.sqrt(np.clip(half, 0, 1)))) * _KM_PER_DEGREE)


def points_of(typed: Typed) -> Points:
    return typed.frame[["Latitude", "Longitude"]].to_numpy(np.float64)


def _placed(points: Points) -> Mask:
    return np.asarray(np.isfinite(points).all(axis=1) & (np.abs(points) > _OPEN_SEA).any(axis=1))


def _middle(points: Points) -> tuple[Points, float]:
    """The median point, and how far from it is too far to be ordinary."""
    longitudes = points[:, 1]
    if np.ptp(longitudes % 360) < np.ptp(longitudes):  # across the date line
        longitudes = longitudes % 360
    middle = np.array([np.median(points[:, 0]), np.median(longitudes)])
    return middle, max(_NEVER_FAR, 4 * float(np.median(kilometres(points, middle))))


def note_odd_coordinates(tables: list[Typed], log: InputLog) -> None:
    """`tables` are the regions and the stations, or one of them alone."""
    for typed in tables:
        if at_sea := np.flatnonzero((np.abs(points_of(typed)) <= _OPEN_SEA).all(axis=1)).tolist():
            message = say(
                "The coordinates of {names} are at or near 0/0, in the Atlantic. They were probably left unfilled.",
                names=_ids(typed, at_sea),
            )
            log.notes.append(typed.problem("Latitude", at_sea[0], message, "coordinates"))
        if heaped := _heaped(typed):
            message = say(
                "{names} have exactly the coordinates of several others. If these are placeholders, correct them.",
                names=_ids(typed, heaped),
            )
            log.notes.append(typed.problem("Latitude", heaped[0], message, "coordinates"))
    placed = [points[_placed(points)] for points in map(points_of, tables)]
    if len(tables) == 2 and all(map(len, placed)) and _note_apart(placed[0], placed[1], tables[1], log):
        return
    everything = np.concatenate(placed)
    if len(everything) < 4:
        return
    middle, far = _middle(everything)
    for typed in tables:
        points = points_of(typed)
        away = np.where(_placed(points), kilometres(points, middle), 0)
        suspects = np.flatnonzero(away > far)
        is_swapped = (away[suspects] > 3 * far) & (kilometres(points[suspects, ::-1], middle) <= far)
        if is_swapped.any():
            ordinary = everything[kilometres(everything, middle) <= far]
            is_swapped[is_swapped] = _fit_among(points[suspects[is_swapped], ::-1], ordinary)
        if swapped := suspects[is_swapped].tolist():
            message = say(
                "Latitude and Longitude of {names} look swapped: the other way round, they fit the rest.",
                names=_ids(typed, swapped),
            )
            log.notes.append(typed.problem("Latitude", swapped[0], message, "coordinates"))
        farthest = sorted(suspects[~is_swapped].tolist(), key=lambda position: -away[position])[:_MOST_SUSPECTS]
        if alone := sorted(_isolated(points, farthest, everything, middle, far)):
            message = say(
                "The coordinates of {names} lie far from all others. Check them, and their signs.",
                names=_ids(typed, alone),
            )
            log.notes.append(typed.problem("Latitude", alone[0], message, "coordinates"))


def _heaped(typed: Typed) -> list[int]:
    """The rows that share their point with too many others. A few stations may well share a building."""
    points = points_of(typed)
    placed = np.flatnonzero(_placed(points) & typed.frame["Latitude"].duplicated(keep=False).to_numpy())
    spots, group, counts = np.unique(points[placed] @ np.array([1, 1j]), return_inverse=True, return_counts=True)
    is_made_up = (np.round(spots, 1) == spots) | (spots.real == spots.imag)
    most = np.where(is_made_up | ("Population" in typed.frame), 2, 3)
    return [int(position) for position in placed[(counts > most)[group]]]


def _fit_among(points: Points, others: Points) -> Mask:
    """Whether each is about as near to one of the others as those are to one another. An island, swapped, is at sea."""
    others = np.unique(others[:: len(others) // _SAMPLE + 1], axis=0)
    gaps = [
        np.partition(kilometres(others, other), 1)[1] for other in others[:: len(others) // 50 + 1] if len(others) > 1
    ]
    near = max(_NEAR, 2 * float(np.quantile(gaps or [0], 0.9)))
    nearest = [kilometres(others, point).min(initial=np.inf) for point in points[:_SAMPLE]]
    return np.append(np.array(nearest) <= near, np.zeros(len(points) - len(nearest), bool))


def _isolated(points: Points, suspects: list[int], everything: Points, middle: Points, far: float) -> list[int]:
    """Those with no other place near. Copies of one wrong point do not keep each other company."""
    if not suspects:
        return []
    outer = everything[kilometres(everything, middle) > far / 2]
    outer = outer[:: len(outer) // _SAMPLE + 1] if len(outer) > 10 * _SAMPLE else outer
    return [at for at in suspects if not (((km := kilometres(outer, points[at])) > 0) & (km < far / 2)).any()]


def _note_apart(regions: Points, stations: Points, typed: Typed, log: InputLog) -> bool:
    """Whether one whole sheet lies elsewhere than the other."""
    middle, far = _middle(regions)
    least = float(kilometres(stations, middle).min())
    if least <= max(far, float(kilometres(regions, middle).max()) + _NEVER_FAR):
        return False
    if np.median(kilometres(stations[:, ::-1], middle)) <= far:
        cause = say("Latitude and Longitude look swapped on one of the two sheets.")
    else:
        cause = say("Check the coordinates on both sheets, and their signs.")
    message = sentences(say("All stations lie {km:whole} km or more from the middle of the regions.", km=least), cause)
    log.note(message, typed.table.name, typed.table.heading_cell(typed.table.columns["Latitude"]), "coordinates")
    return True


def _ids(typed: Typed, positions: list[int]) -> list[str]:
    return [quoted(text) for text in typed.frame["ID"].iloc[positions]]
