"""Works out the drive times from 10,000 regions to 400 stations, on Comoros and on invented extracts of any size.

    python benchmarks/roads.py DATA --megabytes 30 100 300

The peer is the plain way with the same libraries: every node of every road in one graph, and SciPy's Dijkstra from each
station. It knows no one-way street, barrier or kilometre. Its 400 searches are estimated from the first 8.
"""

from __future__ import annotations

import argparse
import importlib
import os
import tempfile
import time
from array import array
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import osmium
import pandas as pd
from contest import Answer, run
from invented_extract import SOUTH_WEST, STEP, side, write_extract
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import vaxloc
from vaxloc.results.result import ObjectiveResult
from vaxloc.roads.globe import apart, vectors
from vaxloc.roads.speeds import USUAL_SPEEDS
from vaxloc.study.journeys.routing import routed

REGIONS, STATIONS, SEARCHED = 10_000, 400, 8
MOST_SECONDS = 900


def study_of(extract: Path, points: np.ndarray, cache: Path) -> vaxloc.Study:
    os.environ |= dict.fromkeys(("XDG_CACHE_HOME", "LOCALAPPDATA", "HOME"), str(cache))
    places = pd.DataFrame({"ID": range(len(points)), "Latitude": points[:, 0], "Longitude": points[:, 1]})
    return vaxloc.Study(places[:REGIONS].assign(Demand=1), places[REGIONS:], roads_file=str(extract))


def with_roads(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    importlib.import_module("vaxloc.study.journeys.routes")
    start()
    routes = routed(study).tables.routes_of(study.scenarios[0].settings)
    yield (ObjectiveResult("journeys", len(routes.distance), None, False),)


def with_plain_graph(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    start()
    began, ids, degrees, speeds = time.perf_counter(), array("q"), array("d"), array("d")
    roads = osmium.FileProcessor(study.scenarios[0].settings.roads_file).with_locations()
    for way in roads.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        if speed := USUAL_SPEEDS.get(way.tags["highway"], (0,))[0]:
            for node in (node for node in way.nodes if node.location.valid()):
                ids.append(node.ref)
                degrees.extend((node.lat, node.lon))
                speeds.append(speed)
            speeds[-1] = 0
    _, first, node = np.unique(ids, return_index=True, return_inverse=True)
    points, at = vectors(np.reshape(degrees, (-1, 2))[first]), np.flatnonzero(speeds)
    minutes = apart(points[node[at]], points[node[at + 1]]) * 0.06 / np.array(speeds)[at]
    graph = sparse.csr_array((minutes, (node[at], node[at + 1])), (len(points),) * 2)
    graph, tree = graph + graph.T, KDTree(points, balanced_tree=False)
    homes, sites = (
        tree.query(vectors(table[["Latitude", "Longitude"]].to_numpy()))[1]
        for table in (study.tables.regions, study.tables.stations)
    )
    searching = time.perf_counter()
    dijkstra(graph, indices=sites[:SEARCHED])[:, homes]
    seconds = searching - began + (time.perf_counter() - searching) * STATIONS / SEARCHED
    yield (ObjectiveResult("seconds", seconds, None, False),)


def row(name: str, extract: Path, points: np.ndarray, folder: Path) -> str:
    cache = Path(tempfile.mkdtemp(dir=folder))
    first, again = (run(with_roads, partial(study_of, extract, points, cache), MOST_SECONDS) for _ in range(2))
    moved = run(with_roads, partial(study_of, extract, points[::-1], cache), MOST_SECONDS)
    peer = run(with_plain_graph, partial(study_of, extract, points, cache), MOST_SECONDS)
    plain = peer.objectives[0].value
    return (
        f"| {name} | {extract.stat().st_size / 1e6:.0f} | {first.objectives[0].value:,} | {first.seconds:.1f} | "
        f"{first.megabytes:,.0f} | {moved.seconds:.1f} | {again.seconds:.1f} | {plain:.1f} | "
        f"{plain / first.seconds:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the data folder, with roads/comoros")
    parser.add_argument("--megabytes", type=float, nargs="*", default=[30, 100, 300])
    arguments, random = parser.parse_args(), np.random.default_rng(0)
    comoros, count = arguments.data.resolve() / "roads/comoros", REGIONS + STATIONS
    print("| Extract | MB | Journeys | s | Peak MB | s, other places | s, again | Peer's s | Peer ÷ vaxloc |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as scratch:
        places = pd.read_csv(comoros / "regions.csv")[["latitude", "longitude"]].to_numpy()
        points = random.choice(places, count) + random.normal(0, 0.003, (count, 2))
        print(row("Comoros", comoros / "comoros.osm.pbf", points, Path(scratch)), flush=True)
        for megabytes in arguments.megabytes:
            write_extract(extract := Path(scratch, f"{megabytes}.osm.pbf"), megabytes)
            points = SOUTH_WEST + random.uniform(0, side(megabytes) - 1, (count, 2)) * STEP
            print(row("Invented", extract, points, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
