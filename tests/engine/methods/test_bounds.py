"""Each bound is as strong as it should be on its own kind of problem."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import NO_SHORTCUT, Instance, dense
from tests.engine.methods.alone import alone, town
from tests.engine.printed import printed
from vaxloc.engine.bounds import branch_and_bound
from vaxloc.engine.bounds.benders import BENDERS
from vaxloc.engine.bounds.branch_and_bound import BRANCH_AND_BOUND
from vaxloc.engine.bounds.capacitated_cover import CAPACITATED_COVER
from vaxloc.engine.bounds.lagrangian import LAGRANGIAN
from vaxloc.engine.bounds.maximal_covering import MAXIMAL_COVERING
from vaxloc.engine.bounds.set_cover import SET_COVER
from vaxloc.engine.bounds.transportation import TRANSPORTATION
from vaxloc.engine.bounds.whole_program import WHOLE_PROGRAM
from vaxloc.engine.formulation.solving import Formulation
from vaxloc.engine.interface.task import Duals
from vaxloc.engine.model.objectives import Rates
from vaxloc.engine.parameters import Programs, Subgradient
from vaxloc.engine.search.bisection import BISECTION

KINDS = {
    "p-median": ("distance", {"most_stations": 4}),
    "covering": ("coverage", {"most_stations": 3}),
    "capacities and minimums": ("cost", {"room": 3, "minimum": 30}),
    "single source": ("cost", {"room": 2.5, "split": False}),
    "whole physicians": ("distance", {"room": 4, "most_stations": 4, "most_physicians": "fewest"}),
}
TOO_LARGE = replace(NO_SHORTCUT, programs=Programs(small=-1, large=-1, most_pairs=-1))
seeds = pytest.mark.parametrize("seed", range(3))


def proves(found, best):
    return found.proven and (found.value, found.bound) == pytest.approx((best, best))


@seeds
def test_transportation_is_exact_where_opening_is_free_and_keeps_only_the_best_pairs(seed):
    task, best = town(seed, "distance", room=1.2)
    found = alone(task, TRANSPORTATION)
    assert proves(found, best)
    assert found.problem.reach.size < task.problem.reach.size / 4


@seeds
def test_the_set_cover_proves_the_fewest_stations(seed):
    task, best = town(seed, "stations", radius=20)
    assert proves(alone(task, SET_COVER), best)


@seeds
@pytest.mark.parametrize("room", [1.8, 2.5])
def test_the_capacitated_cover_proves_the_fewest_stations(room, seed):
    task, best = town(seed, "stations", radius=22, room=room)
    assert proves(alone(task, CAPACITATED_COVER, looks=100_000), best)


@seeds
@pytest.mark.parametrize("kind", KINDS)
def test_the_lagrangian_bound_is_close(kind, seed):
    task, best = town(seed, KINDS[kind][0], **KINDS[kind][1])
    assert best - 0.12 * abs(best) < alone(task, LAGRANGIAN).bound <= best + 1e-6


@seeds
@pytest.mark.parametrize("split", [True, False])
def test_fixing_keeps_every_plan_within_the_slack(split, seed):
    task, _ = town(seed, "distance", room=5, split=split, most_stations=3, stations=12, regions=12)
    good = alone(task, WHOLE_PROGRAM).plan
    narrowed = alone(replace(task.with_plan(good), slack=0.02), LAGRANGIAN, looks=2000).problem

    def least_longest(problem):
        order = [("distance", 0.02), ("physicians", 0), ("longest distance", 0)]
        return printed(Instance(problem, Rates(np.zeros(12)), dense(problem.reach), order))

    assert narrowed.reach.size < task.problem.reach.size
    assert least_longest(narrowed) == pytest.approx(least_longest(task.problem))


@seeds
@pytest.mark.parametrize("kind", KINDS)
def test_the_tree_proves_the_optimum_even_from_weak_nodes(kind, seed, monkeypatch):
    depths, visit = [], branch_and_bound._Tree.visit

    def noting(tree, node, now):
        depths.append((node.forced | ~node.offered).sum())
        return visit(tree, node, now)

    monkeypatch.setattr(branch_and_bound._Tree, "visit", noting)
    task, best = town(seed, KINDS[kind][0], stations=8, regions=16, **KINDS[kind][1])
    weak = replace(NO_SHORTCUT, subgradient=Subgradient(steps=0, node_steps=2))
    task = replace(task, duals=alone(task, LAGRANGIAN, looks=40, parameters=weak).duals)
    assert proves(alone(task, BRANCH_AND_BOUND, looks=100_000, parameters=weak), best)
    assert max(depths) >= 2


@seeds
@pytest.mark.parametrize(("objective", "rules"), [("distance", {"most_stations": 5, "radius": 28}), ("cost", {})])
def test_benders_proves_the_optimum(objective, rules, seed):
    task, best = town(seed, objective, **rules)
    assert proves(alone(task, BENDERS, looks=100_000), best)


@seeds
def test_benders_proves_the_optimum_under_capacities(seed):
    task, best = town(seed, "distance", room=3, most_stations=5)
    assert proves(alone(task, BENDERS, looks=100_000, parameters=TOO_LARGE), best)


@seeds
@pytest.mark.parametrize("rules", [{"most_physicians": "fewest"}, {"minimum": 90}], ids=["physicians", "minimums"])
def test_benders_settles_the_choices_that_its_master_takes_for_too_good(rules, seed):
    task, best = town(seed, "distance", room=3, most_stations=5, stations=8, **rules)
    unsettled = replace(NO_SHORTCUT, programs=replace(TOO_LARGE.programs, settled_stations=0))
    assert alone(task, BENDERS, looks=100_000, parameters=unsettled).bound < best - 1e-3
    assert proves(alone(task, BENDERS, looks=1_000_000, parameters=TOO_LARGE), best)


@seeds
def test_benders_has_an_earlier_objectives_limit_inside_its_master(seed):
    rules = {"room": 6, "most_stations": 3}
    _, coverage = town(seed, "coverage", **rules)
    task, best = town(seed, "distance", most_coverage=coverage, **rules)
    assert alone(task, BENDERS, looks=100_000).bound == pytest.approx(best, rel=0.005)


@seeds
def test_benders_sends_large_regions_whole(seed):
    task, best = town(seed, "distance", room=2.2, most_stations=4, split=False, regions=9, stations=7)
    every_region = replace(NO_SHORTCUT, programs=Programs(large_share=0))
    assert alone(task, BENDERS, looks=100_000, parameters=every_region).bound == pytest.approx(best)


@seeds
@pytest.mark.parametrize("kind", ["capacities and minimums", "single source", "whole physicians"])
def test_short_lists_bound_the_whole_program_and_grow_until_they_prove_it(kind, seed, monkeypatch):
    bounds, solve = [], Formulation.solve

    def noting(formulation, *arguments):
        plan, bound = solve(formulation, *arguments)
        bounds.append((formulation.program.top is not None, bound))
        return plan, bound

    task, best = town(seed, KINDS[kind][0], stations=8, regions=16, **KINDS[kind][1])
    good = alone(task, WHOLE_PROGRAM, looks=10**6).plan
    monkeypatch.setattr(Formulation, "solve", noting)
    # Such prices leave a region nothing on its list but what is as near as its own station.
    misled = replace(task.with_plan(good), duals=Duals(np.full(16, -1.0), np.full(8, 1.0)))
    assert proves(alone(misled, WHOLE_PROGRAM, looks=10**6), best)
    assert bounds[0][0]
    assert max(bound for _, bound in bounds) <= best + 1e-6


@seeds
@pytest.mark.parametrize("kind", KINDS)
def test_the_whole_program_proves_the_optimum(kind, seed):
    task, best = town(seed, KINDS[kind][0], stations=8, regions=16, **KINDS[kind][1])
    assert proves(alone(task, WHOLE_PROGRAM, looks=10**6), best)


@seeds
@pytest.mark.parametrize("radius", [30, np.inf])
def test_maximal_covering_proves_the_optimum(radius, seed):
    task, best = town(seed, "coverage", most_stations=4, radius=radius)
    assert proves(alone(task, MAXIMAL_COVERING), best)


@seeds
def test_bisection_proves_the_p_centre(seed):
    task, best = town(seed, "longest distance", room=4, most_stations=4)
    assert proves(alone(task, BISECTION, looks=10**7), best)


@seeds
def test_bisection_proves_the_fewest_stations_under_a_limit_on_travel(seed):
    _, travel = town(seed, "distance", most_stations=4)
    task, best = town(seed, "stations", most_distance=travel)
    assert proves(alone(task, BISECTION, looks=10**7), best)
