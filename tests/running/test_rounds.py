"""Scenarios differ by their settings, and not by their searches."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vaxloc
from tests.planning.valley import HALLS, ROADS, TOWNS
from vaxloc.planning import optimizing
from vaxloc.planning.revising import revised
from vaxloc.results.compare import compare
from vaxloc.results.held import held_plan
from vaxloc.results.result import ObjectiveResult, Result
from vaxloc.running import rounds, run_study, schedule
from vaxloc.running.job import Revision
from vaxloc.running.local import ThisProcess
from vaxloc.text import Message
from vaxloc.views.comparison import changed_stations


def valley(**settings):
    distances = pd.DataFrame(ROADS, TOWNS["ID"], HALLS["ID"])
    return vaxloc.Study(TOWNS, HALLS, distances=distances, **settings)


def county(**settings):
    """Many choices of the fewest stations are equal."""
    random = np.random.default_rng(5)
    towns, halls = (
        {
            "ID": [f"{letter}{n}" for n in range(count)],
            "Latitude": 50 + random.random(count),
            "Longitude": 8 + random.random(count),
        }
        for letter, count in (("t", 40), ("h", 24))
    )
    return vaxloc.Study(towns | {"Demand": 10}, halls, radius=40, **settings)


@pytest.fixture
def here(monkeypatch):
    monkeypatch.setattr(schedule, "_venue", lambda study, jobs, cluster: ThisProcess(study.tables, 1))


def revise(study, result, others):
    offers = [held_plan(each, study.tables) for each in others]
    return revised(study.tables, result, offers, None, 0, progress=print, stop=lambda: False, cores=1)


def test_a_looser_scenario_takes_a_tighter_ones_plan(here, monkeypatch):
    def hurried(problem, objectives, budget, *rest):
        if problem.most_stations == 3:  # as if the search had found only a plan with one station
            problem = problem.among(np.arange(3) == 2)
            plan, (standing,) = optimize(problem, objectives, budget, *rest)
            return plan, (replace(standing, bound=100.0, proven=False),)
        return optimize(problem, objectives, budget, *rest)

    optimize = optimizing.optimize
    monkeypatch.setattr(optimizing, "optimize", hurried)
    one, two, three = run_study(valley(max_stations=[1, 2, 3], objectives=["distance"]))
    assert three.objectives == (ObjectiveResult("distance", two.objectives[0].value, 100, False),)
    assert (one.status, three.status, three.staffing["Scenario"].tolist()) == ("optimal", "feasible", [three.name] * 2)


def test_a_scenario_without_a_plan_takes_one_that_keeps_its_rules_and_claims_no_bound():
    study = valley(radius=[10, 30], objectives=["distance"], close="none; X")
    near, _, _, far = vaxloc.solve(study, jobs=1)
    taken = revise(study, Result(near.scenario, "no plan", straight_lines=False), [far])
    assert taken.status == "feasible" and taken.objectives == (replace(far.objectives[0], bound=None, proven=False),)
    lacking = Result(far.scenario, "no plan", straight_lines=False)
    assert revise(study, lacking, [near]) is lacking


@pytest.mark.parametrize("jobs", [1, 2])
def test_opening_one_hall_changes_no_more_stations_than_it_must(jobs):
    (alone,) = vaxloc.solve(county(objectives=["stations"]))
    unused = [hall for hall in alone.stations["ID"] if hall not in alone.staffing["Station"].tolist()][:4]
    base, *others = vaxloc.solve(county(objectives=["stations"], open="; ".join(["none", *unused])), jobs=jobs)
    for other in others:
        change = compare(base, other)
        assert other.status == "optimal" and other.settings.time_limit == 60
        if len(other.staffing) > len(base.staffing):
            assert (change.opened, change.closed) == (other.settings.open, ())


def test_a_failed_revision_leaves_the_plan_and_says_so(here, monkeypatch):
    solve = ThisProcess.solve

    def failing(self, job, *given, **more):
        if isinstance(job, Revision):
            raise rounds.Crashed(Message("It crashed."))
        return solve(self, job, *given, **more)

    monkeypatch.setattr(ThisProcess, "solve", failing)
    for result in run_study(valley(max_stations=[1, 2], objectives=["distance"])):
        assert result.status == "optimal" and "not revised" in {each.kind for each in result.findings}


def test_a_difference_within_the_gaps_is_said():
    one, two = vaxloc.solve(valley(max_stations=[1, 2], objectives=["distance"]), jobs=1)
    assert "search" not in changed_stations(compare(one, two))

    def unproven(bound):
        return replace(one, status="feasible", objectives=(replace(one.objectives[0], bound=bound, proven=False),))

    best = two.objectives[0].value
    assert "difference in total travel is smaller than" in changed_stations(compare(unproven(best - 1), two))
    assert "some of these changes may come from the search" in changed_stations(compare(unproven(best + 1), two))
