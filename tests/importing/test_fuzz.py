"""Whatever is imported, the end is a workbook or an input error. VAXLOC_FUZZ sets the number of rounds."""

import json
import random

import pytest

from tests.importing.tables import PLACES, csv, geojson, part, regions, square, stations
from tests.importing.test_geography import gis_file, zipped
from tests.reading.made import write_folder, write_xlsx
from tests.reading.test_fuzz import NAMES, ODD, ROUNDS, damage, outcome
from tests.study.plans import coast, read
from vaxloc.base.errors import InputError
from vaxloc.importing.outline import outline_text
from vaxloc.workbook.template import template

HEADINGS = [
    *NAMES[-30:],
    "X",
    "Y",
    "WKT",
    "Region",
    "Estado",
    "Daily capacity",
    "Population (thousands)",
    "Lat (°S)",
    "#a",
]
CELLS = [
    *ODD,
    2021,
    2022,
    "POINT (1 2)",
    "POLYGON ((0 0, 1 1",
    "POINT EMPTY",
    "POINT (1e999 nan)",
    "1.5, 2.5",
    5e6,
    "{",
    "OPEN",
]


def imported(rng, paths, *options, no_headings=False):
    importing, name = rng.choice([(regions, "Regions"), (stations, "Stations")])
    try:
        found = importing(paths, *options, crs=rng.choice(["", "", "EPSG:32632"]), no_headings=no_headings)
    except InputError as error:
        assert str(error)
        return "refused"
    assert found.account
    assert template([found.imported.grid])
    assert json.loads(outline_text(found.imported.table.areas) or "1", parse_constant=pytest.fail)
    outcome(read, coast(**{name: found.rows}))
    return "imported"


@pytest.mark.parametrize("seed", range(2))
def test_odd_tables(seed, tmp_path):
    rng, outcomes = random.Random(seed), set()
    for _ in range(ROUNDS):
        paths = []
        for number in range(rng.choice([1, 1, 2, 3])):
            rows = [["ID", "Name", "Population", "Lat", "Lon"], *map(list, PLACES[: rng.randrange(1, 6)])]
            for _ in range(rng.choice([1, 3, 9])):
                row = rng.choice([rows[0], *rows])
                row[rng.randrange(5)] = rng.choice(HEADINGS if row is rows[0] else CELLS)
            rows = [[cell for cell in row if cell not in ("\0", "\ud800")] for row in rows]
            as_csv = rng.random() < 0.7
            paths.append(
                write_folder(tmp_path, {f"t{number}": rows}) / f"t{number}.csv"
                if as_csv
                else write_xlsx(tmp_path / f"t{number}.xlsx", {"T": rows})
            )
        options = [f"{rng.choice(['ID', 'Name', 'Latitude', 'Geometry'])}={rng.choice(['Name', 'Lat', 'C', 'none'])}"]
        if rng.random() < 0.2:
            paths[0] = part(
                paths[0], f"{rng.choice('ABG')}{rng.choice([1, 2, 9])}:{rng.choice('ACE')}{rng.choice([1, 5])}"
            )
        outcomes.add(imported(rng, paths, *options[: rng.random() < 0.3], no_headings=rng.random() < 0.2))
    assert "imported" in outcomes


@pytest.mark.parametrize("kind", ["geojson", "wkt", "gpkg", "shp", "dbf", "prj", "kml", "zip"])
def test_damaged_files(kind, tmp_path):
    rng = random.Random(kind)
    if kind == "geojson":
        path = geojson(tmp_path, [{"type": "Polygon", "coordinates": [square(x, y)]} for *_, y, x in PLACES])
    elif kind == "wkt":
        path = csv(tmp_path, "ID,WKT", '{0},"POLYGON (({4} {3}, 12 {3}, 12 48, {4} {3}))"')
    else:
        path = gis_file(
            tmp_path / f"areas.{kind if kind in ('gpkg', 'kml') else 'shp'}", driver="LIBKML" if kind == "kml" else None
        )
        path = zipped(tmp_path, "areas.zip") if kind == "zip" else path
    part = path if kind == "wkt" else path.with_suffix(f".{kind}")
    original = part.read_bytes()
    latitudes = regions(path)["Latitude"]
    assert latitudes[0] == pytest.approx(47.3, abs=0.3)
    for _ in range(ROUNDS // 2):
        part.write_bytes(damage(rng, original) or b" ")
        imported(rng, path)
    part.write_bytes(original)
    assert regions(path)["Latitude"] == latitudes
