"""Writes an extract of any size, with about a German state's shares of roads and buildings.

Its roads are a bent lattice with gaps, which has fewer dead ends than real ones and so is slower to search.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

SOUTH_WEST = np.array([50.0, 10.0])
STEP = np.array([0.0012, 0.0019])  # about 130 m
JUNCTIONS_PER_MB = 5050
BENDS, BUILDINGS, CORNERS = 6, 3, 5  # of each road; for each junction; of each building
MAIN_ROADS = {128: "trunk,maxspeed=120", 32: "primary,maxspeed=100", 16: "secondary", 8: "tertiary,surface=asphalt"}
SIDE_ROADS = ("residential,maxspeed=30", "residential,oneway=yes", "service", "track,tracktype=grade3", "track", "path")
ROWS = 100_000


def side(megabytes: float) -> int:
    return round(math.sqrt(megabytes * JUNCTIONS_PER_MB))


def write_extract(path: Path, megabytes: float) -> None:
    with osmium.SimpleWriter(str(path)) as writer:
        for text in _lines(side(megabytes), np.random.default_rng(0)):
            with osmium.io.Reader(osmium.io.FileBuffer(text, "opl")) as reader:
                osmium.apply(reader, writer)


def _lines(n: int, random: np.random.Generator) -> Iterator[bytes]:
    cells = np.indices((n, n)).reshape(2, -1).T
    junctions = SOUTH_WEST + (cells + random.uniform(-0.3, 0.3, cells.shape)) * STEP
    tail, axis = np.nonzero(cells < n - 1)
    line, tags = cells[tail, 1 - axis], [*MAIN_ROADS.values(), *SIDE_ROADS]
    others = len(MAIN_ROADS) + random.integers(len(SIDE_ROADS), size=len(line))
    kind = np.select([line % every == 0 for every in MAIN_ROADS], range(len(MAIN_ROADS)), others)
    is_there = (kind < len(MAIN_ROADS)) | (random.random(len(kind)) < 0.6)
    tail, head, kind = tail[is_there], (tail + np.where(axis, 1, n))[is_there], kind[is_there]
    shares = np.linspace(0, 1, BENDS + 2)[1:-1, None]
    bends = junctions[tail, None] * (1 - shares) + junctions[head, None] * shares
    points = np.vstack([junctions, bends.reshape(-1, 2), junctions.repeat(BUILDINGS * CORNERS, axis=0)])
    points[len(junctions) :] += random.normal(0, 0.04, points[len(junctions) :].shape) * STEP
    ids = np.cumsum(random.integers(1, 400, len(points)))  # as sparse as an extract's
    for at in range(0, len(points), ROWS):
        north, east = np.rint(points[at : at + ROWS] * 1e7).astype(np.int64).T
        degrees = [(part // 10**7, 2, ".", part % 10**7, 7) for part in (east, north)]
        yield _text("n", ids[at : at + ROWS], 11, " x", *degrees[0], " y", *degrees[1], "\n")
    of_bends = len(junctions) + np.arange(len(tail) * BENDS).reshape(-1, BENDS)
    roads, houses = np.column_stack([tail, of_bends, head]), np.arange(of_bends.max() + 1, len(points))
    ways = [(f"highway={text},name=Street", roads[kind == number]) for number, text in enumerate(tags)]
    ways.append(("building=yes", houses.reshape(-1, CORNERS)[:, [*range(CORNERS), 0]]))
    count = 1
    for text, nodes in ways:
        for at in range(0, len(nodes), ROWS):
            block = ids[nodes[at : at + ROWS]]
            listed = [part for column in block.T for part in (",n", column, 11)][1:]
            yield _text("w", count + np.arange(len(block)), 10, f" T{text} Nn", *listed, "\n")
            count += len(block)


def _text(*parts: str | np.ndarray | int) -> bytes:
    """Lines of OPL from texts and from columns of numbers, each followed by its count of digits."""
    rows, columns = len(parts[1]), []
    for part, following in zip(parts, (*parts[1:], None), strict=True):
        if isinstance(part, str):
            columns.append(np.tile(np.frombuffer(part.encode(), np.uint8), (rows, 1)))
        elif isinstance(part, np.ndarray):
            columns.append((part[:, None] // 10 ** np.arange(following)[::-1] % 10 + ord("0")).astype(np.uint8))
    return np.hstack(columns).tobytes()
