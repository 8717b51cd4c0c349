import json
import math

import pytest

from tests.results.made import REGIONS, impossible, made
from vaxloc.results.geojson import as_geojson


def features(result, kind):
    collection = json.loads(json.dumps(as_geojson([result, impossible()]), allow_nan=False))
    return [feature for feature in collection["features"] if feature["properties"]["kind"] == kind]


def test_stations_regions_and_journeys_with_longitude_first():
    station, journey = features(made(), "station")[0], features(made(), "assignment")[0]
    assert station["geometry"] == {"type": "Point", "coordinates": [10.02, 52.01]}
    assert station["properties"].items() >= {"scenario": "Base", "id": "A", "people": 600, "physicians": 3}.items()
    assert journey["geometry"]["coordinates"] == [[10.0, 52.0], [10.02, 52.01]]
    assert journey["properties"].items() >= {"region": "007", "distance": 2.0, "unit": "km"}.items()
    assert [region["properties"]["median_distance"] for region in features(made(), "region")] == [2, 24, 4, 33, None]


def test_rows_without_coordinates_are_kept():
    result = made(regions=[(*row[:3], math.nan, math.nan) for row in REGIONS])
    assert [journey["geometry"] for journey in features(result, "assignment")] == [None] * 5


def test_a_journey_is_cut_at_the_date_line():
    result = made([("r", "s", 1, 9.0)], regions=[("r", "", "", -16, 179)], stations=[("s", "", "", -20, -177, 0, 9)])
    first, second = features(result, "assignment")[0]["geometry"]["coordinates"]
    assert (first[1], second[0]) == (pytest.approx([180, -17]), pytest.approx([-180, -17]))
