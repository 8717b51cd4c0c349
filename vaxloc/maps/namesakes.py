"""What tells a place from others of its name."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from vaxloc.maps.atlas import coordinates
from vaxloc.maps.labels import landmarks
from vaxloc.maps.plans import Plan
from vaxloc.maps.projection import EARTH_KM, Floats, vectors
from vaxloc.reading.names import key
from vaxloc.results.figures import texts
from vaxloc.text import say

_NEAR_KM = 40
_BEST_KNOWN = 20  # one place in so many


def people_of(plan: Plan) -> Floats:
    """Each region's people, served or not."""
    return (plan.regions["People"] + plan.regions["Unserved"]).to_numpy(float)


def postcodes(regions: pd.DataFrame) -> list[str]:
    """Each region's cell, which may hold several."""
    return list(texts(regions["Postcode"])) if "Postcode" in regions else [""] * len(regions)


def neighbours(regions: pd.DataFrame, people: Floats, *, or_id: bool = False) -> list[str]:
    """Such as "near Minden", for each region that has a namesake in its state. With `or_id`, its ID if none is near."""
    ids, names = texts(regions["ID"]), texts(regions["Name"])
    groups = list(zip(map(key, names), texts(regions["State"]), strict=True))
    sizes = Counter(groups)
    has_namesake = np.array([sizes[group] > 1 for group in groups], dtype=bool) & (names != "")
    hints = [""] * len(regions)
    if not has_namesake.any():
        return hints
    points = vectors(coordinates(regions))
    is_placed = np.isfinite(points).all(axis=1)
    towns = np.flatnonzero(is_placed & ~has_namesake & (names != "") & landmarks(regions["ID"]))
    towns = towns[np.argsort(-people[towns], kind="stable")]
    asking = np.flatnonzero(has_namesake & is_placed).tolist()
    # A large town says most. Where two namesakes are near the same one, a smaller neighbour has to do.
    for among in (towns[: len(towns) // _BEST_KNOWN], towns):
        if not (len(among) and asking):
            continue
        away, nearest = map(np.asarray, KDTree(points[among]).query(points[asking]))
        found = {
            at: names[among[town]]
            for at, town, far in zip(asking, nearest, away * EARTH_KM > _NEAR_KM, strict=True)
            if not far
        }
        times = Counter((groups[at], town) for at, town in found.items())
        for at, town in found.items():
            if times[groups[at], town] == 1:
                hints[at] = say("near {town}", town=town)
        asking = [at for at in asking if not hints[at]]
    if or_id:
        for at in np.flatnonzero(has_namesake).tolist():
            hints[at] = hints[at] or say("ID {id}", id=ids[at])
    return hints
