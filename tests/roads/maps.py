"""Small extracts and grids, laid out in km east and north of a point on the equator."""

from contextlib import chdir, contextmanager

import numpy as np
import osmium
import rasterio
from osmium.osm.mutable import Node, Relation, Way

from vaxloc.roads import unwatched
from vaxloc.roads.extract import read_extract
from vaxloc.roads.router import build_router
from vaxloc.roads.speeds import Travel

KM = 180 / np.pi / 6371.0088  # in degrees
EAST = 30


def at(x, y, east=EAST):
    return y * KM, (east + x * KM + 180) % 360 - 180


def road(*points, kind="residential", **tags):
    """A point with a third number is another node in the same spot, as on a bridge."""
    return points, ({"highway": kind} if kind else {}) | {key.replace("__", ":"): value for key, value in tags.items()}


def ferry(*points, **tags):
    return road(*points, kind="", route="ferry", **tags)


def coast(west, south, east, north):
    return road((west, south), (east, south), (east, north), (west, north), (west, south), kind="", natural="coastline")


def write_map(path, ways, nodes=None, *, box=None, missing=(), relations=(), east=EAST):
    """`nodes` has tags by point, and each relation is its tags and its ways' roles by their place in `ways`."""
    nodes, header = nodes or {}, osmium.io.Header()
    ids = {point: n for n, point in enumerate(dict.fromkeys([*(p for way, _ in ways for p in way), *nodes]), 1)}
    if box:
        header.add_box(osmium.osm.Box(*at(*box[:2])[::-1], *at(*box[2:])[::-1]))
    with _writing(path) as name, osmium.SimpleWriter(name, header=header) as writer:
        for point, number in ids.items():
            if point not in missing:
                writer.add_node(Node(id=number, location=at(*point[:2], east)[::-1], tags=nodes.get(point, {})))
        for number, (points, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=number, nodes=[ids[point] for point in points], tags=tags))
        for number, (tags, roles) in enumerate(relations, 1):
            members = [("w", place + 1, role) for place, role in roles.items()]
            writer.add_relation(Relation(id=number, members=members, tags=tags))
    return path


@contextmanager
def _writing(path):
    """On Windows, osmium cannot write to a path with an accent."""
    with chdir(path.parent):
        yield "scratch.osm.pbf"
    (path.parent / "scratch.osm.pbf").replace(path)


def write_grid(path, people, *, cell=0.5, west=0, north=10, **profile):
    """Rows from north to south, of cells of so many km."""
    people = np.asarray(people, profile.pop("dtype", "float32"))
    top, left = at(west, north)
    usual = {"crs": "EPSG:4326", "transform": rasterio.Affine(cell * KM, 0, left, 0, -cell * KM, top), "nodata": -99999}
    shape = {"height": people.shape[0], "width": people.shape[1], "count": 1, "dtype": people.dtype}
    with rasterio.open(path, "w", "GTiff", **usual | shape | {"compress": "lzw"} | profile) as grid:
        grid.write(people, 1)
    return path


def router_of(path, homes, sites, travel=None, east=EAST):
    points = (np.array([at(*point, east) for point in side]) for side in (homes, sites))
    return build_router(read_extract(path), travel or Travel(), *points, unwatched)


def journeys(path, homes, sites, travel=None, east=EAST):
    """Minutes, km on the road and km off it, each by home and site."""
    found = np.zeros((3, len(homes), len(sites)))
    router = router_of(path, homes, sites, travel, east)
    for block in router.blocks(travel or Travel(), np.arange(len(homes)), np.inf, unwatched):
        found[:, *np.ix_(block.homes, block.sites)] = block.minutes, block.on_road / 1000, block.off_road / 1000
    return found
