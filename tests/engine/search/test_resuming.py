"""Time that is left goes back to an unproven objective, and nothing that rests on its old value survives."""

from dataclasses import replace

from tests.engine.instances import budget, ticking
from tests.engine.search.scripts import DISTANCE, PROBLEM, STATIONS, plan
from vaxloc.engine.model.verify import fault
from vaxloc.engine.search.lexicographic import optimize


def scripted(objectives, *steps):
    """Each search ends with the next step's plan and bound, and uses up its time unless that proves it."""
    left, asked = list(steps), []

    def search(task, budget, tell=None):
        if budget.patient and left:
            found, bound = left.pop(0)
            asked.append((task.goal.name, [limit.most for limit in task.problem.limits]))
            assert found is None or fault(task.problem, found) is None
            task = (task if found is None else task.with_plan(found)).with_bound("script", bound)
        while budget.patient and not task.proven and not budget.clock.up:
            pass
        return task

    _, standings = optimize(PROBLEM, objectives, replace(budget(ticking(1000)), search=search))
    return asked, [(each.value, each.bound, each.proven) for each in standings]


def test_a_resumed_search_that_proves_the_old_value_leaves_the_later_objectives_alone():
    steps = (plan(1, 1, 1), 0), (None, 11), (None, 1)
    asked, standings = scripted([(STATIONS, 0), (DISTANCE, 0)], *steps)
    assert asked == [("stations", []), ("distance", [1]), ("stations", [])]
    assert standings == [(1, 1, True), (11, 11, True)]


def test_a_resumed_search_that_does_better_reopens_the_later_objectives_under_its_new_value():
    steps = (plan(0, 0, 2), 1), (plan(1, 1, 2), 6), (plan(0, 0, 0), 1)
    asked, standings = scripted([(STATIONS, 0), (DISTANCE, 0)], *steps, (None, 0))
    assert asked == [("stations", []), ("distance", [2]), ("stations", []), ("distance", [1])]
    assert standings == [(1, 1, True), (14, 6, False)]


def test_an_objective_that_a_later_search_improves_in_passing_tightens_the_limit():
    steps = (plan(2, 2, 0), 1), (plan(0, 0, 0), 6), (plan(1, 1, 1), 11)
    asked, standings = scripted([(STATIONS, 0), (DISTANCE, 0)], *steps)
    assert asked == [("stations", []), ("distance", [2]), ("distance", [1])]
    assert standings == [(1, 1, True), (11, 11, True)]


def test_a_bound_is_dropped_once_a_limit_that_it_rested_on_has_eased():
    steps = (plan(0, 0, 2), 1), (plan(1, 1, 2), 6), (None, 2), (plan(1, 1, 1), 1), (None, 11), (None, 0)
    again = replace(STATIONS, name="stations again")
    asked, standings = scripted([(STATIONS, 0), (DISTANCE, 0), (again, 0)], *steps)
    assert asked[-1] == ("stations again", [1, 11])
    assert standings == [(1, 1, True), (11, 11, True), (1, 0, False)]
