"""Whatever moves were made and taken back, the compiled flow must be the cheapest for its stations and staff."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import MORE, budget, simple
from vaxloc.engine.algorithms.annealer import Annealer
from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.model.fares import LENGTH
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.verify import fault
from vaxloc.engine.restrictions.areas import StationsByArea
from vaxloc.engine.restrictions.detour import MaxDetour


@pytest.mark.parametrize("staffed", [False, True])
@pytest.mark.parametrize("seed", range(8 * MORE))
def test_the_flow_stays_optimal(seed, staffed):
    # With 60 stations, some have more neighbours than the room for their edges holds.
    random, n, m = np.random.default_rng(seed), 40, (12, 60)[seed % 2]
    matrix = np.where(random.random((n, m)) < 0.8, random.integers(0, 30, (n, m)), np.inf)
    demand, capacity = random.integers(1, 40, n), random.integers(1200 // m, 2400 // m, m)
    problem = simple(matrix, demand, capacity=capacity, minimum=random.integers(0, 300 // m, m))
    goal = Goal(random.random(m) * 40, wage=random.integers(0, 9, m), journey=LENGTH)
    annealer = Annealer(problem, problem.reach.pairs, goal, budget())
    annealer.place(np.ones(m, dtype=bool))
    if staffed:
        annealer.place(random.random(m) < 0.8)
        annealer.place(annealer.opened, annealer.rounded_staff(most := demand.sum() // 10 + 3))
    annealer.steer(m, most if staffed else 0, 0.4 if staffed else 1, unit=50)

    for stage in range(10):
        annealer.run(40.0, 100_000, stage)
        arcs, stations = annealer.net.arcs, annealer.net.stations
        arcs = arcs[stations["open"][arcs["station"]]]
        pairs = Pairs(arcs["region"].astype(np.int64), arcs["station"].astype(np.int64), arcs["cost"])
        assert ((stations["low"] <= stations["load"]) & (stations["load"] <= stations["high"])).all()
        best = cheapest_flow(
            pairs, arcs["cost"], annealer.groups.demand, stations["low"], stations["high"].clip(max=10**6)
        )
        assert arcs["cost"] @ arcs["flow"] == pytest.approx(arcs["cost"] @ best.people, rel=1e-6)
        assert annealer.travel * annealer.scale == pytest.approx(arcs["cost"] @ arcs["flow"], rel=1e-6)
    assert 0 < annealer.rules["accepted"][0] < annealer.rules["moves"][0]
    # Within fixed work, a tight count of physicians may not be reached.
    assert (staffed and not annealer.found) or fault(problem, annealer.best_plan()) is None


@pytest.mark.parametrize("detour", [0, 6])
@pytest.mark.parametrize("seed", range(6 * MORE))
def test_it_keeps_the_longest_detour_and_the_counts_by_area(seed, detour):
    random, n, m = np.random.default_rng(seed), 40, 18
    matrix = np.rint(60 * np.linalg.norm(random.random((n, 1, 2)) - random.random((m, 2)), axis=2))
    problem = simple(matrix, random.integers(1, 30, n), capacity=random.integers(90, 200, m))
    by_area = StationsByArea(np.arange(m) % 3, np.array([3, 0, 1]), np.array([6, 2, 5]))
    problem = replace(problem, restrictions=(MaxDetour(problem.reach, detour), by_area))
    annealer = Annealer(problem, problem.reach.pairs, Goal(np.full(m, 300.0), journey=LENGTH), budget())
    annealer.place(np.ones(m, dtype=bool))
    annealer.steer(m, 0, 1, unit=500)

    for stage in range(10):
        annealer.run(150.0, 200_000, stage)
        arcs, stations = annealer.net.arcs, annealer.net.stations
        arcs = arcs[stations["open"][arcs["station"]]]
        # The dummy is as near as can be, and bars nothing.
        beyond = np.pad(matrix - matrix[:, annealer.opened].min(axis=1, keepdims=True), ((0, 0), (0, 1)))
        is_allowed = beyond[arcs["region"], arcs["station"]] <= detour
        assert ((arcs["cost"] < 2.0**49) == is_allowed).all()
        arcs = arcs[is_allowed]
        assert arcs["flow"].sum() == problem.people
        pairs = Pairs(arcs["region"].astype(np.int64), arcs["station"].astype(np.int64), arcs["cost"])
        best = cheapest_flow(pairs, arcs["cost"], problem.demand, 0 * stations["low"], stations["high"].clip(max=10**6))
        if (stations["price"] >= 0)[stations["open"]].all():
            assert arcs["cost"] @ arcs["flow"] == pytest.approx(arcs["cost"] @ best.people, rel=1e-6)
    assert fault(problem, annealer.best_plan()) is None
