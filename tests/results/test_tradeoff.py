import pytest

from tests.results.made import impossible, made, swept
from vaxloc.results.tradeoff import curves
from vaxloc.study.settings import Sweep


def test_what_ten_more_stations_buy_is_read_off_the_curve():
    results = [made(), swept(20, 50, 10.0), swept(40, 30, 12.0), swept(60, 10, 24.0)]
    (curve,) = curves(results)
    others = 59 / 60  # one town's journey stays the same
    assert [point.saving for point in curve.points] == [None, pytest.approx(others), pytest.approx(6 * others)]
    assert curve.text.startswith("From 10 stations, ten more shorten the mean journey by about 5.9 km")


def test_a_narrow_sweep_is_not_extrapolated_to_ten_stations():
    (curve,) = curves([swept(1, 3, 10.0), swept(2, 5, 4.0)])
    assert curve.step == 1
    assert "one more shortens" in curve.text


def test_a_plan_is_dominated_only_when_it_is_better_in_nothing():
    (curve,) = curves([swept(1, 10, 20.0), swept(2, 12, 21.0), swept(3, 12, 21.0, longest=50.0), swept(4, 10, 20.0)])
    assert [point.beaten_by for point in curve.points] == [None, "1", None, None]


def test_fewer_doses_do_not_dominate_more():
    (curve,) = curves([swept(600, 5, 9.0, setting="Doses"), swept(6000, 9, 9.0, setting="Doses", people=100)])
    assert not curve.comparable
    assert not any(point.beaten_by or point.saving for point in curve.points)
    assert "5 to 9 stations" in curve.text


def test_scenarios_without_a_plan_stay_on_the_list_and_off_the_curve():
    (curve,) = curves([impossible(sweep=Sweep("Curve", "Radius", 1)), swept(None, 5, 9.0)])
    assert [point.label for point in curve.points] == ["1", "none"]
    assert len(curve.planned) == 1
    assert "nothing to trade" in curve.text
