import io
import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageColor

from tests.handouts.county import county, solved
from tests.report.samples import bare
from tests.results.made import REGIONS, STATIONS, impossible, made, scattered
from vaxloc.maps.outline import read_outline
from vaxloc.maps.picture import map_png
from vaxloc.maps.projection import WIDTH, Frame
from vaxloc.maps.scales import JOURNEY_COLOURS, JourneyScale
from vaxloc.report.content import Report
from vaxloc.report.html import render_report


@pytest.mark.parametrize(("latitude", "longitude"), [(0, 0), (52, 10), (78, 16), (-17, 180), (65, -179.9), (-88, 40)])
def test_a_cross_of_equal_arms_is_square_and_upright_anywhere(latitude, longitude):
    arm = 10 / 111.195  # ten kilometres
    east = arm / math.cos(math.radians(latitude))
    cross = np.add([(arm, 0), (-arm, 0), (0, east), (0, -east)], (latitude, longitude))
    cross[:, 1] = (cross[:, 1] + 180) % 360 - 180
    frame = Frame.around(cross)
    north, south, right, left = frame.place(cross)
    assert south - north == pytest.approx([0, 20 * frame.scale], abs=1)
    assert right - left == pytest.approx([20 * frame.scale, 0], abs=1)
    assert right[0] - left[0] > 0.8 * WIDTH


def test_places_all_round_the_world_fit_on_one_map():
    places = np.array([(latitude, longitude) for latitude in (-60, 0, 60) for longitude in range(-180, 180, 50)])
    frame = Frame.around(places)
    assert frame.shows(frame.place(places)).all()
    assert frame.scale_bar() is None


def test_a_far_island_is_left_off_and_the_caption_says_so():
    result = scattered(500, 5)
    result.regions.loc[0, ["Latitude", "Longitude"]] = (-21.0, 55.5)
    report = Report([result])
    assert report.atlas.frame.scale > 1
    assert "without coordinates: 1 region" in report.chapters[0].scene.caption


def test_each_regions_area_has_the_colour_of_its_journey():
    result = scattered(450, 6, at=(-17, 179.5))
    report = Report([result])
    scene = report.chapters[0].scene
    picture = scene.areas.convert("RGB")
    wanted = [scene.scale.colours[band] for band in scene.scale.band(result.assignments["Distance"].to_numpy())]
    spots = (report.atlas.points * report.atlas.areas.zoom).astype(int).tolist()
    right = [picture.getpixel(tuple(at)) == ImageColor.getrgb(colour) for at, colour in zip(spots, wanted, strict=True)]
    assert np.mean(right) > 0.98  # the rest lie under a catchment's border


@pytest.mark.parametrize(("regions", "stations"), [(30, 3), (300, 30), (900, 60), (4000, 3000)])
def test_the_busiest_station_is_named_on_a_plate(regions, stations):
    result = scattered(regions, stations)
    scene = Report([result]).chapters[0].scene
    busiest = result.staffing.loc[result.staffing["People"].idxmax(), "Station name"]
    assert [label.point for label in scene.labels if label.has_plate and label.text == busiest] == [
        scene.squares[0][:2]
    ]


def test_a_town_beside_a_station_is_not_named():
    result = scattered(900, 20)
    result.assignments.loc[0, "People"] = 1000
    assert "TOWN 0" in [label.text for label in Report([result]).chapters[0].scene.labels]
    result.regions.loc[0, ["Latitude", "Longitude"]] = result.stations.loc[0, ["Latitude", "Longitude"]] + 0.02
    scene = Report([result]).chapters[0].scene
    assert scene.town_dots and "TOWN 0" not in [label.text for label in scene.labels]


def test_scenarios_share_their_scales():
    few, many = (chapter.scene for chapter in Report([scattered(60, 2), scattered(60, 30)]).chapters)
    assert few.scale == many.scale
    assert few.squares[0][2] > many.squares[0][2]


def test_a_journey_on_a_limit_is_in_the_band_below():
    assert JourneyScale((10, 20)).band(np.array([0, 10, 10 + 1e-12, 10.1, 99])).tolist() == [0, 0, 0, 1, 2]


def test_the_colours_keep_their_order_in_grey():
    greys = [ImageColor.getcolor(colour, "L") for colour in JOURNEY_COLOURS]
    assert (np.diff(greys) < -12).all()


@pytest.mark.parametrize("result", [made(), scattered(500, 9), scattered(4000, 3000)])
def test_the_picture_for_the_summary(result):
    picture = Image.open(io.BytesIO(map_png(result))).convert("RGB")
    assert picture.width == 1000
    assert picture.getpixel((0, picture.height - 1)) == (255, 255, 255)
    assert len(picture.getcolors()) > 20


def test_a_plan_of_mobile_teams_alone_has_a_map():
    (result,) = solved(county({"Max stations": 0, "Mobile teams": 20}))
    assert result.assignments.empty
    assert map_png(result).startswith(b"\x89PNG")
    assert "Map of 0 open stations" in render_report([result])


def test_no_picture_without_coordinates_or_a_plan():
    assert [map_png(result) for result in (bare(), impossible(), made([]))] == [None] * 3
    assert map_png(made(regions=[*REGIONS[:3], *((*row[:3], math.nan, math.nan) for row in REGIONS[3:])]))


def box(west, south, east, north):
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]


def test_an_outline_is_drawn_and_credited_without_its_cut_at_the_date_line(tmp_path):
    geometry = {"type": "MultiPolygon", "coordinates": [box(177, -19.5, 180, -14.5), box(-180, -19.5, -178, -14.5)]}
    features = [{"type": "Feature", "geometry": geometry}, {"type": "Feature", "geometry": None}]
    file = tmp_path / "islands.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "attribution": "A survey", "features": features}))
    report = Report([scattered(500, 5, at=(-17, 179.5), settings={"outline_file": str(file)})])
    drawn = np.vstack(report.atlas.backdrop.borders)
    assert report.atlas.frame.shows(drawn).all()
    on_the_cut = report.atlas.frame.place(np.array([[-17.0, 180.0]]))
    assert np.hypot(*(drawn - on_the_cut).T).min() > 200
    assert report.credits == ["Borders: A survey"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (None, "was not found"),
        ("PK\x03\x04", "is not valid GeoJSON"),
        ("[1]", "is not valid GeoJSON"),
        ("null", "has no polygons or lines"),
        ('{"type": "Polygon", "coordinates": [[["a"]]]}', "is not valid GeoJSON"),
        ('{"type": "Point", "coordinates": [1, 2]}', "has no polygons or lines"),
        (json.dumps({"type": "Polygon", "coordinates": box(4e5, 5e6, 5e5, 6e6)}), "export it as WGS 84"),
    ],
)
def test_a_bad_outline_costs_only_the_borders(tmp_path, text, said):
    file = tmp_path / "borders.geojson"
    if text:
        file.write_text(text)
    assert said in read_outline(str(file)).problem
    report = Report([made(settings={"outline_file": str(file)})])
    assert report.mapped
    assert "borders.geojson" in report.planner_notes[0]
    assert str(tmp_path) not in report.planner_notes[0]


def test_sites_that_stay_shut_are_shown_and_named_while_they_are_few():
    scene = Report([made()]).chapters[0].scene
    assert len(scene.unused) == 1 and [label.text for label in scene.labels if label.kind == "shut"] == [STATIONS[2][1]]
    many = scattered(500, 5)
    for count, shown in ((300, 300), (700, 0)):
        shut = many.stations.iloc[[0] * count].assign(ID=[f"shut {n}" for n in range(count)])
        scene = Report([replace(many, stations=pd.concat([many.stations, shut]))]).chapters[0].scene
        assert len(scene.unused) == shown and ("too many to show" in scene.caption) == (not shown)
