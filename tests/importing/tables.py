"""Small invented tables in the shapes that registries publish, and ways to import them."""

import json

from tests.study.plans import by_place
from vaxloc.importing.request import Request
from vaxloc.importing.sheets import import_sheet
from vaxloc.study.schema import REGIONS, STATIONS

# ID, name, people, latitude, longitude
PLACES = [
    ("P1", "Ashby", 1873, 47.21, 11.42),
    ("P2", "Brook", 52_114, 47.35, 11.18),
    ("P3", "Colne", 409, 47.08, 11.33),
    ("P4", "Derry Vale", 7761, 47.44, 11.57),
    ("P5", "Eastry", 2590, 47.16, 11.05),
]
IDS, NAMES, PEOPLE, LATITUDES, LONGITUDES = map(list, zip(*PLACES, strict=True))


def csv(folder, heading, row, rows=PLACES, *, name="table.csv", after=(), encoding="utf-8"):
    """`row` is a pattern, such as {0},{2}, for each of the rows."""
    lines = [heading, *(row.format(*cells) for cells in rows), *after]
    (folder / name).write_text("\n".join(lines) + "\n", encoding=encoding)
    return folder / name


def geojson(folder, geometries, **members):
    features = [
        {"type": "Feature", "properties": {"code": place[0], "name": place[1], "pop": place[2]}, "geometry": geometry}
        for place, geometry in zip(PLACES, geometries, strict=False)
    ]
    (folder / "map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features} | members))
    return folder / "map.geojson"


def square(x, y, half=0.02):
    return [[x + half * a, y + half * b] for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]


class Sheet(dict):
    """The imported columns by their headings."""

    def __init__(self, sheet, paths, options, crs):
        self.imported = import_sheet(paths if isinstance(paths, list) else [paths], Request.of(sheet, options, crs))
        super().__init__({heading: cells for heading, *cells in zip(*self.imported.grid.rows, strict=True)})
        self.rows, self.problems = self.imported.grid.rows, by_place(self.imported.problems)
        self.notes, self.account = "\n".join(map(str, self.imported.notes)), "\n".join(self.imported.account)


def regions(paths, *options, crs=""):
    return Sheet(REGIONS, paths, options, crs)


def stations(paths, *options, crs=""):
    return Sheet(STATIONS, paths, options, crs)
