"""Choosing among a search's own plan and others, and the bounds that pass to the choice."""

import pytest

from tests.engine.instances import MORE, budget, instance, short_instance, ticking
from tests.engine.meanings import brute_force
from tests.engine.search.claims import check, check_claims
from vaxloc.engine.search.choosing import best_of, standings_of
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.search.lexicographic import optimize


def drawn(seed):
    for draw in range(1000 * seed, 1000 * seed + 1000):
        case = (instance if seed % 3 else short_instance)(draw)
        if not any(slack for _, slack in case.objectives) and (best := brute_force(case)):
            return case, best
    raise AssertionError("no case has a plan")


@pytest.mark.parametrize("seed", range(20 * MORE))
def test_a_hurried_search_takes_the_best_plan_and_claims_nothing_false(seed):
    case, best = drawn(seed)
    problem, objectives = case.problem, case.objectives
    hurried, thorough = (optimize(problem, objectives, each) for each in (budget(ticking(3)), budget()))
    own = None if isinstance(hurried, Failure) else hurried
    plan = best_of(problem, objectives, own, [find_plan(problem, budget()), thorough[0]], lambda plan: 0)
    check_claims(case, best, (plan, standings_of(problem, objectives, plan, [own] if own else [], 0)))
    check(case, best, (plan, standings_of(problem, objectives, plan, [*([own] if own else []), thorough], 0)))


@pytest.mark.parametrize("seed", range(20 * MORE))
def test_a_proven_plan_stays_as_it_is_with_or_without_slack(seed):
    case = instance(seed)
    problem, objectives = case.problem, case.objectives
    if isinstance(own := optimize(problem, objectives, budget()), Failure):
        assert brute_force(case) is None
        return
    others = [optimize(problem, [(goal, 0)], budget())[0] for goal, _ in objectives]
    plan = best_of(problem, objectives, own, others, lambda plan: 0)
    standings = standings_of(problem, objectives, plan, [own], 0)
    assert all(each.proven for each in standings)
    assert standings[-1].value == pytest.approx(own[1][-1].value)
