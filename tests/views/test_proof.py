import math
import re

import pytest

from tests.results.made import impossible, made
from vaxloc.engine.progress import Progress
from vaxloc.results.result import ObjectiveResult
from vaxloc.text import formats
from vaxloc.views.answer import answer
from vaxloc.views.proof import (
    gap,
    gap_note,
    gap_text,
    objective_proofs,
    proof_text,
    status_label,
    status_text,
)
from vaxloc.views.settings import settings_used

STATIONS = ObjectiveResult("stations", 2, 2, True)


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        (("distance", 1000, 1000, True), "Proven best."),
        (("distance", 1000.05, 1000, True), "Proven best."),
        (("distance", 1000, 992.9, False), "No plan is more than 0.8% better."),  # rounded up
        (("distance", 1000, 992, False), "No plan is more than 0.8% better."),
        (("distance", 1000.001, 1000, False), "No plan is more than 0.01% better."),
        (("distance", 100, 80, False), "No plan is more than 20% better."),  # of the plan, not of the bound
        (("distance", 4100, 100, False), "It is not known how far this is from the best possible."),
        (("distance", 1000, 960, True), "No plan is more than 4% better."),  # "proven" within a wide Gap %
        (("coverage", 1000, 1100, False), "No plan is more than 10% better."),
        (("coverage", 900, 1000, False), "No plan is more than 12% better."),
        (("coverage", 0, 1000, False), "It is not known how far this is from the best possible."),
        (("distance", 10_000, 9999, True), "Proven best."),  # just the default Gap %
        (("coverage", 10_000, 10_001, True), "Proven best."),
        (("physicians", 2002, 1999.2, False), "At most 2 more than the fewest possible."),
        (("distance", 5, 0, False), "It is not known how far this is from the best possible."),
        (("distance", 5, None, False), "It is not known how far this is from the best possible."),
        (("cost", 0, 0, True), "Proven best."),
    ],
)
def test_a_claim_never_goes_beyond_the_bound(objective, words):
    assert proof_text(ObjectiveResult(*objective)) == words


@pytest.mark.parametrize("share", [0.0003, 0.008, 0.05, 0.1, 0.2, 0.249])
@pytest.mark.parametrize(("name", "better"), [("distance", -1), ("coverage", 1)])
def test_every_stated_gap_is_the_searchs_and_holds_for_a_plan_at_the_bound(name, better, share):
    value = 5000
    objective = ObjectiveResult(name, value, value * (1 + better * share), False)
    assert gap(objective) == pytest.approx(share) == Progress(name, value, objective.bound, 0).gap
    result = made(status="feasible", objectives=(objective,))
    texts = (
        gap_note(result),
        status_text(result),
        objective_proofs(result)[0].text,
        gap_text(name, value, objective.bound),
    )
    (stated,) = {float(re.search(r"([\d.]+)%", text)[1]) / 100 for text in texts}
    assert share - 1e-12 <= stated < 1.01 * share


@pytest.mark.parametrize(
    ("value", "bound", "text"),
    [
        (7, 7, "0%"),
        (0, 0, "0%"),
        (0, 7, "unknown"),
        (7, math.inf, "unknown"),
        (7, None, "unknown"),
        (7, 15, "over 100%"),
    ],
)
def test_a_running_searchs_gap_at_the_extremes(value, bound, text):
    assert gap_text("coverage", value, bound) == text


def test_a_later_proof_names_its_condition():
    objectives = (ObjectiveResult("stations", 11, 10, False), ObjectiveResult("distance", 8250, 8250, True))
    result = made(status="feasible", objectives=objectives)
    assert objective_proofs(result)[1] == (
        "Total travel",
        "8,250 person-km",
        "Proven best. That holds given the stations above.",
    )
    assert "given the ones before it" in status_text(result)
    assert (status_label(result), gap_note(result)) == ("Not proven best", "Stations: at most 9.1% to gain")


def test_an_objective_that_slack_gave_up_is_not_called_best():
    objectives = (ObjectiveResult("stations", 3, 2, True), ObjectiveResult("distance", 8250, 8250, True))
    result = made(objectives=objectives, settings={"objective_1_slack": 50})
    assert status_label(result) == "Best within the slack"
    assert "Stations: Proven best" not in status_text(result)
    assert "At most 1 more than the fewest possible" in objective_proofs(result)[0].text
    assert "50%" in objective_proofs(result)[0].text


@pytest.mark.parametrize(
    ("result", "label", "words"),
    [
        (made(objectives=(STATIONS,)), "Proven best", "does better on stations"),
        (
            made(status="feasible", objectives=(STATIONS, ObjectiveResult("distance", 9, None, False))),
            "Stations: proven best",
            "not known",
        ),
        (made(status="feasible", interrupted=True), "Not proven best", "was interrupted"),
        (made(status="evaluated", settings={"assignment": "closest"}), "Fixed rule", "Nothing was optimized"),
        (made(status="evaluated", settings={"assignment": "manual"}), "Manual plan", "not enforced"),
        (impossible(), "Impossible", "No plan can meet"),
        (made([], status="no plan"), "No plan found", "No plan was found"),
    ],
)
def test_each_status_in_plain_words(result, label, words):
    assert status_label(result) == label
    assert words in status_text(result)


def test_the_answer_uses_the_plans_own_unit_and_the_singular():
    result = made([("007", "A", 1, 7.0)], straight_lines=False, settings={"distance_unit": "min"})
    assert answer(result).startswith("1 station with 1 physician vaccinates 1 person")
    assert "7.0 min" in answer(result)


def test_settings_show_what_was_changed_and_no_folders():
    changed = made(settings={"radius": 12.5, "stay_in_state": True, "distances_file": "C:\\Users\\me\\roads.csv"})
    rows = dict(settings_used([made(), changed]))
    assert rows["Radius"] == ["no limit", "12.5 km"]
    assert rows["Stay in state"] == ["no", "yes"]
    assert rows["Distances file"] == ["none", "roads.csv"]
    assert "Solver" not in rows


def test_rounding_never_turns_almost_everyone_into_everyone():
    shares = [0, 0.0004, 0.004, 0.5, 0.996, 0.9996, 1]
    assert list(map(formats.percent, shares)) == ["0%", "<0.1%", "0.4%", "50%", "99.6%", ">99.9%", "100%"]


def test_a_small_distance_is_not_shown_as_none():
    assert list(map(formats.measure, [0, 0.04, 0.0012, 12.34, 1234.5678])) == ["0.0", "0.04", "0.001", "12.3", "1,235"]
