"""Times on small networks, worked out by hand. A residential street is driven at 25 km/h, which is 2.4 min a km."""

from math import inf

import numpy as np
import pytest

from tests.roads.maps import coast, ferry, journeys, road, router_of, write_map
from vaxloc.roads.extract import read_extract
from vaxloc.roads.speeds import Travel

CAR, BICYCLE, FOOT = Travel(), Travel("bicycle"), Travel("foot")
SECOND = 1 / 60


@pytest.fixture
def trip(tmp_path):
    def minutes(ways, start, end, travel=CAR, **more):
        return journeys(write_map(tmp_path / "map.osm.pbf", ways, **more), [start], [end], travel)[:, 0, 0]

    return lambda *given, **more: pytest.approx(minutes(*given, **more)[0], abs=0.007)


def test_a_journey_joins_the_road_at_the_nearest_spot_and_counts_both_walks(tmp_path):
    path = write_map(tmp_path / "map.osm.pbf", [road((0, 0), (4, 0), (4, 6))])
    assert journeys(path, [(1, 0.2)], [(4.4, 2)]).ravel() == pytest.approx([5 * 2.4 + 0.6 * 15, 5, 0.6], abs=0.002)


@pytest.mark.parametrize(
    ("tags", "car", "bicycle", "foot"),
    [
        ({"kind": "primary"}, 65, 15, 5),
        ({"kind": "primary_link"}, 32.5, 15, 5),
        ({"kind": "primary", "maxspeed": "50"}, 40, 15, 5),
        ({"kind": "primary", "maxspeed": "50 mph"}, 0.8 * 80.4672, 15, 5),
        ({"kind": "primary", "maxspeed": "DE:urban"}, 40, 15, 5),
        ({"kind": "primary", "maxspeed": "signals"}, 65, 15, 5),
        ({"kind": "primary", "maxspeed__forward": "30", "maxspeed__backward": "100"}, 24, 15, 5),
        ({"kind": "primary", "maxspeed": "100", "surface": "dirt"}, 40, 8, 5),
        ({"kind": "trunk", "motorroad": "yes"}, 85, 0, 0),
        ({"kind": "motorway"}, 90, 0, 0),
        ({"kind": "track", "maxspeed": "100"}, 15, 12, 5),
        ({"kind": "track", "motor_vehicle": "agricultural;forestry"}, 0, 12, 5),
        ({"kind": "path"}, 0, 12, 5),
        ({"kind": "path", "sac_scale": "alpine_hiking"}, 0, 0, 0),
        ({"kind": "footway"}, 0, 4, 5),
        ({"kind": "footway", "access": "yes"}, 0, 4, 5),
        ({"kind": "footway", "bicycle": "yes", "motorcar": "destination"}, 10, 15, 5),
        ({"kind": "construction"}, 0, 0, 0),
        ({"access": "private"}, 0, 0, 0),
        ({"access": "no", "foot": "yes"}, 0, 0, 5),
        ({"vehicle": "no", "motorcar": "yes"}, 25, 0, 5),
        ({"access": "destination"}, 15, 15, 5),
        ({"oneway": "-1"}, 0, 4, 5),
        ({"oneway": "-1", "oneway__bicycle": "no"}, 0, 15, 5),
    ],
)
def test_tags_set_the_speed_or_close_the_road(trip, tags, car, bicycle, foot):
    ways = [road((-25, 0), (0, 0)), road((0, 0), (6, 0), **tags), road((6, 0), (31, 0))]
    for travel, speed in ((CAR, car), (BICYCLE, bicycle), (FOOT, foot)):
        assert trip(ways, (0, 0), (6, 0), travel) == (360 / speed if speed else inf)


@pytest.mark.parametrize("tags", [{"oneway": "yes"}, {"junction": "roundabout"}])
def test_a_one_way_ring_is_driven_from_the_region_to_the_station(trip, tags):
    ring = [road((0, 0), (2, 0), (2, 2), (0, 2), (0, 0), **tags)]
    assert trip(ring, (0.5, 0), (1.5, 0)) == 2.4
    assert trip(ring, (1.5, 0), (0.5, 0)) == 7 * 2.4


def test_the_quickest_route_is_taken_and_its_length_given(tmp_path):
    ways = [road((0, 0), (10, 0)), road((0, 0), (0, 1.5), (10, 1.5), (10, 0), kind="primary")]
    found = journeys(write_map(tmp_path / "map.osm.pbf", ways), [(0, 0)], [(10, 0)])
    assert found.ravel() == pytest.approx([12, 13, 0], abs=0.002)


def test_junctions_and_lights_take_seconds_and_a_bridge_is_no_junction(trip):
    main = road((0, 0), (1, 0), (2, 0), (3, 0), (4, 0))
    ways = [main, road((1, 0), (1, 1), (3, 1), (3, 0, "above"), (3, -1))]
    lights = {(2, 0): {"highway": "traffic_signals"}}
    assert trip(ways, (0, 0), (4, 0), nodes=lights) == 9.6 + 3 * SECOND
    assert trip(ways, (4, 0), (3, -1)) == 8 * 2.4 + SECOND


@pytest.mark.parametrize(
    ("tags", "is_passed"),
    [
        ({"barrier": "bollard"}, (False, True, True)),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, (True, True, True)),
        ({"barrier": "gate"}, (True, True, True)),
        ({"barrier": "gate", "locked": "yes"}, (False, False, False)),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, (False, True, True)),
        ({"barrier": "fence"}, (False, False, False)),
    ],
)
def test_a_barrier_is_passed_or_driven_round(trip, tags, is_passed):
    ways = [road((0, 0), (1, 0), (2, 0)), road((0, 0), (0, 1), (2, 1), (2, 0))]
    for travel, minutes, passes in zip((CAR, BICYCLE, FOOT), (2.4, 4, 12), is_passed, strict=True):
        assert trip(ways, (0.5, 0), (1.5, 0), travel, nodes={(1, 0): tags}) == minutes * (1 if passes else 5)


@pytest.mark.parametrize(
    "tags", [{"kind": "motorway", "oneway": "no"}, {"tunnel": "yes"}, {"kind": "", "route": "ferry"}]
)
def test_nobody_steps_onto_a_motorway_into_a_tunnel_or_onto_a_ferry(trip, tags):
    ways = [road((0, 0), (10, 0)), road((0, 0), (0, 1), (10, 1), (10, 0), **tags)]
    assert trip(ways, (5, 1), (6, 0)) == 15 + 2.4


def test_tracks_can_be_closed_to_cars(trip):
    ways = [road((0, 0), (5, 0)), road((5, 0), (5, 1), kind="track")]
    assert trip(ways, (5, 1), (0, 0)) == 4 + 12
    assert trip(ways, (5, 1), (0, 0), Travel(tracks=False)) == 15 + 12


def test_own_speeds_hold_up_to_the_limit(trip):
    ways = [road((0, 0), (10, 0), surface="mud"), road((10, 0), (20, 0), maxspeed="30")]
    own = Travel(own_speeds=(("off road", 2), ("residential", 60)))
    assert trip(ways, (0, 1), (20, 0), own) == 30 + 10 + 20
    assert trip(ways, (0, 0), (21, 0), Travel(own_speeds=(("residential", 0),))) == inf


MAINLAND, ISLAND = road((-25, 0), (0, 0)), road((5, 0), (7, 0))


@pytest.mark.parametrize(
    ("duration", "minutes"),
    [
        *((unknown, 20) for unknown in ("", "0", "P71M", "PT2", "varies", "0:01")),
        *((text, 45) for text in ("0:45", "45", "45 min", "PT45M", "0:30;0:45", "30-45", "0.75 h")),
        *((text, 70) for text in ("01:10:00", "PT1H10M", "PT70M0S", "P0DT1H10M", "1h10", "1 hour 10 minutes")),
    ],
)
def test_a_ferry_takes_its_timetables_time(trip, duration, minutes):
    ways = [MAINLAND, ISLAND, ferry((0, 0), (5, 0), duration=duration)]
    assert trip(ways, (6, 0), (-1, 0)) == minutes + 4.8


def route(duration, roles):
    return {"type": "route", "route": "ferry", "duration": duration}, roles


@pytest.mark.parametrize(
    ("routes", "minutes"),
    [
        ([route("2:00", {2: "", 3: "", 0: "platform"})], 120),
        ([route("2:00", {2: "", 3: ""}), route("1:00", {2: "", 3: ""})], 120),
        ([route("2:00", {2: "forward", 3: "forward", 4: "backward"})], 120),
        ([route("1:00", {2: ""})], 60 + 12),
        ([route("2:00", {2: "", 3: "", 99: ""})], 20),  # most of it may lie outside the extract
    ],
)
def test_a_routes_duration_is_spread_over_its_ways(trip, routes, minutes):
    back = ferry((0, 0, 1), (5, 0, 1))
    ways = [MAINLAND, ISLAND, ferry((0, 0), (2, 0)), ferry((2, 0), (5, 0)), back]
    assert trip(ways, (6, 0), (-1, 0), relations=routes) == minutes + 4.8


def test_a_ways_own_duration_stands_unless_the_extract_cuts_the_way(trip):
    ways = [MAINLAND, ISLAND, ferry((0, 0), (5, 0), (9, 9), duration="1:00")]
    assert trip(ways, (6, 0), (-1, 0), missing=[(9, 9)]) == 20 + 4.8
    ways[2] = ferry((0, 0), (5, 0), duration="1:00")
    assert trip(ways, (6, 0), (-1, 0), relations=[route("2:00", {2: ""})]) == 60 + 4.8


def test_without_ferries_an_island_keeps_to_itself(trip):
    ways, travel = [MAINLAND, ISLAND, ferry((0, 0), (5, 0))], Travel(ferries=False)
    assert (trip(ways, (6, 0), (-1, 0), travel), trip(ways, (6, 0), (7, 0), travel)) == (inf, 2.4)


def test_a_fragment_beside_the_network_or_tied_to_it_by_a_path_is_walked_from(trip):
    assert trip([MAINLAND, road((-5, 1), (-4, 1))], (-5, 1), (0, 0)) == 15 + 12
    assert trip([MAINLAND, ISLAND, road((0, 0), (5, 0), kind="path")], (5, 0), (-1, 0)) == 75 + 2.4


@pytest.mark.parametrize("shore", [coast(0.5, -1, 3, 1), road(*coast(0.5, -1, 3, 1)[0][::-1], kind="", place="islet")])
def test_nobody_walks_off_an_island_however_near(trip, shore):
    for roads in ([], [road((1, 0), (2, 0))]):
        assert trip([MAINLAND, shore, *roads], (1, 0), (-1, 0)) == inf
        assert trip([MAINLAND, shore, *roads], (1, 0), (2, 0)) == (2.4 if roads else 15)


def test_a_point_just_off_the_coast_reaches_the_land(trip):
    assert trip([MAINLAND, coast(-30, -5, 0.5, 5)], (1, 0), (-1, 0)) == 15 + 2.4


def test_a_point_at_sea_is_not_kept_from_the_land_by_a_rock_on_its_way(trip):
    assert trip([MAINLAND, coast(-30, -5, 0.2, 5), coast(0.5, -0.1, 0.6, 0.1)], (1, 0), (-1, 0)) == 15 + 2.4


def test_the_road_across_a_bay_is_not_the_nearest(tmp_path):
    shore = road((0, 5), (0, 0), (1, 0), (1, 5), kind="", natural="coastline")
    ways = [road((1.1, 5), (1.1, -1), (-2, -1), (-2, 15)), (shore[0][::-1], shore[1])]
    assert 1.89 < router_of(write_map(tmp_path / "map.osm.pbf", ways), [(-0.1, 4)], [(1.1, 4)]).walk[0] / 1000 < 2.2


def test_neighbours_far_from_a_road_walk_straight_to_each_other(trip):
    assert trip([MAINLAND], (-5, 4), (-6, 4)) == 15


def test_a_way_that_the_extract_cuts_keeps_the_stretches_that_are_there(trip):
    ways = [road((0, 0), (25, 0), (30, 0), (35, 0), (60, 0))]
    assert trip(ways, (0, 0), (25, 0), missing=[(30, 0)]) == 60
    assert trip(ways, (0, 0), (60, 0), missing=[(30, 0)]) == inf


def test_a_road_crosses_the_date_line(tmp_path):
    path = write_map(tmp_path / "map.osm.pbf", [road((-5, 0), (5, 0))], east=180)
    assert journeys(path, [(-1, 0.2)], [(4, 0)], east=180).ravel() == pytest.approx([15, 5, 0.2], abs=0.002)


def test_a_road_and_a_coast_that_the_map_cuts_at_the_date_line_go_on(tmp_path):
    before, beyond = -2e-5, 2e-5
    ways = [road((-5, 0), (before, 0)), road((beyond, 0), (5, 0)), coast(-6, -3, before, 3), coast(beyond, -3, 6, 3)]
    path = write_map(tmp_path / "map.osm.pbf", [*ways, coast(7, -1, 8, 1)], east=180)
    assert journeys(path, [(-4, 0), (7.5, 0)], [(4, 0)], east=180)[0].ravel() == pytest.approx([19.2, inf], abs=0.01)
    path = write_map(tmp_path / "map.osm.pbf", [ways[0], *ways[2:]], east=180)
    assert journeys(path, [(1, 0)], [(-5, 0)], east=180)[0].ravel() == pytest.approx([15 + 12], abs=0.01)
    assert read_extract(path).covers(np.array([[0, 179.9], [0, -179.9], [0, 30]])).tolist() == [True, True, False]


@pytest.mark.parametrize("seed", range(6))
def test_a_random_town_has_the_times_of_floyd_and_warshall_from_either_side(tmp_path, seed):
    random, n = np.random.default_rng(seed), 9
    nodes = [(x, y) for x in range(n) for y in range(n)]
    ways, minutes = [], np.where(np.eye(n * n), 0, inf)
    for a, b in [((x, y), near) for x, y in nodes for near in ((x + 1, y), (x, y + 1)) if near in nodes]:
        is_kept = a[0] == b[0] or a[1] == 0  # a comb of two-way streets ties everything together
        limit, one_way = int(random.choice([20, 50, 100])), "no" if is_kept else random.choice(["no", "yes", "-1"])
        if is_kept or random.random() < 0.7:
            ways.append(road(a, b, maxspeed=str(limit), oneway=str(one_way)))
            i, j = nodes.index(a), nodes.index(b)
            minutes[i, j], minutes[j, i] = (inf if one_way == closed else 75 / limit for closed in ("-1", "yes"))
    is_junction = np.isfinite(np.minimum(minutes, minutes.T)).sum(axis=1) > 3
    minutes += np.add.outer(is_junction * 0.5, is_junction * 0.5) * SECOND * (minutes > 0)
    for k in range(n * n):
        minutes = np.minimum(minutes, minutes[:, [k]] + minutes[k])
    path, picked = write_map(tmp_path / "map.osm.pbf", ways), random.permutation(n * n)
    for homes, sites in ((picked[:3], picked[2:9]), (picked[:9], picked[9:12])):
        found = journeys(path, [nodes[k] for k in homes], [nodes[k] for k in sites])[0]
        assert found == pytest.approx(minutes[np.ix_(homes, sites)], abs=0.007)


def test_a_journey_is_the_same_whatever_other_places_there_are(tmp_path):
    path = write_map(tmp_path / "map.osm.pbf", [road((0, 0), (3.3, 1.7), (9.1, 0.3), maxspeed="37")])
    homes = np.random.default_rng(0).uniform(0, [9, 1], (50, 2)).tolist()
    assert (journeys(path, homes, [(9, 0.3)])[:, :1] == journeys(path, homes[:1], [(9, 0.3)])).all()
