"""Points and polygons, as text and in the files of a GIS."""

import json
import sys
import zipfile

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

from tests.importing.tables import IDS, LATITUDES, LONGITUDES, NAMES, PEOPLE, PLACES, csv, geojson, regions, square
from vaxloc.base.errors import InputError
from vaxloc.importing.outline import outline_text

UTM = "EPSG:32632"
EAST, NORTH = pyproj.Transformer.from_crs("EPSG:4326", UTM, always_xy=True).transform(LONGITUDES, LATITUDES)
ON_MAP = [(place[0], round(x, 2), round(y, 2)) for place, x, y in zip(PLACES, EAST, NORTH, strict=True)]


def is_in_place(found):
    return [*found["Latitude"], *found["Longitude"]] == pytest.approx([*LATITUDES, *LONGITUDES], abs=1e-5)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("X,Y", "{4},{3}"),
        ("geometry", "POINT ({4} {3})"),
        ("q", "SRID=4326;point z({4} {3} 612)"),
        ("the_geom", '"MULTIPOINT (({4} {3}))"'),
        ("Geo Point", '"{3}, {4}"'),
        ("Location", '"1 High St ({3}, {4})"'),
        ("Coordinates", '"[{4}, {3}]"'),
        ("geo_shape", '"{{""type"": ""Point"", ""coordinates"": [{4}, {3}]}}"'),
        ("Lat,Lon,WKT", ",,POINT ({4} {3})"),
        ("Lat,Lon,WKT", "{3},{4},POINT (1 2)"),
    ],
)
def test_points_as_text(tmp_path, heading, cells):
    assert is_in_place(regions(csv(tmp_path, f"ID,{heading}", "{0}," + cells)))


def test_a_shape_that_cannot_be_read_is_a_bad_cell(tmp_path):
    found = regions(csv(tmp_path, "ID,WKT", "{0},POINT ({4} {3})", after=["P6,POINT (11", "P7,"]))
    assert found["Latitude"][5:] == ["check: POINT (11", None]
    assert set(found.problems) == {"Regions!B7", "Regions!C7"}


def test_a_location_may_be_a_name(tmp_path):
    assert regions(csv(tmp_path, "Location,Population", "{1},{2}"))["Name"] == NAMES


def test_geojson_polygons_give_points_and_the_outline(tmp_path):
    found = regions(geojson(tmp_path, [{"type": "Polygon", "coordinates": [square(x, y)]} for *_, y, x in PLACES]))
    assert is_in_place(found)
    assert (found["ID"], found["Name"], found["Population"]) == (IDS, NAMES, PEOPLE)
    assert len(json.loads(outline_text(found.imported.table.areas))["geometries"]) == 5


@pytest.mark.parametrize(
    "geometry",
    [
        {"type": "Polygon", "coordinates": [square(11, 47, 1), square(11, 47, 0.8)]},
        {"type": "MultiPolygon", "coordinates": [[square(-179.9, -17, 0.05)], [square(179.5, -17, 0.4)]]},
        {
            "type": "Polygon",
            "coordinates": [[[8, 40], [12, 40], [12, 41], [9, 41], [9, 44], [12, 44], [12, 45], [8, 45], [8, 40]]],
        },
    ],
    ids=["ring", "date line", "bay"],
)
def test_the_point_lies_inside(tmp_path, geometry):
    found = regions(geojson(tmp_path, [geometry, None]))
    assert shapely.geometry.shape(geometry).contains(shapely.Point(found["Longitude"][0], found["Latitude"][0]))
    assert found["Latitude"][1] is None


def test_geojson_that_names_its_system(tmp_path):
    points = [{"type": "Point", "coordinates": [x, y]} for _, x, y in ON_MAP]
    assert is_in_place(regions(geojson(tmp_path, points, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::32632"}})))
    assert is_in_place(regions(geojson(tmp_path, points), crs=UTM))


@pytest.mark.parametrize("heading", ["Easting,Northing", "X,Y", "Longitude,Latitude"])
def test_map_coordinates_need_their_system(tmp_path, heading):
    path = csv(tmp_path, f"ID,{heading}", "{0},{1},{2}", ON_MAP)
    assert is_in_place(regions(path, crs=UTM))
    assert len(regions(path).problems) == 10
    assert "--crs" in regions(path).notes


@pytest.mark.parametrize("crs", ["", "EPSG:4326", UTM])
def test_a_heading_s_hemisphere_and_unit_hold_in_any_system(tmp_path, crs):
    found = regions(csv(tmp_path, "ID,Latitude (°S),Longitude (°E)", "{0},{3},{4}"), crs=crs)
    assert found["Latitude"] == pytest.approx([-each for each in LATITUDES])
    radians = [(place[0], *np.radians(place[3:])) for place in PLACES]
    assert is_in_place(regions(csv(tmp_path, "ID,Latitude (rad),Longitude (rad)", "{0},{1},{2}", radians), crs=crs))


def test_the_system_is_not_applied_to_degrees(tmp_path):
    assert is_in_place(regions(csv(tmp_path, "ID,X,Y", "{0},{4},{3}"), crs=UTM))


@pytest.mark.parametrize(
    ("heading", "crs", "said"),
    [("X,Y", "EPSG:0", "not a known"), ("X,Y", "EPSG:27700", "Check the code"), ("Y,X", UTM, '"Longitude=Y"')],
)
def test_a_system_that_does_not_fit_is_refused(tmp_path, heading, crs, said):
    with pytest.raises(InputError, match=said):
        regions(csv(tmp_path, f"ID,{heading}", "{0},{1},{2}", ON_MAP), crs=crs)


def gis_file(path, **options):
    shapes = shapely.to_wkb([shapely.Polygon(square(x, y, 900)) for _, x, y in ON_MAP])
    fields = [np.array(IDS, object), np.array(["Äshby", *NAMES[1:]], object), np.array(PEOPLE)]
    pyogrio.raw.write(path, shapes, fields, ["CODE", "Name", "POP2020"], geometry_type="Polygon", crs=UTM, **options)
    return path


def zipped(folder, name):
    files = list(folder.iterdir())
    with zipfile.ZipFile(folder / name, "w") as archive:
        archive.writestr("README.txt", "Made up, for a test.")
        for file in files:
            archive.write(file, f"../data/{file.name}")
    return folder / name


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_the_files_of_a_gis(tmp_path, ending, packed):
    path = gis_file(tmp_path / f"areas.{ending}")
    found = regions(zipped(tmp_path, "areas.zip") if packed else path)
    assert is_in_place(found)
    assert (found["ID"], found["Name"][0], found["Population"]) == (IDS, "Äshby", PEOPLE)
    assert shapely.total_bounds(found.imported.table.areas)[3] == pytest.approx(max(LATITUDES), abs=0.02)


@pytest.mark.parametrize("packed", [False, True])
def test_kml(tmp_path, packed):
    marks = "".join(
        f"<Placemark><name>{name}</name>"
        f'<ExtendedData><Data name="Population"><value>{people}</value></Data></ExtendedData>'
        f"<Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for _, name, people, y, x in PLACES
    )
    path = tmp_path / "doc.kml"
    path.write_text(
        f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    )
    found = regions(zipped(tmp_path, "sites.kmz") if packed else path)
    assert is_in_place(found)
    assert (found["Name"], found["Population"]) == (NAMES, PEOPLE)


def test_a_shapefile_needs_its_parts_and_only_real_files_reach_gdal(tmp_path):
    gis_file(tmp_path / "areas.shp").with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"needs areas\.dbf"):
        regions(tmp_path / "areas.shp")
    (tmp_path / "other.gpkg").write_text("<OGRVRTDataSource/>")
    with pytest.raises(InputError, match=r"not a real \.gpkg file"):
        regions(tmp_path / "other.gpkg")


def test_without_the_extra_geojson_is_read_and_the_rest_says_what_to_install(tmp_path, monkeypatch):
    path = gis_file(tmp_path / "areas.gpkg")
    for module in ("pyogrio", "pyproj"):
        monkeypatch.setitem(sys.modules, module, None)
    assert is_in_place(regions(geojson(tmp_path, [{"type": "Point", "coordinates": [x, y]} for *_, y, x in PLACES])))
    with pytest.raises(InputError, match="extra gis"):
        regions(path)


def test_geojson_in_another_code_page_is_not_guessed_at(tmp_path):
    path = geojson(tmp_path, [None])
    path.write_bytes(path.read_bytes().replace(b"Ashby", "Ашби".encode("cp1251")))
    with pytest.raises(InputError, match="not in UTF-8"):
        regions(path)
