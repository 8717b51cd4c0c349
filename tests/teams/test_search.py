"""The routes beside all possible ones, and what they promise for any input."""

import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from vaxloc.engine.clock import Clock
from vaxloc.roads.globe import vectors
from vaxloc.teams import zones
from vaxloc.teams.legs import StraightLegs
from vaxloc.teams.model import Day, Kind, Outreach, Team
from vaxloc.teams.search import Rounds
from vaxloc.teams.verify import broken_rule, walked


def routes_for(outreach, stop=None):
    clock = Clock.of(3600, stop)
    return Rounds(outreach, clock).best(outreach, clock, lambda teams, fewest: None)


def drawn(seed, places, kinds=1, *, unsplit=False):
    random, bases = np.random.default_rng(seed), 1 + seed % 3
    degrees = random.uniform(0, 0.5, (places + bases, 2))
    return Outreach(
        kinds=tuple(
            Kind(
                number=None,
                load=int(random.integers(40, 90)),
                minutes=float(random.integers(200, 480)),
                per_stop=float(random.choice([0, 12.5])),
                per_person=float(random.choice([0, 1, 2.2])),
                bases=places + np.arange(bases),
                legs=StraightLegs(degrees, float(random.integers(25, 60))),
            )
            for _ in range(kinds)
        ),
        days=int(random.integers(1, 4)),
        people=random.integers(1, 40 if unsplit else 120, places),
        is_unsplit=np.full(places, unsplit),
        area=np.zeros(places, dtype=np.int64),
        least=np.zeros(1, dtype=np.int64),
        wants_all=True,
        position=vectors(degrees),
    )


def travel(routes):
    return sum(leg.minutes for team in routes.legs for day in team for leg in day)


def best_of_all(outreach, places):
    """The fewest teams and then the least travel, over every way to cut the places into days and give those bases."""
    (kind,) = outreach.kinds
    minutes = kind.legs.between(*[np.arange(len(outreach.position))] * 2, math.inf)

    @cache
    def tour(base, stops):
        people = outreach.people[list(stops)].sum()
        least = min(minutes[[base, *order], [*order, base]].sum() for order in itertools.permutations(stops))
        fits = people <= kind.load and least + len(stops) * kind.per_stop + people * kind.per_person <= kind.minutes
        return least if fits else math.inf

    def ways(rest):
        if not rest:
            yield ()
        for size in range(len(rest)):
            for others in itertools.combinations(rest[1:], size):
                stops, left = (rest[0], *others), tuple(place for place in rest[1:] if place not in others)
                for base in (base for base in kind.bases.tolist() if tour(base, stops) < math.inf):
                    yield from (((base, tour(base, stops)), *way) for way in ways(left))

    def score(way):
        bases = [base for base, _ in way]
        return sum(math.ceil(bases.count(base) / outreach.days) for base in set(bases)), sum(time for _, time in way)

    return min(map(score, ways(tuple(places))))


@pytest.mark.parametrize("seed", range(24))
def test_few_places_get_the_best_of_all_routes(seed):
    outreach = drawn(seed, 6, unsplit=True)
    (zone,) = zones.zones_of(outreach, Clock.of(3600))
    outreach = replace(outreach, people=np.minimum(outreach.people, zone.in_a_day[0].clip(min=1)))
    routes = routes_for(outreach)
    teams, least = best_of_all(outreach, np.flatnonzero(routes.is_in_reach).tolist())
    assert routes.served.tolist() == (outreach.people * routes.is_in_reach).tolist()
    assert routes.fewest <= teams == len(routes.teams)
    assert least - 1e-6 <= travel(routes) <= 1.02 * least


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("most_stops", [8, 1000], ids=["zones", "as one"])
def test_several_kinds_meet_a_share_in_every_area_within_their_numbers(seed, most_stops, monkeypatch):
    monkeypatch.setattr(zones, "_MOST_STOPS", most_stops)
    monkeypatch.setattr("vaxloc.teams.improving._FINE_PARTS", 40)
    outreach, area = drawn(seed, 12, kinds=3), np.arange(12) % 3
    kinds = replace(outreach.kinds[0], number=1), replace(outreach.kinds[1], number=0), outreach.kinds[2]
    least = np.bincount(
        area, outreach.people * routes_for(replace(outreach, kinds=kinds[2:]), lambda: True).is_in_reach
    )
    outreach = replace(outreach, kinds=kinds, area=area, least=(0.8 * least).astype(np.int64), wants_all=False)
    routes = routes_for(replace(outreach, is_unsplit=np.arange(12) < 4))
    assert (np.bincount(area, routes.served) >= outreach.least).all()
    assert routes.fewest <= len(routes.teams)
    assert [sum(team.days[0].kind == kind for team in routes.teams) for kind in (0, 1)] in ([1, 0], [0, 0])


def test_a_stopped_search_has_routes_for_everyone():
    outreach = drawn(1, 60)
    routes = routes_for(outreach, stop=lambda: True)
    assert routes.served.tolist() == (outreach.people * routes.is_in_reach).tolist()


def test_no_zone_has_the_legs_of_the_whole_country(monkeypatch):
    monkeypatch.setattr(zones, "_MOST_STOPS", 50)
    found = zones.zones_of(drawn(0, 400), Clock.of(3600))
    assert sorted(np.concatenate([zone.points[: zone.places] for zone in found])) == list(range(400))
    assert max(len(zone.legs[0]) for zone in found) <= 51


def along_the_equator(**kind):
    """Two places, 10 and 20 minutes from the base."""
    degrees = np.array([[0, 1], [0, 2], [0, 0]]) * math.degrees(10 / 6371.0088)
    usual = Kind(None, 50, 100, 5, 1, np.array([2]), StraightLegs(degrees, 60))
    people, area = np.array([30, 20]), np.zeros(2, dtype=np.int64)
    return Outreach((replace(usual, **kind),), 2, people, people > 25, area, area[:1], True, vectors(degrees))


@pytest.mark.parametrize(
    ("kind", "days", "rule"),
    [
        ({"minutes": 100.01}, [Day(0, 2, (0, 1), (30, 20))], ""),
        ({"minutes": 99.9}, [Day(0, 2, (0, 1), (30, 20))], "hours"),
        ({"load": 49}, [Day(0, 2, (0, 1), (30, 20))], "people per day"),
        ({"number": 0}, [Day(0, 2, (0,), (30,))], "Number"),
        ({}, [Day(0, 1, (0,), (30,))], "base of its kind"),
        ({}, [Day(0, 2, (1,), (5,))] * 3, "its days"),
        ({}, [Day(0, 2, (1,), (11,))] * 2, "more vaccinated"),
        ({}, [Day(0, 2, (1, 1), (5, 5))], "another place"),
        ({}, [Day(0, 2, (0,), (15,))] * 2, "one visit"),
        ({"load": 29}, [Day(0, 2, (0,), (15,))] * 2, ""),
    ],
)
def test_the_verifier_names_each_broken_rule(kind, days, rule):
    outreach, teams = (
        along_the_equator(**kind),
        [Team(tuple(days), tuple((0.0,) * (len(day.stops) + 1) for day in days))],
    )
    found = broken_rule(outreach, teams, walked(outreach, teams))
    assert rule in found
    assert bool(found) == bool(rule)
