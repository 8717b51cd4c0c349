"""The data behind "Where does my town go?".

Scenarios mostly repeat one another's journeys. So each distinct journey is stored once, and a scenario is one bit per
journey. It stays plain JSON: mail gateways quarantine pages that unpack hidden content.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.maps.atlas import Atlas
from vaxloc.maps.namesakes import neighbours, postcodes
from vaxloc.maps.plans import Gazetteer, Plan
from vaxloc.results.figures import catchments, positions, texts
from vaxloc.results.result import MOBILE
from vaxloc.text.formats import measure


def _column(values: Sequence[object]) -> str:
    """Values between spaces, with nothing for one that repeats the last."""
    return " ".join("" if value == last else str(value) for last, value in pairwise([None, *values]))


def lookup_data(plans: Sequence[Plan], places: Gazetteer, atlas: Atlas | None) -> dict[str, Any]:
    stations = pd.concat([plan.stations[["Station", "Station name", "State"]] for plan in plans])
    stations = stations.drop_duplicates("Station")
    tables = [table[table["Station"] != MOBILE] for table in (catchments(plan.result) for plan in plans)]
    trips = pd.concat(
        pd.DataFrame(
            {
                "region": places.rows[plan][table["Home"].to_numpy()],
                "station": positions(table["Station"], stations["Station"]),
                "people": table["People"].to_numpy(np.int64),
                "distance": table["Distance"].to_numpy(float),
            }
        )
        for plan, table in zip(plans, tables, strict=True)
    )
    journey = trips.groupby(list(trips.columns)).ngroup().to_numpy()
    distinct = trips.iloc[np.unique(journey, return_index=True)[1]]
    scenarios = []
    for plan, own in zip(plans, np.split(journey, np.cumsum([*map(len, tables)])), strict=False):
        used = np.zeros(len(distinct), dtype=bool)
        used[own] = True
        bits = np.packbits(used).tobytes().hex()
        scenarios.append({"number": plan.number, "name": plan.name, "unit": plan.unit, "uses": bits})
        for name in ("Visited", "Unserved"):
            if (counts := places.spread(plan, name, 0).astype(int)).any():
                scenarios[-1][name.lower()] = _column(counts.tolist())

    state, states = pd.factorize(np.r_[texts(places.regions["State"]), texts(stations["State"])])
    regions = {
        "id": texts(places.regions["ID"]).tolist(),
        "name": texts(places.regions["Name"]).tolist(),
        "state": state[: len(places.regions)].tolist(),
        "journeys": np.bincount(distinct["region"], minlength=len(places.regions)).tolist(),
        "people": places.people.astype(int).tolist(),
        "near": {at: near for at, near in enumerate(neighbours(places.regions, places.people)) if near},
    }
    if any(codes := postcodes(places.regions)):
        regions["postcode"] = codes
    if atlas:
        x, y = np.round(np.where(atlas.shown[:, None], atlas.points, -1)).astype(int).T
        regions |= {"x": x.tolist(), "y": y.tolist()}
    return {
        "states": states.tolist(),
        "regions": regions,
        "stations": {
            "id": texts(stations["Station"]).tolist(),
            "name": texts(stations["Station name"]).tolist(),
            "state": state[len(places.regions) :].tolist(),
        },
        "journeys": {
            "station": _column(distinct["station"].tolist()),
            "people": _column(distinct["people"].tolist()),
            # Written here, so that the search rounds exactly as the tables do.
            "distance": _column(list(map(measure, distinct["distance"].tolist()))),
        },
        "scenarios": scenarios,
    }
