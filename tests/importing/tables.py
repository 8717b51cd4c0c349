"""Small invented tables in the shapes that registries publish, and ways to import them."""

import json
import re

from tests.reading.made import write_xlsx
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

    def __init__(self, sheet, paths, options, **flags):
        request = Request.of(sheet, options, **flags)
        self.imported = import_sheet(paths if isinstance(paths, list) else [paths], request)
        super().__init__({heading: cells for heading, *cells in zip(*self.imported.grid.rows, strict=True)})
        self.rows, self.problems = self.imported.grid.rows, by_place(self.imported.problems)
        self.notes, self.account = "\n".join(map(str, self.imported.notes)), "\n".join(self.imported.account)


def regions(paths, *options, **flags):
    return Sheet(REGIONS, paths, options, **flags)


def stations(paths, *options, **flags):
    return Sheet(STATIONS, paths, options, **flags)


def book(folder, rows, *merged):
    """A workbook whose one sheet is called Plan."""

    def merge(workbook):
        for cells in merged:
            workbook["Plan"].merge_cells(cells)

    return write_xlsx(folder / "book.xlsx", {"Plan": rows}, merge)


def part(path, text):
    return path.with_name(f"{path.name}#{text}")


def offered(text):
    """The columns that a message says to type."""
    return [option for option in re.findall(r'-column "([^"]+)"', str(text)) if not option.endswith("LETTER")]
