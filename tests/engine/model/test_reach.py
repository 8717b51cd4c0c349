"""Both kinds of reach must answer as the full matrix would."""

import numpy as np
import pytest

from tests.engine.instances import dense, listed, places
from vaxloc.engine.model.eligibility import closest, keep_in_radius, keep_in_state
from vaxloc.engine.model.sphere import Places, Spherical


def at(*points):
    return Places(*np.radians(np.array(points, dtype=float)).T)


def test_great_circles_at_the_date_line_the_pole_and_the_antipode():
    reach = Spherical.between(at((0, 179.5), (90, 0), (10, 20)), at((0, -179.5), (0, 77), (-10, -160)))
    assert np.diag(dense(reach)) == pytest.approx([111.195080, 10007.557221, 20015.114442])
    assert closest(reach).station[0] == 0


def test_the_first_of_many_equally_close_stations_is_chosen():
    reach = Spherical.between(at((50, 8)), at((51, 9), *[(50, 8.1), (50, 7.9)] * 20))
    assert closest(reach).station.tolist() == [1]


@pytest.mark.parametrize("kind", ["sphere", "list"])
@pytest.mark.parametrize("seed", range(8))
def test_shortlists_are_the_nearest_and_know_what_lies_beyond(kind, seed):
    random = np.random.default_rng(seed)
    reach = Spherical.between(places(random, 40), places(random, 30))
    matrix = dense(reach)
    reach = reach if kind == "sphere" else listed(matrix)
    usable, among = random.random((2, 30)) < 0.8
    home, state, count = random.integers(0, 4, 40), random.integers(0, 3, 30), random.integers(1, 12, 40)
    reach = keep_in_radius(keep_in_state(reach.only(usable), home, state), 12, or_nearest=True)

    allowed = usable & (home[:, None] == state)
    matrix = np.where(np.where(allowed.any(axis=1, keepdims=True), allowed, usable), matrix, np.inf)
    matrix[matrix > np.maximum(12, matrix.min(axis=1, keepdims=True))] = np.inf
    assert np.array_equal(dense(reach), matrix)
    assert np.array_equal(reach.choices(), np.isfinite(matrix).sum(axis=1))
    shortlist, ordered = reach.nearest(count, among), np.sort(np.where(among, matrix, np.inf))
    for region, row in enumerate(ordered):
        nearest = row[: count[region]]
        assert shortlist.pairs.distance[shortlist.pairs.region == region].tolist() == nearest[nearest < np.inf].tolist()
        assert shortlist.beyond[region] == row[count[region]]
