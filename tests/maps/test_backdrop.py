"""Land, sea, borders and roads under a map."""

import numpy as np
import pytest
import shapely

from tests.roads.maps import at, coast, road, write_map
from vaxloc.maps.backdrop import Backdrop, extract_if_there
from vaxloc.maps.outline import Outline
from vaxloc.maps.projection import Frame


def around(*places, outline=None, roads=None):
    frame = Frame.around(np.array(places, float))
    return frame, Backdrop.of(frame, outline or Outline(), extract_if_there(roads and str(roads)))


@pytest.mark.parametrize(
    ("land", "sea", "has_borders"),
    [
        ([(52.5, 13.4), (48.1, 11.6), (54.3, 10.0)], [(54.5, 7.0)], True),
        ([(-17.8, 178.0), (-16.55, 179.4)], [(-17.5, -179.6)], False),  # Fiji
        ([(67.0, 178.0), (67.0, -177.0)], [(63.0, -178.0)], False),  # Chukotka
        ([(-29.5, 28.2), (-28.0, 26.0)], [(-31.0, 31.5)], True),  # Lesotho, which is a hole in its neighbour
    ],
)
def test_land_is_land_and_sea_is_sea_anywhere(land, sea, has_borders):
    frame, backdrop = around(*land, *sea)
    shapes = [shapely.Polygon(ring) for ring in backdrop.land if len(ring) > 3]
    found = [shapely.contains_xy(shapes, *point).any() for point in frame.place(np.array([*land, *sea]))]
    assert found == [True] * len(land) + [False] * len(sea)
    assert (bool(backdrop.borders), bool(backdrop.coasts)) == (has_borders, True)


def test_a_town_and_a_plan_with_its_own_borders_get_no_coarse_outlines():
    assert around((54.32, 10.13), (54.36, 10.17))[1].land is None
    own = Outline(lines=(np.array([[50.0, 8], [54, 12]]),))
    _, backdrop = around((50, 8), (54, 12), outline=own)
    assert (backdrop.land, len(backdrop.borders), backdrop.has_countries) == (None, 1, False)


def test_side_streets_are_drawn_only_while_they_leave_the_map_legible(tmp_path):
    streets = [road((0, y / 10), (10, y / 10)) for y in range(1, 100)]
    ways = [road((0, 0), (5, 0), kind="primary"), road((5, 0), (10, 0), kind="primary"), coast(-1, -1, 9, 9)]
    for count, drawn in ((5, 5), (99, 0)):
        _, backdrop = around(at(0, 0), at(10, 10), roads=write_map(tmp_path / "a.osm.pbf", ways + streets[:count]))
        assert (len(backdrop.main_roads), len(backdrop.other_roads), len(backdrop.coasts)) == (1, drawn, 1)
